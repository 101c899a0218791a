#include "core/measure/mesh_faults.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/measure/surface_faults.h"
#include "core/mesh/crossings.h"

namespace batten::measure {

// Rows run from the corner that faces the shortest side, so that a sliver needs
// few samples.
std::vector<Vec3> PlacesIn(const std::array<Vec3, 3>& corners, double spacing) {
  const auto place = [](int k) { return surface::Footprint{true}.Corner(k); };
  const auto side = [&](int k) {
    return Distance(corners[(k + 1) % 3], corners[(k + 2) % 3]);
  };
  const int tip = std::ranges::min({0, 1, 2}, {}, side);
  const int rows =
      1 + static_cast<int>(std::max(side(tip + 1), side(tip + 2)) / spacing);
  std::vector<Vec3> places;
  for (int row = 0; row < rows; ++row) {
    const double down = (row + 2.0 / 3) / rows;
    const int columns = 1 + static_cast<int>(down * side(tip) / spacing);
    for (int column = 0; column < columns; ++column)
      places.push_back(
          Lerp(place(tip),
               Lerp(place(tip + 1), place(tip + 2), (column + 0.5) / columns),
               down));
  }
  return places;
}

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
    for (const Vec3& st :
         PlacesIn(corners, mesh.bounds().Size() / kSamplesAcross)) {
      if (!Stopped()) peak.Include({value({face, st}), {face, st}});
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
  const std::vector<mesh::Crossing> found =
      mesh::FindCrossings(mesh.vertices(), mesh.triangles());
  return found.empty() ? std::nullopt : std::optional(found[0].point);
}

}  // namespace batten::measure
