#include "core/mesh/crossings.h"

#include <algorithm>
#include <optional>

#include "core/base/parallel.h"
#include "core/base/stop.h"

namespace batten::mesh {
namespace {

// Returns the fraction of the way from `a` to `b` at which that segment meets
// the triangle, to within `noise`. Returns nothing if it misses, or lies in the
// triangle's plane.
std::optional<double> Pierces(const Vec3& a, const Vec3& b,
                              const std::array<Vec3, 3>& corners,
                              double noise) {
  const Vec3 normal =
      Normalized(Cross(corners[1] - corners[0], corners[2] - corners[0]));
  const double from = Dot(a - corners[0], normal);
  const double to = Dot(b - corners[0], normal);
  if (std::min(from, to) > noise || std::max(from, to) < -noise ||
      std::abs(from - to) <= 2 * noise)
    return std::nullopt;
  const double share = std::clamp(from / (from - to), 0.0, 1.0);
  for (int k = 0; k < 3; ++k) {
    if (Dot(Cross(Normalized(corners[(k + 1) % 3] - corners[k]),
                  Lerp(a, b, share) - corners[k]),
            normal) < -noise)
      return std::nullopt;
  }
  return share;
}

std::vector<Box> CrossedBoxes(const Mesh& mesh) {
  std::vector<Box> boxes;
  for (const Crossing& crossing :
       FindCrossings(mesh.vertices(), mesh.triangles())) {
    for (const int triangle : {crossing.side / 3, crossing.other})
      boxes.push_back(Box::Around(mesh.CornersOf(triangle)));
  }
  return boxes;
}

}  // namespace

std::vector<Crossing> FindCrossings(std::span<const Vec3> vertices,
                                    std::span<const Triangle> triangles) {
  const auto corners = [&](int index) {
    const auto& [a, b, c] = triangles[index];
    return std::array{vertices[a], vertices[b], vertices[c]};
  };
  std::vector<Box> boxes(triangles.size());
  for (int index = 0; index < std::ssize(boxes); ++index)
    boxes[index] = Box::Around(corners(index));
  const Box all = Box::Around(vertices);
  const double noise = kRoundingNoise * all.Size() + 64 * all.Rounding();
  const BoxTree tree(boxes);
  const auto crossing_of = [&](int index) {
    const std::array<Vec3, 3> own = corners(index);
    const auto is_own = [&](int vertex) {
      return std::ranges::count(triangles[index], vertex) > 0;
    };
    std::optional<Crossing> found;
    tree.ForEachOverlap(boxes[index].Grown(noise), [&](int other) {
      if (found || std::ranges::any_of(triangles[other], is_own)) return;
      for (int k = 0; k < 3; ++k) {
        const Vec3& end = own[(k + 1) % 3];
        if (const auto share = Pierces(own[k], end, corners(other), noise))
          found =
              Crossing{3 * index + k, *share, other, Lerp(own[k], end, *share)};
      }
    });
    return found;
  };
  const auto search = [&](int64_t first, int64_t end) {
    std::vector<Crossing> found;
    for (auto index = static_cast<int>(first); index < end && !Stopped(16);
         ++index) {
      if (const auto crossing = crossing_of(index)) found.push_back(*crossing);
    }
    return found;
  };
  std::vector<Crossing> crossings;
  for (const std::vector<Crossing>& part :
       MapParts(std::ssize(boxes), 2048, search))
    crossings.insert(crossings.end(), part.begin(), part.end());
  return crossings;
}

CrossedPlaces::CrossedPlaces(const Mesh& mesh) : boxes_(CrossedBoxes(mesh)) {}

bool CrossedPlaces::AreNear(const Vec3& point, double reach) const {
  bool is_near = false;
  boxes_.ForEachOverlap(Box{point, point}.Grown(reach),
                        [&](int) { is_near = true; });
  return is_near;
}

}  // namespace batten::mesh
