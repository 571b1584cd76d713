// The command line that cmdstanpy writes, as a flat table of NAME=VALUE.
#pragma once

#include <charconv>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>

namespace adapter {

[[noreturn]] inline void refuse(const std::string& what) {
  throw std::invalid_argument("the unitysn Stan adapter does not support '" + what
                              + "'; set CMDSTAN to an official CmdStan to use it");
}

template <typename T>
std::optional<T> parse_number(const std::string& text) {
  T value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end ? std::optional<T>(value) : std::nullopt;
}

// Reading an argument removes it, so whatever is left at the end is unsupported.
class Arguments {
 public:
  Arguments(int count, const char* const* words) {
    const std::set<std::string> groups{"adapt", "data", "output", "random"};
    std::string group;
    for (int i = 1; i < count; ++i) {
      const std::string word = words[i];
      const auto equals = word.find('=');
      if (equals != std::string::npos) {
        const std::string name = word.substr(0, equals);
        unread_[name == "file" ? group + " file" : name] = word.substr(equals + 1);
      } else if (groups.count(word)) {
        group = word;
      } else if (!unread_.emplace("method", word).second) {
        refuse(word);
      }
    }
  }

  std::string text(const std::string& name, const std::string& fallback = "") {
    const auto entry = unread_.extract(name);
    return entry ? entry.mapped() : fallback;
  }

  template <typename T>
  T number(const std::string& name, T fallback, T least) {
    if (!unread_.count(name)) return fallback;
    const std::string given = text(name);
    const auto value = parse_number<T>(given);
    if (!value || !(*value >= least)) throw std::invalid_argument(name + "=" + given + " is not valid");
    return *value;
  }

  bool flag(const std::string& name, bool fallback) {
    const std::string given = text(name, fallback ? "1" : "0");
    if (given == "1" || given == "true") return true;
    if (given == "0" || given == "false") return false;
    throw std::invalid_argument(name + "=" + given + " is not valid");
  }

  // For a choice of which the adapter has only one.
  void expect(const std::string& name, const std::string& only) {
    const std::string given = text(name, only);
    if (given != only) refuse(name + "=" + given);
  }

  void refuse_unread() const {
    for (const auto& [name, value] : unread_) refuse(name + "=" + value);
  }

 private:
  std::map<std::string, std::string> unread_;
};

}  // namespace adapter
