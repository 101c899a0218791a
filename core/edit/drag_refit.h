// Drags that keep a curve's kind and its continuity of curvature, whichever
// point is held.
#pragma once

#include <memory>

#include "core/edit/drag.h"

namespace batten::edit {

// The joints near the held point move, and are solved again. The change covers
// about two spans on each side, or the grip's reach, and stops at a corner or
// an end unless the held point is close to it. Joints are added only if there
// are too few in that range. The grip's `t` is used, and not its index.
absl::StatusOr<std::unique_ptr<Drag>> StartRefit(const curve::FairCurve& curve,
                                                 const Grip& grip);
absl::StatusOr<std::unique_ptr<Drag>> StartRefit(
    const curve::AestheticCurve& curve, const Grip& grip);

// Returns the drag, but with an error for a move that would leave more jumps in
// curvature than `curve` has.
std::unique_ptr<Drag> KeepingG2(const curve::Curve& curve,
                                std::unique_ptr<Drag> drag);

}  // namespace batten::edit
