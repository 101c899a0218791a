// A mesh as files hold it: with normals, and perhaps as little-endian bytes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/mesh/mesh.h"
#include "core/surface/mesh.h"

namespace batten::formats {

struct ShadedMesh {
  // A vertex with a normal. Most vertices have one corner, but a vertex on a
  // crease has one for each side.
  struct Corner {
    int vertex;
    Vec3 normal;
  };

  std::string name;
  std::vector<Vec3> vertices;
  std::vector<Corner> corners;
  std::vector<std::array<int, 3>> triangles;  // Indices into `corners`.
};

// Gives a mesh of `surface` the surface's own normals. Where the surface has
// none, the normal is +z.
ShadedMesh Shade(std::string name, const surface::Surface& surface,
                 surface::Mesh mesh);

// Gives each vertex of a mesh the mean normal of its triangles, or one for each
// side of a sharp edge.
ShadedMesh Shade(std::string name, const mesh::Mesh& mesh);

// Rounds each coordinate to a 32-bit float.
Vec3 ToFloats(const Vec3& v);
// These append a 32-bit word, or three 32-bit floats, in little-endian order.
void AppendWord(std::string& out, uint32_t word);
void AppendFloats(std::string& out, const Vec3& v);

}  // namespace batten::formats
