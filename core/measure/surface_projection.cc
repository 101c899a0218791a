// Each face is divided into up to 8 by 8 cells, by how much it turns, or into
// its tiles. A tree of the cells' hulls offers those that could hold a nearer
// point than the best so far, and a descent starts from the centre of each.
//
// The descent is Newton's method on half the squared distance. Each step
// minimises a quadratic model over the face's footprint, so it can end on an
// edge or at a corner. Where the true Hessian is not safely positive definite,
// the model falls back on that of Gauss-Newton. A step that goes uphill is
// halved.
#include "core/measure/surface_projection.h"

#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/surface/face_piece.h"

namespace batten::measure {

using surface::SurfaceDeviation;

namespace {

// What is added to the Hessian's diagonal, relative to the sum of the squared
// first derivatives. It is a few roundings: enough to keep the matrix
// invertible at a pole, and too little to slow the descent.
constexpr double kBowlDamping = 1e-15;

// Newton's Hessian is used only if its determinant is over this fraction of
// Gauss-Newton's. It becomes singular as the point nears a centre of curvature,
// and its steps then grow without bound.
constexpr double kLeastNewtonDeterminant = 1e-3;

// A step this short, in the face's parameters, is a few roundings of them, and
// is not taken.
constexpr double kRoundingStep = 1e-15;

// A step this short, in the face's parameters, is taken without a check. Near a
// minimum the distance changes as the square of the step, which is then lost in
// rounding.
constexpr double kUncheckedStep = 1e-7;

// The descent ends after a step this short, in the face's parameters. Newton's
// method doubles the correct digits, so the next would be below rounding.
constexpr double kSettledFootStep = 1e-11;

// A quadratic model of the change that a step d makes: slope . d + d . H d / 2.
// H is the matrix [ss st; st tt], and must be positive definite for Lowest.
struct Bowl {
  Vec3 slope;
  double ss;
  double st;
  double tt;

  Vec3 Times(const Vec3& d) const {
    return {ss * d.x + st * d.y, st * d.x + tt * d.y};
  }
  double At(const Vec3& d) const { return Dot(d, slope + Times(d) / 2); }
  double Determinant() const { return ss * tt - st * st; }

