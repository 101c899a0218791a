// Makes the patches of a hull from its side, and closes it.
#pragma once

#include <vector>

#include "core/hull/side_view.h"
#include "core/patch/patch_surface.h"

namespace batten::hull {

// Returns a sheet for each of the `panels`, then their mirror images unless it
// is a `half`, and then the sheets that close their blunt edges. The panels are
// rectangles of the view's (u, v) that stand side by side on the keel, and end
// at its knots.
absl::StatusOr<patch::PatchSurface> SheetsOf(const SideView& view,
                                             const std::vector<Box>& panels,
                                             bool half);

}  // namespace batten::hull
