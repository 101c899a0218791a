// Finds the worst places of a mesh.
#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "core/mesh/mesh.h"

namespace batten::measure {

struct MeshPeak {
  double value = 0;
  Vec3 point = {};
};

// Returns places inside a triangle, at least one and about `spacing` apart, as
// shares of the way to its second and third corners.
std::vector<Vec3> PlacesIn(const std::array<Vec3, 3>& corners, double spacing);

// Returns the greatest value found of a distance to some other shape. It is
// sampled at every vertex, and inside each triangle at least every 1/200 of the
// mesh's size. The best samples are then climbed to their peaks.
MeshPeak GreatestOn(const mesh::Mesh& mesh,
                    absl::FunctionRef<double(const Vec3&)> distance);

// Returns a place where two triangles cross or touch, if there is one. Pairs
// that share a vertex, or lie in one plane, do not count.
std::optional<Vec3> FindSelfCrossing(const mesh::Mesh& mesh);

}  // namespace batten::measure
