// An even grid over every face of a cage, whose points are shared along edges.
#pragma once

#include <vector>

#include "core/subdivision/limit.h"

namespace batten::scan {

class FaceGrid {
 public:
  // There are `steps` along each edge. The connectivity must outlive this
  // object.
  FaceGrid(const subdivision::Connectivity& connectivity, int steps);

  int steps() const { return steps_; }
  int size() const { return static_cast<int>(spots_.size()); }
  const surface::SurfacePoint& spot(int index) const { return spots_[index]; }

  // Returns the index of the point that is i steps along s and j along t. The
  // point at control point k has the index k.
  int IndexOf(int face, int i, int j) const;

  // Returns steps^2 triangles for each of the faces in turn.
  std::vector<mesh::Triangle> TrianglesOf(const std::vector<int>& faces) const;

  // Returns the place that has these shares in one of those triangles.
  surface::SurfacePoint SpotIn(const std::vector<int>& faces, int triangle,
                               const Vec3& shares) const;

  // Returns every point, but evaluates only those of the faces that are
  // `wanted`.
  std::vector<Vec3> PointsOn(const subdivision::Limit& limit,
                             const std::vector<bool>& wanted) const;

 private:
  const subdivision::Connectivity& links_;
  int steps_;
  std::vector<subdivision::Cell> cells_;
  std::vector<surface::SurfacePoint> spots_;
};

// Returns the nearest place to `point` that can be reached downhill from
// `spot`, across edges too, and sets `jet` to the surface there.
surface::SurfacePoint Slide(const subdivision::Connectivity& connectivity,
                            const subdivision::Limit& limit, const Vec3& point,
                            surface::SurfacePoint spot,
                            surface::SurfaceJet& jet);

}  // namespace batten::scan