  // Returns the step from `from` that lowers the model most and stays on the
  // face. If the model's own minimum is outside, the best is on an edge.
  Vec3 Lowest(surface::Footprint footprint, const Vec3& from) const {
    Vec3 best = Vec3{st * slope.y - tt * slope.x, st * slope.x - ss * slope.y} /
                Determinant();
    const Vec3 to = from + best;
    if (to.x >= 0 && to.y >= 0 &&
        (footprint.triangle ? to.x + to.y : std::max(to.x, to.y)) <= 1)
      return best;
    best = {};
    for (int edge = 0; edge < footprint.edge_count(); ++edge) {
      const Vec3 start = footprint.Corner(edge) - from;
      const Vec3 along = footprint.Corner(edge + 1) - footprint.Corner(edge);
      const double share =
          -Dot(along, slope + Times(start)) / Dot(along, Times(along));
      const Vec3 step = start + std::clamp(share, 0.0, 1.0) * along;
      if (At(step) < At(best)) best = step;
    }
    return best;
  }
};

// Returns the (s, t) of the nearest point of one face that can be reached
// downhill from `st`.
Vec3 Descend(const surface::Surface& surface, int face, Vec3 st,
             const Vec3& point) {
  const surface::Footprint footprint = surface.footprint(face);
  surface::SurfaceJet jet = surface.Evaluate(face, st);
  for (int round = 0; round < 40; ++round) {
    const Vec3 gap = jet.point - point;
    Bowl bowl = {{Dot(gap, jet.du), Dot(gap, jet.dv)},
                 SquaredNorm(jet.du),
                 Dot(jet.du, jet.dv),
                 SquaredNorm(jet.dv)};
    const double damping = kBowlDamping * (bowl.ss + bowl.tt);
    const Bowl newton = {bowl.slope, bowl.ss + Dot(gap, jet.duu),
                         bowl.st + Dot(gap, jet.duv),
                         bowl.tt + Dot(gap, jet.dvv)};
    if (newton.ss > 0 &&
        newton.Determinant() > kLeastNewtonDeterminant * bowl.Determinant()) {
      bowl = newton;
    } else {
      bowl.ss = std::max(bowl.ss, newton.ss);
      bowl.tt = std::max(bowl.tt, newton.tt);
    }
    bowl.ss += damping;
    bowl.tt += damping;
    if (!(bowl.Determinant() > 0)) break;
    Vec3 step = bowl.Lowest(footprint, st);
    if (!(Norm(step) > kRoundingStep)) break;
    surface::SurfaceJet next = surface.Evaluate(face, st + step);
    while (Norm(step) > kUncheckedStep &&
           Distance(next.point, point) > Norm(gap)) {
      step = step / 2;
      next = surface.Evaluate(face, st + step);
    }
    st += step;
    jet = next;
    if (Norm(step) < kSettledFootStep) break;
  }
  return footprint.Clamp(st);
}

// Returns how many cells, each way, make a face nearly flat in each.
int CellsFor(const surface::Surface& surface, int face, const Box& hull) {
  constexpr double kMostCells = 8;
  const std::optional<Vec3> bend = surface.BendBounds(face);
  // Roughly the angle through which the face turns, in radians.
  const double turn =
      bend ? (bend->x + 2 * bend->y + bend->z) / hull.Size() : kInfinity;
  return turn > 0.5 && !Stopped(16)
             ? static_cast<int>(std::min(2 * turn + 1, kMostCells))
             : 1;
}

}  // namespace

SurfaceProjector::SurfaceProjector(const surface::Surface& surface)
    : surface_(surface), cells_(MakeCells()) {}

// A tile is one cell, unless it turns so far that it may have several nearest
// points.
void SurfaceProjector::AddCellsOf(int face, const surface::Tile& tile,
                                  std::vector<Box>& boxes) {
  constexpr double kFlatTileCosine = 0.7;
  constexpr int kCellsOfBentTile = 6;
  const auto normal = [&](const Vec3& st) {
    const surface::SurfaceJet jet = surface::Evaluate(tile.net, st);
    return Normalized(Cross(jet.du, jet.dv));
  };
  const surface::Chart chart = {0, tile.corners, {true}};
  const Vec3 middle = normal(chart.footprint.Centre());
  if (Stopped(4) ||
      std::min({Dot(middle, normal({0, 0})), Dot(middle, normal({1, 0})),
                Dot(middle, normal({0, 1}))}) > kFlatTileCosine) {
    centres_.push_back({face, chart.ToSheet(chart.footprint.Centre())});
    boxes.push_back(tile.Hull());
    return;
  }
  const surface::Net whole = surface::AsRectangle(tile.net);
  constexpr double kStep = 1.0 / kCellsOfBentTile;
  for (int i = 0; i < kCellsOfBentTile; ++i) {
    const surface::Net strip =
        surface::Slice(whole, 0, i * kStep, (i + 1) * kStep);
    const double s = (i + 0.5) * kStep;
    for (int j = 0; j < kCellsOfBentTile; ++j) {
      centres_.push_back(
          {face, chart.ToSheet({s, (j + 0.5) * kStep * (1 - s)})});
      boxes.push_back(
          tile.true_hull
              ? *tile.true_hull
              : surface::Slice(strip, 1, j * kStep, (j + 1) * kStep).Hull());
    }
  }
}

std::vector<Box> SurfaceProjector::MakeCells() {
  std::vector<Box> boxes;
  for (int face = 0; face < surface_.face_count(); ++face) {
    const surface::Footprint footprint = surface_.footprint(face);
    if (surface_.ExactForm(face) == nullptr) {
      const std::vector<surface::Tile> tiles = surface_.Tiles(face, 1);
      for (const surface::Tile& tile : tiles) AddCellsOf(face, tile, boxes);
      if (!tiles.empty()) continue;
    }
    const Box hull = surface_.Hull(face, surface::kWholeFace);
    const int count = CellsFor(surface_, face, hull);
    if (count == 1) {
      centres_.push_back({face, footprint.Centre()});
      boxes.push_back(hull);
      continue;
    }
    const surface::FacePiece whole(surface_, face);
    for (int i = 0; i < count; ++i) {
      const surface::FacePiece strip =
          whole.Slice(0, 1.0 * i / count, (i + 1.0) / count);
      const double s = (i + 0.5) / count;
      for (int j = 0; j < count; ++j) {
        centres_.push_back({face, {s, (j + 0.5) / count * footprint.TopAt(s)}});
        boxes.push_back(
            strip.Slice(1, 1.0 * j / count, (j + 1.0) / count).Hull());
      }
    }
  }
  return boxes;
}

SurfaceFoot SurfaceProjector::Nearest(const Vec3& point) const {
  SurfaceFoot best;
  cells_.SearchNear(point, [&](int cell) {
    const surface::SurfacePoint& centre = centres_[cell];
    const surface::SurfacePoint spot = {
        centre.face, Descend(surface_, centre.face, centre.st, point)};
    const double distance = Distance(surface_.PointAt(spot), point);
    if (distance < best.distance) best = {spot, distance};
    return Stopped(8) ? 0 : best.distance * best.distance;
  });
  return best;
}

SurfaceDeviation DeviationOfPoints(std::span<const Vec3> points,
                                   const surface::Surface& surface) {
  const SurfaceProjector projector(surface);
  return WorstOf(std::ssize(points), 256, [&](int64_t i) {
    if (Stopped(8)) return SurfaceDeviation();
    const SurfaceFoot foot = projector.Nearest(points[i]);
    return SurfaceDeviation{foot.distance, foot.spot};
  });
}

}  // namespace batten::measure
