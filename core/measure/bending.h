// Measures how a curve bends inside its spans. Corners are ignored here, and
// measured in continuity.h.
#pragma once

#include <optional>
#include <vector>

#include "core/curve/curve.h"

namespace batten::measure {

struct TightestBend {
  double radius = 0;
  double t = 0;
};

// Returns the smallest radius of curvature and its parameter, or nothing if
// every span is straight.
std::optional<TightestBend> SmallestRadius(const curve::Curve& curve);

// Returns the parameters, ascending, where a plane curve changes the side that
// it turns to. A straight stretch between opposite turns counts once, at its
// start. A twisted curve has no sides, and so no inflections.
std::vector<double> Inflections(const curve::Curve& curve);

// Returns the parameters, ascending, where the curvature changes between rising
// and falling. It is signed on a plane curve. A jump at a smooth joint is a
// rise or a fall, a level stretch counts once, and corners and ends do not
// count. A change of under 1e-6 of the curvature, or of 1 / size, is ignored.
std::vector<double> CurvatureExtrema(const curve::Curve& curve);

// Returns the integral of squared curvature over arc length.
double BendingEnergy(const curve::Curve& curve);

}  // namespace batten::measure
