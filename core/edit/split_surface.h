// Divides the faces of any kind of surface. The shape does not change.
#pragma once

#include <optional>
#include <vector>

#include "core/document/document.h"
#include "core/patch/patch_split.h"

namespace batten::edit {

// Splits patches along lines of constant u or v, as patch::SplitPatches does.
// Other kinds are refused.
absl::StatusOr<document::Geometry> SplitAlongLines(
    const document::Geometry& surface, int sheet, const patch::Breaks& lines,
    const std::optional<Vec3>& patch_at, size_t most_faces);

// Splits the triangle that holds each (u, v) in three. A lattice becomes its
// Bezier triangles, with a warning. Other kinds are refused.
absl::StatusOr<document::Geometry> SplitAtPlaces(
    const document::Geometry& surface, int sheet,
    const std::vector<Vec3>& places, Warnings& warnings);

// Splits every face in four. A lattice stays one if its basis allows that.
absl::StatusOr<document::Geometry> RefineSurface(
    const document::Geometry& surface, size_t most_faces, Warnings& warnings);

}  // namespace batten::edit
