// The log density, less its constants, and its gradient in the unconstrained parameters.
#pragma once

#include <stan/model/log_prob_grad.hpp>

#include <string>
#include <vector>

#include "csv_writer.hpp"
#include "run.hpp"

namespace adapter {

inline int log_prob(Arguments& arguments) {
  const Run run(arguments);
  const std::string parameters = arguments.text("constrained_params");
  const bool jacobian = arguments.flag("jacobian", true);
  arguments.refuse_unread();

  const auto model = run.load_model();
  std::vector<int> no_integers;
  std::vector<double> point, row;
  model->transform_inits(*read_values(parameters), no_integers, point, &std::cout);
  const double density
      = jacobian ? stan::model::log_prob_grad<true, true>(*model, point, no_integers, row, &std::cout)
                 : stan::model::log_prob_grad<true, false>(*model, point, no_integers, row, &std::cout);
  row.insert(row.begin(), density);

  std::vector<std::string> names;
  model->unconstrained_param_names(names, false, false);
  for (auto& name : names) name.insert(0, "g_");
  names.insert(names.begin(), "lp__");

  CsvWriter csv(run.output, run.digits);
  csv(names);
  csv(row);
  csv.close();
  return 0;
}

}  // namespace adapter
