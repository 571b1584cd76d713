// JSON in (data, initial values, metric) and out (the records that cmdstanpy reads beside a CSV file).
#pragma once

#include <stan/callbacks/json_writer.hpp>
#include <stan/io/empty_var_context.hpp>
#include <stan/io/json/json_data.hpp>

#include <filesystem>
#include <fstream>
#include <memory>
#include <stdexcept>
#include <string>

namespace adapter {

using Values = std::unique_ptr<stan::io::var_context>;
using JsonWriter = stan::callbacks::json_writer<std::ofstream>;

// An empty path gives no values.
inline Values read_values(const std::string& path) {
  if (path.empty()) return std::make_unique<stan::io::empty_var_context>();
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path);
  return std::make_unique<stan::json::json_data>(file);
}

// For "chain.csv" and "metric", a writer of "chain_metric.json".
inline JsonWriter record_beside(const std::string& csv, const std::string& kind) {
  const std::string path = std::filesystem::path(csv).replace_extension().string() + "_" + kind + ".json";
  auto file = std::make_unique<std::ofstream>(path);
  if (!*file) throw std::runtime_error("cannot write " + path);
  file->precision(17);
  return JsonWriter(std::move(file));
}

}  // namespace adapter
