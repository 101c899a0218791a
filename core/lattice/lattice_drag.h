// Drags a control point of a lattice, or a point of its surface.
#pragma once

#include "core/lattice/lattice.h"
#include "core/surface/pull.h"

namespace batten::lattice {

// Without a reach, the control points move as little as they can. With one, a
// plane lattice is refined until that reach holds the held point's neighbours.
absl::StatusOr<surface::Pull> StartPull(const Lattice& lattice,
                                        const surface::SurfaceGrip& grip);
absl::StatusOr<Lattice> Pulled(const Lattice& lattice,
                               const surface::Pull& pull, const Vec3& delta);

}  // namespace batten::lattice
