#include "core/scan/target.h"

#include <algorithm>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"

namespace batten::scan {
namespace {

// These are multiples of the detail: the spacing of samples along an edge, how
// much further than the nearest point one that faces alike may be, and the
// radius that is tightened round a crossing.
constexpr double kEdgeSpacing = 2.5;
constexpr double kAlikeReach = 0.7;
constexpr double kTightenedRadius = 2;

// The cosines between normals that face alike, and that are opposed.
constexpr double kAlikeCosine = -0.1;
constexpr double kOpposedCosine = -0.4;

// How far beyond an opposed sheet one that faces alike is sought, in details.
constexpr double kOpposedReach = 2.5;

// An edge needs samples only if it bends by this many radians.
constexpr double kBentEdge = 0.05;

// The spacing along edges grows if it would give more samples than this.
constexpr double kMostEdgeSamples = 200'000;

// The care after each count of failures, in details. The two sum to at most 1,
// and once the lift is the greater, sheets that hold their allowance cannot
// meet.
constexpr std::array kAllowances = {1.F, 0.8F, 0.7F, 0.6F, 0.5F, 0.4F, 0.3F};
constexpr std::array kLifts = {0.0, 0.15, 0.3, 0.4, 0.5, 0.5, 0.5};

std::vector<Box> BoxesRound(const std::vector<std::array<Vec3, 2>>& segments) {
  std::vector<Box> boxes;
  for (const std::array<Vec3, 2>& ends : segments)
    boxes.push_back(Box::Around(ends));
  return boxes;
}

}  // namespace

std::optional<mesh::MeshFoot> FacingAlike(
    const mesh::MeshProjector& projector, const Vec3& point,
    const mesh::MeshFoot& nearest, double detail,
    absl::FunctionRef<double(int)> cosine) {
  const double own = cosine(nearest.triangle);
  if (own >= kAlikeCosine) return nearest;
  const auto search = [&](double reach, double least) {
    return projector.Nearest(
        point, nearest.distance + reach * detail,
        [&](int triangle) { return cosine(triangle) >= least; });
  };
  if (const mesh::MeshFoot near = search(kAlikeReach, kAlikeCosine);
      near.distance < kInfinity)
    return near;
  if (own >= kOpposedCosine) return nearest;
  const mesh::MeshFoot across = search(kOpposedReach, 0);
  return across.distance < kInfinity ? std::optional(across) : std::nullopt;
}

Target::Lines::Lines(std::vector<std::array<Vec3, 2>> given)
    : segments(std::move(given)), tree(BoxesRound(segments)) {}

Target::Target(const mesh::Mesh& mesh, const subdivision::Cage& features,
               double detail)
    : mesh_(mesh),
      detail_(detail),
      projector_(mesh),
      troubles_(mesh.vertices().size()) {
  const std::vector<Vec3>& points = mesh.vertices();
  for (int vertex = 0; vertex < std::ssize(points); ++vertex)
    samples_.push_back({points[vertex], {}, vertex});
  for (int triangle = 0; triangle < mesh.triangle_count(); ++triangle) {
    const Vec3 area = mesh.AreaOf(triangle);
    const Vec3& normal = normals_.emplace_back(Normalized(area));
    // A large triangle counts for no more than its part near the vertex.
    for (const int vertex : mesh.triangles()[triangle])
      samples_[vertex].normal += std::min(Norm(area), detail * detail) * normal;
  }
  for (Sample& sample : samples_) sample.normal = Normalized(sample.normal);
  const std::vector<int> twins =
      mesh::FindTwins(mesh.triangles(), points.size());
  AddSamples(twins);
  std::vector<std::array<Vec3, 2>> creases;
  for (const auto& [a, b] : features.creases)
    creases.push_back({points[a], points[b]});
  std::vector<std::array<Vec3, 2>> rims;
  for (int side = 0; side < std::ssize(twins); ++side) {
    if (twins[side] < 0)
      rims.push_back({points[mesh::StartOf(mesh.triangles(), side)],
                      points[mesh::EndOf(mesh.triangles(), side)]});
  }
  lines_.emplace_back(std::move(creases));
  lines_.emplace_back(std::move(rims));
}

void Target::AddSamples(const std::vector<int>& twins) {
  const auto ends = [&](int side) {
    return std::array{mesh::StartOf(mesh_.triangles(), side),
                      mesh::EndOf(mesh_.triangles(), side)};
  };
  const auto length = [&](int side) {
    return Distance(mesh_.vertices()[ends(side)[0]],
                    mesh_.vertices()[ends(side)[1]]);
  };
  std::vector<int> bent;
  double total = 0;
  for (int side = 0; side < std::ssize(twins); ++side) {
    const int twin = twins[side];
    if (twin > side || length(side) <= kEdgeSpacing * detail_ ||
        (twin >= 0 &&
         Distance(normals_[side / 3], normals_[twin / 3]) < kBentEdge))
      continue;
    bent.push_back(side);
    total += length(side);
  }
  const double spacing =
      std::max(kEdgeSpacing * detail_, total / kMostEdgeSamples);
  for (const int side : bent) {
    const auto [a, b] = ends(side);
    const Vec3 normal =
        Normalized(normals_[side / 3] +
                   normals_[(twins[side] < 0 ? side : twins[side]) / 3]);
    const int steps = 1 + static_cast<int>(length(side) / spacing);
    for (int k = 1; k < steps; ++k)
      samples_.push_back(
          {Lerp(mesh_.vertices()[a], mesh_.vertices()[b], 1.0 * k / steps),
           normal, 2 * k < steps ? a : b});
  }
}

Target::Foot Target::Nearest(const Vec3& point, const Vec3& normal,
                             int hint) const {
  const mesh::MeshFoot nearest = hint < 0 ? projector_.Nearest(point)
                                          : projector_.NearestFrom(hint, point);
  const std::optional<mesh::MeshFoot> alike = FacingAlike(
      projector_, point, nearest, detail_,
      [&](int triangle) { return Dot(normals_[triangle], normal); });
  return {alike.value_or(nearest).point, alike.value_or(nearest).triangle,
          !alike};
}

std::vector<float> Target::Clearances() const {
  std::vector<float> clearances(mesh_.vertices().size());
  ForEachPart(std::ssize(clearances), 1024, [&](int64_t first, int64_t end) {
    for (int64_t k = first, asked = first; k < end && !Stopped(8); ++k) {
      const Sample& own = samples_[k];
      // Vertices that follow one another are often near, and then one answer
      // serves.
      if (k > first &&
          Distance(own.point, samples_[asked].point) < detail_ / 2 &&
          Dot(own.normal, samples_[asked].normal) > 0) {
        clearances[k] = clearances[asked];
        continue;
      }
      asked = k;
      const auto is_opposed = [&](int triangle) {
        if (Dot(normals_[triangle], own.normal) >= kOpposedCosine) return false;
        // Noise may turn a small triangle over, but not its neighbours too.
        const auto& [a, b, c] = mesh_.triangles()[triangle];
        return Dot(samples_[a].normal + samples_[b].normal + samples_[c].normal,
                   own.normal) < 3 * kOpposedCosine;
      };
      clearances[k] = static_cast<float>(
          projector_.Nearest(own.point, kOpposedReach * detail_, is_opposed)
              .distance);
    }
  });
  return clearances;
}

Target::LineFoot Target::NearestOnLine(const Vec3& point, bool is_rim) const {
  const Lines& lines = lines_[is_rim ? 1 : 0];
  LineFoot best = {point, {}};
  double least = kInfinity;
  lines.tree.SearchNear(point, [&](int index) {
    const auto& [a, b] = lines.segments[index];
    const Vec3 foot = Lerp(a, b, NearestFraction(point, a, b));
    if (SquaredNorm(foot - point) < least) {
      least = SquaredNorm(foot - point);
      best = {foot, Normalized(b - a)};
    }
    return least;
  });
  return best;
}

Target::Care Target::CareOf(const Trouble& trouble) const {
  return {kAllowances[trouble.count],
          trouble.sign * kLifts[trouble.count] * detail_};
}

Target::Care Target::CareOn(int triangle) const {
  const auto& [a, b, c] = mesh_.triangles()[triangle];
  return CareOf(std::ranges::max({troubles_[a], troubles_[b], troubles_[c]}, {},
                                 &Trouble::count));
}

// The sides of a thin wall must stand out, and those of a narrow gap must sink.
int8_t Target::WayApart(const Vec3& place) const {
  const mesh::MeshFoot first = projector_.Nearest(place);
  const Vec3& normal = normals_[first.triangle];
  const mesh::MeshFoot second =
      projector_.Nearest(place, kTightenedRadius * detail_, [&](int triangle) {
        return Dot(normals_[triangle], normal) < kOpposedCosine;
      });
  if (second.distance == kInfinity) return 0;
  const auto centre = [&](int triangle) {
    const auto [a, b, c] = mesh_.CornersOf(triangle);
    return (a + b + c) / 3;
  };
  // Where the two meet at an edge, only their centres tell.
  const Vec3 between = Distance(first.point, second.point) > kNegligibleLength
                           ? second.point - first.point
                           : centre(second.triangle) - centre(first.triangle);
  return Dot(between, normal - normals_[second.triangle]) > 0 ? -1 : 1;
}

void Target::Tighten(const std::vector<Vec3>& places, bool parts_sheets) {
  std::vector<bool> is_done(troubles_.size());
  const double radius = kTightenedRadius * detail_;
  for (const Vec3& place : places) {
    if (Stopped(100)) return;
    const int8_t sign = parts_sheets ? WayApart(place) : int8_t{0};
    // No triangle is taken, so every one in reach is offered.
    projector_.Nearest(place, radius, [&](int triangle) {
      if (projector_.FootOn(triangle, place).distance > radius) return false;
      for (const int vertex : mesh_.triangles()[triangle]) {
        Trouble& trouble = troubles_[vertex];
        if (sign != 0) trouble.sign = sign;
        if (!is_done[vertex] && trouble.count + 1 < std::ssize(kAllowances))
          ++trouble.count;
        is_done[vertex] = true;
      }
      return false;
    });
  }
}

}  // namespace batten::scan
