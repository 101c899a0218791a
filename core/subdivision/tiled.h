// Replaces a subdivision surface with quartic Bezier triangles, for CAD files.
#pragma once

#include "core/subdivision/subdivision_surface.h"
#include "core/surface/net_surface.h"

namespace batten::subdivision {

struct Tiled {
  // They meet with no gap, and have the first surface's sheets. They are exact,
  // but for those that touch an irregular vertex.
  surface::NetSurface triangles;
  surface::SurfaceDeviation deviation;  // Its place is on the first surface.
};

// Returns ResourceExhausted if the tolerance needs over `most_faces` triangles.
absl::StatusOr<Tiled> TileWithin(const SubdivisionSurface& surface,
                                 double tolerance, size_t most_faces);

}  // namespace batten::subdivision
