// Fills a hole with any number of sides: the n-sided problem of Sabin (1977).
#pragma once

#include <vector>

#include "core/fit/tracks.h"

namespace batten::fit {

inline constexpr size_t kMostSidesOfHole = 12;

// Returns one sheet at each corner, between the middles of two sides and the
// centre. The sheets meet with no gap and no kink, but for rounding. The curves
// may be in any order, and must have no corners of their own.
absl::StatusOr<patch::PatchSurface> FitFill(
    const std::vector<const curve::Curve*>& boundaries,
    const SkinOptions& options);

// Whether the curves are open, and meet end to end in one loop with a different
// corner at each meeting, to within `gap`.
bool SurroundHole(const std::vector<const curve::Curve*>& curves, double gap);

}  // namespace batten::fit
