// Counts a chain's inflections or curvature extrema, and presses out those over
// a budget.
//
// Both are changes of sign: of the curvature, or of its slope. So the same
// steps serve both. Sample the function, and choose the runs of one sign that
// cost least to turn over. Then add an equation at each sample that has the
// wrong sign.
#pragma once

#include <vector>

#include "core/chain/chain.h"
#include "core/chain/equations.h"

namespace batten::fit {

enum class Wiggle { kInflection, kExtremum };

class Wiggles {
 public:
  static constexpr int kSamples = 9;  // To a span, with both of its ends.

  explicit Wiggles(Wiggle kind) : kind_(kind) {}

  // Returns how many there are, in the spans that the chain looks at. A space
  // curve has no inflections.
  int Count(const chain::Chain& chain, const std::vector<chain::Piece>& pieces);

  // Chooses the sign that each sample should have, to leave at most `budget`.
  // It follows a Count of the same chain. Returns false if that is impossible.
  bool Plan(const chain::Chain& chain, int budget, double tolerance);

  // Returns the sum of the squared misses of the plan, each as the distance in
  // tolerances that the curve must move to mend it.
  double Cost(const chain::Chain& chain,
              const std::vector<chain::Piece>& pieces) const;

  // Adds the plan's equations for one span.
  void AddEquations(const chain::Chain& chain, int span,
                    const chain::Equations::Linear& linear, double weight,
                    chain::Equations& equations) const;

 private:
  struct Sample {
    double value = 0;
    double length = 0;  // Of its span.
    int sign = 0;       // Zero if the value is only rounding.
    // The plan asks that value * scale be at least the margin.
    double scale = 0;
    double margin = 0;
  };
  struct Run;

  double ValueAt(const Jet& jet, int dimension) const;
  std::vector<Run> FindRuns(bool cyclic) const;

  Wiggle kind_;
  std::vector<Sample> samples_;
};

// Returns the greatest curvature of a span, or infinity if the span nearly
// stops, which may hide a cusp between the samples.
double SharpestBend(const chain::Piece& piece);

}  // namespace batten::fit
