// Removes a chain's nodes for as long as its points stay within their
// allowances, and on request its curvature extrema too.
//
// No change adds a spike of curvature or an inflection. Time is about linear in
// the points and the nodes.
#pragma once

#include "core/chain/chain.h"
#include "core/fit/few/pull.h"

namespace batten::fit {

// Each function takes a whole chain that the puller has started on.

// Removes nodes. If it `holds_extrema`, no removal adds a curvature extremum.
void Thin(const chain::Model& model, Puller& puller, bool holds_extrema,
          chain::Chain& chain);

// Presses out as many wiggles of one kind as it can.
void Press(const chain::Model& model, Puller& puller, Wiggle kind,
           chain::Chain& chain);

// Gives the chain the fewest curvature extrema that it can find, which may take
// more nodes.
void MakeFairest(const chain::Model& model, Puller& puller,
                 chain::Chain& chain);

}  // namespace batten::fit
