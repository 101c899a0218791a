// Joins two sheets along their edges (MacCallum, 1970, section 6).
//
// The first, or principal, sheet does not change. The second takes on its
// boundary. For a smooth join it also takes on the cross slopes, scaled to its
// own mean speed. The change fades out within a strip, and passes smoothly into
// any sheets that are joined at the strip's sides.
#pragma once

#include <optional>

#include "core/patch/sheet_edges.h"

namespace batten::patch {

struct SheetJoinOptions {
  JoinKind kind = JoinKind::kSmooth;  // Ends are those of the principal edge.
  EdgeChoice first = {};
  EdgeChoice second = {};
  // The width of the strip. By default it is the patches along the edge, or
  // four times the gap if that is more.
  std::optional<double> reach = {};
};

struct JoinedSheets {
  PatchSurface whole;  // The sheets of the first, and then of the second.
  surface::SurfaceDeviation moved;
};

// With no `second`, both edges are of the first. Returns FailedPrecondition if
// the change would tear a join that is there already.
absl::StatusOr<JoinedSheets> JoinSheets(const PatchSurface& first,
                                        const PatchSurface* second,
                                        const SheetJoinOptions& options);

// Returns the sheets of the first and then of the second, with no new join.
absl::StatusOr<PatchSurface> SideBySide(const PatchSurface& first,
                                        const PatchSurface& second);

// Returns the sheets from `sheet` on, as a surface of their own.
absl::StatusOr<PatchSurface> SheetsFrom(const PatchSurface& surface, int sheet);

}  // namespace batten::patch
