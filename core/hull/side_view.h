// The hull seen from the side: the x and z of its sheet, without the breadth.
//
// It is a bi-cubic B-spline, with u along the length and v up the girth. The
// keel is v = 0, the sheer v = 1, and every other rail a line of constant v.
#pragma once

#include <array>
#include <vector>

#include "core/curve/knot_vector.h"
#include "core/hull/outline.h"
#include "core/math/banded_programme.h"
#include "core/surface/net.h"

namespace batten::hull {

// The ends of the spans in u, and in v, ascending from 0 to 1.
using Spans = std::array<std::vector<double>, 2>;

// A point of the sheet and its derivatives, as sums of control points.
struct Stencil {
  LinearForm point, du, dv, duu, duv, dvv;
};

struct SideView {
  std::array<curve::KnotVector, 2> knots;
  std::vector<double> rails = {};  // The v of each.
  std::vector<Vec3> points = {};   // Row by row: one row for each control u.

  int Index(int i, int j) const { return i * knots[1].count() + j; }

  Vec3 Sum(const LinearForm& form) const;
  Vec3 PointAt(const Vec3& uv) const;
  Stencil StencilAt(const Vec3& uv) const;

  // Each returns the parameter at which a line of the sheet reaches a place, or
  // else that of its nearer end.
  double UAt(double x, double v) const;
  double VAt(double z, double u) const;

  // Returns the (u, v) of the point with this x and z.
  Vec3 Locate(const Vec3& point) const;
};

// What stays the same while the spans are refined.
struct Plan {
  const Offsets& offsets;
  const Outline& outline;
  double tolerance = 0;
  std::vector<double> rails = {};  // The v of each.
  // From 0, for heights that rise evenly with v, toward 1, for heights that
  // start as the square of v. That suits a bilge which leaves the keel level.
  double roundness = 0;
  // x is `start` + u `length`, but near an end that is not upright.
  double start = 0;
  double length = 0;
};

Plan MakePlan(const Offsets& offsets, const Outline& outline, double tolerance);

// Draws the edges and rails as fairly as their clues allow. The spans in v must
// end at each rail. `missed` gets the parameter of each clue that they are too
// coarse to meet.
absl::StatusOr<SideView> DrawSideView(const Plan& plan, const Spans& spans,
                                      Spans& missed);

}  // namespace batten::hull
