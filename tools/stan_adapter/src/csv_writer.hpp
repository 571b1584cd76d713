// Stan CSV output. A draw can have 50,000 columns, so each row is formatted into one buffer.
#pragma once

#include <stan/callbacks/writer.hpp>

#include <charconv>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace adapter {

class CsvWriter final : public stan::callbacks::writer {
 public:
  static constexpr int max_digits = 18;

  CsvWriter(const std::string& path, int digits) : path_(path), file_(path), digits_(digits) {
    if (digits > max_digits) throw std::invalid_argument("sig_figs is at most 18");
    check();
  }

  using stan::callbacks::writer::operator();

  void operator()(const std::vector<std::string>& names) override {
    for (size_t i = 0; i < names.size(); ++i) file_ << (i ? "," : "") << names[i];
    file_ << '\n';
    has_header_ = true;
  }

  void operator()(const std::vector<double>& values) override {
    if (values.empty()) return;
    row_.resize(values.size() * (max_digits + 8));  // sign, point, "e-308" and a comma
    char* next = row_.data();
    char* const end = next + row_.size();
    for (const double value : values) {
      next = std::to_chars(next, end, value, std::chars_format::general, digits_).ptr;
      *next++ = ',';
    }
    next[-1] = '\n';
    file_.write(row_.data(), next - row_.data());
    check();
  }

  void operator()() override { file_ << "# \n"; }
  void operator()(const std::string& comment) override { file_ << "# " << comment << '\n'; }
  bool is_valid() const noexcept override { return true; }

  bool has_header() const { return has_header_; }

  void close() {
    file_.close();
    check();
  }

 private:
  void check() const {
    if (!file_) throw std::runtime_error("cannot write " + path_);
  }

  std::string path_;
  std::ofstream file_;
  int digits_;
  std::vector<char> row_;
  bool has_header_ = false;
};

}  // namespace adapter
