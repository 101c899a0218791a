// This is Newton's method, with Levenberg's damping. There are usually more
// freedoms than conditions, and a trace of damping then picks the shortest of
// the steps that would meet them. More is added when a step does not help.
#include "core/chain/restore.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/equations.h"
#include "core/math/box.h"

namespace batten::chain {
namespace {

constexpr int kMostSteps = 60;

// The equations' entries are about 1. This damping is far above the rounding of
// their squares, and hardly shortens a step.
constexpr double kLeastDamping = 1e-11;
constexpr double kMostDamping = 1e4;

// Misses under this many radians are only rounding.
constexpr double kExactMiss = 4e-15;

// A chain that can be improved no further has settled if it misses by under
// this, besides what the rounding of its points can do to its chords. It is a
// hundredth of the jump in curvature that counts as G2.
constexpr double kSettledMiss = 1e-10;

struct Survey {
  double squares = 0;
  double worst = 0;
  int worst_node = 0;

  void Add(double miss, int node) {
    squares += miss * miss;
    if (std::abs(miss) <= worst) return;
    worst = std::abs(miss);
    worst_node = node;
  }
};

class Restorer {
 public:
  Restorer(const Model& model, const std::optional<Landing>& landing)
      : model_(model), landing_(landing), equations_(model) {}

  Restored Run(Chain& chain, double miss) {
    Restored result;
    equations_.Reset(chain);
    Survey now = Look(chain, false);
    double damping = kLeastDamping;
    bool helped = now.squares < kInfinity;
    while (helped && now.worst > std::max(miss, kExactMiss) &&
           result.steps < kMostSteps && !Stopped(chain.size())) {
      ++result.steps;
      equations_.Reset(chain);
      now = Look(chain, true);
      const bool near = now.worst < Enough(chain);
      helped = false;
      while (!helped && damping < kMostDamping) {
        Chain trial = chain;
        const bool solved = equations_.Solve(damping, 0, step_);
        if (solved) equations_.Take(step_, trial);
        const Survey next = solved ? Look(trial, false) : Survey{kInfinity};
        helped = next.squares < (near ? 0.25 : 1) * now.squares;
        if (helped) {
          chain = std::move(trial);
          now = next;
        } else if (near) {
          break;
        }
        // Damping under 1e-6 changes almost no step, so failures skip it.
        damping = helped ? std::max(damping / 30, kLeastDamping)
                         : std::max(10 * damping, 1e-6);
      }
    }
    result.settled =
        now.squares < kInfinity && now.worst <= std::max(miss, Enough(chain));
    result.worst_node = now.worst_node;
    return result;
  }

 private:
  double Enough(const Chain& chain) const {
    double rounding = 0;
    for (int node = 0; node < chain.size(); ++node)
      rounding = std::max(rounding, kEpsilon * Norm(chain.nodes[node].point) /
                                        equations_.scale(node));
    return kSettledMiss + 32 * rounding;
  }

  // Measures the misses, and if asked, adds their equations.
  Survey Look(Chain& chain, bool adds) {
    Survey survey;
    Equations::Linear before;
    for (int span = chain.spans.first - int{chain.cyclic}, turn = 0;
         span < chain.spans.end && !Stopped(8); ++span, turn ^= 1) {
      const int node = chain.Wrap(span);
      Equations::Linear after;
      if (chain.nodes[node].width > 0) {
        if (!model_.Shape(chain, node, pieces_[turn]))
          return {kInfinity, kInfinity, node};
        if (adds)
          model_.Differentiate(chain, node, pieces_[turn], slopes_[turn]);
        after = {&pieces_[turn], &slopes_[turn]};
      }
      if (span >= chain.spans.first) {
        const Misses misses = MissesAt(chain, node, equations_.scale(node),
                                       before.piece, after.piece);
        for (int k = 0; k < misses.count; ++k)
          survey.Add(misses.values[k], node);
        if (adds) equations_.AddConditions(chain, node, before, after, 1);
      }
      before = after;
    }
    if (landing_) LookAtLanding(chain, adds, survey);
    return survey;
  }

  void LookAtLanding(Chain& chain, bool adds, Survey& survey) {
    const auto [span, s, target] = *landing_;
    const double scale = Distance(chain[span].point, chain[span + 1].point);
    const Vec3 miss = (model_.PointAt(chain, span, s) - target) / scale;
    std::vector<int> unknowns;
    std::vector<Vec3> changes;
    for (const int node : {span, chain.Wrap(span + 1)}) {
      for (int freedom = 0; adds && freedom < kFreedoms; ++freedom) {
        if (equations_.UnknownOf(node, freedom) < 0) continue;
        const Node saved = chain.nodes[node];
        Step step = {};
        step[freedom] = kDifferenceStep;
        model_.Move(step, equations_.scale(node), chain.dimension,
                    chain.nodes[node]);
        unknowns.push_back(equations_.UnknownOf(node, freedom));
        changes.push_back(
            ((model_.PointAt(chain, span, s) - target) / scale - miss) /
            kDifferenceStep);
        chain.nodes[node] = saved;
      }
    }
    for (int axis = 0; axis < chain.dimension; ++axis) {
      survey.Add(miss[axis], span);
      std::vector<double> row(changes.size());
      for (size_t i = 0; i < row.size(); ++i) row[i] = changes[i][axis];
      equations_.squares().Add(unknowns, row, -miss[axis], 1);
    }
  }

  const Model& model_;
  const std::optional<Landing>& landing_;
  Equations equations_;
  std::vector<double> step_;
  std::array<Piece, 2> pieces_;
  std::array<Slopes, 2> slopes_;
};

}  // namespace

Restored Restore(const Model& model, Chain& chain,
                 const std::optional<Landing>& landing, double miss) {
  return Restorer(model, landing).Run(chain, miss);
}

}  // namespace batten::chain
