// Makes a sheet through sections.
#pragma once

#include "core/fit/sections.h"
#include "core/patch/grid_slopes.h"

namespace batten::fit {

// Returns a sheet that passes through the sections in order as u rises. The
// parameter v runs along them, and their corners become creases. In u it is:
//
// - With kSpline, C2. It may swing outside unevenly spaced sections.
// - With kShapePreserving, C1, and stays between each section and the next.
// - With kRuled, straight, with a crease at each inner section.
//
// With `caps`, more sheets close each end that is not a tip. The sections must
// then be closed.
absl::StatusOr<patch::PatchSurface> Loft(const Sections& sections,
                                         patch::Interpolation interpolation,
                                         bool caps);

}  // namespace batten::fit
