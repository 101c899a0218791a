#include "core/fit/few/guide.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/spline_model.h"
#include "core/curve/bspline_approximation.h"
#include "core/curve/bspline_fit.h"
#include "core/curve/flatten.h"
#include "core/fit/few/corners.h"
#include "core/fit/few/gaps.h"
#include "core/fit/few/noise.h"
#include "core/fit/few/slips.h"

namespace batten::fit {

using curve::KnotRun;
using curve::Knots;

namespace {

// The search's distances are good to a few thousandths of the tolerance.
constexpr double kSureShare = 0.994;

// In a thin part, no allowance falls below this share of the tolerance.
constexpr double kNarrowestShare = 0.01;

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

absl::StatusOr<curve::BSpline> PlainFit(const KnotRun& run, int dimension,
                                        int degree, double tolerance) {
  return curve::ApproximateRun(run, dimension,
                               {degree, tolerance, 0, /*thins=*/false});
}

// Returns whether the spline passes each guess within its allowance. `sites`
// are near their feet.
bool SuitsGuesses(const curve::BSpline& spline, const profile::Trace& trace,
                  const std::vector<double>& sites, double share) {
  for (int i = 0; i < trace.size() && !Stopped(); ++i) {
    if (trace[i].is_data) continue;
    const int span = curve::Locate(spline, spline.ParameterAt(sites[i])).span;
    double least = kInfinity;
    for (int near = std::max(span - 1, 0);
         near <= std::min(span + 1, spline.span_count() - 1); ++near) {
      const double u = spline.NearestOnSpan(near, trace[i].point).value_or(0);
      least =
          std::min(least, Distance(spline.At(near, u).point, trace[i].point));
    }
    if (!(least <= share * trace[i].allowance)) return false;
  }
  return true;
}

// Makes the run's trace, and returns the site of each of its points.
std::vector<double> MakeTrace(int knot_count, double tolerance, double noise,
                              GuidedRun& guided) {
  const KnotRun& run = guided.run;
  const curve::BSpline& plain = guided.start;
  const std::vector<double> chords = curve::ChordSites(run);
  const GapFiller filler(run, tolerance, noise);
  std::vector<double> sites;
  guided.trace.cyclic = run.cyclic;
  for (int i = 0, span = 0; i < std::ssize(run.points) && !Stopped(); ++i) {
    guided.trace.points.push_back({run.points[i], tolerance});
    guided.knots.push_back((run.first_span + i) % knot_count);
    sites.push_back(chords[i]);
    if (i + 1 == std::ssize(chords)) break;
    while (span + 1 < plain.span_count() && plain.KnotAt(span + 1) <= chords[i])
      ++span;
    for (const auto& [share, guess] :
         filler.Fill(i, plain.KnotAt(span + 1) - plain.KnotAt(span))) {
      guided.trace.points.push_back(guess);
      guided.knots.push_back(-1);
      sites.push_back(std::lerp(chords[i], chords[i + 1], share));
    }
  }
  return sites;
}

// Makes the chain of the plain fit, if its knots are single.
void MakeChain(int degree, const std::vector<double>& sites,
               GuidedRun& guided) {
  const curve::BSpline& plain = guided.start;
  const bool cyclic = guided.run.cyclic;
  if (plain.data().knots.count() != plain.span_count() + (cyclic ? 0 : degree))
    return;
  chain::Chain& chain = guided.chain.emplace(
      chain::SplineModel(degree).ChainOf(plain, guided.run));
  for (int i = 0; i < chain.size(); ++i) {
    const int span = std::max(i - chain.spans.first, 0);
    const auto first = span < plain.span_count()
                           ? std::ranges::lower_bound(sites, plain.KnotAt(span))
                           : sites.end();
    chain.nodes[i].first_point = cyclic && first == sites.end()
                                     ? 0
                                     : static_cast<int>(first - sites.begin());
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
  if (options.finds_corners)
    guided.given = WithoutOverlap(std::move(guided.given), options.tolerance);
  if (options.finds_corners && degree > 1)
    guided.given = WithTrueCorners(std::move(guided.given), options.tolerance);
  guided.frame = FrameOf(guided.given, guided.dimension);
  const Affine inverse = guided.frame.Inverse();
  const double tolerance = kSureShare * options.tolerance;
  const double noise = NoiseOf(guided.given);
  for (KnotRun& run : curve::SplitIntoRuns(guided.given)) {
    RETURN_IF_ERROR(CheckStop());
    IntoFrame(inverse, guided.frame.origin, guided.dimension, run);
    ASSIGN_OR_RETURN(curve::BSpline plain, PlainFit(run, guided.dimension,
                                                    degree, share * tolerance));
    GuidedRun& own =
        guided.runs.emplace_back(GuidedRun{run, {}, {}, std::move(plain), {}});
    std::vector<double> sites =
        MakeTrace(guided.given.size(), tolerance, noise, own);
    if (!SuitsGuesses(own.start, own.trace, sites, share)) {
      run.points.clear();
      for (const profile::TracePoint& point : own.trace.points)
        run.points.push_back(point.point);
      ASSIGN_OR_RETURN(own.start, PlainFit(run, guided.dimension, degree,
                                           share * tolerance));
      sites = curve::ChordSites(run);
      sites.resize(run.points.size());
    }
    RETURN_IF_ERROR(CheckStop());
    MakeChain(degree, sites, own);
  }
  if (options.keeps_apart) KeepApart(guided.given.closed, guided.runs);
  return guided;
}

}  // namespace batten::fit
