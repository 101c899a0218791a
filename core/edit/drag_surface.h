// Drags any kind of surface.
#pragma once

#include "core/document/document.h"
#include "core/surface/pull.h"

namespace batten::edit {

absl::StatusOr<surface::Pull> StartSurfaceDrag(
    const document::Geometry& surface, const surface::SurfaceGrip& grip);

absl::StatusOr<document::Geometry> DragSurface(
    const document::Geometry& surface, const surface::Pull& pull,
    const Vec3& delta);

// Warns if a drag has folded the surface. A hull is a solid, so for one that is
// an error, as it is if the hull now passes through itself.
absl::Status CheckDragged(const document::Geometry& before,
                          const document::Geometry& after,
                          const surface::Pull& pull, const Vec3& delta,
                          Warnings& warnings);

}  // namespace batten::edit
