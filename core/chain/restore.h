// Makes the conditions at a chain's nodes hold, by about the least change of
// its freedoms. If only the tangents are free, that solves for the smooth curve
// through the joints.
#pragma once

#include <optional>

#include "core/chain/chain.h"

namespace batten::chain {

// One more condition: a place on a span must be at `target`.
struct Landing {
  int span = 0;
  double s = 0;
  Vec3 target;
};

struct Restored {
  bool settled = false;
  int worst_node = 0;  // Where the conditions are furthest from holding.
  int steps = 0;
};

// The conditions are met to rounding, unless a `miss`, in radians, is allowed.
// If it does not settle, the chain is left at the best state that was reached.
Restored Restore(const Model& model, Chain& chain,
                 const std::optional<Landing>& landing = {}, double miss = 0);

}  // namespace batten::chain
