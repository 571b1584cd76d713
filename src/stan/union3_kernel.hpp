// The user header of union3.stan.
#define UNITYSN_UNION3
#include "bridge.hpp"

template <typename Fixed>
unitysn::Data unitysn::view(const Fixed& fixed, int selection, double epsilon) {
  const auto& [catalog, tail, least_dust] = fixed;
  return {rows_of(catalog), tail.data(), least_dust, Selection(selection), epsilon};
}
