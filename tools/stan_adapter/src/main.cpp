// The entry point of a Stan program built without CmdStan: the part of its command line that unitysn uses.
#include <stan/model/model_header.hpp>
#include <stan/version.hpp>

#include <exception>
#include <iostream>

#include "arguments.hpp"
#include "log_prob.hpp"
#include "sample.hpp"

namespace {

int info() {
  std::cout << "stan_version_major = " << stan::MAJOR_VERSION << '\n'
            << "stan_version_minor = " << stan::MINOR_VERSION << '\n'
            << "stan_version_patch = " << stan::PATCH_VERSION << '\n'
            << "STAN_THREADS=false\n";
  return 0;
}

}  // namespace

int main(int count, const char* words[]) {
  try {
    adapter::Arguments arguments(count, words);
    const std::string method = arguments.text("method");
    if (method == "info") return info();
    if (method == "sample") return adapter::sample(arguments);
    if (method == "log_prob") return adapter::log_prob(arguments);
    adapter::refuse("method=" + method);
  } catch (const std::exception& error) {
    std::cerr << "Error: " << error.what() << std::endl;  // cmdstanpy shows the lines that begin with "Er"
    return 1;
  }
}
