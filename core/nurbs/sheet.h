// One rational B-spline sheet, and the rewritings that keep its shape.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/curve/bspline.h"
#include "core/surface/rational_net.h"

namespace batten::nurbs {

struct Sheet {
  // In u and in v. They are not periodic, and their degree may be up to
  // surface::kHighestRationalDegree, which KnotVector::Basis does not reach.
  std::array<curve::KnotVector, 2> knots = {};
  std::vector<Vec3> points = {};     // Row by row: one row for each control u.
  std::vector<double> weights = {};  // Empty if they are all the same.
  std::string name = {};

  int count(int axis) const { return knots[axis].count(); }
  int Index(int i, int j) const { return i * count(1) + j; }
  double Weight(int index) const {
    return weights.empty() ? 1 : weights[index];
  }
};

// Returns the sheet with its knots clamped, and running from 0 to 1. Returns
// InvalidArgument, naming the field, unless it is one unbroken surface.
absl::StatusOr<Sheet> Normalised(Sheet sheet);

// Returns the distinct knots over which a spline is defined, ascending.
std::vector<double> BreaksOf(const curve::KnotVector& knots);

int MultiplicityOf(const curve::KnotVector& knots, double value);

// Returns the same surface on other knots along one axis. They must hold all of
// its own in their range, and be of its degree or one more.
Sheet OnKnots(const Sheet& sheet, int axis, curve::KnotVector knots);

// Adds each of `values` to the knots once.
Sheet WithKnots(const Sheet& sheet, int axis,
                const std::vector<double>& values);

// Raises one degree to `degree`, if it is lower.
Sheet WithDegree(Sheet sheet, int axis, int degree);

// Returns the net of each cell between the knots, row by row.
std::vector<surface::RationalNet> CellsOf(const Sheet& sheet);

// Returns the stretch from `from` to `to`, which rises, of the edge on which
// parameter `axis` is `at`.
curve::BSplineData EdgeOf(const Sheet& sheet, int axis, double at, double from,
                          double to);

}  // namespace batten::nurbs
