// Cuts a mesh with a plane, exactly.
#pragma once

#include <vector>

#include "core/mesh/mesh.h"

namespace batten::mesh {

struct Polyline {
  std::vector<Vec3> points;  // At least two, with no repeats.
  bool closed = false;
};

// Returns the connected pieces of the cut by the plane where Dot(normal, p) =
// offset. The normal is a unit vector. On a solid, an outer loop runs
// anticlockwise as seen from the normal's tip.
//
// Triangles that lie in the plane count as just above it, or just below if that
// is the only way to cut the mesh. So the cut at a flat base or top is its
// edge.
std::vector<Polyline> Slice(const Mesh& mesh, const Vec3& normal,
                            double offset);

}  // namespace batten::mesh
