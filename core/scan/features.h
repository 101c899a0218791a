// Finds the sharp edges and corners of a scan, which its cage is to keep.
#pragma once

#include <vector>

#include "core/subdivision/cage.h"

namespace batten::scan {

// Returns the mesh as a cage, with a crease wherever the normals of two
// triangles differ by over `crease_angle`, and a corner wherever a crease or a
// rim turns by that much. The mesh must be a manifold.
//
// `detail` is the size of what the fit need not follow. An edge is no crease if
// it is sharp only at that scale, or is on a line that is only a few times that
// long. It may be 0.
subdivision::Cage WithFeatures(const mesh::Mesh& mesh, double crease_angle,
                               double detail);

}  // namespace batten::scan
