// The volume that a surface encloses, and its centroid.
#pragma once

#include <optional>

#include "core/surface/surface.h"

namespace batten::measure {

struct Solid {
  double volume = 0;
  Vec3 centroid = {};  // Meaningless if there is no volume.
};

// Returns the solid that the surface encloses, or the part of it below z =
// `waterline`. An open surface is closed by the plane y = 0 and by walls along
// y, as a hull is by its centreplane, deck and transom. The volumes of separate
// parts are added, even if one is inside another, unless that one faces inward.
Solid Enclosed(const surface::Surface& surface,
               std::optional<double> waterline);

}  // namespace batten::measure
