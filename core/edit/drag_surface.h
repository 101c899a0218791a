// Drags any kind of surface.
#pragma once

#include "core/document/document.h"
#include "core/surface/pull.h"

namespace batten {

absl::StatusOr<Pull> StartSurfaceDrag(const Geometry& surface,
                                      const SurfaceGrip& grip);

absl::StatusOr<Geometry> DragSurface(const Geometry& surface, const Pull& pull,
                                     const Vec3& delta);

}  // namespace batten
