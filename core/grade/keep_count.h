// Keeps the number of pieces of a graded curve, by letting its smooth joints
// give a little.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "core/curve/aesthetic_curve.h"
#include "core/grade/rebuild.h"
#include "core/profile/profile.h"

namespace batten::grade {

// Each function takes the new place of each of the base's defining points.
// Those that are `pinned`, the corners and the ends are kept there exactly.

// Returns a profile with one arc for each of the base's, which is as smooth as
// `graded` and hardly differs from it. Returns nothing if there is none.
std::optional<profile::Profile> WithArcsOf(const profile::Profile& base,
                                           const std::vector<Vec3>& moved,
                                           const std::set<int>& pinned,
                                           const profile::Profile& graded);

// Returns the curve through the moved joints that is G2 wherever the base is.
// An inflection moves to where the new curvature puts it. Returns nothing if no
// such curve is found.
std::optional<curve::AestheticCurve> MoveSpirals(
    const curve::AestheticCurve& base, const std::vector<Vec3>& moved,
    const std::set<int>& pinned, const DirectionMap& turn);

}  // namespace batten::grade
