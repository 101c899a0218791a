#include "core/fit/curve_fits.h"

#include <algorithm>
#include <utility>

#include "core/chain/aesthetic_g2.h"
#include "core/curve/bezier_form.h"
#include "core/curve/bspline_approximation.h"
#include "core/curve/bspline_edit.h"
#include "core/curve/bspline_fit.h"
#include "core/fit/approximate.h"
#include "core/fit/safe_fit.h"
#include "core/measure/deviation.h"
#include "core/profile/arc_spline.h"

namespace batten::fit {

using check::Verified;
using curve::BSpline;
using curve::CurveDeviation;
using curve::FairCurve;
using curve::Knots;
using document::Geometry;

namespace {

constexpr int kCubic = 3;

// The tolerance of a spline copy of a curve when none is given, relative to the
// curve's size: a micron in a metre.
constexpr double kDefaultCopyTolerance = 1e-6;

// How to fit near noisy points, for the warning of a fit through them.
constexpr std::string_view kApproximate = "`approximate`";
constexpr std::string_view kFewArcs = "`arcs`";

// Checks the fair fit's promise that the curve is G2 at every knot that has no
// corner or given tangent.
absl::Status CheckFair(const FairCurve& curve) {
  const Box hull = curve::Hull(curve);
  for (int knot = curve.closed() ? 0 : 1; knot < curve.span_count(); ++knot) {
    if (curve.knots().Mark(knot).Breaks()) continue;
    const measure::Joint joint = measure::MeasureJoint(curve, knot, hull);
    if (joint.smoothness != measure::Smoothness::kG2) {
      return Error(kSelfCheckFailed,
                   "the curvature jumps by {:.2g} of itself at knot {}",
                   joint.relative_curvature_jump, knot);
    }
  }
  return absl::OkStatus();
}

bool HasBreaks(const Knots& knots) {
  return std::ranges::any_of(
      knots.marks, [](const auto& entry) { return entry.second.Breaks(); });
}

}  // namespace

absl::StatusOr<Verified> FairThrough(const Knots& knots,
                                     const curve::FairOptions& options,
                                     std::optional<double> tolerance,
                                     FairFacts& facts, Warnings& warnings) {
  int fits = 0;
  const auto fair = [&](const Knots& through,
                        Warnings& said) -> absl::StatusOr<FittedCurve> {
    ++fits;
    ASSIGN_OR_RETURN(curve::FairFit fit,
                     curve::FitFairCurve(through, options, said));
    facts = {measure::MeasureContinuity(fit.curve), fit.effort};
    if (facts.continuity.overall() != measure::Smoothness::kG2)
      RETURN_IF_ERROR(CheckFair(fit.curve));
    // The curve holds its knots as they are.
    return FittedCurve{std::move(fit.curve), {}};
  };
  ASSIGN_OR_RETURN(Verified made,
                   FitThrough(knots, tolerance, fair, kApproximate, warnings));
  if (fits > 1)
    facts.continuity =
        measure::MeasureContinuity(*document::AsCurve(made.geometry()));
  return made;
}

absl::StatusOr<Verified> SplineNearKnots(const Knots& knots,
                                         const SplineOptions& options,
                                         Warnings& warnings) {
  const int degree = options.degree.value_or(kCubic);
  const auto through = [&](const Knots& points, Warnings& said) {
    return Measured(points,
                    curve::InterpolateBSpline(points, degree,
                                              curve::FreeEnd::kNotAKnot, said));
  };
  if (options.smoothing == 0)
    return FitThrough(knots, {}, through, kApproximate, warnings);
  ASSIGN_OR_RETURN(
      FittedCurve made,
      Measured(knots, curve::ApproximateBSpline(
                          knots,
                          {degree, options.tolerance.value_or(kInfinity),
                           options.smoothing},
                          warnings)));
  return check::Verify(std::move(made.geometry),
                       check::AlongPoints{knots,
                                          check::AlongPoints::Manner::kNear,
                                          {options.tolerance, made.deviation}});
}

absl::StatusOr<Verified> SplineNearCurve(const curve::Curve& curve,
                                         const SplineOptions& options,
                                         Warnings& warnings) {
  if (options.smoothing == 0 && curve::HasExactForm(curve)) {
    ASSIGN_OR_RETURN(BSpline exact, curve::ToBSpline(curve));
    const int degree = options.degree.value_or(exact.degree());
    if (degree < exact.degree())
      return Error(kInvalidField,
                   "degree is {}, under the curve's own {}; lowering it needs "
                   "a tolerance",
                   degree, exact.degree());
    ASSIGN_OR_RETURN(exact, curve::RaiseDegree(std::move(exact), degree));
    const CurveDeviation deviation = measure::DeviationBetween(exact, curve);
    return check::Verify(std::move(exact),
                         check::NearCurve{curve, {{}, deviation}});
  }
  std::optional<double> tolerance = options.tolerance;
  if (!tolerance && options.smoothing == 0)
    tolerance = kDefaultCopyTolerance * curve::Hull(curve).Size();
  const auto aiming_at = [&](double share) {
    return [&, share](Warnings&) -> absl::StatusOr<Verified> {
      ASSIGN_OR_RETURN(
          ApproximateSpline near,
          SmoothBSplineNear(curve, options.degree.value_or(kCubic),
                            share * tolerance.value_or(kInfinity),
                            options.smoothing, options.most_points));
      return check::Verify(
          std::move(near.spline),
          check::NearCurve{curve, {tolerance, near.deviation}});
    };
  };
  // A thin part may cross itself unless it is followed more closely.
  std::vector<check::Attempt> attempts = {aiming_at(1)};
  if (options.smoothing == 0)
    attempts.insert(attempts.end(), {aiming_at(0.1), aiming_at(0.01)});
  return check::Safest(attempts, warnings);
}

bool LookLikeGuides(const Knots& knots) {
  return knots.size() == 3 && !knots.closed && !HasBreaks(knots);
}

absl::StatusOr<Verified> AestheticFrom(const Knots& knots, bool guides,
                                       const curve::AestheticOptions& options,
                                       std::optional<double> tolerance,
                                       double& tangent_miss,
                                       Warnings& warnings) {
  const auto through = [&](const Knots& points,
                           Warnings& said) -> absl::StatusOr<FittedCurve> {
    ASSIGN_OR_RETURN(curve::AestheticFit fit,
                     curve::FitAestheticThrough(points, options, said));
    tangent_miss = fit.tangent_miss;
    return Measured(points, std::move(fit.curve));
  };
  if (!guides)
    return FitThrough(knots, tolerance, through, kApproximate, warnings);
  if (HasBreaks(knots))
    warnings.emplace_back("corners and tangents do not apply to guide points");
  ASSIGN_OR_RETURN(curve::AestheticFit fit,
                   curve::FitAestheticToGuides(knots, options, warnings));
  tangent_miss = fit.tangent_miss;
  return check::Verify(std::move(fit.curve),
                       check::ByGuides{knots.points, knots.closed});
}

absl::StatusOr<Verified> AestheticG2Through(const Knots& knots, double alpha,
                                            std::optional<double> tolerance,
                                            Warnings& warnings) {
  const auto through = [&](const Knots& points,
                           Warnings& said) -> absl::StatusOr<FittedCurve> {
    ASSIGN_OR_RETURN(curve::AestheticCurve chain,
                     chain::FitAestheticG2(points, alpha, said));
    // Each knot is a joint.
    return FittedCurve{std::move(chain), {}};
  };
  ASSIGN_OR_RETURN(Verified made, FitThrough(knots, tolerance, through,
                                             kApproximate, warnings));
  RETURN_IF_ERROR(CheckG2(*document::AsCurve(made.geometry()), knots));
  return made;
}

absl::StatusOr<Verified> ArcSplineThrough(const Knots& knots,
                                          std::optional<double> tolerance,
                                          Warnings& warnings) {
  const auto through = [](const Knots& points, Warnings& said) {
    return Measured(points, profile::FitArcSpline(points, said));
  };
  return FitThrough(knots, tolerance, through, kFewArcs, warnings);
}

absl::StatusOr<Verified> BiarcsThrough(const Knots& knots,
                                       profile::Junction rule,
                                       std::optional<double> tolerance,
                                       Warnings& warnings) {
  const auto through = [&](const Knots& points, Warnings& said) {
    return Measured(points, profile::FitBiarcs(points, rule, said));
  };
  return FitThrough(knots, tolerance, through, kFewArcs, warnings);
}

absl::StatusOr<Verified> ArcsNearKnots(const Knots& knots,
                                       const ArcsOptions& options,
                                       size_t most_points, Warnings& warnings) {
  const auto within = [&](double tolerance) {
    ArcsOptions aim = options;
    aim.tolerance = tolerance;
    return aim;
  };
  const auto near_points = [&](const Knots& points, double tolerance,
                               Warnings& said) -> absl::StatusOr<FittedCurve> {
    ASSIGN_OR_RETURN(FewArcs arcs,
                     FitArcsToPoints(points, within(tolerance), said));
    return FittedCurve{std::move(arcs.profile), arcs.deviation};
  };
  const auto near_curve = [&](const curve::Curve& guide,
                              double tolerance) -> absl::StatusOr<Geometry> {
    ASSIGN_OR_RETURN(FewArcs arcs,
                     FitArcsToCurve(guide, within(tolerance), most_points));
    return std::move(arcs.profile);
  };
  return FitNear(knots, options.tolerance, {{near_points}, near_curve},
                 warnings);
}

absl::StatusOr<Verified> ArcsNearCurve(const curve::Curve& curve,
                                       const ArcsOptions& options,
                                       size_t most_points) {
  ASSIGN_OR_RETURN(FewArcs arcs, FitArcsToCurve(curve, options, most_points));
  return check::Verify(
      std::move(arcs.profile),
      check::NearCurve{curve, {options.tolerance, arcs.deviation}});
}

}  // namespace batten::fit
