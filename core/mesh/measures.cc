// A volume is the sum of the tetrahedra from one apex to each triangle. If the
// apex is on the waterplane, the lid there adds nothing, and need not be made.
#include "core/mesh/measures.h"

#include <algorithm>

namespace batten::mesh {
namespace {

std::vector<Box> BoxesOf(const Mesh& mesh) {
  std::vector<Box> boxes(mesh.triangle_count());
  for (int i = 0; i < mesh.triangle_count(); ++i)
    boxes[i] = Box::Around(mesh.CornersOf(i));
  return boxes;
}

// Returns the shares of a triangle's point that is nearest to `point`.
Vec3 NearestShares(const Vec3& point, const std::array<Vec3, 3>& corners) {
  const auto& [a, b, c] = corners;
  const Vec3 normal = Cross(b - a, c - a);
  const Vec3 inside = Vec3{Dot(Cross(point - a, c - a), normal),
                           Dot(Cross(b - a, point - a), normal)} /
                      SquaredNorm(normal);
  const auto miss = [&](const Vec3& shares) {
    return SquaredNorm(corners[0] - point +
                       shares.x * (corners[1] - corners[0]) +
                       shares.y * (corners[2] - corners[0]));
  };
  const double far = NearestFraction(point, b, c);
  const Vec3 on_edge = std::ranges::min(
      {Vec3{NearestFraction(point, a, b), 0},
       Vec3{0, NearestFraction(point, a, c)}, Vec3{1 - far, far}},
      {}, miss);
  // The normal of a sliver is only rounding, so its inside must prove itself
  // nearer.
  const bool is_inside =
      inside.x >= 0 && inside.y >= 0 && inside.x + inside.y <= 1;
  return is_inside && miss(inside) <= miss(on_edge) ? inside : on_edge;
}

}  // namespace

double Area(const Mesh& mesh) {
  double area = 0;
  for (int i = 0; i < mesh.triangle_count(); ++i) area += Norm(mesh.AreaOf(i));
  return area;
}

Bulk Enclosed(const Mesh& mesh, double waterline) {
  Vec3 apex = mesh.bounds().Centre();
  apex.z = std::clamp(waterline, mesh.bounds().min.z, mesh.bounds().max.z);
  double volume = 0;
  Vec3 moment;
  for (int i = 0; i < mesh.triangle_count(); ++i) {
    const std::array<Vec3, 3> corners = mesh.CornersOf(i);
    std::array<Vec3, 4> wet;
    int count = 0;
    for (int k = 0; k < 3; ++k) {
      const Vec3 a = corners[k] - apex;
      const Vec3 b = corners[(k + 1) % 3] - apex;
      if (a.z <= 0) wet[count++] = a;
      if ((a.z <= 0) != (b.z <= 0))
        wet[count++] = Lerp(a, b, a.z / (a.z - b.z));
    }
    for (int k = 2; k < count; ++k) {
      const double own = Dot(wet[0], Cross(wet[k - 1], wet[k])) / 6;
      volume += own;
      moment += own / 4 * (wet[0] + wet[k - 1] + wet[k]);
    }
  }
  return {volume, volume == 0 ? apex : apex + moment / volume};
}

MeshProjector::MeshProjector(const Mesh& mesh)
    : mesh_(mesh), triangles_(BoxesOf(mesh)) {}

MeshFoot FootOn(const std::array<Vec3, 3>& corners, const Vec3& point) {
  const Vec3 shares = NearestShares(point, corners);
  const Vec3 foot = corners[0] + shares.x * (corners[1] - corners[0]) +
                    shares.y * (corners[2] - corners[0]);
  return {0, shares, foot, Distance(foot, point)};
}

MeshFoot MeshProjector::FootOn(int triangle, const Vec3& point) const {
  MeshFoot foot = mesh::FootOn(mesh_.CornersOf(triangle), point);
  foot.triangle = triangle;
  return foot;
}

MeshFoot MeshProjector::NearestFrom(int hint, const Vec3& point) const {
  const MeshFoot known = FootOn(hint, point);
  const MeshFoot other = Nearest(
      point, known.distance, [&](int triangle) { return triangle != hint; });
  return other.distance < known.distance ? other : known;
}

MeshFoot MeshProjector::Nearest(const Vec3& point) const {
  return Nearest(point, kInfinity, [](int) { return true; });
}

MeshFoot MeshProjector::Nearest(const Vec3& point, double reach,
                                absl::FunctionRef<bool(int)> takes) const {
  MeshFoot best;
  triangles_.SearchNear(point, reach, [&](int triangle) {
    if (takes(triangle)) {
      const MeshFoot foot = FootOn(triangle, point);
      if (foot.distance <= reach && foot.distance < best.distance) best = foot;
    }
    reach = std::min(reach, best.distance);
    return reach * reach;
  });
  return best;
}

}  // namespace batten::mesh
