// The fits of curves as users ask for them. Each chooses its defaults, calls a
// fitter in core/curve or core/profile, and has the result verified.
//
// A fit through points takes an optional tolerance, within which it may merge
// points that nearly repeat. See safe_fit.h.
#pragma once

#include <optional>

#include "core/check/verifier.h"
#include "core/curve/aesthetic_fit.h"
#include "core/curve/fair_fit.h"
#include "core/fit/few_arcs.h"
#include "core/measure/continuity.h"
#include "core/profile/biarc.h"

namespace batten::fit {

// What only a fair fit knows about its result.
struct FairFacts {
  measure::Continuity continuity;
  curve::FairEffort effort;
};

// Returns an Internal error if a joint that should be G2 is not.
absl::StatusOr<check::Verified> FairThrough(const curve::Knots& knots,
                                            const curve::FairOptions& options,
                                            std::optional<double> tolerance,
                                            FairFacts& facts,
                                            Warnings& warnings);

struct SplineOptions {
  std::optional<int> degree = {};  // By default 3, or that of an exact copy.
  std::optional<double> tolerance = {};  // Only with smoothing.
  double smoothing = 0;
  size_t most_points = 2'000'000;
};

// Fits a B-spline through the knots, or only near them if there is smoothing.
// near_fits.h has the fits to a tolerance alone.
absl::StatusOr<check::Verified> SplineNearKnots(const curve::Knots& knots,
                                                const SplineOptions& options,
                                                Warnings& warnings);

// Copies the curve exactly if it can, unless there is smoothing.
absl::StatusOr<check::Verified> SplineNearCurve(const curve::Curve& curve,
                                                const SplineOptions& options,
                                                Warnings& warnings);

// Returns whether an aesthetic fit takes these points as guides by default. It
// does for an open run of three with no corners or tangents: they are a start,
// the point where the end tangents cross, and an end.
bool LookLikeGuides(const curve::Knots& knots);

// Sets `tangent_miss`, in radians, if it fell back on the nearest segment.
absl::StatusOr<check::Verified> AestheticFrom(
    const curve::Knots& knots, bool guides,
    const curve::AestheticOptions& options, std::optional<double> tolerance,
    double& tangent_miss, Warnings& warnings);

// Fits a chain through the knots that is G2 except at corners and given
// tangents.
absl::StatusOr<check::Verified> AestheticG2Through(
    const curve::Knots& knots, double alpha, std::optional<double> tolerance,
    Warnings& warnings);

absl::StatusOr<check::Verified> ArcSplineThrough(
    const curve::Knots& knots, std::optional<double> tolerance,
    Warnings& warnings);

absl::StatusOr<check::Verified> BiarcsThrough(const curve::Knots& knots,
                                              profile::Junction rule,
                                              std::optional<double> tolerance,
                                              Warnings& warnings);

absl::StatusOr<check::Verified> ArcsNearKnots(const curve::Knots& knots,
                                              const ArcsOptions& options,
                                              size_t most_points,
                                              Warnings& warnings);

absl::StatusOr<check::Verified> ArcsNearCurve(const curve::Curve& curve,
                                              const ArcsOptions& options,
                                              size_t most_points);

}  // namespace batten::fit
