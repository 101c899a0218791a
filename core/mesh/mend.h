// Makes a mesh of the faces that a file holds, and mends what is safe to mend.
#pragma once

#include <span>
#include <vector>

#include "core/mesh/mesh.h"

namespace batten::mesh {

// Faces as they were read. Each index is that of a vertex.
struct Faces {
  std::vector<int> indices = {};
  std::vector<size_t> ends = {};  // Of each face, in `indices`.
  // Whether the format gives each face its own vertices, so that merging those
  // is no news.
  bool are_loose = false;

  void EndFace() { ends.push_back(indices.size()); }
};

// No vertex moves, and no hole is filled. Each of these gets a warning:
//
// - Polygons are divided into triangles.
// - Vertices of open edges that are at exactly one place are merged.
// - Faces with a repeated vertex, repeats of a face, and unused vertices are
// dropped.
// - Faces are turned to agree with their neighbours, and a solid to face
// outward.
// - Holes, several parts, and places where it is no manifold are left as they
// are.
absl::StatusOr<Mesh> Mend(std::vector<Vec3> vertices, const Faces& faces,
                          Warnings& warnings);

}  // namespace batten::mesh
