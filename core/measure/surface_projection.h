// Finds the point of a surface that is nearest to a given point.
//
// Each face is divided into nearly flat cells, and Newton's method starts in
// every cell that could hold a nearer point.
#pragma once

#include <span>
#include <vector>

#include "core/surface/surface.h"

namespace batten::measure {

struct SurfaceFoot {
  surface::SurfacePoint spot;
  double distance = kInfinity;
};

class SurfaceProjector {
 public:
  // The surface must outlive this object.
  explicit SurfaceProjector(const surface::Surface& surface);

  SurfaceFoot Nearest(const Vec3& point) const;

 private:
  // Fills `centres_`, and returns the hull of each cell.
  std::vector<Box> MakeCells();
  void AddCellsOf(int face, const surface::Tile& tile, std::vector<Box>& boxes);

  const surface::Surface& surface_;
  std::vector<surface::SurfacePoint> centres_;
  BoxTree cells_;
};

// Returns the greatest distance from any of the points to the surface, and the
// place on the surface that is nearest to that point.
surface::SurfaceDeviation DeviationOfPoints(std::span<const Vec3> points,
                                            const surface::Surface& surface);

}  // namespace batten::measure
