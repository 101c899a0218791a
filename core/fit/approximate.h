// Samples any curve as knots, or replaces it with another within a measured
// tolerance.
#pragma once

#include "absl/functional/function_ref.h"
#include "core/curve/bspline.h"
#include "core/curve/flatten.h"
#include "core/curve/knots.h"
#include "core/fit/safe_fit.h"

namespace batten::fit {

// Returns the curve's points at `places`, followed by its end if it is open.
// The places must ascend, and include the start of every span. The curve's
// corners are marked, and the corners and ends carry its tangents.
curve::Knots KnotsAt(const curve::Curve& curve,
                     const std::vector<curve::CurvePoint>& places);

// Fits points to within a distance.
using SampleFit =
    absl::FunctionRef<absl::StatusOr<document::Geometry>(curve::Knots, double)>;

// Returns a fit to samples of the curve that is within `tolerance` of the curve
// itself, both ways, or TOLERANCE_NOT_MET. The samples are dense enough for a
// fit of this degree. The tolerance may be infinite.
absl::StatusOr<FittedCurve> FitNearSamples(const curve::Curve& curve,
                                           int degree, double tolerance,
                                           size_t most_points, SampleFit fit);

struct ApproximateSpline {
  curve::BSpline spline;
  curve::CurveDeviation deviation;  // From each curve to the other.
};

// Returns a B-spline with few control points that is within `tolerance` of the
// curve, or TOLERANCE_NOT_MET. Its knots are single except at the curve's
// corners, so from degree 3 it is G2 everywhere else. With smoothing, the
// tolerance may be infinite.
absl::StatusOr<ApproximateSpline> SmoothBSplineNear(const curve::Curve& curve,
                                                    int degree,
                                                    double tolerance,
                                                    double smoothing,
                                                    size_t most_points);

}  // namespace batten::fit
