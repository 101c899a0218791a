// How a mesh's triangles are connected. Time is about linear in their number.
#pragma once

#include <optional>
#include <vector>

#include "core/mesh/mesh.h"

namespace batten::mesh {

// Side 3 * t + k runs from vertex k of triangle t to its next vertex. Its
// *twin* is the one other side that has the same two vertices, or else one of
// these.
inline constexpr int kNoTwin = -1;
inline constexpr int kManyTwins = -2;

inline int StartOf(const std::vector<Triangle>& triangles, int side) {
  return triangles[side / 3][side % 3];
}
inline int EndOf(const std::vector<Triangle>& triangles, int side) {
  return triangles[side / 3][(side + 1) % 3];
}

std::vector<int> FindTwins(const std::vector<Triangle>& triangles,
                           size_t vertex_count);

struct Topology {
  int parts = 0;       // Sets of triangles that twins connect.
  int boundaries = 0;  // Connected sets of sides that have no twin.
  // Edges of three triangles or more, and other vertices whose triangles make
  // more than one fan. A manifold has neither.
  int branching_edges = 0;
  int pinched_vertices = 0;
  int twisted_edges = 0;  // Those whose two triangles face opposite ways.
  std::optional<int> genus = {};  // Of a manifold that is not twisted.
  // Whether it encloses a solid: each edge is run along equally often each way.
  bool closed = true;
  std::optional<Vec3> opening = {};  // An edge where it does not.
  std::optional<Vec3> fault = {};    // A place where it is no manifold.
};

Topology FindTopology(const Mesh& mesh);

// Returns NOT_A_MANIFOLD, with the kind of fault and its place, unless the mesh
// has a genus.
absl::Status CheckManifold(const Topology& topology);

}  // namespace batten::mesh
