// Runs a fit to ordered points, verifies it, and falls back on safer ways if it
// swings wide or crosses itself.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/check/verifier.h"

namespace batten::fit {

// A method's result, before it is verified.
struct FittedCurve {
  document::Geometry geometry;
  curve::CurveDeviation deviation;  // As the method measured it.
};

// Returns a curve with its distance from the knots, or its error.
absl::StatusOr<FittedCurve> Measured(const curve::Knots& knots,
                                     absl::StatusOr<document::Geometry> curve);

// Returns an Internal error if the curvature jumps at a joint that is no
// corner, unless one of the knots there divides their runs.
absl::Status CheckG2(const curve::Curve& curve, const curve::Knots& knots);

using Interpolator = absl::FunctionRef<absl::StatusOr<FittedCurve>(
    const curve::Knots&, Warnings&)>;

// Fits a curve through the knots. The user asked for just this curve, so a flaw
// stays, as a warning. But if there is a tolerance, merging the points that
// nearly repeat is tried first. Noisy points get a warning, which offers
// `if_noisy` as the way to fit near them.
absl::StatusOr<check::Verified> FitThrough(const curve::Knots& knots,
                                           std::optional<double> tolerance,
                                           Interpolator fit,
                                           std::string_view if_noisy,
                                           Warnings& warnings);

// A method that can fit both points and curves, to a tolerance.
struct Approximator {
  using NearPoints = std::function<absl::StatusOr<FittedCurve>(
      const curve::Knots&, double, Warnings&)>;

  std::vector<NearPoints> near_points;  // Its ways, from bold to safe.
  std::function<absl::StatusOr<document::Geometry>(const curve::Curve&, double)>
      near_curve;
  // Whether near repeats mislead it. Merging them spends some of the tolerance.
  bool minds_repeats = true;
};

// Fits a curve near the knots. It takes the first of these that has no flaw:
//
// 1. The fit to the knots with their near repeats merged, if they have any. If
// the method does not mind them, this follows its first way.
// 2. The fit to the knots as they are, in each way, and then in the safest to a
//    quarter of the tolerance.
// 3. The fit to the fair curve through them, with a warning.
// 4. The fit to their polygon, with a warning.
//
// It also warns if the tolerance is below the points' noise.
absl::StatusOr<check::Verified> FitNear(const curve::Knots& knots,
                                        double tolerance,
                                        const Approximator& method,
                                        Warnings& warnings);

}  // namespace batten::fit
