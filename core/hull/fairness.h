// The conditions that make a cubic B-spline fair, for a linear programme.
#pragma once

#include <span>

#include "absl/functional/function_ref.h"
#include "core/curve/knot_vector.h"
#include "core/math/banded_programme.h"

namespace batten::hull {

inline constexpr int kCubic = 3;

// Returns the value at `t`, or a derivative of some `order`, in the spline's
// control values.
LinearForm ValueAt(const curve::KnotVector& knots, double t, int order = 0);

// Returns the Greville abscissa of each control point.
std::vector<double> Grevilles(const curve::KnotVector& knots);

// Adds the total variation of a line's second derivative, which is least when
// its curvature has few extrema. A parabola costs nothing, and of two lines
// that are otherwise equal the straighter wins. Control value i is
// `control(i)`, and stands at `places[i]`, which rise by about 1 in all.
// Nothing is asked across a triple knot, which is a crease.
void AddFairness(const curve::KnotVector& knots, std::span<const double> places,
                 absl::FunctionRef<LinearForm(int)> control, double weight,
                 BandedProgramme& programme);

}  // namespace batten::hull
