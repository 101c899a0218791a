// Moves a NURBS surface by a smooth field, and keeps its joins.
//
// A *field* gives each control point a share of one displacement. The points
// are numbered through all the sheets in order. The shares make a function on
// the surface; if that is continuous across a seam, the seam stays closed, and
// if its gradient is too, the seam stays smooth.
#pragma once

#include <vector>

#include "core/nurbs/nurbs_surface.h"

namespace batten::nurbs {

// Returns the number of each sheet's first control point, and then of them all.
std::vector<int> FirstControls(const NurbsSurface& surface);

// Returns the numbers of the control points that shape a face.
std::vector<int> ControlsOf(const NurbsSurface& surface,
                            const std::vector<int>& firsts, int face);

// Returns the field nearest to `wanted` that keeps every seam and pole as it
// is. Only the shares that are `free` may change.
absl::StatusOr<std::vector<double>> KeepingSeams(const NurbsSurface& surface,
                                                 std::vector<double> wanted,
                                                 const std::vector<bool>& free);

// Returns the surface moved by `delta` times the field. Returns
// FailedPrecondition if that would open a join, or kink a smooth seam.
absl::StatusOr<NurbsSurface> Moved(const NurbsSurface& surface,
                                   const std::vector<double>& field,
                                   const Vec3& delta);

}  // namespace batten::nurbs
