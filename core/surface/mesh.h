// Replaces a surface with flat triangles that stay within a tolerance of it.
//
// A face that has Surface::BendBounds is proved to hold the tolerance. Any
// other is measured, and held to two thirds of it. Faces share their vertices,
// so a closed surface gives a watertight mesh. Triangles run anticlockwise seen
// from the side of the surface's normals.
#pragma once

#include <array>
#include <vector>

#include "core/surface/surface.h"

namespace batten::surface {

struct MeshOptions {
  double tolerance = 0;
  double longest_edge = kInfinity;  // A target, not a guarantee.
  size_t most_points = 2'000'000;
};

struct Mesh {
  // A vertex as one face sees it. On a crease each side has its own normal.
  struct Node {
    int vertex;
    SurfacePoint spot;
  };

  std::vector<Vec3> vertices;
  std::vector<Node> nodes;
  std::vector<std::array<int, 3>> triangles;  // Indices into `nodes`.

  const Vec3& PointOf(int node) const { return vertices[nodes[node].vertex]; }

  // Returns the triangles as indices into `vertices`.
  std::vector<std::array<int, 3>> ByVertices() const;
};

// Returns ResourceExhausted, before building the mesh, if it would need more
// than about `most_points` points.
absl::StatusOr<Mesh> MeshSurface(const Surface& surface,
                                 const MeshOptions& options);

// Returns the greatest distance from the surface to the triangles, as MeshGauge
// measures it at their centres and the middles of their sides.
SurfaceDeviation MeshDeviation(const Surface& surface, const Mesh& mesh);

}  // namespace batten::surface
