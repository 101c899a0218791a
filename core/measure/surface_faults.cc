#include "core/measure/surface_faults.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/math/tolerances.h"
#include "core/mesh/crossings.h"
#include "core/mesh/topology.h"
#include "core/surface/curvature.h"

namespace batten::measure {

using surface::Mesh;
using surface::Surface;
using surface::SurfaceDeviation;
using surface::SurfacePoint;

namespace {

constexpr size_t kMostClimbs = 12;

// A climb ends when its step is this small, in the face's parameters. Near a
// smooth peak the value changes as the square of the step, so a smaller one
// would gain only rounding.
constexpr double kLeastClimbStep = 1e-7;

}  // namespace

// This is a pattern search. It tries a
// step in each of six directions, which include those of a triangle's edges,
// and halves the step when none gains.
SurfaceDeviation ClimbFrom(
    SurfaceDeviation best, surface::Footprint footprint,
    absl::FunctionRef<double(const SurfacePoint&)> value) {
  double step = 0.125;
  for (int round = 0; round < 200 && step > kLeastClimbStep && !Stopped(8);
       ++round) {
    const SurfaceDeviation from = best;
    for (const Vec3& way :
         {Vec3{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}) {
      const SurfacePoint spot = {from.spot.face,
                                 footprint.Clamp(from.spot.st + step * way)};
      best.Include({value(spot), spot});
    }
    if (best.value <= from.value * (1 + kRoundingNoise)) step /= 2;
  }
  return best;
}

SurfaceDeviation Greatest(
    const Surface& surface, const Mesh& mesh,
    absl::FunctionRef<double(const SurfacePoint&)> value) {
  std::vector<SurfaceDeviation> peaks(surface.face_count());
  for (const Mesh::Node& node : mesh.nodes) {
    if (Stopped(8)) break;
    peaks[node.spot.face].Include({value(node.spot), node.spot});
  }
  std::ranges::stable_sort(peaks, std::greater(), &SurfaceDeviation::value);
  SurfaceDeviation worst;
  for (size_t k = 0; k < std::min(peaks.size(), kMostClimbs); ++k)
    worst.Include(
        ClimbFrom(peaks[k], surface.footprint(peaks[k].spot.face), value));
  return worst;
}

std::optional<SurfacePoint> FindSelfCrossing(const Mesh& mesh) {
  const std::vector<mesh::Crossing> found =
      mesh::FindCrossings(mesh.vertices, mesh.ByVertices());
  if (found.empty()) return std::nullopt;
  const int side = found[0].side;
  const SurfacePoint& from =
      mesh.nodes[mesh::StartOf(mesh.triangles, side)].spot;
  const SurfacePoint& to = mesh.nodes[mesh::EndOf(mesh.triangles, side)].spot;
  return SurfacePoint{to.face, Lerp(from.st, to.st, found[0].share)};
}

std::optional<SurfacePoint> FindFreeEdge(const Surface& surface) {
  for (int face = 0; face < surface.face_count(); ++face) {
    for (int edge = 0; edge < surface.footprint(face).edge_count(); ++edge) {
      if (surface.IsFree(face, edge)) return surface.SpotOn({face, edge}, 0.5);
    }
  }
  return std::nullopt;
}

std::optional<SurfacePoint> FindIrregularPoint(const Surface& surface) {
  for (int face = 0; face < surface.face_count() && !Stopped(16); ++face) {
    for (const surface::Tile& tile : surface.Tiles(face, 0)) {
      if (!tile.true_hull) continue;
      const SurfacePoint spot = {face, tile.corners[0]};
      const Vec3 normal = surface::NormalAt(surface, spot);
      const auto stands_off = [&](const Vec3& point) {
        return std::abs(Dot(point - tile.net.points[0], normal)) >
               kNegligibleLength * surface.hull().Size();
      };
      if (std::ranges::any_of(tile.net.points, stands_off)) return spot;
    }
  }
  return std::nullopt;
}

SurfaceDeviation CurvatureJump(const Surface& surface) {
  SurfaceDeviation worst;
  for (const surface::Seam& seam : surface.seams()) {
    if (Stopped(16)) break;
    for (const double fraction : {0.05, 0.3, 0.5, 0.7, 0.95}) {
      const SurfacePoint spot = surface.SpotOn(seam.a, fraction);
      const surface::Curvatures a = surface::CurvaturesAt(surface, spot);
      const surface::Curvatures b =
          surface::CurvaturesAt(surface, surface.SpotOn(seam.b, fraction));
      const double scale = std::max({a.greatest, -a.least, b.greatest, -b.least,
                                     1 / surface.hull().Size()});
      // The two sides agree along the seam, so any jump shows in the mean.
      worst.Include({2 * std::abs(a.Mean() - b.Mean()) / scale, spot});
    }
  }
  return worst;
}

}  // namespace batten::measure
