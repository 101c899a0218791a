// Flat triangles that share their vertices: a scan, or a part for printing.
//
// A mesh is a third category of shape, beside Curve and Surface. It has no
// parameters and no smoothness, and need not be a manifold. topology.h says
// what it is, and mend.h makes one from what a file holds.
#pragma once

#include <array>
#include <vector>

#include "core/base/error.h"
#include "core/math/affine.h"
#include "core/math/box.h"

namespace batten::mesh {

// Indices of vertices, anticlockwise as seen from the outside.
using Triangle = std::array<int, 3>;

class Mesh {
 public:
  // Returns InvalidArgument unless there is a triangle, and each has three
  // different vertices that exist.
  static absl::StatusOr<Mesh> Create(std::vector<Vec3> vertices,
                                     std::vector<Triangle> triangles);

  const std::vector<Vec3>& vertices() const { return vertices_; }
  const std::vector<Triangle>& triangles() const { return triangles_; }
  int triangle_count() const { return static_cast<int>(triangles_.size()); }
  const Box& bounds() const { return bounds_; }  // Of the triangles.

  std::array<Vec3, 3> CornersOf(int triangle) const {
    const auto& [a, b, c] = triangles_[triangle];
    return {vertices_[a], vertices_[b], vertices_[c]};
  }

  // Returns a vector along the triangle's normal, as long as its area.
  Vec3 AreaOf(int triangle) const {
    const auto [a, b, c] = CornersOf(triangle);
    return 0.5 * Cross(b - a, c - a);
  }

 private:
  Mesh() = default;

  std::vector<Vec3> vertices_;
  std::vector<Triangle> triangles_;
  Box bounds_;
};

// A mirror image keeps its outside outward.
absl::StatusOr<Mesh> Transformed(const Mesh& mesh, const Affine& map);

// Turns every triangle over.
absl::StatusOr<Mesh> Reversed(const Mesh& mesh);

}  // namespace batten::mesh
