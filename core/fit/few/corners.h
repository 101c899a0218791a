// Finds the true corners of measured points, in the plane or in space.
#pragma once

#include "core/curve/knots.h"

namespace batten::fit {

// Marks each place where two smooth sides meet at 20 degrees or more, with no
// rounding that the points can show. Where the points step over a corner, a
// point is added there. A bend that is only tight is no corner. The points must
// have no repeats.
curve::Knots WithTrueCorners(curve::Knots knots, double tolerance);

}  // namespace batten::fit
