// The area and volume of a mesh, and its nearest point to any other.
#pragma once

#include "core/math/box_tree.h"
#include "core/mesh/mesh.h"

namespace batten::mesh {

double Area(const Mesh& mesh);

struct Bulk {
  double volume = 0;   // Negative if the mesh is inside out.
  Vec3 centroid = {};  // Meaningless if there is no volume.
};

// Returns what a closed mesh encloses below z = `waterline`. A part that faces
// inward is a cavity, and subtracts.
Bulk Enclosed(const Mesh& mesh, double waterline = kInfinity);

struct MeshFoot {
  int triangle = 0;
  // The point is the first vertex, plus x times the way to the second, plus y
  // times the way to the third.
  Vec3 shares = {};
  Vec3 point = {};
  double distance = kInfinity;
};

class MeshProjector {
 public:
  // The mesh must outlive this object.
  explicit MeshProjector(const Mesh& mesh);

  MeshFoot Nearest(const Vec3& point) const;

 private:
  const Mesh& mesh_;
  BoxTree triangles_;
};

}  // namespace batten::mesh
