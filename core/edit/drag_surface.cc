#include "core/edit/drag_surface.h"

#include "core/lattice/lattice_drag.h"
#include "core/nurbs/nurbs_drag.h"
#include "core/patch/patch_drag.h"
#include "core/subdivision/subdivision_drag.h"
#include "core/triangle/triangle_drag.h"

namespace batten::edit {

using document::Geometry;
using surface::Pull;

absl::StatusOr<Pull> StartSurfaceDrag(const Geometry& surface,
                                      const surface::SurfaceGrip& grip) {
  return document::VisitSurface<Pull>(
      surface, [&](const auto& shape) { return StartPull(shape, grip); });
}

absl::StatusOr<Geometry> DragSurface(const Geometry& surface, const Pull& pull,
                                     const Vec3& delta) {
  return document::VisitSurface<Geometry>(
      surface, [&](const auto& shape) { return Pulled(shape, pull, delta); });
}

}  // namespace batten::edit
