// Replaces any curve with a simpler kind, within a measured tolerance.
#pragma once

#include "core/curve/bspline.h"
#include "core/curve/flatten.h"
#include "core/curve/knots.h"

namespace batten {

// Points along a curve, `parts` to each chord that is within `sag` of it, with
// its corners marked and the tangents given at those and at its ends.
absl::StatusOr<Knots> DenseKnots(const Curve& curve, double sag, int parts,
                                 size_t most_points);

struct ApproximateSpline {
  BSpline spline;
  Deviation deviation;  // Both ways.
};

// A B-spline with few control points and single knots, so that from degree 3 it
// is G2 everywhere but at the curve's corners.
absl::StatusOr<ApproximateSpline> SmoothBSplineNear(const Curve& curve,
                                                    int degree,
                                                    double tolerance,
                                                    double smoothing,
                                                    size_t most_points);

}  // namespace batten
