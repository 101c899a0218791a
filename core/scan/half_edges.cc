#include "core/scan/half_edges.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/mesh/measures.h"

namespace batten::scan {
namespace {

// No step makes a triangle of less Fatness than this, unless it mends a
// thinner. It is that of a right triangle seven times as long as it is wide.
constexpr double kLeastFatness = 0.24;

// The least cosine between a triangle's normals before and after a step.
constexpr double kLeastTurnCosine = 0.3;

// No collapse gives a point more edges than this, unless it had them already.
constexpr int kMostEdges = 10;

// An edge is tiny if it is this short beside the longest at one of its ends.
constexpr double kTinyEdge = 0.04;

using Corners = std::array<Vec3, 3>;

Vec3 AreaOf(const Corners& p) { return Cross(p[1] - p[0], p[2] - p[0]); }

// Returns 1 for an equilateral triangle, and 0 for one with no area.
double Fatness(const Corners& p) {
  const double squares = SquaredNorm(p[1] - p[0]) + SquaredNorm(p[2] - p[1]) +
                         SquaredNorm(p[0] - p[2]);
  return squares > 0 ? 2 * std::numbers::sqrt3 * Norm(AreaOf(p)) / squares : 0;
}

OpenMesh::Vec3d ToOpenMesh(const Vec3& p) { return {p.x, p.y, p.z}; }

}  // namespace

HalfEdges::HalfEdges(const subdivision::Cage& cage)
    : origins_(cage.points.size()) {
  mesh_.reserve(cage.points.size(), cage.points.size() + cage.triangles.size(),
                cage.triangles.size());
  for (int k = 0; k < std::ssize(origins_); ++k) {
    origins_[k] = k;
    mesh_.add_vertex(ToOpenMesh(cage.points[k]));
  }
  normals_.resize(cage.points.size());
  for (const auto& [a, b, c] : cage.triangles) {
    mesh_.add_face(Vertex(a), Vertex(b), Vertex(c));
    for (const int point : {a, b, c})
      normals_[point] +=
          AreaOf({cage.points[a], cage.points[b], cage.points[c]});
  }
  for (const auto& [a, b] : cage.creases)
    mesh_.status(mesh_.edge_handle(mesh_.find_halfedge(Vertex(a), Vertex(b))))
        .set_feature(true);
  std::vector<int> sharp(cage.points.size());
  for (const auto edge : mesh_.edges()) {
    if (edge.is_boundary()) mesh_.status(edge).set_feature(true);
    if (!mesh_.status(edge).feature()) continue;
    ++sharp[edge.v0().idx()];
    ++sharp[edge.v1().idx()];
  }
  for (const int corner : cage.corners)
    mesh_.status(Vertex(corner)).set_selected(true);
  for (const auto vertex : mesh_.vertices()) {
    auto& status = mesh_.status(vertex);
    const int lines = sharp[vertex.idx()];
    status.set_feature(lines > 0);
    status.set_locked(status.selected() || (lines != 0 && lines != 2));
  }
}

bool HalfEdges::MayCollapse(HalfEdge side, const Vec3& merged) const {
  const Vertex gone = From(side);
  const Vertex kept = To(side);
  if (!MayLeaveBy(side)) return false;
  for (const HalfEdge own : {side, mesh_.opposite_halfedge_handle(side)}) {
    if (mesh_.is_boundary(own)) continue;
    const HalfEdge next = mesh_.next_halfedge_handle(own);
    if (IsSharp(next) && IsSharp(mesh_.prev_halfedge_handle(own))) return false;
    if (mesh_.status(To(next)).locked()) {
      const Sector sector = SectorOf(mesh_.prev_halfedge_handle(own));
      if (sector.fewest > 1 && sector.count <= sector.fewest) return false;
    }
    // The apex loses an edge. With two it would become a corner, or nothing.
    if (mesh_.valence(To(next)) <= 3 &&
        !(mesh_.is_boundary(To(next)) && mesh_.status(To(next)).locked()))
      return false;
  }
  // A tiny edge would spoil the cage, and its loss changes next to nothing.
  double longest = 0;
  for (const Vertex next : mesh_.vv_range(gone))
    longest = std::max(longest, SquaredNorm(PointOf(next) - PointOf(gone)));
  if (SquaredNorm(PointOf(kept) - PointOf(gone)) <
      kTinyEdge * kTinyEdge * longest)
    return true;
  const auto edges = [&](Vertex vertex) {
    return static_cast<int>(mesh_.valence(vertex));
  };
  if (edges(gone) > 4 && edges(gone) + edges(kept) - 4 > kMostEdges)
    return false;
  double thinnest = kLeastFatness;
  double thinnest_after = 1;
  for (const Vertex centre : {gone, kept}) {
    const Vec3 old = PointOf(centre);
    if (centre == kept && old == merged) break;
    for (const HalfEdge spoke : mesh_.voh_range(centre)) {
      if (mesh_.is_boundary(spoke)) continue;
      const Vertex a = To(spoke);
      const Vertex b = To(mesh_.next_halfedge_handle(spoke));
      const Corners before = {old, PointOf(a), PointOf(b)};
      const double fatness = Fatness(before);
      thinnest = std::min(thinnest, fatness);
      if (a == gone || a == kept || b == gone || b == kept) continue;
      const Corners after = {merged, before[1], before[2]};
      const Vec3 was = AreaOf(before);
      const Vec3 now = AreaOf(after);
      // A sliver's normal is only noise.
      if (fatness > kLeastFatness / 100 &&
          Dot(was, now) <= kLeastTurnCosine * Norm(was) * Norm(now))
        return false;
      const Vec3 normal =
          normals_[centre.idx()] + normals_[a.idx()] + normals_[b.idx()];
      if (Dot(now, normal) <= 0 && Dot(was, normal) > 0) return false;
      thinnest_after = std::min(thinnest_after, Fatness(after));
    }
  }
  return thinnest_after >= thinnest;
}

double HalfEdges::LossOf(HalfEdge side) const {
  const Vec3 gone = PointOf(From(side));
  const Vertex kept = To(side);
  double least = Distance(gone, PointOf(kept));
  for (const HalfEdge spoke : mesh_.voh_range(From(side))) {
    const Vertex a = To(spoke);
    const Vertex b = To(mesh_.next_halfedge_handle(spoke));
    if (mesh_.is_boundary(spoke) || a == kept || b == kept) continue;
    least = std::min(
        least,
        mesh::FootOn({PointOf(kept), PointOf(a), PointOf(b)}, gone).distance);
  }
  return least;
}

// Keeps the creases of the edges that collapsing the side will merge.
void HalfEdges::PrepareCollapse(HalfEdge side) {
  normals_[To(side).idx()] += normals_[From(side).idx()];
  for (const HalfEdge own : {side, mesh_.opposite_halfedge_handle(side)}) {
    const std::array pair = {mesh_.next_halfedge_handle(own),
                             mesh_.prev_halfedge_handle(own)};
    if (mesh_.is_boundary(own) || !(IsSharp(pair[0]) || IsSharp(pair[1])))
      continue;
    for (const HalfEdge each : pair)
      mesh_.status(mesh_.edge_handle(each)).set_feature(true);
  }
}

bool HalfEdges::Collapse(HalfEdge side, const Vec3& middle) {
  const Vertex kept = To(side);
  const bool stays = mesh_.status(kept).locked() ||
                     (mesh_.status(kept).feature() && !IsSharp(side));
  const Vec3 merged = stays ? PointOf(kept) : middle;
  if (!MayCollapse(side, merged) || !mesh_.is_collapse_ok(side)) return false;
  PrepareCollapse(side);
  mesh_.collapse(side);
  mesh_.set_point(kept, ToOpenMesh(merged));
  if (!stays) origins_[kept.idx()] = -1;
  return true;
}

Vertex HalfEdges::Split(HalfEdge side, const Vec3& middle) {
  const std::array ends = {From(side), To(side)};
  const bool is_sharp = IsSharp(side);
  const Vertex made = mesh_.add_vertex(ToOpenMesh(middle));
  origins_.push_back(-1);
  normals_.push_back(normals_[ends[0].idx()] + normals_[ends[1].idx()]);
  mesh_.split(mesh_.edge_handle(side), made);
  mesh_.status(made).set_feature(is_sharp);
  for (const HalfEdge spoke : mesh_.voh_range(made))
    mesh_.status(mesh_.edge_handle(spoke))
        .set_feature(is_sharp && std::ranges::count(ends, To(spoke)) > 0);
  return made;
}

HalfEdges::Sector HalfEdges::SectorOf(HalfEdge side) const {
  const Vertex centre = From(side);
  if (!mesh_.status(centre).feature())
    return {static_cast<int>(mesh_.valence(centre))};
  while (!IsSharp(side)) side = mesh_.cw_rotated_halfedge_handle(side);
  int count = 0;
  double angle = 0;
  do {
    const Vec3 from = PointOf(To(side)) - PointOf(centre);
    side = mesh_.ccw_rotated_halfedge_handle(side);
    angle += AngleBetween(from, PointOf(To(side)) - PointOf(centre));
    ++count;
  } while (!IsSharp(side));
  const double sixths = angle / (kPi / 3);
  if (angle > kReflexAngle && mesh_.status(centre).locked() &&
      count < static_cast<int>(mesh_.valence(centre)))
    return {count, kReflexTriangles, kReflexTriangles};
  return {count, mesh_.status(centre).locked() ? std::max(sixths, 1.0)
                                               : std::clamp(sixths, 2.5, 3.5)};
}

bool HalfEdges::GainsByFlip(HalfEdge side, ScanDistance distance) const {
  if (IsSharp(side) || !mesh_.is_flip_ok(mesh_.edge_handle(side))) return false;
  const HalfEdge twin = mesh_.opposite_halfedge_handle(side);
  // The first two lose a triangle, and the others gain one.
  const std::array<HalfEdge, 4> from = {side, twin,
                                        mesh_.prev_halfedge_handle(side),
                                        mesh_.prev_halfedge_handle(twin)};
  double gain = 0;
  std::array<Vec3, 4> p;
  for (int k = 0; k < 4; ++k) {
    const Vertex vertex = From(from[k]);
    if (k < 2 && mesh_.valence(vertex) <= 3 &&
        !(mesh_.is_boundary(vertex) && mesh_.status(vertex).locked()))
      return false;
    const Sector sector = SectorOf(from[k]);
    if (k < 2 && sector.count <= sector.fewest) return false;
    gain -= 1 + (k < 2 ? -2 : 2) * (sector.count - sector.ideal);
    p[k] = PointOf(vertex);
  }
  const std::array<Corners, 2> before = {
      {{p[0], p[1], p[2]}, {p[1], p[0], p[3]}}};
  const std::array<Corners, 2> after = {
      {{p[2], p[0], p[3]}, {p[3], p[1], p[2]}}};
  const Vec3 normal = Normalized(AreaOf(before[0]) + AreaOf(before[1]));
  for (const int k : {0, 1}) {
    if (Dot(Normalized(AreaOf(after[k])), normal) < 2 * kLeastTurnCosine)
      return false;
    // A thin triangle counts for as much as a point with a wrong count of
    // edges.
    gain += 1 / std::max(Fatness(before[k]), kEpsilon) - 1 / Fatness(after[k]);
  }
  // An edge along a ridge is not turned across it.
  constexpr double kFreeSag = 0.02;  // Relative to the edge's length.
  return gain > 0.5 && distance(Lerp(p[2], p[3], 0.5)) <=
                           2 * distance(Lerp(p[0], p[1], 0.5)) +
                               kFreeSag * Distance(p[2], p[3]);
}

void HalfEdges::Improve(std::vector<Vertex> points, ScanDistance distance) {
  constexpr int kMostPasses = 12;
  std::vector<HalfEdge> sides;
  for (int pass = 0; pass < kMostPasses && !points.empty(); ++pass) {
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    for (const Vertex vertex : std::exchange(points, {})) {
      if (Stopped(32)) return;
      if (mesh_.status(vertex).deleted()) continue;
      sides.clear();
      for (const HalfEdge spoke : mesh_.voh_range(vertex))
        sides.insert(sides.end(), {spoke, mesh_.next_halfedge_handle(spoke)});
      for (const HalfEdge side : sides) {
        if (!GainsByFlip(side, distance)) continue;
        points.insert(points.end(), {From(side), To(side)});
        mesh_.flip(mesh_.edge_handle(side));
      }
    }
  }
}

EditedCage HalfEdges::Result() const {
  EditedCage out;
  std::vector<int> numbers(mesh_.n_vertices());
  for (const Vertex vertex : mesh_.vertices()) {
    numbers[vertex.idx()] = static_cast<int>(out.origins.size());
    out.origins.push_back(origins_[vertex.idx()]);
    out.cage.points.push_back(PointOf(vertex));
    if (mesh_.status(vertex).selected())
      out.cage.corners.push_back(numbers[vertex.idx()]);
  }
  for (const auto face : mesh_.faces()) {
    const auto side = face.halfedge();
    mesh::Triangle triangle = {numbers[side.from().idx()],
                               numbers[side.to().idx()],
                               numbers[side.next().to().idx()]};
    std::ranges::rotate(triangle, std::ranges::min_element(triangle));
    out.cage.triangles.push_back(triangle);
  }
  for (const auto edge : mesh_.edges()) {
    if (mesh_.status(edge).feature() && !edge.is_boundary())
      out.cage.creases.push_back(
          {numbers[edge.v0().idx()], numbers[edge.v1().idx()]});
  }
  return out;
}

}  // namespace batten::scan
