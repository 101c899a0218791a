#include "core/mesh/mesh.h"

#include <utility>

namespace batten::mesh {
namespace {

std::vector<Triangle> TurnedOver(std::vector<Triangle> triangles) {
  for (Triangle& triangle : triangles) std::swap(triangle[1], triangle[2]);
  return triangles;
}

}  // namespace

absl::StatusOr<Mesh> Mesh::Create(std::vector<Vec3> vertices,
                                  std::vector<Triangle> triangles) {
  if (triangles.empty())
    return Error(kTooFewPoints,
                 "triangles is empty; a mesh needs at least one");
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (!InRange(vertices[i]))
      return Error(kInvalidField, "vertex {} is not finite and under {}", i,
                   kLargestLength);
  }
  Mesh mesh;
  for (size_t i = 0; i < triangles.size(); ++i) {
    const auto& [a, b, c] = triangles[i];
    for (const int vertex : triangles[i]) {
      if (vertex < 0 || vertex >= std::ssize(vertices))
        return Error(
            kInvalidField,
            "triangle {} has vertex {}, but there are {}, counted from 0", i,
            static_cast<unsigned>(vertex), vertices.size());
      mesh.bounds_.Add(vertices[vertex]);
    }
    if (a == b || b == c || c == a)
      return Error(kInvalidField, "triangle {} has one vertex twice", i);
  }
  if (mesh.bounds_.Size() < kSmallestLength)
    return Error(kDegenerate, "the triangles are all at one point");
  mesh.vertices_ = std::move(vertices);
  mesh.triangles_ = std::move(triangles);
  return mesh;
}

absl::StatusOr<Mesh> Transformed(const Mesh& mesh, const Affine& map) {
  std::vector<Vec3> vertices = mesh.vertices();
  for (Vec3& vertex : vertices) vertex = map.Point(vertex);
  return Mesh::Create(std::move(vertices), map.Determinant() < 0
                                               ? TurnedOver(mesh.triangles())
                                               : mesh.triangles());
}

absl::StatusOr<Mesh> Reversed(const Mesh& mesh) {
  return Mesh::Create(mesh.vertices(), TurnedOver(mesh.triangles()));
}

}  // namespace batten::mesh
