#include <ostream>

template <typename T>
T half_square(const T& x, std::ostream*) {
  return 0.5 * x * x;
}
