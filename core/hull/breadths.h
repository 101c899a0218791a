// Gives a side view its half-breadths.
#pragma once

#include "core/hull/side_view.h"

namespace batten::hull {

// The parameters at which the spans were too coarse.
struct Shortfall {
  Spans offsets;  // To meet an offset without swelling beside it.
  Spans bends;    // To keep a line bending the way that its offsets do.
};

// Sets the y of every control point, so that the lines are as fair as the
// tolerance allows. On a sharp edge y is exactly 0, and elsewhere it is
// positive. It does not pass the greatest beam that the offsets imply.
absl::StatusOr<Shortfall> FitBreadths(const Plan& plan, SideView& view);

}  // namespace batten::hull
