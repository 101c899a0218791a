#include "core/fit/few/guide.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/spline_model.h"
#include "core/curve/bspline_approximation.h"
#include "core/curve/bspline_fit.h"
#include "core/curve/flatten.h"
#include "core/fit/few/corners.h"

namespace batten::fit {

using curve::KnotRun;
using curve::Knots;

namespace {

// The search's distances are good to a few thousandths of the tolerance.
constexpr double kSureShare = 0.994;

// In a thin part, no allowance falls below this share of the tolerance.
constexpr double kNarrowestShare = 0.01;

// A gap gets a guess if it is this share of its span in the plain fit, or more.
// Shorter gaps leave a curve no room to wander.
constexpr double kWideGap = 0.3;

// Returns the rigid map from the frame in which the knots are fitted.
Affine FrameOf(const Knots& knots, int& dimension) {
  const absl::StatusOr<Affine> plane = curve::PlaneOf(knots);
  dimension = plane.ok() ? 2 : 3;
  Affine frame = plane.value_or(Affine());
  const Box box = Box::Around(knots.points);
  if (Norm(box.Centre()) > 10 * box.Size()) frame.origin = knots.points[0];
  return frame;
}

void IntoFrame(const Affine& inverse, const Vec3& origin, int dimension,
               KnotRun& run) {
  const auto map = [&](const Vec3& v) {
    return dimension == 2 ? Flat(inverse.Vector(v)) : inverse.Vector(v);
  };
  for (Vec3& point : run.points) point = map(point - origin);
  for (std::optional<Vec3>* tangent : {&run.start_tangent, &run.end_tangent}) {
    if (*tangent) *tangent = Normalized(map(**tangent));
  }
}

// Returns how far the middle of gap `i` is from its chord, as the turn at one
// of its ends suggests. That is the start if `way` is -1, and the end if 1.
std::optional<Vec3> SuggestedSag(const KnotRun& run, int i, int way) {
  const int n = static_cast<int>(run.points.size());
  const auto at = [&](int k) { return run.points[(k + 2 * n) % n]; };
  const auto has = [&](int k) { return run.cyclic || (k >= 0 && k < n); };
  const int end = way < 0 ? i : i + 1;
  const Vec3 chord = at(end) - at(end - way);
  const double gap = Norm(chord);
  const auto sag = [&](const Vec3& onward, double share) {
    const Vec3 away = Normalized(Cross(chord, Cross(chord, onward)));
    return gap / 2 * std::tan(share * AngleBetween(chord, onward) / 2) * away;
  };
  if (!has(end + way)) {
    const std::optional<Vec3>& given =
        way < 0 ? run.start_tangent : run.end_tangent;
    // A tangent that points backward would suggest a loop of any size.
    if (!given || way * Dot(*given, chord) < 0) return std::nullopt;
    return sag(way * *given, 1);
  }
  const Vec3 next = at(end + way) - at(end);
  // A long gap beside short ones is most often a straight edge.
  if (gap > 4 * Norm(next)) return Vec3{};
  return sag(next, gap / (gap + Norm(next)));
}

// Returns a point in the middle of gap `i`, with an allowance that is wider the
// more its two ends disagree.
profile::TracePoint GuessBetween(const KnotRun& run, int i, double tolerance) {
  const std::optional<Vec3> before = SuggestedSag(run, i, -1);
  const std::optional<Vec3> after = SuggestedSag(run, i, 1);
  const Vec3 a = before.value_or(after.value_or(Vec3{}));
  const Vec3 b = after.value_or(a);
  const double doubt =
      Norm(a - b) / 2 + Norm(a + b) / (before && after ? 16 : 4);
  return {Lerp(run.points[i], run.points[(i + 1) % run.points.size()], 0.5) +
              0.5 * (a + b),
          tolerance + doubt, false};
}

// Makes the run's trace and chain.
void Trace(int knot_count, double tolerance, int degree, GuidedRun& guided) {
  const KnotRun& run = guided.run;
  const curve::BSpline& start = guided.start;
  const std::vector<double> sites = curve::ChordSites(run);
  std::vector<int> firsts = {0};
  guided.trace.cyclic = run.cyclic;
  for (int i = 0; i < std::ssize(run.points); ++i) {
    const auto add = [&](const profile::TracePoint& point, double site,
                         int knot) {
      while (std::ssize(firsts) < start.span_count() &&
             start.KnotAt(static_cast<double>(firsts.size())) <= site)
        firsts.push_back(guided.trace.size());
      guided.trace.points.push_back(point);
      guided.knots.push_back(knot);
    };
    add({run.points[i], tolerance}, sites[i],
        (run.first_span + i) % knot_count);
    if (i + 1 == std::ssize(sites)) break;
    const double gap = sites[i + 1] - sites[i];
    const auto span = static_cast<double>(firsts.size());
    if (gap > 4 * tolerance &&
        gap > kWideGap * (start.KnotAt(span) - start.KnotAt(span - 1)))
      add(GuessBetween(run, i, tolerance), sites[i] + gap / 2, -1);
  }
  const int extra = run.cyclic ? 0 : degree;
  if (start.data().knots.count() != start.span_count() + extra) return;
  guided.chain = chain::SplineModel(degree).ChainOf(start, run);
  for (int i = 0; i < guided.chain->size(); ++i) {
    const size_t span = std::max(i - guided.chain->spans.first, 0);
    const int beyond = run.cyclic ? 0 : guided.trace.size();
    guided.chain->nodes[i].first_point =
        span < firsts.size() ? firsts[span] : beyond;
  }
}

// The two sides of a thin part may belong to different runs.
void KeepApart(bool closed, std::vector<GuidedRun>& runs) {
  profile::Trace whole = {.cyclic = closed};
  for (const GuidedRun& run : runs)
    whole.points.insert(whole.points.end(), run.trace.points.begin(),
                        run.trace.points.end());
  profile::KeepSidesApart(whole, kNarrowestShare);
  auto next = whole.points.begin();
  for (GuidedRun& run : runs) {
    for (profile::TracePoint& point : run.trace.points) point = *next++;
  }
}

}  // namespace

absl::StatusOr<Guided> GuideRuns(const Knots& knots, int degree, double share,
                                 const FewOptions& options,
                                 Warnings& warnings) {
  RETURN_IF_ERROR(curve::CheckDegree(degree));
  Guided guided;
  ASSIGN_OR_RETURN(guided.given, curve::WithoutRepeats(knots, warnings));
  RETURN_IF_ERROR(curve::CheckTolerance(options.tolerance,
                                        Box::Around(guided.given.points)));
  if (options.finds_corners && degree > 1)
    guided.given = WithTrueCorners(std::move(guided.given), options.tolerance);
  guided.frame = FrameOf(guided.given, guided.dimension);
  const Affine inverse = guided.frame.Inverse();
  const double tolerance = kSureShare * options.tolerance;
  for (KnotRun& run : curve::SplitIntoRuns(guided.given)) {
    RETURN_IF_ERROR(CheckStop());
    IntoFrame(inverse, guided.frame.origin, guided.dimension, run);
    ASSIGN_OR_RETURN(curve::BSpline start,
                     curve::ApproximateRun(run, guided.dimension,
                                           {degree, share * tolerance, 0,
                                            /*thins=*/false}));
    guided.runs.push_back({std::move(run), {}, {}, std::move(start), {}});
    Trace(guided.given.size(), tolerance, degree, guided.runs.back());
  }
  if (options.keeps_apart) KeepApart(guided.given.closed, guided.runs);
  return guided;
}

}  // namespace batten::fit
