// Makes the chain of a curve that exists already, so that it can be changed and
// then made as smooth as it was.
#pragma once

#include "absl/functional/function_ref.h"
#include "core/chain/chain.h"
#include "core/curve/aesthetic_curve.h"
#include "core/math/affine.h"

namespace batten::chain {

// Returns a node for each joint at the ends of `spans`, and two for a corner.
// On a closed curve the range may pass the end. If it is `cyclic`, it is the
// whole curve, and its last joint is left out as a repeat of its first.
//
// Each node's tag is its joint, not wrapped. It is `smooth` if the curve is G2
// there. Points are measured from `local.origin`, and then turned by `local`.
Chain JointsOf(const curve::Curve& curve, Range spans, bool cyclic,
               const Affine& local);

// Makes those nodes suit a SpiralModel. Two segments that are one spiral
// through an inflection become one span, if `may_merge` allows it for their
// joint. Any other smooth joint with no curvature is marked `flat`.
void AsSpirals(const curve::AestheticCurve& curve,
               absl::FunctionRef<bool(int joint)> may_merge, Chain& chain);

}  // namespace batten::chain
