#include "core/fit/few/place_joints.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/restore.h"
#include "core/chain/spline_model.h"
#include "core/fit/few/thin.h"

namespace batten::fit {

using chain::Chain;
using chain::Model;
using chain::Node;
using chain::Place;
using curve::Knots;

namespace {

// Puts joints on a run's guide, until the curve through them suits its points.
class JointPlacer {
 public:
  JointPlacer(const GuidedRun& run, const Knots& given, bool is_fair)
      : run_(run), given_(given), is_fair_(is_fair) {}

  absl::StatusOr<Chain> Start(const Model& model, Puller& puller,
                              double tolerance) {
    RETURN_IF_ERROR(FollowGuide(tolerance));
    const int spans = guide_.spans.size();
    for (int k = 0; k < 2 * spans; ++k) sites_[k / 2.0] = -1;
    for (int i = 0; is_fair_ && i < run_.trace.size(); ++i) {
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
      node.free_end = is_fair_ && !given;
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
  bool is_fair_;
  Chain guide_;
  std::vector<chain::Piece> pieces_;
  // These count the guide's spans from 0.
  std::vector<double> feet_;
  std::map<double, int> sites_;  // Of the joints, each with its knot or -1.
};

}  // namespace

absl::StatusOr<Chain> PlaceJoints(const GuidedRun& run, const Knots& given,
                                  JointKind kind, double tolerance,
                                  const Model& model, Puller& puller) {
  return JointPlacer(run, given, kind == JointKind::kFair)
      .Start(model, puller, tolerance);
}

}  // namespace batten::fit
