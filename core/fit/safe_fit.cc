#include "core/fit/safe_fit.h"

#include "core/base/stop.h"
#include "core/check/polygon.h"
#include "core/curve/fair_fit.h"
#include "core/fit/few/noise.h"
#include "core/fit/near_repeats.h"
#include "core/math/box_tree.h"
#include "core/measure/continuity.h"
#include "core/measure/deviation.h"

namespace batten::fit {

using check::AlongPoints;
using check::Verified;
using curve::Knots;

namespace {

// Verifies a curve that was made from something other than the knots
// themselves.
absl::StatusOr<Verified> VerifyAgainst(const Knots& knots,
                                       AlongPoints::Manner manner,
                                       double tolerance,
                                       document::Geometry result) {
  const curve::CurveDeviation deviation =
      measure::DeviationOfPoints(knots.points, *document::AsCurve(result));
  return check::Verify(std::move(result),
                       AlongPoints{knots, manner, {tolerance, deviation}});
}

// Marks as corners the knots where the polygon turns by over a right angle.
Knots WithSharpCorners(Knots knots) {
  const int n = knots.size();
  for (int i = knots.closed ? 0 : 1; i < knots.span_count(); ++i) {
    const Vec3& at = knots.points[i];
    if (Dot(at - knots.points[(i + n - 1) % n],
            knots.points[knots.Next(i)] - at) < 0 &&
        !knots.Mark(i).Breaks())
      knots.marks[i].corner = true;
  }
  return knots;
}

}  // namespace

absl::StatusOr<FittedCurve> Measured(const Knots& knots,
                                     absl::StatusOr<document::Geometry> curve) {
  RETURN_IF_ERROR(curve.status());
  const curve::CurveDeviation deviation =
      measure::DeviationOfPoints(knots.points, *document::AsCurve(*curve));
  return FittedCurve{*std::move(curve), deviation};
}

absl::Status CheckG2(const curve::Curve& curve, const Knots& knots) {
  const Box hull = curve::Hull(curve);
  std::vector<Box> breaks;
  for (const auto& [index, mark] : knots.marks) {
    const Vec3& point = knots.points[index];
    if (mark.Breaks())
      breaks.push_back(Box{point, point}.Grown(kNegligibleLength * hull.Size() +
                                               8 * hull.Rounding()));
  }
  const BoxTree tree(breaks);
  for (int span = int{!curve.closed()}; span < curve.span_count(); ++span) {
    RETURN_IF_ERROR(CheckStop(4));
    const measure::Joint joint = measure::MeasureJoint(curve, span, hull);
    if (joint.smoothness != measure::Smoothness::kG1) continue;
    const Vec3 point = curve.At(span, 0).point;
    bool is_break = false;
    tree.ForEachOverlap({point, point}, [&](int) { is_break = true; });
    if (!is_break)
      return Error(kSelfCheckFailed,
                   "the curvature jumps by {:.2g} of itself at joint {}",
                   joint.relative_curvature_jump, span);
  }
  return absl::OkStatus();
}

absl::StatusOr<Verified> FitThrough(const Knots& knots,
                                    std::optional<double> tolerance,
                                    Interpolator fit, std::string_view if_noisy,
                                    Warnings& warnings) {
  WarnOfNoise(knots, if_noisy, warnings);
  constexpr auto kThrough = AlongPoints::Manner::kThrough;
  const auto as_given = [&](Warnings& said) -> absl::StatusOr<Verified> {
    ASSIGN_OR_RETURN(FittedCurve made, fit(knots, said));
    return check::Verify(
        std::move(made.geometry),
        AlongPoints{knots, kThrough, {tolerance, made.deviation}});
  };
  const auto merging = [&](Warnings& said) -> absl::StatusOr<Verified> {
    const std::optional<MergedKnots> merged =
        tolerance ? MergeNearRepeats(knots, *tolerance, 0) : std::nullopt;
    if (!merged) return Error(kNoSolution, "no points nearly repeat");
    said.push_back(fmt::format("merged {} that nearly repeated a neighbour",
                               Count(merged->dropped, "point")));
    ASSIGN_OR_RETURN(FittedCurve made, fit(merged->knots, said));
    return VerifyAgainst(knots, kThrough, *tolerance, std::move(made.geometry));
  };
  return check::Safest({as_given, merging}, warnings);
}

absl::StatusOr<Verified> FitNear(const Knots& knots, double tolerance,
                                 const Approximator& method,
                                 Warnings& warnings) {
  constexpr auto kNear = AlongPoints::Manner::kNear;
  RETURN_IF_ERROR(curve::CheckTolerance(tolerance, Box::Around(knots.points)));
  // Between points closer than this, the fitters make no guess at the curve.
  const std::optional<MergedKnots> merged =
      MergeNearRepeats(knots, tolerance, 4 * tolerance);
  const double left = 0.999 * (tolerance - (merged ? merged->moved : 0));
  const auto merging = [&](Warnings& said) -> absl::StatusOr<Verified> {
    ASSIGN_OR_RETURN(FittedCurve made,
                     method.near_points[0](merged->knots, left, said));
    return VerifyAgainst(knots, kNear, tolerance, std::move(made.geometry));
  };
  const auto aiming_at = [&](double aim, const Approximator::NearPoints& way) {
    return [&, aim](Warnings& said) -> absl::StatusOr<Verified> {
      ASSIGN_OR_RETURN(FittedCurve made, way(knots, aim, said));
      return check::Verify(
          std::move(made.geometry),
          AlongPoints{knots, kNear, {tolerance, made.deviation}});
    };
  };
  const auto following = [&](const curve::Curve& guide, double aim,
                             const char* what,
                             Warnings& said) -> absl::StatusOr<Verified> {
    said.push_back(fmt::format(
        "a direct fit strayed between the points, so this one follows {}",
        what));
    ASSIGN_OR_RETURN(document::Geometry made, method.near_curve(guide, aim));
    return VerifyAgainst(knots, kNear, tolerance, std::move(made));
  };
  const auto by_fair_curve = [&](Warnings& said) -> absl::StatusOr<Verified> {
    ASSIGN_OR_RETURN(
        const curve::FairFit fair,
        curve::FitFairCurve(WithSharpCorners(merged ? merged->knots : knots),
                            {}, said));
    return following(fair.curve, left, "the fair curve through them", said);
  };
  const auto by_polygon = [&](Warnings& said) -> absl::StatusOr<Verified> {
    ASSIGN_OR_RETURN(const curve::BSpline polygon,
                     check::PolygonThrough(knots));
    return following(polygon, 0.999 * tolerance,
                     "their polygon, without any given tangents", said);
  };
  std::vector<check::Attempt> attempts;
  for (const Approximator::NearPoints& way : method.near_points)
    attempts.emplace_back(aiming_at(tolerance, way));
  attempts.insert(attempts.end(),
                  {aiming_at(tolerance / 4, method.near_points.back()),
                   by_fair_curve, by_polygon});
  if (merged)
    attempts.insert(attempts.begin() + int{!method.minds_repeats}, merging);
  ASSIGN_OR_RETURN(Verified made, check::Safest(attempts, warnings));
  WarnIfBelowNoise(knots, tolerance,
                   document::AsCurve(made.geometry())->span_count(), warnings);
  return made;
}

}  // namespace batten::fit
