// Pulls a point of a NURBS surface.
//
// What moves lies within the reach of the held point, measured straight through
// space, and is connected to it within that ball. Knots are added there first,
// and the sheets are made at least cubic; neither changes their shape. Joins
// stay closed, and smooth if they were. The reach stops short of any pinned
// edge.
#pragma once

#include "core/nurbs/nurbs_surface.h"
#include "core/surface/pull.h"

namespace batten::nurbs {

// By default the reach is a quarter of the held sheet's size. Returns
// FailedPrecondition for a point on a pinned edge.
absl::StatusOr<surface::Pull> StartPull(const NurbsSurface& surface,
                                        const surface::SurfaceGrip& grip);

absl::StatusOr<NurbsSurface> Pulled(const NurbsSurface& surface,
                                    const surface::Pull& pull,
                                    const Vec3& delta);

}  // namespace batten::nurbs
