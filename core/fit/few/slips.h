// Finds the slips of a hand or a scanner among ordered points. The points must
// have no repeats.
#pragma once

#include <vector>

#include "core/curve/knots.h"

namespace batten::fit {

// Returns the points that stand alone, far out from a smooth run of their
// neighbours.
std::vector<int> Outliers(const curve::Knots& knots, double tolerance);

// If a closed trace runs on past its start, puts its last points in order among
// its first. Otherwise the curve would have to turn back to close.
curve::Knots WithoutOverlap(curve::Knots knots, double tolerance);

}  // namespace batten::fit
