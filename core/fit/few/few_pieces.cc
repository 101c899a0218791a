// Each fit starts from a curve that holds the tolerance with pieces to spare,
// and thins it. For a B-spline that is a plain least-squares fit. A curve of
// joints starts with its joints on a thinned B-spline, which has already left
// the noise out.
#include "core/fit/few/few_pieces.h"

#include <algorithm>
#include <map>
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
#include "core/fit/few/thin.h"

namespace batten::fit {

using chain::Chain;
using chain::Model;
using chain::Node;
using chain::Place;
using curve::Knots;

namespace {

constexpr int kGuideDegree = 3;

// The B-spline under a curve of joints takes this share of the tolerance, and
// leaves the rest for that curve to differ from it.
constexpr double kGuideShare = 0.92;

// A clothoid's polynomial may be out by this share of the tolerance.
constexpr double kSeriesShare = 1e-3;

// The search is always for clothoids. Another alpha may differ from those by
// this share of the tolerance.
constexpr double kAlphaShare = 0.15;

// Thins a chain that the puller has started on.
void Improve(const Model& model, Puller& puller, bool fairest, Chain& chain) {
  Thin(model, puller, false, chain);
  Press(model, puller, Wiggle::kInflection, chain);
  if (fairest) MakeFairest(model, puller, chain);
}

// Puts joints on a run's guide, until the curve through them suits its points.
class JointPlacer {
 public:
  // With `free_ends`, an end with no given tangent has a symmetric span.
  JointPlacer(const GuidedRun& run, const Knots& given, bool free_ends)
      : run_(run), given_(given), free_ends_(free_ends) {}

  // Returns a chain that the puller has started on. Each node that must be kept
  // has the index of its knot as its tag.
  absl::StatusOr<Chain> Start(const Model& model, Puller& puller,
                              double tolerance, bool keeps_labels) {
    RETURN_IF_ERROR(FollowGuide(tolerance));
    const int spans = guide_.spans.size();
    for (int k = 0; k < 2 * spans; ++k) sites_[k / 2.0] = -1;
    for (int i = 0; keeps_labels && i < run_.trace.size(); ++i) {
      const curve::KnotMark& mark = given_.Mark(run_.knots[i]);
      if (!mark.Breaks() && (mark.rule || !mark.label.empty())) AddKept(i);
    }
    if (!run_.run.cyclic) {
      sites_[0] = run_.knots.front();
      sites_[spans] = run_.knots.back();
    }
    for (int round = 0; round < kMostHalvings; ++round) {
      RETURN_IF_ERROR(CheckStop());
      Chain chain = Joints();
      const chain::Restored restored = chain::Restore(model, chain);
      const bool started = restored.settled && puller.Start(chain);
      std::vector<int> bad;
      for (int span = 0; span < chain.spans.end; ++span) {
        if (started ? puller.WorstOn(chain, span) > 1
                    : chain.Wrap(span + 1) == restored.worst_node ||
                          span == restored.worst_node || Turns(chain, span))
          bad.push_back(span);
      }
      // The guide itself may miss a guess, which more joints would not mend.
      if (started && (bad.empty() || round >= kEnoughHalvings)) return chain;
      Halve(bad);
    }
    return Error(kNotConverged,
                 "no smooth curve of this kind was found near the points from "
                 "knot {} on; mark their sharpest turns as corners",
                 run_.knots[0]);
  }

 private:
  static constexpr int kEnoughHalvings = 5;
  static constexpr int kMostHalvings = 12;

  static bool Turns(const Chain& chain, int span) {
    const Vec3 chord = Normalized(chain[span + 1].point - chain[span].point);
    return std::min(Dot(chord, chain[span].tangent),
                    Dot(chord, chain[span + 1].tangent)) < 0.9;
  }

