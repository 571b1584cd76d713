#include "parts/half_square.hpp"
