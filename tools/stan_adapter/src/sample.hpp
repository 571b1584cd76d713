// One chain of NUTS with a diagonal metric, or of fixed parameters. Defaults are those that Stan documents.
#pragma once

#include <stan/callbacks/stream_logger.hpp>
#include <stan/services/sample/fixed_param.hpp>
#include <stan/services/sample/hmc_nuts_diag_e.hpp>
#include <stan/services/sample/hmc_nuts_diag_e_adapt.hpp>
#include <stan/version.hpp>

#include <limits>
#include <string>

#include "csv_writer.hpp"
#include "run.hpp"

namespace adapter {

struct Chain {
  explicit Chain(Arguments& arguments)
      : algorithm(arguments.text("algorithm", "hmc")),
        init(arguments.text("init", "2")),
        metric_file(arguments.text("metric_file")),
        id(arguments.number("id", 1, 0)),
        warmup(arguments.number("num_warmup", 1000, 0)),
        samples(arguments.number("num_samples", 1000, 0)),
        thin(arguments.number("thin", 1, 1)),
        refresh(arguments.number("refresh", 100, 0)),
        max_depth(arguments.number("max_depth", 10, 1)),
        init_buffer(arguments.number("init_buffer", 75, 0)),
        term_buffer(arguments.number("term_buffer", 50, 0)),
        window(arguments.number("window", 25, 0)),
        step_size(arguments.number("stepsize", 1.0, std::numeric_limits<double>::min())),
        delta(arguments.number("delta", 0.8, std::numeric_limits<double>::min())),
        adapt(arguments.flag("engaged", true)),
        save_warmup(arguments.flag("save_warmup", false)),
        save_metric(arguments.flag("save_metric", false)),
        save_config(arguments.flag("save_cmdstan_config", false)) {
    arguments.expect("engine", "nuts");
    arguments.expect("metric", "diag_e");
    arguments.expect("num_chains", "1");
    if (algorithm != "hmc" && algorithm != "fixed_param") refuse("algorithm=" + algorithm);
    if (delta >= 1) throw std::invalid_argument("delta must be below 1");
    if (algorithm == "hmc" && adapt && warmup == 0) {
      throw std::invalid_argument("adaptation needs warm-up iterations: raise num_warmup, or turn it off");
    }
  }

  std::string algorithm, init, metric_file;
  int id, warmup, samples, thin, refresh, max_depth, init_buffer, term_buffer, window;
  double step_size, delta;
  bool adapt, save_warmup, save_metric, save_config;
};

// The fields that cmdstanpy reads back.
inline void write_config(const Run& run, const Chain& chain, const std::string& model_name) {
  auto json = record_beside(run.output, "config");
  json.begin_record();
  json.write("stan_major_version", stan::MAJOR_VERSION);
  json.write("stan_minor_version", stan::MINOR_VERSION);
  json.write("stan_patch_version", stan::PATCH_VERSION);
  json.write("model_name", model_name);
  json.write("id", chain.id);
  json.begin_record("output");
  json.write("file", run.output);
  json.write("sig_figs", run.digits);
  json.end_record();
  json.begin_record("method");
  json.write("value", std::string("sample"));
  json.begin_record("sample");
  json.write("algorithm", chain.algorithm);
  json.write("num_samples", chain.samples);
  json.write("num_warmup", chain.warmup);
  json.write("save_warmup", chain.save_warmup);
  json.write("thin", chain.thin);
  if (chain.algorithm == "hmc") {
    json.write("max_depth", chain.max_depth);
    json.write("metric", std::string("diag_e"));
  }
  json.end_record();
  json.end_record();
  json.end_record();
}

inline int draw(stan::model::model_base& model, const Run& run, const Chain& chain, CsvWriter& csv) {
  namespace services = stan::services;
  constexpr double jitter = 0, gamma = 0.05, kappa = 0.75, t0 = 10;

  // `init` is either a radius or a file; parameters that a file leaves out get the default radius.
  const auto given_radius = parse_number<double>(chain.init);
  const double radius = given_radius.value_or(2);
  const Values init = read_values(given_radius ? "" : chain.init);

  stan::callbacks::interrupt never;
  stan::callbacks::writer discard;
  stan::callbacks::stream_logger log(std::cout, std::cout, std::cout, std::cerr, std::cerr);
  if (chain.algorithm == "fixed_param") {
    return services::sample::fixed_param(model, *init, run.seed, chain.id, radius, chain.samples, chain.thin,
                                         chain.refresh, never, log, discard, csv, discard);
  }

  const Values metric = chain.metric_file.empty()
                            ? std::make_unique<stan::io::array_var_context>(
                                services::util::create_unit_e_diag_inv_metric(model.num_params_r()))
                            : read_values(chain.metric_file);
  if (!chain.adapt) {
    return services::sample::hmc_nuts_diag_e(
        model, *init, *metric, run.seed, chain.id, radius, chain.warmup, chain.samples, chain.thin,
        chain.save_warmup, chain.refresh, chain.step_size, jitter, chain.max_depth, never, log, discard, csv,
        discard);
  }

  JsonWriter adapted = chain.save_metric ? record_beside(run.output, "metric") : JsonWriter();
  return services::sample::hmc_nuts_diag_e_adapt(
      model, *init, *metric, run.seed, chain.id, radius, chain.warmup, chain.samples, chain.thin,
      chain.save_warmup, chain.refresh, chain.step_size, jitter, chain.max_depth, chain.delta, gamma, kappa,
      t0, chain.init_buffer, chain.term_buffer, chain.window, never, log, discard, csv, discard, adapted);
}

inline int sample(Arguments& arguments) {
  const Run run(arguments);
  const Chain chain(arguments);
  arguments.refuse_unread();

  const auto model = run.load_model();
  CsvWriter csv(run.output, run.digits);
  csv("Written by the unitysn Stan adapter");
  csv("seed = " + std::to_string(run.seed));
  if (chain.save_config) write_config(run, chain, model->model_name());
  const int status = draw(*model, run, chain, csv);
  csv.close();
  // Stan reports success, with nothing written, when it cannot find a first step size.
  if (status != 0 || !csv.has_header()) throw std::runtime_error("sampling failed");
  return 0;
}

}  // namespace adapter
