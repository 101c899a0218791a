// Each triangle is clipped to its wet part. The volume is a sum of tetrahedra
// from a point of the water's surface, so the waterplane adds nothing to it.
// The waterplane is the shadow of the wet triangles, seen from below, and the
// midship section is that of the wet triangles aft of it.
#include "core/measure/hydrostatics.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"
#include "core/base/stop.h"
#include "core/math/roots.h"
#include "core/surface/mesh.h"

namespace batten::measure {

namespace {

using Polygon = absl::InlinedVector<Vec3, 6>;

// Returns the part of a polygon in which one coordinate is at most `limit`.
Polygon ClippedTo(const Polygon& polygon, int axis, double limit) {
  Polygon kept;
  for (size_t k = 0; k < polygon.size(); ++k) {
    const Vec3& a = polygon[k];
    const Vec3& b = polygon[(k + 1) % polygon.size()];
    if (a[axis] <= limit) kept.push_back(a);
    if ((a[axis] - limit) * (b[axis] - limit) < 0)
      kept.push_back(Lerp(a, b, (limit - a[axis]) / (b[axis] - a[axis])));
  }
  return kept;
}

template <typename Visit>
void ForEachFan(const Polygon& polygon, const Visit& visit) {
  for (size_t k = 2; k < polygon.size(); ++k)
    visit(polygon[0], polygon[k - 1], polygon[k]);
}

// Returns the sides that no other triangle runs back along.
std::vector<std::array<int, 2>> FreeSides(
    const std::vector<mesh::Triangle>& triangles) {
  std::vector<std::array<int, 2>> sides;
  for (const auto& [a, b, c] : triangles)
    sides.insert(sides.end(), {{a, b}, {b, c}, {c, a}});
  std::ranges::sort(sides);
  std::vector<std::array<int, 2>> free;
  for (const auto& [a, b] : sides) {
    if (!std::ranges::binary_search(sides, std::array{b, a}))
      free.push_back({a, b});
  }
  return free;
}

}  // namespace

absl::StatusOr<FloatingBody> FloatingBody::Of(const surface::Surface& surface,
                                              std::optional<double> waterline,
                                              size_t most_points) {
  constexpr double kFineness = 5e-5;
  // No dimension counts as less than this share of the size.
  constexpr double kSlenderest = 0.02;
  const Box& hull = surface.hull();
  const double least =
      std::max(kSlenderest * hull.Size(),
               std::min({hull.Extent().y, hull.Extent().z,
                         waterline.value_or(kInfinity) - hull.min.z}));
  absl::StatusOr<surface::Mesh> mesh;
  // A very bumpy surface is measured less finely, but still to about 0.1%.
  for (const double coarser : {1, 4, 16}) {
    mesh = surface::MeshSurface(
        surface,
        {.tolerance = coarser * kFineness * least, .most_points = most_points});
    if (!absl::IsResourceExhausted(mesh.status())) break;
  }
  RETURN_IF_ERROR(mesh.status());
  std::vector<mesh::Triangle> triangles = mesh->ByVertices();
  return FloatingBody(std::move(mesh->vertices), std::move(triangles));
}

FloatingBody FloatingBody::Of(const mesh::Mesh& mesh) {
  return {mesh.vertices(), mesh.triangles()};
}

FloatingBody::FloatingBody(std::vector<Vec3> vertices,
                           std::vector<mesh::Triangle> triangles)
    : vertices_(std::move(vertices)),
      triangles_(std::move(triangles)),
      is_skin_(triangles_.size(), true),
      bounds_(Box::Around(vertices_)) {
  // How near to the centreplane a free edge counts as on it, relative to the
  // breadth. Half a hull from another method may cross it by a little.
  constexpr double kOnCentreplane = 1e-3;
  const double near = kOnCentreplane * bounds_.Extent().y;
  const std::vector<std::array<int, 2>> free = FreeSides(triangles_);
  const auto add = [&](const Vec3& point) {
    vertices_.push_back(point);
    return static_cast<int>(vertices_.size()) - 1;
  };
  const int hub = add({bounds_.Centre().x, 0, bounds_.Centre().z});
  for (const auto& [a, b] : free) {
    const Vec3 from = vertices_[a];
    const Vec3 to = vertices_[b];
    const int inner_a = add({from.x, 0, from.z});
    const int inner_b = add({to.x, 0, to.z});
    triangles_.insert(
        triangles_.end(),
        {{b, a, inner_a}, {b, inner_a, inner_b}, {inner_b, inner_a, hub}});
    if (std::max(std::abs(from.y), std::abs(to.y)) > near)
      rim_.insert(rim_.end(), {from, to});
  }
  is_skin_.resize(triangles_.size());
  is_mirrored_ =
      !free.empty() && (bounds_.min.y > -near || bounds_.max.y < near);
  if (is_mirrored_) {
    const auto count = static_cast<int>(vertices_.size());
    for (std::vector<Vec3>* points : {&vertices_, &rim_}) {
      for (const Vec3& p : std::vector(*points))
        points->push_back({p.x, -p.y, p.z});
    }
    for (const auto& [a, b, c] : std::vector(triangles_))
      triangles_.push_back({a + count, c + count, b + count});
    std::ranges::copy(std::vector(is_skin_), std::back_inserter(is_skin_));
    bounds_ = Box::Around(vertices_);
  }
  whole_volume_ = At({.level = bounds_.max.z + bounds_.Size()}).volume;
  if (whole_volume_ >= 0) return;
  for (mesh::Triangle& triangle : triangles_)
    std::swap(triangle[0], triangle[1]);
  whole_volume_ = -whole_volume_;
}

Hydrostatics FloatingBody::At(const Attitude& attitude) const {
  const double sine = std::sin(attitude.heel);
  const double cosine = std::cos(attitude.heel);
  const Vec3 centre = bounds_.Centre();
  const Vec3 origin = {centre.x, centre.y * cosine - centre.z * sine,
                       attitude.level};
  const double noise =
      kRoundingNoise * bounds_.Size() + 16 * bounds_.Rounding();
  const auto heeled = [&](const Vec3& p) {
    Vec3 q = Vec3{p.x, p.y * cosine - p.z * sine, p.y * sine + p.z * cosine} -
             origin;
    // A deck that is awash is dry.
    if (std::abs(q.z) <= noise) q.z = 0;
    return q;
  };
  const auto upright = [&](Vec3 q) {
    q += origin;
    return Vec3{q.x, q.y * cosine + q.z * sine, q.z * cosine - q.y * sine};
  };
  std::vector<Vec3> points(vertices_.size());
  std::ranges::transform(vertices_, points.begin(), heeled);
  const auto for_each_wet = [&](const auto& visit) {
    for (size_t t = 0; t < triangles_.size() && !Stopped(); ++t) {
      const auto& [a, b, c] = triangles_[t];
      if (std::min({points[a].z, points[b].z, points[c].z}) < 0)
        visit(ClippedTo({points[a], points[b], points[c]}, 2, 0), is_skin_[t]);
    }
  };
  Hydrostatics out;
  Vec3 moment;
  Vec3 first;
  Vec3 second;
  Box waterline;
  for_each_wet([&](const Polygon& wet, bool is_skin) {
    for (const Vec3& p : wet) {
      if (is_skin) out.draught = std::max(out.draught, -p.z);
      if (is_skin && p.z > -noise) waterline.Add(p);
    }
    ForEachFan(wet, [&](const Vec3& a, const Vec3& b, const Vec3& c) {
      const Vec3 area = 0.5 * Cross(b - a, c - a);
      const Vec3 sum = a + b + c;
      const double volume = Dot(area, a) / 3;
      out.volume += volume;
      moment += volume / 4 * sum;
      if (is_skin) out.wetted_area += Norm(area);
      out.waterplane_area -= area.z;
      first -= area.z / 3 * Flat(sum);
      for (const Vec3& p : {a, b, c, sum})
        second -= area.z / 12 * Vec3{p.x * p.x, p.y * p.y};
    });
  });
  if (out.volume != 0) out.buoyancy = upright(moment / out.volume);
  if (!rim_.empty()) {
    const Vec3 lowest =
        std::ranges::min(rim_, {}, [&](const Vec3& p) { return heeled(p).z; });
    if (heeled(lowest).z < 0) out.flooding = lowest;
  }
  if (out.waterplane_area <= noise * bounds_.Size() || waterline.empty()) {
    out.waterplane_area = 0;
    return out;
  }
  const Vec3 middle = first / out.waterplane_area;
  out.flotation = upright(middle);
  out.length = waterline.Extent().x;
  out.beam = waterline.Extent().y;
  out.longitudinal_inertia = second.x - first.x * middle.x;
  out.transverse_inertia = second.y - first.y * middle.y;
  for_each_wet([&](const Polygon& wet, bool) {
    ForEachFan(ClippedTo(wet, 0, waterline.Centre().x),
               [&](const Vec3& a, const Vec3& b, const Vec3& c) {
                 out.midship_area -= Cross(b - a, c - a).x / 2;
               });
  });
  return out;
}

Attitude FloatingBody::Floating(double heel, double volume) const {
  Box heights;
  for (const Vec3& p : vertices_) heights.Add(Vec3{HeightWhenHeeled(p, heel)});
  // The volume is met to this share, far finer than it is known.
  constexpr double kNearEnough = 1e-9;
  const auto excess = [&](double level) {
    const double over = At({heel, level}).volume - volume;
    return std::abs(over) <= kNearEnough * volume ? 0 : over;
  };
  return {heel, FindRoot(excess, heights.min.x, -volume, heights.max.x,
                         whole_volume_ - volume)};
}

double RightingArm(const Hydrostatics& floating, double heel,
                   const Vec3& gravity) {
  const Vec3 apart = gravity - floating.buoyancy;
  const double arm = apart.y * std::cos(heel) - apart.z * std::sin(heel);
  return heel < 0 ? -arm : arm;
}

}  // namespace batten::measure
