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

// Returns the nearest point of one triangle, with 0 for its index.
MeshFoot FootOn(const std::array<Vec3, 3>& corners, const Vec3& point);

class MeshProjector {
 public:
  // The mesh must outlive this object.
  explicit MeshProjector(const Mesh& mesh);

  MeshFoot Nearest(const Vec3& point) const;

  // Returns the nearest point of the triangles that `takes` accepts, if it is
  // within `reach`. Otherwise its distance is infinite.
  MeshFoot Nearest(const Vec3& point, double reach,
                   absl::FunctionRef<bool(int triangle)> takes) const;

  // Does the same as the first, but sooner if `hint` is a triangle near the
  // point.
  MeshFoot NearestFrom(int hint, const Vec3& point) const;

  MeshFoot FootOn(int triangle, const Vec3& point) const;

 private:
  const Mesh& mesh_;
  BoxTree triangles_;
};

}  // namespace batten::mesh
