// Removes a chain's nodes for as long as its points stay within their
// allowances, and on request its curvature extrema too.
//
// No change adds a spike of curvature or an inflection. Time is about linear in
// the points and the nodes.
#pragma once

#include "core/chain/chain.h"
#include "core/fit/few/pull.h"

namespace batten::fit {

// The chain must be whole, and the puller started on it. The `fairest` chain
// may have more nodes.
void Improve(const chain::Model& model, Puller& puller, bool fairest,
             chain::Chain& chain);

}  // namespace batten::fit
