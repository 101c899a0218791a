// Finds the joins between sheets that come with none.
#pragma once

#include "core/nurbs/nurbs_surface.h"

namespace batten::nurbs {

struct Sewn {
  NurbsSurface surface;
  // For each sheet, the least index among the sheets that it is joined to or
  // touches, directly or through others.
  std::vector<int> groups;
};

// Joins every two stretches of edge that are the same curve, point for point.
// Stretches that only touch, because they have a gap or run at different
// speeds, are pinned.
absl::StatusOr<Sewn> Sew(std::vector<Sheet> sheets, bool reversed);

}  // namespace batten::nurbs
