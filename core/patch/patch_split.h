// Divides patches along lines of constant u or v. The shape does not change.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/patch/patch_surface.h"

namespace batten::patch {

// Values of u, and values of v.
using Breaks = std::array<std::vector<double>, 2>;

// Appends the pieces of a patch, divided by each of `lines` that crosses it.
// The lines must be ascending. A piece outside `region` is not divided further.
void CutPatch(surface::Face patch, const Breaks& lines, const Box& region,
              std::vector<surface::Face>& out);

// Whether two rectangles of parameters share more than an edge.
bool SharesArea(const Box& a, const Box& b);

inline constexpr Box kWholeSheet = {{0, 0}, {1, 1}};

// Splits right across a sheet, or only the patch that holds `patch_at`. It is
// an error for a line to divide nothing. A symmetric surface is split on both
// sides.
absl::StatusOr<PatchSurface> SplitPatches(const PatchSurface& surface,
                                          int sheet, Breaks lines,
                                          const std::optional<Vec3>& patch_at,
                                          size_t most_faces);

// Splits every patch in four.
absl::StatusOr<PatchSurface> QuarterPatches(const PatchSurface& surface);

}  // namespace batten::patch
