// The linear equations for one step of a chain's freedoms.
#pragma once

#include <span>
#include <vector>

#include "core/chain/chain.h"
#include "core/math/band_squares.h"

namespace batten::chain {

// The conditions at one node, as numbers that should be zero. Each is an angle:
// a curvature is multiplied by the node's scale.
struct Misses {
  int count = 0;
  std::array<double, 6> values = {};
};

// Returns the misses at a node, whose spans are `before` and `after`. Either is
// null if there is no such span to look at. The misses are linear in the
// pieces, so the pieces' slopes give the misses' slopes.
Misses MissesAt(const Chain& chain, int node, double scale, const Piece* before,
                const Piece* after);

class Equations {
 public:
  explicit Equations(const Model& model) : model_(model) {}

  // Numbers the chain's freedoms, and starts with no equations.
  void Reset(const Chain& chain);

  int UnknownOf(int node, int freedom) const {
    return unknowns_[node * kFreedoms + freedom];
  }
  int UnknownOf(const Slope& slope) const {
    return UnknownOf(slope.node, slope.freedom);
  }
  double scale(int node) const { return scales_[node]; }
  BandSquares& squares() { return squares_; }

  // A span with its slopes.
  struct Linear {
    const Piece* piece = nullptr;  // Null if there is no such span.
    const Slopes* slopes = nullptr;
  };

  // Asks that the conditions at a node hold.
  void AddConditions(const Chain& chain, int node, const Linear& before,
                     const Linear& after, double weight);

  // Finds the step that best meets the equations. The damping resists each
  // freedom equally. With a `length`, it resists the distance that each moves
  // the curve, in multiples of that length.
  bool Solve(double damping, double length, std::vector<double>& step);

  // Moves the chain that the equations were made for, or a copy of it.
  void Take(const std::vector<double>& step, Chain& chain) const;

 private:
  const Model& model_;
  BandSquares squares_;
  std::vector<int> unknowns_;  // By node and freedom; -1 if it is not free.
  std::vector<double> scales_;
  std::vector<double> stiffness_;
};

}  // namespace batten::chain
