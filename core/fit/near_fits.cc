// A curve is fitted by way of dense samples of it. Each fit is tried in several
// *ways*, since the boldest can cross itself or find a corner that does not
// suit.
#include "core/fit/near_fits.h"

#include <algorithm>
#include <utility>

#include "core/base/match.h"
#include "core/curve/bezier_form.h"
#include "core/curve/bspline_approximation.h"
#include "core/curve/bspline_edit.h"
#include "core/fit/approximate.h"
#include "core/fit/few/few_pieces.h"
#include "core/fit/few/slips.h"
#include "core/fit/safe_fit.h"
#include "core/measure/bending.h"
#include "core/measure/continuity.h"
#include "core/measure/deviation.h"

namespace batten::fit {

using check::Verified;
using curve::Curve;
using curve::Knots;
using document::Geometry;

namespace {

constexpr int kUsualDegree = 3;

// The ways of fitting, from the boldest to the safest.
enum class Way { kBold, kApart, kNoNewCorners, kFixedKnots };

int DegreeOf(const CurveKind& kind) {
  const auto* spline = std::get_if<AsSpline>(&kind);
  return spline != nullptr ? spline->degree.value_or(kUsualDegree)
                           : kUsualDegree;
}

std::vector<Way> WaysFor(const NearOptions& options) {
  std::vector<Way> ways = {Way::kBold, Way::kApart};
  if (!options.must_be_g2) ways.push_back(Way::kNoNewCorners);
  if (std::holds_alternative<AsSpline>(options.kind))
    ways.push_back(Way::kFixedKnots);
  return ways;
}

absl::StatusOr<Geometry> FitOneWay(const Knots& knots, double aim,
                                   const NearOptions& options, Way way,
                                   Warnings& warnings) {
  const int degree = DegreeOf(options.kind);
  if (way == Way::kFixedKnots) {
    if (options.fairest)
      warnings.emplace_back(
          "no fairer curve was sound, so this is a plain fit");
    return curve::ApproximateBSpline(knots, {degree, aim}, warnings);
  }
  const FewOptions few = {aim, options.fairest,
                          !options.must_be_g2 && way != Way::kNoNewCorners,
                          way != Way::kBold};
  auto made = Match<absl::StatusOr<Geometry>>(
      options.kind,
      [&](const AsSpline&) { return FewSpans(knots, degree, few, warnings); },
      [&](const AsFair& fair) {
        return FewKnots(knots, fair.options, few, warnings);
      },
      [&](const AsAesthetic& aesthetic) {
        return FewSegments(knots, aesthetic.alpha, few, warnings);
      });
  if (made.ok() && degree >= 3)
    RETURN_IF_ERROR(CheckG2(*document::AsCurve(*made), knots));
  return made;
}

// Unmarks the corners among a curve's samples that are too slight to be meant:
// those that rounded numbers leave, and the vertices of a fine polyline.
void ForgetSlightCorners(double tolerance, Knots& samples) {
  constexpr double kRoundedKink = 2 * kPi / 180;
  constexpr double kPlainCorner = 60 * kPi / 180;
  std::vector<int> marked;
  for (const auto& [index, mark] : samples.marks) marked.push_back(index);
  for (size_t k = 0; k < marked.size(); ++k) {
    const curve::KnotMark& mark = samples.marks[marked[k]];
    if (!mark.corner || !mark.arriving || !mark.leaving) continue;
    const auto side = [&](size_t other) {
      return Distance(samples.points[marked[k]],
                      samples.points[marked[other % marked.size()]]);
    };
    const double angle = AngleBetween(*mark.arriving, *mark.leaving);
    // An arc through such vertices strays this far from their chords.
    const double sag =
        angle * std::min(side(k + marked.size() - 1), side(k + 1)) / 8;
    if (angle < kRoundedKink ||
        (angle < kPlainCorner && marked.size() > 2 && sag < 1.5 * tolerance))
      samples.marks.erase(marked[k]);
  }
}

// Gives a fair curve's labels and rules to the samples that are its knots.
void PassOnLabels(const Knots& source, Knots& samples) {
  int sample = 0;
  for (const auto& [index, mark] : source.marks) {
    if (mark.label.empty() && !mark.rule) continue;
    while (sample < samples.size() &&
           samples.points[sample] != source.points[index])
      ++sample;
    if (sample == samples.size()) return;
    samples.marks[sample].label = mark.label;
    samples.marks[sample].rule = mark.rule;
  }
}

absl::StatusOr<FittedCurve> FollowOneWay(const Curve& source,
                                         const Knots* labels, double aim,
                                         const NearOptions& options, Way way,
                                         Warnings& warnings) {
  Warnings said;
  const auto fit = [&](Knots samples, double within) {
    if (way < Way::kNoNewCorners && DegreeOf(options.kind) > 1)
      ForgetSlightCorners(aim, samples);
    if (labels != nullptr) PassOnLabels(*labels, samples);
    Warnings repeats;
    if (absl::StatusOr<Knots> kept = curve::WithoutRepeats(samples, repeats);
        kept.ok())
      samples = *std::move(kept);
    said.clear();
    return FitOneWay(samples, within, options, way, said);
  };
  ASSIGN_OR_RETURN(FittedCurve made,
                   FitNearSamples(source, DegreeOf(options.kind), aim,
                                  options.most_points, fit));
  warnings.insert(warnings.end(), said.begin(), said.end());
  return made;
}

// Returns a profile as rational cubics. One of those holds an arc of well over
// half a circle, where the profile's exact form divides it into quarters.
absl::StatusOr<curve::BSpline> AsRationalCubics(
    const profile::Profile& profile) {
  // The inner weights fall to zero at 240 degrees.
  constexpr double kGreatestSweep = 225 * kPi / 180;
  std::vector<Bezier> pieces;
  for (int span = 0; span < profile.span_count(); ++span) {
    const double sweep = 4 * std::atan(std::abs(profile.bulges()[span]));
    const int parts = sweep > kGreatestSweep ? 2 : 1;
    const double weight = (1 + 2 * std::cos(sweep / parts / 2)) / 3;
    for (int k = 0; k < parts; ++k) {
      const Jet a = profile.At(span, 1.0 * k / parts);
      const Jet b = profile.At(span, (k + 1.0) / parts);
      const double leg = Distance(a.point, b.point) / (3 * weight);
      pieces.push_back({Weighted::Of(a.point, 1),
                        Weighted::Of(a.point + leg * curve::Tangent(a), weight),
                        Weighted::Of(b.point - leg * curve::Tangent(b), weight),
                        Weighted::Of(b.point, 1)});
    }
  }
  return curve::FromBeziers(pieces, profile.dimension(), profile.closed());
}

// Returns the source itself as the kind that is asked for, if it can be that.
std::optional<Geometry> ExactCopy(const Geometry& source,
                                  const NearOptions& options) {
  const Curve& curve = *document::AsCurve(source);
  const bool is_g2 = measure::MeasureContinuity(curve).worst.smoothness ==
                     measure::Smoothness::kG2;
  return Match<std::optional<Geometry>>(
      options.kind,
      [&](const AsSpline& kind) -> std::optional<Geometry> {
        if ((options.must_be_g2 && !is_g2) || !curve::HasExactForm(curve))
          return std::nullopt;
        const auto* arcs = std::get_if<profile::Profile>(&source);
        absl::StatusOr<curve::BSpline> copy =
            arcs != nullptr && kind.degree.value_or(kUsualDegree) >= 3
                ? AsRationalCubics(*arcs)
                : curve::ToBSpline(curve);
        if (!copy.ok() || copy->degree() > kind.degree.value_or(kHighestDegree))
          return std::nullopt;
        copy = curve::RaiseDegree(*std::move(copy),
                                  kind.degree.value_or(kUsualDegree));
        return copy.ok() ? std::optional<Geometry>(*std::move(copy))
                         : std::nullopt;
      },
      [&](const AsFair& kind) {
        const auto* fair = std::get_if<curve::FairCurve>(&source);
        return fair != nullptr && fair->options().alpha == kind.options.alpha
                   ? std::optional(source)
                   : std::nullopt;
      },
      [&](const AsAesthetic& kind) {
        const auto* own = std::get_if<curve::AestheticCurve>(&source);
        return own != nullptr && is_g2 &&
                       std::ranges::all_of(
                           own->Shapes(),
                           [&](const curve::SpiralShape& shape) {
                             return shape.alpha == kind.alpha;
                           })
                   ? std::optional(source)
                   : std::nullopt;
      });
}

}  // namespace

absl::StatusOr<Verified> FewNearKnots(const Knots& knots,
                                      const NearOptions& options,
                                      Warnings& warnings) {
  const std::vector<Way> ways = WaysFor(options);
  Approximator method;
  method.minds_repeats = false;
  for (const Way way : ways) {
    method.near_points.emplace_back(
        [&options, way](const Knots& points, double aim, Warnings& said) {
          return Measured(points, FitOneWay(points, aim, options, way, said));
        });
  }
  method.near_curve = [&](const Curve& guide,
                          double aim) -> absl::StatusOr<Geometry> {
    Warnings ignored;
    ASSIGN_OR_RETURN(FittedCurve made, FollowOneWay(guide, &knots, aim, options,
                                                    ways.back(), ignored));
    const auto marked = std::ranges::count_if(
        knots.marks, [](const auto& entry) { return entry.second.corner; });
    if (options.must_be_g2 &&
        std::ssize(measure::MeasureContinuity(*document::AsCurve(made.geometry))
                       .corners) > marked)
      return Error(kNoSolution, "it needs more corners");
    return std::move(made.geometry);
  };
  absl::StatusOr<Verified> fit =
      FitNear(knots, options.tolerance, method, warnings);
  if (const std::vector<int> outliers = Outliers(knots, options.tolerance);
      !outliers.empty()) {
    const std::string words = fmt::format(
        "the curve must go out to {} that may be a slip, first at knot {} "
        "(counted from 0)",
        Count(outliers.size(), "lone point"), outliers[0]);
    warnings.push_back(words);
    if (absl::IsInternal(fit.status()))
      return Error(kNoSolution, "{}, and swings wide there", words);
  }
  if (options.must_be_g2 && absl::IsInternal(fit.status()))
    return Error(kNoSolution,
                 "{}; mark a corner there, or leave out `continuity`",
                 std::string(fit.status().message()));
  return fit;
}

absl::StatusOr<Verified> FewNearCurve(const Geometry& source,
                                      const NearOptions& options,
                                      Warnings& warnings) {
  const Curve& curve = *document::AsCurve(source);
  const auto by = [&](Way way, double share) {
    return [&, way, share](Warnings& said) -> absl::StatusOr<Verified> {
      ASSIGN_OR_RETURN(
          FittedCurve made,
          FollowOneWay(curve, document::KnotsOf(source),
                       share * options.tolerance, options, way, said));
      return check::Verify(
          std::move(made.geometry),
          check::NearCurve{curve, {options.tolerance, made.deviation}});
    };
  };
  const std::vector<Way> ways = WaysFor(options);
  std::vector<check::Attempt> attempts;
  attempts.reserve(ways.size() + 2);
  for (const Way way : ways) attempts.emplace_back(by(way, 1));
  // A thin part may cross itself unless it is followed more closely.
  attempts.insert(attempts.end(),
                  {by(ways.back(), 0.1), by(ways.back(), 0.01)});
  Warnings said;
  absl::StatusOr<Verified> fit = check::Safest(attempts, said);
  const bool is_sound = fit.ok() && fit->measures().flaws.empty();
  // What a curve is judged by, with the most important first.
  const auto faults = [&](const Curve& of) {
    return std::pair(options.fairest ? measure::CurvatureExtrema(of).size() : 0,
                     of.span_count());
  };
  const auto beats = [&](const Curve& other) {
    const auto own = faults(*document::AsCurve(fit->geometry()));
    // With as many spans, a fitted B-spline still has fewer control points than
    // a copy.
    return std::holds_alternative<AsSpline>(options.kind) ? own <= faults(other)
                                                          : own < faults(other);
  };
  const bool may_copy =
      is_sound ? !beats(curve)
               : fit.ok() || absl::IsFailedPrecondition(fit.status());
  std::optional<Geometry> copy =
      may_copy ? ExactCopy(source, options) : std::nullopt;
  if (!copy || (is_sound && beats(*document::AsCurve(*copy)))) {
    warnings.insert(warnings.end(), said.begin(), said.end());
    return fit;
  }
  const Curve& same = *document::AsCurve(*copy);
  if (measure::MeasureContinuity(same).worst.smoothness !=
      measure::Smoothness::kG2)
    warnings.emplace_back(
        "a G2 fit would need more spans, so this is an exact copy, and only "
        "G1; "
        "a `continuity` of g2 makes the fit");
  const curve::CurveDeviation deviation =
      measure::DeviationBetween(same, curve);
  return check::Verify(*std::move(copy),
                       check::NearCurve{curve, {options.tolerance, deviation}});
}

}  // namespace batten::fit
