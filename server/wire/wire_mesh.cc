#include "server/wire/wire_mesh.h"

#include <utility>

#include "server/wire/wire_values.h"

namespace batten::wire {
namespace {

using Indices = google::protobuf::RepeatedField<uint32_t>;

// Reads groups of indices. `noun` names one group, and with an s, the field.
template <size_t kSize>
absl::StatusOr<std::vector<std::array<int, kSize>>> ReadGroups(
    const Indices& indices, std::string_view noun) {
  if (indices.size() % kSize != 0)
    return Error(kInvalidField, "{0}s has {1}; each {0} needs {2}", noun,
                 Count(indices.size(), "number"), kSize);
  std::vector<std::array<int, kSize>> groups(indices.size() / kSize);
  for (int k = 0; k < indices.size(); ++k)
    groups[k / kSize][k % kSize] = static_cast<int>(indices[k]);
  return groups;
}

template <size_t kSize>
void AppendGroups(const std::vector<std::array<int, kSize>>& groups,
                  Indices* out) {
  out->Reserve(static_cast<int>(kSize * groups.size()));
  for (const std::array<int, kSize>& group : groups)
    out->Add(group.begin(), group.end());
}

}  // namespace

absl::StatusOr<mesh::Mesh> FromWire(const v1::Mesh& wire) {
  ASSIGN_OR_RETURN(std::vector<Vec3> vertices,
                   ReadPacked(wire.coordinates(), 3, "coordinates"));
  ASSIGN_OR_RETURN(std::vector<mesh::Triangle> triangles,
                   ReadGroups<3>(wire.triangles(), "triangle"));
  return mesh::Mesh::Create(std::move(vertices), std::move(triangles));
}

void ToWire(const mesh::Mesh& mesh, v1::Mesh* out) {
  Append(mesh.vertices(), 3, out->mutable_coordinates());
  AppendGroups(mesh.triangles(), out->mutable_triangles());
}

absl::StatusOr<subdivision::SubdivisionSurface> FromWire(
    const v1::SubdivisionSurface& wire) {
  subdivision::Cage cage;
  ASSIGN_OR_RETURN(cage.points,
                   ReadPacked(wire.coordinates(), 3, "coordinates"));
  ASSIGN_OR_RETURN(cage.triangles, ReadGroups<3>(wire.triangles(), "triangle"));
  ASSIGN_OR_RETURN(cage.creases, ReadGroups<2>(wire.creases(), "crease"));
  cage.corners.assign(wire.corners().begin(), wire.corners().end());
  return subdivision::SubdivisionSurface::Create(std::move(cage));
}

void ToWire(const subdivision::SubdivisionSurface& surface,
            v1::SubdivisionSurface* out) {
  const subdivision::Cage& cage = surface.cage();
  Append(cage.points, 3, out->mutable_coordinates());
  AppendGroups(cage.triangles, out->mutable_triangles());
  AppendGroups(cage.creases, out->mutable_creases());
  out->mutable_corners()->Assign(cage.corners.begin(), cage.corners.end());
}

}  // namespace batten::wire
