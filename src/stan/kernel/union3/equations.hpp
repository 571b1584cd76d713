// The kernel of UNITY1.5 for one register width, in the order of its dependencies.
#include "supernova.hpp"
#include "marginal.hpp"
#include "detection.hpp"
#include "catalog.hpp"
