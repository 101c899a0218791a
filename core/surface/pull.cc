#include "core/surface/pull.h"

#include <algorithm>

namespace batten::surface {

void Pull::Cover(const Face& face) {
  if (regions.empty() || regions.back().sheet != face.sheet)
    regions.push_back({face.sheet});
  regions.back().domain.Add(face.Domain());
}

void Pull::Add(const NetSurface& surface, int face,
               std::vector<double> own_shares) {
  replaced.push_back(face);
  Cover(faces.emplace_back(surface.faces()[face]));
  shares.push_back(std::move(own_shares));
}

absl::Status RefuseReach(const SurfaceGrip& grip) {
  if (!grip.reach) return absl::OkStatus();
  return Error(kInvalidField,
               "reach does not apply to triangles or sphere lattices; refine "
               "them to make "
               "a drag more local");
}

absl::Status NoSuchControlPoint(int index, size_t count) {
  return Error(kOutOfRange, "knot is {}, but there are {}, counted from 0",
               index, Count(count, "control point"));
}

std::vector<Face> Pull::Moved(const Vec3& delta) const {
  std::vector<Face> moved = faces;
  for (size_t i = 0; i < moved.size(); ++i) {
    for (size_t k = 0; k < shares[i].size(); ++k)
      moved[i].net.points[k] += shares[i][k] * delta;
  }
  return moved;
}

std::vector<Face> WithReplaced(const NetSurface& surface,
                               const std::vector<int>& replaced,
                               std::vector<Face> others) {
  std::vector<Face> faces = surface.faces();
  // The first piece of each replaced face takes that face's index. The other
  // pieces go to the end of their sheet.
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

}  // namespace batten::surface
