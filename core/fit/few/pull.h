// Pulls a stretch of a chain toward its data, until each point is within its
// allowance or that is plainly out of reach.
#pragma once

#include <optional>
#include <vector>

#include "core/chain/chain.h"
#include "core/chain/equations.h"
#include "core/fit/few/follow.h"
#include "core/fit/few/wiggles.h"
#include "core/profile/trace.h"

namespace batten::fit {

// What a pull must reach besides the allowances.
struct Goal {
  std::optional<int> inflections = {};  // The most that there may be.
  std::optional<int> extrema = {};
  int steps = 20;
};

class Puller {
 public:
  // The model must outlive it. `tolerance` is the usual
  // allowance.
  Puller(const chain::Model& model, profile::Trace trace, double tolerance);

  int point_count() const { return trace_.size(); }

  // Follows the points along a chain whose nodes know about which point is
  // their first, and corrects that. The chain's bends become the standard by
  // which a later spike is known. Returns false if it has no shape.
  bool Start(chain::Chain& chain);

  // Returns the greatest distance of a span's points, in their allowances.
  double WorstOn(const chain::Chain& chain, int span) const;

  // Returns the foot of each point, on a whole chain.
  std::vector<Foot> FeetOn(const chain::Chain& chain);

  // Returns the numbers of wiggles in the spans that a chain looks at.
  Goal WigglesOf(const chain::Chain& chain, bool with_extrema);

  // Returns whether the goal was reached. If not, the chain is spoilt.
  bool Pull(chain::Chain& chain, const Goal& goal);

 private:
  // A chain with its spans, and the feet of the points that are watched.
  struct State {
    chain::Chain chain;
    std::vector<chain::Piece> pieces;
    std::vector<Foot> feet;
    std::vector<double> ratios;  // Of each distance to its allowance.
    double worst = 0;
  };

  // The equation of one watched point, along one normal.
  struct Row {
    int watched;
    int span;
    Vec3 normal;
    double weight;
    size_t first;  // Of its entries: one for each of the span's slopes.
  };

  chain::Range PointsOf(const chain::Chain& chain, chain::Range spans) const;
  int Wrapped(int point) const {
    return point < trace_.size() ? point : point - trace_.size();
  }
  void Watch(const chain::Chain& chain);
  void WatchMisses();
  bool Look(State& state, const Foot& start) const;
  double Weigh();
  double Cost(const State& state) const;
  void AddPoints(int span, size_t& next);
  void Linearise();
  bool Step(double& damping, double& cost);
  bool Correct();
  bool Advance(double& damping);
  bool Plan(const Goal& goal, bool& is_met);
  double FollowAll(const State& state);
  void Assign(chain::Chain& chain) const;
  bool HasSpike(const State& state) const;
  bool Wanders(const State& state) const;
  std::optional<bool> Finish(const Goal& goal);

  const chain::Model& model_;
  profile::Trace trace_;
  double tolerance_;
  std::vector<Vec3> offsets_;     // Of each point from the accepted curve.
  std::vector<double> sharpest_;  // The curvature allowed beside each point.

  // The rest belongs to one pull, and is kept only for its memory.
  chain::Range points_;
  std::vector<int> watched_;
  std::vector<double> weights_;
  std::vector<Foot> all_feet_;
  State now_;
  State trial_;
  chain::Equations equations_;
  std::vector<chain::Slopes> slopes_;
  std::vector<int> order_;
  std::vector<Row> rows_;
  std::vector<double> entries_;
  std::vector<double> step_;
  std::vector<double> correction_;
  int power_ = 2;
  double unit_ = 1;  // The ratio that has the heaviest weight.
  double heaviest_ = 1;
  std::array<Wiggles, 2> wiggles_ = {Wiggles(Wiggle::kInflection),
                                     Wiggles(Wiggle::kExtremum)};
  std::array<bool, 2> presses_ = {};
  double pressure_ = 0;
};

}  // namespace batten::fit
