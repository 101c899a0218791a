// Manning's curve as a chain of joints.
#pragma once

#include "core/chain/chain.h"
#include "core/curve/fair_curve.h"

namespace batten::chain {

class FairModel final : public Model {
 public:
  // `alpha` is that of FairOptions.
  explicit FairModel(double alpha) : alpha_(alpha) {}

  // Returns the derivatives at the ends of the span between two nodes. They are
  // zero if it has no finite shape.
  curve::SpanSlopes SlopesOf(const Node& start, const Node& end) const;

  bool Shape(const Chain& chain, int span, Piece& piece) const override;

 private:
  double alpha_;
};

}  // namespace batten::chain