  absl::Status FollowGuide(double tolerance) {
    const chain::SplineModel model(kGuideDegree);
    profile::Trace nearer = run_.trace;
    for (profile::TracePoint& point : nearer.points)
      point.allowance *= kGuideShare;
    Puller puller(model, std::move(nearer), tolerance);
    if (run_.chain) guide_ = *run_.chain;
    if (!run_.chain || !puller.Start(guide_))
      return Error(kNotConverged, "no smooth curve was found near the points");
    Improve(model, puller, false, guide_);
    for (const Foot& foot : puller.FeetOn(guide_))
      feet_.push_back(guide_.Wrap(foot.span) - guide_.spans.first +
                      (foot.s + 1) / 2);
    ShapeAll(model, guide_, pieces_);
    return absl::OkStatus();
  }

  // Makes a joint at a point's foot, in place of any plain joint close by.
  void AddKept(int point) {
    constexpr double kCrowded = 0.1;
    const double site = feet_[point];
    std::erase_if(sites_, [&](const auto& entry) {
      const double apart = entry.first - site;
      return entry.second < 0 &&
             std::abs(guide_.cyclic ? std::remainder(apart, guide_.size())
                                    : apart) < kCrowded;
    });
    sites_[site] = run_.knots[point];
  }

  // Returns the first point whose foot is at `site` or after it, roughly.
  int FirstPointAt(double site, int span) const {
    const int count = run_.trace.size();
    int point = guide_[span].first_point;
    const int end = guide_[span + 1].first_point;
    while (point != end && feet_[point] < site)
      point = guide_.cyclic ? (point + 1) % count : point + 1;
    return point;
  }

  Chain Joints() const {
    Chain chain = {guide_.dimension, guide_.cyclic};
    for (const auto& [site, knot] : sites_) {
      const int index =
          std::min(static_cast<int>(site), guide_.spans.size() - 1);
      const int span = guide_.spans.first + index;
      const Jet jet = pieces_[span].At(2 * (site - index) - 1);
      chain.nodes.push_back({.point = jet.point,
                             .tangent = Normalized(jet.d1),
                             .place = knot < 0 ? Place::kFree : Place::kFixed,
                             .kept = knot >= 0,
                             .smooth = true,
                             .first_point = FirstPointAt(site, span),
                             .tag = knot});
    }
    const auto pin = [&](Node& node, const Vec3& point,
                         const std::optional<Vec3>& given) {
      node.point = point;
      node.tangent = given.value_or(node.tangent);
      node.smooth = false;
      node.turns = !given;
      node.free_end = free_ends_ && !given;
    };
    if (!chain.cyclic) {
      const curve::KnotRun& run = run_.run;
      pin(chain.nodes.front(), run.points.front(), run.start_tangent);
      pin(chain.nodes.back(), run.points.back(), run.end_tangent);
      chain.nodes.front().first_point = 0;
      chain.nodes.back().first_point = run_.trace.size();
      chain.nodes.back().width = 0;
    }
    chain.OpenAll();
    return chain;
  }

  void Halve(const std::vector<int>& spans) {
    std::vector<double> sites;
    for (const auto& [site, knot] : sites_) sites.push_back(site);
    const double lap = guide_.spans.size();
    sites.push_back(sites[0] + lap);
    for (const int span : spans)
      sites_.emplace(std::fmod((sites[span] + sites[span + 1]) / 2, lap), -1);
  }

  const GuidedRun& run_;
  const Knots& given_;
  bool free_ends_;
  Chain guide_;
  std::vector<chain::Piece> pieces_;
  // These count the guide's spans from 0.
  std::vector<double> feet_;
  std::map<double, int> sites_;  // Of the joints, each with its knot or -1.
};

absl::StatusOr<Chain> FewClothoids(const GuidedRun& run, const Knots& given,
                                   const FewOptions& options) {
  const chain::SpiralModel model(kSeriesShare * options.tolerance);
  Puller puller(model, run.trace, options.tolerance);
  ASSIGN_OR_RETURN(Chain chain,
                   JointPlacer(run, given, false)
                       .Start(model, puller, options.tolerance, false));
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
                     JointPlacer(run, given, true)
                         .Start(model, puller, options.tolerance, true));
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
