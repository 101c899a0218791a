// The pulls that keep a cage fair, whatever the scan is.
//
// Each is weighed against the size of its own edges, so that large and small
// faces are held to one shape. `detail` is about the error that is worth
// having for a good shape, at a `stiffness` of 1. `normal` is the surface's, at
// the face.
#pragma once

#include "core/scan/normal_equations.h"

namespace batten::scan {

// Keeps small the bends across the face's edges, and along its creases.
void PullBends(const subdivision::Connectivity& connectivity,
               const std::vector<Vec3>& points, int face, const Vec3& normal,
               double detail, double stiffness, FacePulls& pulls);

// Keeps the face's triangle from growing thin, or turning over, as its points
// slide along the surface.
void PullShape(const subdivision::Connectivity& connectivity,
               const std::vector<Vec3>& points, int face, const Vec3& normal,
               double detail, double stiffness, FacePulls& pulls);

}  // namespace batten::scan
