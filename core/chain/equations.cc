#include "core/chain/equations.h"

#include <algorithm>

namespace batten::chain {

Misses MissesAt(const Chain& chain, int node, double scale, const Piece* before,
                const Piece* after) {
  const Node& own = chain.nodes[node];
  Misses misses;
  const auto add = [&](const Vec3& miss) {
    for (int which = 0; which < chain.dimension - 1; ++which)
      misses.values[misses.count++] =
          Dot(miss, Across(own.tangent, chain.dimension, which));
  };
  if (after == nullptr) return misses;
  if (own.smooth && before != nullptr)
    add(scale * (after->bends[0] - before->bends[1]));
  const bool ends = chain.Has(node + 1) && chain[node + 1].free_end;
  if (own.flat || (own.free_end && ends)) add(scale * after->bends[0]);
  if (own.symmetric || own.free_end || ends) add(after->skew);
  return misses;
}

void Equations::Reset(const Chain& chain) {
  unknowns_.assign(chain.nodes.size() * kFreedoms, -1);
  scales_.resize(chain.nodes.size());
  int count = 0;
  int most = 1;
  for (int node = 0; node < chain.size(); ++node) {
    scales_[node] = model_.Scale(chain, node);
    const int first = count;
    for (int freedom = 0; freedom < kFreedoms; ++freedom) {
      if (model_.IsFree(chain, node, freedom))
        unknowns_[node * kFreedoms + freedom] = count++;
    }
    most = std::max(most, count - first);
  }
  stiffness_.resize(count);
  squares_.Reset(count, most * (model_.before() + model_.after() + 1) - 1,
                 chain.cyclic);
}

void Equations::AddConditions(const Chain& chain, int node,
                              const Linear& before, const Linear& after,
                              double weight) {
  const Misses misses =
      MissesAt(chain, node, scales_[node], before.piece, after.piece);
  if (misses.count == 0) return;
  static const Piece kStill = {};
  constexpr int kMostInRow = 4 * kFreedoms;
  std::array<int, kMostInRow> unknowns = {};
  std::array<Misses, kMostInRow> changes;
  size_t size = 0;
  for (const Linear* side : {&before, &after}) {
    for (int i = 0; side->piece != nullptr && i < side->slopes->size(); ++i) {
      const Slope& slope = (*side->slopes)[i];
      const Piece* earlier = side == &before ? &slope.change : &kStill;
      unknowns[size] = UnknownOf(slope);
      changes[size++] = MissesAt(chain, node, scales_[node],
                                 before.piece != nullptr ? earlier : nullptr,
                                 side == &after ? &slope.change : &kStill);
    }
  }
  for (int k = 0; k < misses.count; ++k) {
    std::array<double, kMostInRow> row = {};
    for (size_t i = 0; i < size; ++i) row[i] = changes[i].values[k];
    squares_.Add({unknowns.data(), size}, row, -misses.values[k], weight);
  }
}

bool Equations::Solve(double damping, double length,
                      std::vector<double>& step) {
  for (size_t i = 0; i < unknowns_.size(); ++i) {
    if (unknowns_[i] < 0) continue;
    const double moves = length > 0 ? scales_[i / kFreedoms] / length : 1;
    stiffness_[unknowns_[i]] = moves * moves;
  }
  return squares_.Solve(damping, stiffness_, step);
}

void Equations::Take(const std::vector<double>& step, Chain& chain) const {
  for (int node = chain.movable.first; node < chain.movable.end; ++node) {
    Step own = {};
    for (int freedom = 0; freedom < kFreedoms; ++freedom) {
      if (const int unknown = UnknownOf(node, freedom); unknown >= 0)
        own[freedom] = step[unknown];
    }
    model_.Move(own, scales_[node], chain.dimension, chain.nodes[node]);
  }
}

}  // namespace batten::chain
