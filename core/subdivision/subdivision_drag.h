// Drags a control point of a subdivision surface, or any point of the surface.
#pragma once

#include "core/subdivision/subdivision_surface.h"
#include "core/surface/pull.h"

namespace batten::subdivision {

// Without a reach, the control points move as little as they can. With one, the
// cage is refined until that reach holds the held point's neighbours. The
// pull's faces are tiles, of which those at irregular vertices are not exact.
absl::StatusOr<surface::Pull> StartPull(const SubdivisionSurface& surface,
                                        const surface::SurfaceGrip& grip);
absl::StatusOr<SubdivisionSurface> Pulled(const SubdivisionSurface& surface,
                                          const surface::Pull& pull,
                                          const Vec3& delta);

}  // namespace batten::subdivision
