// Distances along the surface are found at the faces' corners, by fast marching
// from the spot. Each face is taken as flat, with the lengths of its true
// edges.
#include "core/surface/control_shares.h"

#include <algorithm>
#include <queue>

#include "core/base/stop.h"
#include "core/surface/stitch.h"

namespace batten::surface {
namespace {

// The least sum of squared weights with which a point can be dragged. Below it,
// the control points would move about 100 times as far as the point.
constexpr double kLeastGain = 1e-4;

// Returns the distance to a triangle's corner c from a source that is `to_a`
// and `to_b` from the other two, by laying them all flat.
double DistanceAcross(double to_a, double to_b, double ab, double ac,
                      double bc) {
  const double by_edge = std::min(to_a + ac, to_b + bc);
  const auto apex = [&](double from_a, double from_b) {
    const double x = (from_a * from_a - from_b * from_b + ab * ab) / (2 * ab);
    return Vec3{x, std::sqrt(std::max(from_a * from_a - x * x, 0.0))};
  };
  const Vec3 c = apex(ac, bc);
  const Vec3 source = apex(to_a, to_b);
  const double crossing = std::lerp(source.x, c.x, source.y / (source.y + c.y));
  return crossing >= 0 && crossing <= ab
             ? std::min(by_edge, std::hypot(c.x - source.x, c.y + source.y))
             : by_edge;
}

// Returns the distance from the spot to each corner of each face. One that is
// well beyond `reach` may be given as infinite.
std::vector<std::array<double, 3>> CornerDistances(const Surface& surface,
                                                   const SurfacePoint& spot,
                                                   double reach) {
  const Stitches stitches =
      StitchFaces(surface, std::vector(surface.face_count(), std::array{1, 1}));
  const auto vertex = [&](int face, int k) {
    return stitches.edges[face][k % 3][0].vertex;
  };
  const auto length = [&](int face, int k) {
    const Vec3 middle = surface.PointAt(surface.SpotOn({face, k % 3}, 0.5));
    return Distance(stitches.vertices[vertex(face, k)], middle) +
           Distance(middle, stitches.vertices[vertex(face, k + 1)]);
  };
  std::vector<std::vector<std::pair<int, int>>> corners(
      stitches.vertices.size());
  for (int face = 0; face < surface.face_count(); ++face) {
    for (int k = 0; k < 3; ++k) corners[vertex(face, k)].emplace_back(face, k);
  }
  std::vector<double> distances(corners.size(), kInfinity);
  std::vector<bool> settled(corners.size());
  std::priority_queue<std::pair<double, int>> front;
  const auto offer = [&](int index, double distance) {
    if (settled[index] || !(distance < distances[index])) return;
    distances[index] = distance;
    front.emplace(-distance, index);
  };
  for (int k = 0; k < 3; ++k)
    offer(vertex(spot.face, k),
          Distance(surface.PointAt(spot),
                   stitches.vertices[vertex(spot.face, k)]));
  for (; !front.empty() && -front.top().first <= reach && !Stopped(16);) {
    const int own = front.top().second;
    front.pop();
    if (settled[own]) continue;
    settled[own] = true;
    for (const auto& [face, k] : corners[own]) {
      const int b = vertex(face, k + 1);
      const int c = vertex(face, k + 2);
      const double ab = length(face, k);
      const double bc = length(face, k + 1);
      const double ca = length(face, k + 2);
      const double here = distances[own];
      offer(b, settled[c] ? DistanceAcross(here, distances[c], ca, ab, bc)
                          : here + ab);
      offer(c, settled[b] ? DistanceAcross(here, distances[b], ab, ca, bc)
                          : here + ca);
    }
  }
  std::vector<std::array<double, 3>> of_faces(surface.face_count());
  for (int face = 0; face < surface.face_count(); ++face) {
    for (int k = 0; k < 3; ++k) of_faces[face][k] = distances[vertex(face, k)];
  }
  return of_faces;
}

}  // namespace

absl::StatusOr<ControlShares> LeastShares(ControlShares weights) {
  double gain = 0;
  for (const auto& [index, weight] : weights) gain += weight * weight;
  if (gain < kLeastGain)
    return Error(kNoSolution,
                 "that point is on a pinned edge, or too near one; hold a "
                 "point further in");
  for (auto& [index, weight] : weights) weight /= gain;
  return weights;
}

ControlShares SharesWithin(const Surface& surface, const Supports& supports,
                           const SurfacePoint& spot,
                           const std::vector<int>& held, double reach) {
  const std::vector<std::array<double, 3>> corners =
      CornerDistances(surface, spot, reach);
  const int count = static_cast<int>(supports.centres.size());
  std::vector<double> nearest(count, kInfinity);
  std::vector<double> farthest(count);
  for (int face = 0; face < surface.face_count(); ++face) {
    const auto [least, most] = std::ranges::minmax(corners[face]);
    for (const int point : supports.of_face[face]) {
      nearest[point] = std::min(nearest[point], least);
      farthest[point] = std::max(farthest[point], most);
    }
  }
  const auto is_free = [&](int point) {
    return farthest[point] <= reach && !supports.pinned[point];
  };
  if (!std::ranges::all_of(held, is_free)) return {};
  const auto distance = [&](int point) {
    const std::optional<SurfacePoint>& centre = supports.centres[point];
    if (!centre) return (nearest[point] + farthest[point]) / 2;
    const std::array<double, 3>& at = corners[centre->face];
    if (!(at[0] + at[1] + at[2] < kInfinity)) return kInfinity;
    return at[0] + centre->st.x * (at[1] - at[0]) +
           centre->st.y * (at[2] - at[0]);
  };
  // The shares fall from the last held point to the first that may not move.
  double inner = 0;
  for (const int point : held) inner = std::max(inner, distance(point));
  double outer = reach;
  for (int point = 0; point < count; ++point) {
    if (!is_free(point)) outer = std::min(outer, distance(point));
  }
  ControlShares shares;
  for (int point = 0; point < count; ++point) {
    if (!is_free(point)) continue;
    const double own = distance(point);
    if (own >= outer && std::ranges::count(held, point) == 0) continue;
    const double x = own <= inner ? 1 : (outer - own) / (outer - inner);
    shares.emplace_back(point, x * x * (3 - 2 * x));
  }
  return shares;
}

absl::Status CheckReachAndPoint(const SurfaceGrip& grip) {
  if (!grip.reach || !grip.control_point) return absl::OkStatus();
  return Error(kInvalidField,
               "a control point has no reach; hold a point of the surface");
}

absl::Status CheckRoomToRefine(const Surface& surface, const SurfaceGrip& grip,
                               int refinements_for_pin) {
  // With more, only a needle between the point and the edge would move.
  constexpr int kMostRefinementsForPin = 2;
  RETURN_IF_ERROR(CheckStop(surface.face_count()));
  if (refinements_for_pin > kMostRefinementsForPin)
    return LeastShares({}).status();
  return Within(fmt::format("a reach of {} needs smaller faces", *grip.reach),
                CheckFaceCount(4.0 * surface.face_count(), grip.most_faces));
}

}  // namespace batten::surface
