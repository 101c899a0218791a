// Converts meshes from and to the API's messages.
#pragma once

#include "batten/v1/mesh.pb.h"
#include "core/mesh/mesh.h"

namespace batten::wire {

absl::StatusOr<mesh::Mesh> FromWire(const v1::Mesh& wire);
void ToWire(const mesh::Mesh& mesh, v1::Mesh* out);

}  // namespace batten::wire
