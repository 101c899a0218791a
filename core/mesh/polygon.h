// Divides a file's polygons into triangles.
#pragma once

#include <span>
#include <vector>

#include "core/mesh/mesh.h"

namespace batten::mesh {

// Appends triangles that cover the polygon, which may be concave, and need be
// only roughly flat. Returns false if it crosses itself, and has only been
// fanned out.
bool AppendTriangles(std::span<const int> polygon,
                     const std::vector<Vec3>& vertices,
                     std::vector<Triangle>& triangles);

}  // namespace batten::mesh
