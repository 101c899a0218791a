// Measures how far a surface is from the flat triangles that stand for it.
#pragma once

#include <array>
#include <vector>

#include "core/surface/surface.h"

namespace batten::surface {

// The gauge looks at the centre of a triangle and at the middle of each side.
//
// On a polynomial face it takes the distance from the surface to the triangle.
// On any other it takes that from the triangle to the surface, and both along a
// free edge, a crease or a tight bend. Beside an irregular vertex of a
// subdivision surface, the point at the middle parameter slides a long way
// sideways, over the next triangle, and that is no error in the shape.
class MeshGauge {
 public:
  // The surface must outlive this object.
  explicit MeshGauge(const Surface& surface);

  const Surface& surface() const { return surface_; }

  // Returns the greatest distance found from a face to one triangle. The
  // triangle's `corners` stand for the face's points at the (s, t) in `places`.
  SurfaceDeviation Measure(int face, const std::array<Vec3, 3>& places,
                           const std::array<Vec3, 3>& corners) const;

 private:
  // Whether the spot is on a free edge or a crease.
  bool IsOnHardEdge(const SurfacePoint& spot) const;

  const Surface& surface_;
  std::vector<std::array<bool, 4>> creased_;  // By face and edge.
};

}  // namespace batten::surface
