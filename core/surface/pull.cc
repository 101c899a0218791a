#include "core/surface/pull.h"

#include <algorithm>

namespace batten {

std::vector<Face> Pull::Moved(const Vec3& delta) const {
  std::vector<Face> moved = faces;
  for (size_t i = 0; i < moved.size(); ++i) {
    for (size_t k = 0; k < shares[i].size(); ++k)
      moved[i].net.points[k] += shares[i][k] * delta;
  }
  return moved;
}

std::vector<Face> WithReplaced(const Surface& surface,
                               const std::vector<int>& replaced,
                               std::vector<Face> others) {
  std::vector<Face> faces = surface.faces();
  // One of its pieces takes each face's place, and the rest go to the end.
  std::vector<bool> waiting(faces.size());
  for (const int face : replaced) waiting[face] = true;
  for (Face& other : others) {
    const int face =
        surface.Locate(other.sheet, other.ToSheet(other.net.Centre()))->face;
    (waiting[face] ? faces[face] : faces.emplace_back()) = std::move(other);
    waiting[face] = false;
  }
  std::ranges::stable_sort(faces, {}, &Face::sheet);
  return faces;
}

}  // namespace batten
