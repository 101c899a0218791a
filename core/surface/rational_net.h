// A rational Bezier rectangle, with a degree of its own each way.
#pragma once

#include <array>
#include <vector>

#include "core/surface/net.h"

namespace batten::surface {

// The highest degree that CAD systems write.
inline constexpr int kHighestRationalDegree = 25;

struct RationalNet {
  std::array<int, 2> degrees = {1, 1};  // In s, and in t.
  // The points are measured from here, which keeps their digits.
  Vec3 origin = {};
  std::vector<Weighted> points = {};  // Row i along s holds every j along t.

  const Weighted& operator()(int i, int j) const {
    return points[i * (degrees[1] + 1) + j];
  }
  Box Hull() const;
};

// The Bernstein polynomials of one degree at one parameter, and their first and
// second derivatives.
using BernsteinJets =
    std::array<std::array<double, kHighestRationalDegree + 1>, 3>;
BernsteinJets BernsteinJetsAt(int degree, double t);

SurfaceJet Evaluate(const RationalNet& net, const Vec3& st);

// Returns the part between two values of s (axis 0) or of t.
RationalNet Slice(RationalNet net, int axis, double from, double to);

// Returns the curve on which s (axis 0) or t is `at`. Its degree may be over
// kHighestDegree.
Bezier IsoLine(const RationalNet& net, int axis, double at);

// Returns the same surface with the greater of its degrees both ways, as its
// control points and their weights.
std::pair<Net, std::vector<double>> WithEqualDegrees(const RationalNet& net);

}  // namespace batten::surface
