// Finds where triangles cross one another.
#pragma once

#include <span>
#include <vector>

#include "core/math/box_tree.h"
#include "core/mesh/mesh.h"

namespace batten::mesh {

// A side of one triangle passes through another, or touches it.
struct Crossing {
  int side;      // Numbered as in topology.h.
  double share;  // Of the way along that side.
  int other;
  Vec3 point;
};

// Returns one crossing for each triangle that has a side in any, in order.
// Pairs that share a vertex, or lie in one plane, do not count.
std::vector<Crossing> FindCrossings(std::span<const Vec3> vertices,
                                    std::span<const Triangle> triangles);

// The places where a mesh crosses itself.
class CrossedPlaces {
 public:
  explicit CrossedPlaces(const Mesh& mesh);

  // Whether a triangle that crosses another may be within `reach` of the point.
  bool AreNear(const Vec3& point, double reach) const;

 private:
  BoxTree boxes_;
};

}  // namespace batten::mesh
