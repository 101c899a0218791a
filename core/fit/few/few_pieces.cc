// Each fit starts from a curve that holds the tolerance with pieces to spare,
// and thins it. For a B-spline that is a plain least-squares fit. A curve of
// joints starts with its joints on a thinned B-spline, which has already left
// the noise out.
#include "core/fit/few/few_pieces.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/aesthetic_g2.h"
#include "core/chain/fair_model.h"
#include "core/chain/restore.h"
#include "core/chain/spiral_model.h"
#include "core/chain/spline_model.h"
#include "core/curve/bspline_edit.h"
#include "core/curve/fair_fit.h"
#include "core/fit/few/guide.h"
#include "core/fit/few/place_joints.h"
#include "core/fit/few/thin.h"

namespace batten::fit {

using chain::Chain;
using chain::Node;
using chain::Place;
using curve::Knots;

namespace {

// A clothoid's polynomial may be out by this share of the tolerance.
constexpr double kSeriesShare = 1e-3;

// The search is always for clothoids. Another alpha may differ from those by
// this share of the tolerance.
constexpr double kAlphaShare = 0.15;

absl::StatusOr<Chain> FewClothoids(const GuidedRun& run, const Knots& given,
                                   const FewOptions& options) {
  const chain::SpiralModel model(kSeriesShare * options.tolerance);
  Puller puller(model, run.trace, options.tolerance);
  ASSIGN_OR_RETURN(Chain chain, PlaceJoints(run, given, JointKind::kAesthetic,
                                            options.tolerance, model, puller));
  Improve(model, puller, options.fairest, chain);
  if (!chain::Restore(chain::SpiralModel(), chain).settled)
    return Error(kNotConverged, "the curvature of the segments did not settle");
  return chain;
}

// Gives `alpha` to a chain of clothoids, and returns how many spans stay
// clothoids. Spans are halved until none changes by more than `slack`.
int TakeAlphaWithin(double alpha, double slack, const chain::SpiralModel& model,
                    Chain& chain) {
  constexpr int kMostHalvings = 8;
  for (int round = 0;; ++round) {
    for (Node& node : chain.nodes) {
      node.place = Place::kFixed;
      node.turns = node.smooth;
    }
    Chain other = chain;
    const int clothoids = chain::TakeAlpha(alpha, other);
    std::vector<int> wide;
    for (int span = chain.spans.end - 1; span >= 0 && !Stopped(64); --span) {
      const auto differs = [&](double s) {
        return Distance(model.PointAt(chain, span, s),
                        model.PointAt(other, span, s)) > 0.9 * slack;
      };
      if (std::ranges::any_of(std::array{-0.6, -0.3, 0.0, 0.3, 0.6}, differs))
        wide.push_back(span);
    }
    if (wide.empty() || round == kMostHalvings) {
      chain = std::move(other);
      return clothoids;
    }
    for (const int span : wide) model.Halve(chain, span);
    chain.OpenAll();
  }
}

}  // namespace

absl::StatusOr<curve::AestheticCurve> FewSegments(const Knots& knots,
                                                  double alpha,
                                                  const FewOptions& asked,
                                                  Warnings& warnings) {
  RETURN_IF_ERROR(curve::PlaneOf(knots).status());
  FewOptions options = asked;
  if (alpha != -1) options.tolerance *= 1 - kAlphaShare;
  const chain::SpiralModel model(kSeriesShare * options.tolerance);
  ASSIGN_OR_RETURN(
      const Guided guided,
      GuideRuns(knots, kGuideDegree, kGuideShare, options, warnings));
  const Knots& given = guided.given;
  curve::PlaneChain joints = {
      given.dimension, given.closed, {}, guided.frame.z};
  std::vector<curve::SpiralShape> shapes;
  int clothoids = 0;
  for (const GuidedRun& run : guided.runs) {
    ASSIGN_OR_RETURN(Chain chain, FewClothoids(run, given, options));
    if (alpha != -1)
      clothoids +=
          TakeAlphaWithin(alpha, kAlphaShare * asked.tolerance, model, chain);
    const std::optional<chain::Segments> segments =
        chain::SegmentsOf(chain, chain.spans, chain::Inflections::kInside);
    if (!segments) return Error(kNotConverged, "a segment has no shape");
    for (size_t i = 0; i < segments->starts.size(); ++i)
      joints.points.push_back(i == 0 && !chain.cyclic
                                  ? given.points[run.knots[0]]
                                  : guided.frame.Point(segments->starts[i]));
    shapes.insert(shapes.end(), segments->shapes.begin(),
                  segments->shapes.end());
  }
  if (!given.closed) joints.points.push_back(given.points.back());
  chain::WarnOfClothoids(clothoids, alpha, warnings);
  return chain::CurveOfSegments(std::move(joints), shapes);
}

absl::StatusOr<curve::BSpline> FewSpans(const Knots& knots, int degree,
                                        const FewOptions& options,
                                        Warnings& warnings) {
  ASSIGN_OR_RETURN(Guided guided,
                   GuideRuns(knots, degree, 1, options, warnings));
  const Knots& given = guided.given;
  const chain::SplineModel model(degree);
  std::vector<curve::BSpline> parts;
  for (GuidedRun& run : guided.runs) {
    Puller puller(model, run.trace, options.tolerance);
    if (run.chain && puller.Start(*run.chain)) {
      Improve(model, puller, options.fairest, *run.chain);
      ASSIGN_OR_RETURN(run.start, model.CurveOf(*run.chain));
    }
    RETURN_IF_ERROR(CheckStop());
    curve::BSplineData data = run.start.data();
    data.dimension = given.dimension;
    for (Vec3& point : data.points) point = guided.frame.Point(point);
    if (!run.run.cyclic) {
      data.points.front() = given.points[run.knots.front()];
      data.points.back() = given.points[run.knots.back()];
    }
    ASSIGN_OR_RETURN(curve::BSpline part,
                     curve::BSpline::Create(std::move(data)));
    if (run.run.cyclic) return part;
    parts.push_back(std::move(part));
  }
  return curve::Concatenate(parts, given.closed);
}

absl::StatusOr<curve::FairCurve> FewKnots(const Knots& knots,
                                          const curve::FairOptions& fair,
                                          const FewOptions& options,
                                          Warnings& warnings) {
  RETURN_IF_ERROR(curve::Validate(fair));
  ASSIGN_OR_RETURN(
      const Guided guided,
      GuideRuns(knots, kGuideDegree, kGuideShare, options, warnings));
  const Knots& given = guided.given;
  const chain::FairModel model(fair.alpha);
  Knots chosen = {given.dimension, given.closed};
  for (const GuidedRun& run : guided.runs) {
    Puller puller(model, run.trace, options.tolerance);
    ASSIGN_OR_RETURN(Chain chain,
                     PlaceJoints(run, given, JointKind::kFair,
                                 options.tolerance, model, puller));
    Improve(model, puller, options.fairest, chain);
    const bool is_last = !given.closed && &run == &guided.runs.back();
    for (const Node& node : chain.nodes) {
      if (node.width == 0 && !is_last) continue;
      if (given.marks.contains(node.tag))
        chosen.marks[chosen.size()] = given.Mark(node.tag);
      chosen.points.push_back(node.smooth ? guided.frame.Point(node.point)
                                          : given.points[node.tag]);
    }
  }
  ASSIGN_OR_RETURN(curve::FairFit fit,
                   curve::FitFairCurve(std::move(chosen), fair, warnings));
  return std::move(fit.curve);
}

}  // namespace batten::fit
