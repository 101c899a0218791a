// Converts meshes and subdivision surfaces from and to the API's messages.
#pragma once

#include "batten/v1/mesh.pb.h"
#include "batten/v1/subdivision.pb.h"
#include "core/mesh/mesh.h"
#include "core/subdivision/subdivision_surface.h"

namespace batten::wire {

absl::StatusOr<mesh::Mesh> FromWire(const v1::Mesh& wire);
void ToWire(const mesh::Mesh& mesh, v1::Mesh* out);

absl::StatusOr<subdivision::SubdivisionSurface> FromWire(
    const v1::SubdivisionSurface& wire);
void ToWire(const subdivision::SubdivisionSurface& surface,
            v1::SubdivisionSurface* out);

}  // namespace batten::wire
