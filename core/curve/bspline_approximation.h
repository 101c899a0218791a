// Fits a B-spline near noisy, ordered points, by least squares on fixed knots.
// fit/few/few_pieces.h starts from this, and finds fewer spans.
//
//   absl::StatusOr<BSpline> line =
//       ApproximateBSpline(scan, {.tolerance = 0.05}, warnings);
//
// Every point ends within the tolerance. The curve passes exactly through open
// ends, corners and knots with a given tangent, and elsewhere is as smooth as
// its degree allows. Time is about linear in the points.
#pragma once

#include "core/curve/bspline.h"
#include "core/curve/knots.h"

namespace batten::curve {

struct ApproximationOptions {
  int degree = 3;
  double tolerance = kInfinity;
  // A length L. The fit minimises the integral of squared error plus L^4 times
  // the bending, which halves wiggles of wavelength 2 pi L and all but removes
  // shorter ones.
  double smoothing = 0;
  // Whether to look for fewer spans once the tolerance is met.
  bool thins = true;
};

// Needs a tolerance, some smoothing, or both. Returns FailedPrecondition, with
// the best deviation reached, if the smoothing keeps the tolerance out of
// reach.
absl::StatusOr<BSpline> ApproximateBSpline(Knots knots,
                                           const ApproximationOptions& options,
                                           Warnings& warnings);

// Does the work of ApproximateBSpline for one run, with options that are valid.
// The knot vector measures length along the run's chords.
absl::StatusOr<BSpline> ApproximateRun(const KnotRun& run, int dimension,
                                       const ApproximationOptions& options);

}  // namespace batten::curve
