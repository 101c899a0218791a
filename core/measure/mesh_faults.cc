#include "core/measure/mesh_faults.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/measure/surface_faults.h"

namespace batten::measure {

MeshPeak GreatestOn(const mesh::Mesh& mesh,
                    absl::FunctionRef<double(const Vec3&)> distance) {
  constexpr double kSamplesAcross = 200;
  constexpr size_t kClimbedTriangles = 24;
  const auto point_at = [&](const surface::SurfacePoint& spot) {
    const auto [a, b, c] = mesh.CornersOf(spot.face);
    return a + spot.st.x * (b - a) + spot.st.y * (c - a);
  };
  const auto value = [&](const surface::SurfacePoint& spot) {
    return distance(point_at(spot));
  };
  std::vector<double> at_vertices(mesh.vertices().size(), -1);
  std::vector<surface::SurfaceDeviation> peaks(mesh.triangle_count());
  for (int face = 0; face < mesh.triangle_count() && !Stopped(8); ++face) {
    surface::SurfaceDeviation& peak = peaks[face];
    peak.spot.face = face;
    const std::array<Vec3, 3> corners = mesh.CornersOf(face);
    const std::array<Vec3, 3> places = {{{0, 0}, {1, 0}, {0, 1}}};
    for (int k = 0; k < 3; ++k) {
      double& known = at_vertices[mesh.triangles()[face][k]];
      if (known < 0) known = distance(corners[k]);
      peak.Include({known, {face, places[k]}});
    }
    // Rows run from the corner that faces the shortest side, so that a sliver
    // needs few samples.
    const auto side = [&](int k) {
      return Distance(corners[(k + 1) % 3], corners[(k + 2) % 3]);
    };
    const int tip = std::ranges::min({0, 1, 2}, {}, side);
    const double spacing = mesh.bounds().Size() / kSamplesAcross;
    const int rows =
        1 + static_cast<int>(
                std::max(side((tip + 1) % 3), side((tip + 2) % 3)) / spacing);
    for (int row = 0; row < rows; ++row) {
      const double down = (row + 2.0 / 3) / rows;
      const int columns = 1 + static_cast<int>(down * side(tip) / spacing);
      for (int column = 0; column < columns && !Stopped(); ++column) {
        const Vec3 base = Lerp(places[(tip + 1) % 3], places[(tip + 2) % 3],
                               (column + 0.5) / columns);
        const surface::SurfacePoint spot = {face,
                                            Lerp(places[tip], base, down)};
        peak.Include({value(spot), spot});
      }
    }
  }
  const auto climbed = peaks.begin() + static_cast<int>(std::min(
                                           peaks.size(), kClimbedTriangles));
  std::ranges::partial_sort(peaks, climbed, std::greater(),
                            &surface::SurfaceDeviation::value);
  surface::SurfaceDeviation worst;
  for (auto peak = peaks.begin(); peak != climbed; ++peak)
    worst.Include(ClimbFrom(*peak, {.triangle = true}, value));
  return {worst.value, point_at(worst.spot)};
}

std::optional<Vec3> FindSelfCrossing(const mesh::Mesh& mesh) {
  // A crossing's place is interpolated between those of the nodes, so here each
  // node's place is its own point.
  surface::Mesh flat = {mesh.vertices(), {}, mesh.triangles()};
  for (int i = 0; i < std::ssize(flat.vertices); ++i)
    flat.nodes.push_back({i, {0, flat.vertices[i]}});
  const std::optional<surface::SurfacePoint> found = FindSelfCrossing(flat);
  return found ? std::optional(found->st) : std::nullopt;
}

}  // namespace batten::measure
