// Fits curves with few pieces near ordered points, which may be noisy.
//
//   absl::StatusOr<BSpline> track = FewSpans(points, 3, {0.5}, warnings);
//
// Each fit aims to pass within the tolerance of every point, and exactly
// through open ends, corners and knots with a given tangent. Elsewhere it is
// G2. The results are not verified: near_fits.h does that.
#pragma once

#include "core/curve/aesthetic_curve.h"
#include "core/curve/bspline.h"
#include "core/curve/fair_curve.h"
#include "core/curve/knots.h"

namespace batten::fit {

struct FewOptions {
  double tolerance = 0;
  // Whether few curvature extrema matter more than few pieces.
  bool fairest = false;
  // Whether to look for corners besides those that are marked.
  bool finds_corners = true;
  // Whether the two sides of a thin part are held nearer to their points, so
  // that they do not cross.
  bool keeps_apart = false;
};

// Returns a B-spline whose knots were moved with its control points.
absl::StatusOr<curve::BSpline> FewSpans(const curve::Knots& knots, int degree,
                                        const FewOptions& options,
                                        Warnings& warnings);

// Returns Manning's curve through knots of its own choosing. A point that has a
// label or a rule passes it to a knot within the tolerance.
absl::StatusOr<curve::FairCurve> FewKnots(const curve::Knots& knots,
                                          const curve::FairOptions& fair,
                                          const FewOptions& options,
                                          Warnings& warnings);

// Returns a chain of aesthetic segments. The points must be in a plane.
absl::StatusOr<curve::AestheticCurve> FewSegments(const curve::Knots& knots,
                                                  double alpha,
                                                  const FewOptions& asked,
                                                  Warnings& warnings);

}  // namespace batten::fit
