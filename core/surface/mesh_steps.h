// Chooses how finely a mesh divides each face.
#pragma once

#include <array>

#include "core/surface/mesh.h"
#include "core/surface/mesh_gauge.h"

namespace batten::surface {

// Returns the number of equal steps along s, and along t, at which flat
// triangles hold the tolerance. Each is a power of two, so that the points of
// neighbouring faces mostly coincide. On a triangle they are equal, and if it
// is measured they may be three times such a power.
std::array<int, 2> MeshSteps(const MeshGauge& gauge, int face,
                             const MeshOptions& options);

}  // namespace batten::surface
