// Rewrites sheets of patches as B-spline sheets, exactly.
#pragma once

#include "core/nurbs/nurbs_surface.h"

namespace batten::nurbs {

// Each sheet gets a knot at every line of patch edges, repeated no more often
// than its smoothness there demands. Its parameters and joins stay the same.
// Returns ResourceExhausted if that makes over `most_points` control points.
absl::StatusOr<NurbsSurface> FromPatches(const patch::PatchSurface& surface,
                                         size_t most_points);

// Returns one polynomial face as a sheet. A triangle has a collapsed edge.
Sheet SheetOfNet(const surface::Net& net);

}  // namespace batten::nurbs
