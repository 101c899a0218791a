// What the offsets along one waterline or station say of its shape.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/hull/offsets.h"

namespace batten::hull {

// Returns the value at `place` of the polynomial through a few points.
double Interpolated(std::span<const Vec3> points, double place);

// A stretch of a line over which a derivative keeps one sign.
struct Run {
  double from;
  double to;
  int sign;
};

struct LineShape {
  std::vector<Run> slopes = {};
  std::vector<Run> bends = {};  // Of the second derivative.
};

// Returns the signs that a line within `slack` of the graph can keep. They are
// those of a string pulled taut within that slack, which has the fewest
// inflections of any such line. No run covers a place where a sign changes.
LineShape ShapeOf(const Graph& graph, double slack);

// Returns the sign of the run that holds `place`, or else 0.
int SignAt(const std::vector<Run>& runs, double place);

// Where a line comes down to no breadth, beyond its last offset.
struct Landing {
  double distance;  // From that offset. It is infinite if the line never does.
  double doubt;
};

// Extrapolates up to four points, which are listed from the last one inward.
// `rounding` is the doubt in each half-breadth.
Landing LandingOf(std::span<const Vec3> inward, double rounding);

struct Beam {
  double half_breadth = 0;
  bool is_flat = true;  // Whether it is an offset's, and no peak between two.
};

// Returns the greatest half-breadth that the offsets imply.
Beam GreatestBeam(const Offsets& offsets, double tolerance);

}  // namespace batten::hull
