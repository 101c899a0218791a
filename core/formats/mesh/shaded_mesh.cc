#include "core/formats/mesh/shaded_mesh.h"

#include <bit>
#include <utility>

#include "core/base/stop.h"
#include "core/surface/curvature.h"

namespace batten::formats {

ShadedMesh Shade(std::string name, const surface::Surface& surface,
                 surface::Mesh mesh) {
  // Unit normals this close, which is their angle in radians, share a corner.
  // It is about ten roundings of the floats that files hold, and far less than
  // any crease that could be seen.
  constexpr double kSameShadingNormal = 1e-6;
  ShadedMesh out = {
      std::move(name), std::move(mesh.vertices), {}, std::move(mesh.triangles)};
  // Each vertex's corners form a linked list. `newest` gives its head, `older`
  // gives each corner's successor, and -1 ends it.
  std::vector<int> newest(out.vertices.size(), -1);
  std::vector<int> older;
  std::vector<int> corner_of;
  for (const surface::Mesh::Node& node : mesh.nodes) {
    Vec3 normal = Stopped() ? Vec3{} : surface::NormalAt(surface, node.spot);
    if (normal == Vec3{}) normal = {0, 0, 1};
    int corner = newest[node.vertex];
    while (corner >= 0 &&
           Distance(out.corners[corner].normal, normal) > kSameShadingNormal)
      corner = older[corner];
    if (corner < 0) {
      corner = static_cast<int>(out.corners.size());
      out.corners.push_back({node.vertex, normal});
      older.push_back(std::exchange(newest[node.vertex], corner));
    }
    corner_of.push_back(corner);
  }
  for (std::array<int, 3>& triangle : out.triangles) {
    for (int& node : triangle) node = corner_of[node];
  }
  return out;
}

ShadedMesh Shade(std::string name, const mesh::Mesh& mesh) {
  // Triangles share a normal if they are within about 25 degrees of their mean.
  constexpr double kSmoothCosine = 0.9;
  ShadedMesh out = {std::move(name), mesh.vertices(), {}, mesh.triangles()};
  std::vector<int> newest(out.vertices.size(), -1);
  std::vector<int> older;
  for (int i = 0; i < mesh.triangle_count() && !Stopped(); ++i) {
    const Vec3 area = mesh.AreaOf(i);
    for (int& index : out.triangles[i]) {
      int corner = newest[index];
      while (corner >= 0 &&
             Dot(out.corners[corner].normal, area) <
                 kSmoothCosine * Norm(out.corners[corner].normal) * Norm(area))
        corner = older[corner];
      if (corner < 0) {
        corner = static_cast<int>(out.corners.size());
        out.corners.push_back({index, {}});
        older.push_back(std::exchange(newest[index], corner));
      }
      out.corners[corner].normal += area;
      index = corner;
    }
  }
  for (ShadedMesh::Corner& corner : out.corners) {
    corner.normal = Normalized(corner.normal);
    if (corner.normal == Vec3{}) corner.normal = {0, 0, 1};
  }
  return out;
}

Vec3 ToFloats(const Vec3& v) {
  // Unless it is volatile, GCC 12 drops the rounding when it vectorises this.
  // Adding zero clears the sign of a zero.
  const auto rounded = [](double value) {
    const volatile auto narrow = static_cast<float>(value);
    return narrow + 0.0;
  };
  return {rounded(v.x), rounded(v.y), rounded(v.z)};
}

void AppendWord(std::string& out, uint32_t word) {
  for (int shift = 0; shift < 32; shift += 8)
    out += static_cast<char>(word >> shift);
}

void AppendFloats(std::string& out, const Vec3& v) {
  for (int axis = 0; axis < 3; ++axis)
    AppendWord(out, std::bit_cast<uint32_t>(static_cast<float>(v[axis])));
}

}  // namespace batten::formats
