// The points near the vertex are laid on the regular lattice, with the vertex
// at (0, 0) and the triangle's other corners at (1, 0) and (0, 1). Only the
// vertex and its spokes need rules of their own: with ghost points, the regular
// rules give those of sharp edges.
#include "core/subdivision/corner.h"

#include <utility>

namespace batten::subdivision {

using surface::SurfaceJet;

namespace {

// The three regular cells that a refinement leaves.
constexpr std::array<Cell, 3> kLeftCells = {{{1, 0, 1}, {0, 1, 1}, {1, 1, -1}}};

// A place this near the vertex, in the triangle's parameters, is the vertex. No
// fan shrinks more slowly than 5/8 a step, so these 100 steps leave 4e-21.
constexpr double kAtVertex = 0x1p-100;
constexpr int kStepsToVertex = 100;

// The refinements after which the plane of a fan is taken as its tangent plane,
// where no formula gives that. More would lose the lesser direction to
// rounding.
constexpr int kStepsToPlane = 48;

int CellAt(const Vec3& place) {
  return place.x >= 1 ? 0 : (place.y >= 1 ? 1 : 2);
}

SurfaceJet JetOf(const Grid& grid, const Cell& cell, const Vec3& place,
                 double scale, const Vec3& origin) {
  const SurfaceJet jet =
      surface::EvaluateQuartic(grid.QuarticOf(cell), cell.Own(place));
  const double rate = cell.sign * scale;
  const double square = scale * scale;
  return {origin + jet.point, rate * jet.du,    rate * jet.dv,
          square * jet.duu,   square * jet.duv, square * jet.dvv};
}

}  // namespace

Corner::Corner(const FanShape& shape, int spoke, std::span<const Vec3> slots)
    : shape_(shape), spoke_(spoke), vertex_(slots[0]), ring_(shape.spokes) {
  for (int k = 0; k < shape.spokes; ++k) ring_[k] = slots[1 + k] - vertex_;
  for (int k = 0; k < 5; ++k) outer_[k] = slots[1 + shape.spokes + k] - vertex_;
}

// The points (-1, 0) and (0, -1) mean something only if the fan is regular.
Grid Corner::Around() const {
  const int next = shape_.After(spoke_);
  Grid grid;
  const Vec3& a = grid(1, 0) = ring_[spoke_];
  const Vec3& b = grid(0, 1) = ring_[next];
  grid(2, 0) = outer_[1];
  grid(1, 1) = outer_[2];
  grid(0, 2) = outer_[3];
  const bool sharp_a = shape_.IsSharp(spoke_);
  const bool sharp_b = shape_.IsSharp(next);
  grid(1, -1) = sharp_a ? a - b : ring_[shape_.Before(spoke_)];
  grid(2, -1) = sharp_a ? a + outer_[1] - outer_[2] : outer_[0];
  grid(-1, 1) = sharp_b ? b - a : ring_[shape_.After(next)];
  grid(-1, 2) = sharp_b ? b + outer_[3] - outer_[2] : outer_[4];
  if (!shape_.IsRegular()) return grid;
  const auto spoke_end = [&](int spoke) -> Vec3 {
    if (shape_.rule == Rule::kCorner) return -ring_[spoke - 3];
    if (spoke < shape_.spokes) return ring_[spoke];
    return spoke == 4 ? ring_[3] - ring_[2] : ring_[0] - ring_[1];
  };
  grid(-1, 0) = spoke_end((spoke_ + 3) % 6);
  grid(0, -1) = spoke_end((spoke_ + 4) % 6);
  return grid;
}

// Refines the spokes, and leaves them relative to the vertex as it was.
void Corner::RefineRing() {
  const Vec3 first = ring_[0];
  Vec3 before = ring_.back();
  for (int k = 0; k < shape_.spokes; ++k) {
    const Vec3 own = ring_[k];
    const Vec3& after = k + 1 < shape_.spokes ? ring_[k + 1] : first;
    ring_[k] =
        shape_.IsSharp(k) ? 0.5 * own : 0.375 * own + 0.125 * (before + after);
    before = own;
  }
}

// Returns the refined points that the three regular cells need, relative to the
// vertex as it was.
Grid Corner::Refine() {
  const Grid old = Around();
  Vec3 moved;
  if (shape_.rule == Rule::kCrease) {
    moved = 0.125 * (ring_.front() + ring_.back());
  } else if (shape_.rule == Rule::kSmooth) {
    for (const Vec3& end : ring_) moved += end;
    moved = RefinedWeight(shape_.spokes) * moved;
  }
  RefineRing();
  const int next = shape_.After(spoke_);
  Grid fine;
  fine(0, 0) = moved;
  fine(1, 0) = ring_[spoke_];
  fine(0, 1) = ring_[next];
  fine(1, -1) = ring_[shape_.Before(spoke_)];
  fine(-1, 1) = ring_[shape_.After(next)];
  fine(1, 1) = 0.375 * (old(1, 0) + old(0, 1)) + 0.125 * old(1, 1);
  // The two sides of the triangle are mirror images.
  for (const bool mirrored : {false, true}) {
    const auto was = [&](int i, int j) {
      return mirrored ? old(j, i) : old(i, j);
    };
    const auto now = [&](int i, int j) -> Vec3& {
      return mirrored ? fine(j, i) : fine(i, j);
    };
    const Vec3 own = 0.375 * was(1, 0);
    now(2, 0) =
        0.625 * was(1, 0) +
        0.0625 * (was(2, 0) + was(1, 1) + was(0, 1) + was(1, -1) + was(2, -1));
    now(3, 0) = own + 0.375 * was(2, 0) + 0.125 * (was(1, 1) + was(2, -1));
    now(2, 1) = own + 0.375 * was(1, 1) + 0.125 * (was(2, 0) + was(0, 1));
    if (shape_.IsSharp(mirrored ? next : spoke_)) {
      for (int i = 1; i <= 3; ++i)
        now(i, -1) = now(i - 1, 0) + now(i, 0) - now(i - 1, 1);
    } else {
      now(2, -1) = own + 0.375 * was(1, -1) + 0.125 * was(2, -1);
      now(3, -1) = own + 0.375 * was(2, -1) + 0.125 * (was(1, -1) + was(2, 0));
    }
  }
  outer_ = {fine(2, -1), fine(2, 0), fine(1, 1), fine(0, 2), fine(-1, 2)};
  for (Vec3& point : outer_) point -= moved;
  for (Vec3& end : ring_) end -= moved;
  vertex_ += moved;
  return fine;
}

// Returns the way from the vertex to its point on the surface.
Vec3 Corner::LimitOffset() const {
  if (shape_.rule == Rule::kCorner) return {};
  if (shape_.rule == Rule::kCrease) return (ring_.front() + ring_.back()) / 6;
  if (shape_.slit) {
    Corner closer = *this;
    closer.vertex_ = {};
    for (int step = 0; step < kStepsToVertex; ++step) closer.Refine();
    return closer.vertex_;
  }
  Vec3 sum;
  for (const Vec3& end : ring_) sum += end;
  return LimitWeight(shape_.spokes) * sum;
}

// Returns a tangent at the vertex, along a spoke and about as long. It is a
// fixed sum of the points, and is the true derivative along a sharp edge.
Vec3 Corner::Tangent(int spoke) const {
  if (shape_.rule == Rule::kCorner) return ring_[spoke];
  if (shape_.slit) return ring_[spoke] - LimitOffset();
  const int count = shape_.triangles();
  Vec3 sum;
  if (shape_.closed) {
    for (int k = 0; k < count; ++k)
      sum += std::cos(2 * kPi * (k - spoke) / count) * ring_[k];
    return (2.0 / count) * sum;
  }
  const Vec3 along = 0.5 * (ring_.front() - ring_.back());
  if (shape_.IsSharp(spoke)) return spoke == 0 ? along : -along;
  // This is the eigenvector across the crease, which shrinks by `shrink`.
  const double step = kPi / count;
  const double shrink = 0.375 + std::cos(step) / 4;
  double sines = 0;
  for (int k = 1; k < count; ++k) {
    sum += std::sin(k * step) * ring_[k];
    sines += std::sin(k * step);
  }
  const double of_ends = (std::sin(step) - sines) / (8 * shrink - 2);
  const Vec3 across =
      (2.0 / count) * (sum + of_ends * (ring_.front() + ring_.back()));
  return std::cos(spoke * step) * along + std::sin(spoke * step) * across;
}

SurfaceJet Corner::AtVertex() const {
  const int next = shape_.After(spoke_);
  SurfaceJet jet = {vertex_ + LimitOffset(), {}, {}, {}, {}, {}};
  const bool is_narrow = shape_.triangles() == 1;
  jet.du = is_narrow ? ring_[spoke_] : Tangent(spoke_);
  jet.dv = is_narrow ? ring_[next] : Tangent(next);
  if (shape_.rule != Rule::kCorner && !shape_.slit) return jet;
  Corner closer = *this;
  for (int step = 0; step < kStepsToPlane; ++step) closer.Refine();
  const double scale = 1 / std::max(Norm(closer.ring_[0]), kSmallestLength);
  Vec3 normal;
  for (int k = 0; k < shape_.triangles(); ++k)
    normal += Cross(scale * closer.ring_[k], closer.ring_[shape_.After(k)]);
  normal = Normalized(scale * normal);
  jet.du -= Dot(jet.du, normal) * normal;
  jet.dv -= Dot(jet.dv, normal) * normal;
  if (Dot(Cross(jet.du, jet.dv), normal) < 0) std::swap(jet.du, jet.dv);
  return jet;
}

SurfaceJet Corner::Evaluate(Vec3 st) && {
  if (shape_.IsRegular()) return JetOf(Around(), {}, st, 1, vertex_);
  if (!(st.x + st.y > kAtVertex)) return AtVertex();
  for (double scale = 2;; scale *= 2) {
    const Vec3 origin = vertex_;
    const Grid fine = Refine();
    st = 2 * st;
    if (st.x + st.y >= 1)
      return JetOf(fine, kLeftCells[CellAt(st)], st, scale, origin);
  }
}

void Corner::AppendTiles(std::array<Vec3, 3> corners, int depth,
                         std::vector<surface::Tile>& tiles) && {
  const auto add = [&](const Cell& cell, surface::Net net) {
    const auto place = [&](int i, int j) {
      return corners[0] + i * (corners[1] - corners[0]) +
             j * (corners[2] - corners[0]);
    };
    tiles.push_back({{place(cell.i, cell.j), place(cell.i + cell.sign, cell.j),
                      place(cell.i, cell.j + cell.sign)},
                     std::move(net)});
  };
  if (shape_.IsRegular())
    return add({}, AsNet(Around().QuarticOf({}), vertex_));
  for (int step = 0; step < depth; ++step) {
    const Vec3 origin = vertex_;
    const Grid fine = Refine();
    for (const int k : {1, 2}) corners[k] = 0.5 * (corners[0] + corners[k]);
    for (const Cell& cell : kLeftCells)
      add(cell, AsNet(fine.QuarticOf(cell), origin));
  }
  // What is left gets the regular net, which meets the cells with the same
  // slope. Only its three points at the vertex are replaced.
  surface::Net cap = AsNet(Around().QuarticOf({}), vertex_);
  cap(0, 0) = vertex_ + LimitOffset();
  cap(1, 0) = cap(0, 0) + Tangent(spoke_) / 4;
  cap(0, 1) = cap(0, 0) + Tangent(shape_.After(spoke_)) / 4;
  add({}, std::move(cap));
  // The true surface is in the hull of its cells and the points that are left.
  const Vec3 origin = vertex_;
  const Grid fine = Refine();
  Box& hull = tiles.back().true_hull.emplace();
  for (const Cell& cell : kLeftCells) {
    for (const Vec3& point : fine.QuarticOf(cell)) hull.Add(origin + point);
  }
  hull.Add(vertex_);
  for (const Vec3& end : ring_) hull.Add(vertex_ + end);
  for (const Vec3& point : outer_) hull.Add(vertex_ + point);
}

int Corner::FindTile(const FanShape& shape, int depth, Vec3& st) {
  if (shape.IsRegular()) return 0;
  for (int step = 0; step < depth; ++step) {
    st = 2 * st;
    if (st.x + st.y < 1) continue;
    const int cell = CellAt(st);
    st = kLeftCells[cell].Own(st);
    return 3 * step + cell;
  }
  return 3 * depth;
}

}  // namespace batten::subdivision
