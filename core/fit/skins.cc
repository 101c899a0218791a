#include "core/fit/skins.h"

#include <deque>

#include "core/curve/bezier_form.h"
#include "core/curve/bspline_edit.h"
#include "core/curve/flatten.h"
#include "core/fit/coons.h"
#include "core/fit/fill.h"
#include "core/fit/loft.h"
#include "core/measure/extent.h"
#include "fmt/ranges.h"

namespace batten::fit {

using check::Verified;
using patch::Interpolation;
using patch::PatchSurface;

namespace {

// The tolerance of a skin when none is given, relative to the size of the
// job: a hundredth of a millimetre in a metre.
constexpr double kDefaultSkinTolerance = 1e-5;

// Returns the tolerance for a skin. By default it is small against the whole,
// and against each curve too, since a long wing may have a small tip.
absl::StatusOr<double> SkinTolerance(const Curves& curves,
                                     std::optional<double> asked,
                                     bool sections) {
  Box all;
  double smallest = kInfinity;
  for (const curve::Curve* curve : curves) {
    const Box box = measure::TightBounds(*curve);
    all.Add(box);
    if (sections) smallest = std::min(smallest, box.Size());
  }
  // A section that is all but a point does not count as the job.
  const double job = std::clamp(10 * smallest, all.Size() / 100, all.Size());
  const double tolerance = asked.value_or(kDefaultSkinTolerance * job);
  RETURN_IF_ERROR(curve::CheckTolerance(tolerance, all));
  return tolerance;
}

// Returns an open section with a line between its ends. Ends that are within
// `near` are put together instead.
absl::StatusOr<curve::BSpline> ClosedByLine(const curve::Curve& curve,
                                            double near) {
  ASSIGN_OR_RETURN(const curve::BSpline spline, curve::ToBSpline(curve));
  std::vector<Bezier> pieces;
  for (int span = 0; span < spline.span_count(); ++span)
    std::ranges::move(spline.ExactForm(span), std::back_inserter(pieces));
  const Vec3 start = pieces.front().front().Point();
  Weighted& end = pieces.back().back();
  if (Distance(start, end.Point()) <= near) {
    end = Weighted::Of(start, end.weight);
  } else {
    pieces.push_back(PolynomialBezier(std::array{end.Point(), start}));
  }
  return curve::FromBeziers(pieces, curve.dimension(), true);
}

}  // namespace

absl::StatusOr<Verified> CoonsBetween(const Curves& boundaries,
                                      std::optional<double> tolerance,
                                      size_t most_faces) {
  ASSIGN_OR_RETURN(tolerance, SkinTolerance(boundaries, tolerance, false));
  ASSIGN_OR_RETURN(PatchSurface sheet,
                   FitCoons(boundaries, {*tolerance, most_faces}));
  return check::Verify(std::move(sheet),
                       check::WithinBoundaries{boundaries, *tolerance});
}

absl::StatusOr<Verified> FillBetween(const Curves& boundaries,
                                     std::optional<double> tolerance,
                                     size_t most_faces) {
  ASSIGN_OR_RETURN(tolerance, SkinTolerance(boundaries, tolerance, false));
  ASSIGN_OR_RETURN(PatchSurface sheets,
                   FitFill(boundaries, {*tolerance, most_faces}));
  return check::Verify(std::move(sheets),
                       check::Filling{boundaries, *tolerance});
}

bool LookLikeHole(const Curves& curves) {
  // The widest gap between two ends, relative to the shortest curve.
  constexpr double kWidestGap = 0.05;
  double shortest = kInfinity;
  for (const curve::Curve* curve : curves)
    shortest = std::min(shortest, curve::Hull(*curve).Size());
  return curves.size() <= 4 * kMostSidesOfHole &&
         SurroundHole(curves, kWidestGap * shortest);
}

absl::StatusOr<Verified> LoftThrough(Curves curves, const LoftOptions& options,
                                     Warnings& warnings) {
  if (curves.empty())
    return Error(kTooFewPoints, "a loft needs a section that is a curve");
  ASSIGN_OR_RETURN(const double tolerance,
                   SkinTolerance(curves, options.tolerance, true));
  if (LookLikeHole(curves))
    warnings.emplace_back(
        "the sections meet end to end, so the loft will overlap itself; "
        "`patches.fill` fills the hole between them");
  std::deque<curve::BSpline> closed;
  for (const curve::Curve*& curve : curves) {
    if (!options.caps || curve->closed()) continue;
    ASSIGN_OR_RETURN(curve::BSpline loop, ClosedByLine(*curve, tolerance / 10));
    curve = &closed.emplace_back(std::move(loop));
  }
  if (!closed.empty())
    warnings.push_back(
        fmt::format("closed {} with a straight line, to make a solid",
                    Count(closed.size(), "open section")));
  ASSIGN_OR_RETURN(
      const Sections sections,
      MatchSections(curves, options.tips, {tolerance, options.most_faces}));
  const auto loft = [&](Interpolation way) -> absl::StatusOr<Verified> {
    ASSIGN_OR_RETURN(PatchSurface sheet, Loft(sections, way, options.caps));
    return check::Verify(
        std::move(sheet),
        check::ThroughSections{curves, sections.sites, tolerance, options.tips,
                               options.caps});
  };
  if (options.interpolation) return loft(*options.interpolation);
  const auto instead = [&](Interpolation way, const char* name) {
    return [&, way, name](Warnings& said) {
      said.push_back(
          fmt::format("a spline would swing outside the sections, so the loft "
                      "is {}; `patches.interpolation` chooses",
                      name));
      return loft(way);
    };
  };
  ASSIGN_OR_RETURN(
      Verified safest,
      check::Safest(
          {[&](Warnings&) { return loft(Interpolation::kSpline); },
           instead(Interpolation::kShapePreserving, "shape-preserving"),
           instead(Interpolation::kRuled, "ruled")},
          warnings));
  if (safest.measures().flaws.empty()) return safest;
  // Only a crossing can outlast straight rulings.
  ASSIGN_OR_RETURN(const Verified ruled, loft(Interpolation::kRuled));
  return Error(kSelfCrossing,
               "{}; add a section between, or give `patches.interpolation` to "
               "have the loft anyway",
               fmt::join(ruled.measures().flaws, "; "));
}

}  // namespace batten::fit
