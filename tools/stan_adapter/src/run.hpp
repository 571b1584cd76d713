// What every method needs: the model with its data, and where the output goes.
#pragma once

#include <stan/model/model_base.hpp>

#include <iostream>
#include <memory>
#include <random>
#include <string>

#include "arguments.hpp"
#include "json_files.hpp"

// stanc generates this function with each model.
stan::model::model_base& new_model(stan::io::var_context& data, unsigned int seed, std::ostream* messages);

namespace adapter {

struct Run {
  explicit Run(Arguments& arguments)
      : data(arguments.text("data file")),
        output(arguments.text("output file", "output.csv")),
        digits(arguments.number("sig_figs", 8, 1)),
        seed(arguments.number("seed", std::random_device()(), 0u)) {}

  std::unique_ptr<stan::model::model_base> load_model() const {
    return std::unique_ptr<stan::model::model_base>(&new_model(*read_values(data), seed, &std::cout));
  }

  std::string data;
  std::string output;
  int digits;
  unsigned seed;
};

}  // namespace adapter
