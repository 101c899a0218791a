#include "server/wire/wire_mesh.h"

#include <utility>

#include "server/wire/wire_values.h"

namespace batten::wire {

absl::StatusOr<mesh::Mesh> FromWire(const v1::Mesh& wire) {
  ASSIGN_OR_RETURN(std::vector<Vec3> vertices,
                   ReadPacked(wire.coordinates(), 3, "coordinates"));
  if (wire.triangles_size() % 3 != 0)
    return Error(kInvalidField, "triangles has {}; each triangle needs 3",
                 Count(wire.triangles_size(), "number"));
  std::vector<mesh::Triangle> triangles(wire.triangles_size() / 3);
  for (int k = 0; k < wire.triangles_size(); ++k)
    triangles[k / 3][k % 3] = static_cast<int>(wire.triangles(k));
  return mesh::Mesh::Create(std::move(vertices), std::move(triangles));
}

void ToWire(const mesh::Mesh& mesh, v1::Mesh* out) {
  Append(mesh.vertices(), 3, out->mutable_coordinates());
  out->mutable_triangles()->Reserve(3 * mesh.triangle_count());
  for (const mesh::Triangle& triangle : mesh.triangles())
    out->mutable_triangles()->Add(triangle.begin(), triangle.end());
}

}  // namespace batten::wire
