// Patch surfaces that are their own mirror image in y = 0, as a hull is.
//
// PatchLayout::mirrors gives the image of each sheet. The image of a place has
// the same (u, v) on that sheet, but on a sheet that is its own image, v runs
// the other way.
#pragma once

#include "core/patch/patch_surface.h"

namespace batten::patch {

inline Vec3 MirroredInY(const Vec3& p) { return {p.x, -p.y, p.z}; }

// Returns the (u, v) of a place's image, on the sheet `layout.mirrors[sheet]`.
inline Vec3 MirroredPlace(const PatchLayout& layout, int sheet,
                          const Vec3& uv) {
  return {uv.x, layout.mirrors[sheet] == sheet ? 1 - uv.y : uv.y};
}

// Returns InvalidArgument unless the surface has no mirrors, or they are true.
absl::Status CheckMirrors(const PatchSurface& surface);

// Whether a surface that is symmetric in y = 0 still is after the map.
bool KeepsMirror(const Affine& map, const Box& hull);

}  // namespace batten::patch
