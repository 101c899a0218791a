// The verifier's checks of what stands for a surface in a file. See verifier.h.
#pragma once

#include "core/check/verifier.h"
#include "core/surface/mesh.h"

namespace batten::check {

// Checks that the vertices and the middles of the triangles are within the
// tolerance of the surface, which `source` must be. Checks too that the mesh
// covers the area of every face, and is watertight if the surface is closed.
absl::Status VerifyMesh(const surface::Mesh& mesh,
                        const document::Geometry& source, double tolerance);

// Checks that another surface with the same sheets is within the tolerance of
// `source`, both ways, and is closed if that is.
absl::Status VerifyStandIn(const surface::Surface& stand_in,
                           const document::Geometry& source, double tolerance);

}  // namespace batten::check
