// Pulls a point of a patch surface (MacCallum, 1970, section 4).
//
// It adds H(s) H(t), with H(u) = 16 u^2 (1 - u)^2, over a rectangle that has
// the point in its middle third each way. That is the smallest such rectangle
// of whole patches among the point's neighbours. If there is none, or with a
// reach, the rectangle is centred on the point and patches are split to fit.
// It may pass over joins, and out over a free edge unless that is pinned.
//
// Seams stay closed, and smooth if they were. No point moves more than
// (81/64)^2 times as far as the held one. With a reach, none moves further than
// it does. On a symmetric surface the hump's mirror image is added too, and
// those bounds do not hold where the two overlap.
#pragma once

#include "core/patch/patch_surface.h"
#include "core/surface/pull.h"

namespace batten::patch {

// Returns FailedPrecondition for a point on a pinned edge or at a pole.
absl::StatusOr<surface::Pull> StartPull(const PatchSurface& surface,
                                        const surface::SurfaceGrip& grip);

absl::StatusOr<PatchSurface> Pulled(const PatchSurface& surface,
                                    const surface::Pull& pull,
                                    const Vec3& delta);

// Returns the change in u (axis 0) or v that covers `length` along the surface
// from `uv`. A negative length goes backward. Past the sheet's edge, the speed
// at the edge is assumed.
double ParameterStep(const surface::NetSurface& surface, int sheet, Vec3 uv,
                     int axis, double length);

}  // namespace batten::patch
