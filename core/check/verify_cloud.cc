// Compares a surface with points that have no order, or with another surface.
//
// From the points to the surface is a search for nearest points. If the points
// should be corners of faces, they are looked up among those first. From the
// surface to the points, each sample's distance from its nearest point is
// reduced by the spacing of the points, since no more is known between them.
#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/surface_projection.h"

namespace batten::check {

using surface::Surface;
using surface::SurfacePoint;

namespace {

// A wrapped surface has a flaw where it is further from the points than this,
// relative to their size, and than twice its deviation.
constexpr double kFarFromCloud = 0.03;

// A height has a flaw where it is outside the points' range of heights by more
// than this, relative to that range. A peak between the points may need some.
constexpr double kHeightOvershoot = 0.25;

BoxTree TreeOfPoints(std::span<const Vec3> points) {
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Vec3& point : points) boxes.push_back({point, point});
  return BoxTree(boxes);
}

// Returns the index of the point nearest to `to`, and its distance. Points
// within `beyond` of it are passed over.
std::pair<int, double> NearestAmong(std::span<const Vec3> points,
                                    const BoxTree& tree, const Vec3& to,
                                    double beyond = -1) {
  std::pair<int, double> best = {0, kInfinity};
  tree.SearchNear(to, [&](int i) {
    const double distance = Distance(points[i], to);
    if (distance > beyond && distance < best.second) best = {i, distance};
    return best.second * best.second;
  });
  return best;
}

Stray FromPoints(std::span<const Vec3> points, const Surface& surface) {
  if (points.empty()) return {};
  const measure::SurfaceProjector projector(surface);
  return WorstOf(std::ssize(points), 256, [&](int64_t i) {
    if (Stopped(8)) return Stray();
    const measure::SurfaceFoot foot = projector.Nearest(points[i]);
    return Stray{.distance = foot.distance, .spot = foot.spot};
  });
}

// Measures a surface whose faces have the points as their corners. Each face is
// held to its own corners, as a curve's span is to its chord.
Measures AtCorners(const Surface& surface, std::span<const Vec3> points) {
  Measures measures = {Stray(), Stray()};
  std::vector<Vec3> corners;
  std::vector<SurfacePoint> spots;
  for (int face = 0; face < surface.face_count() && !Stopped(8); ++face) {
    Box box;
    for (const Vec3& st : {Vec3{0, 0}, {1, 0}, {0, 1}, {1, 1}}) {
      const Vec3 point = surface.PointAt({face, st});
      box.Add(point);
      // Any other corner is the first corner of a neighbour.
      const Vec3 uv = surface.ParametersOf({face, st});
      if (st != Vec3{} && uv.x < 1 && uv.y < 1) continue;
      corners.push_back(point);
      spots.push_back({face, st});
    }
    const SurfacePoint middle = {face, {0.5, 0.5}};
    measures.reverse->Include(
        {.distance = std::sqrt(box.SquaredDistance(surface.PointAt(middle))) -
                     kRoomInGap * box.Size(),
         .spot = middle});
  }
  const BoxTree tree = TreeOfPoints(corners);
  const double rounding = RoundingIn(surface.hull());
  std::vector<Vec3> missed;
  for (const Vec3& point : points) {
    if (Stopped()) return measures;
    const auto [index, distance] = NearestAmong(corners, tree, point);
    if (distance <= rounding) {
      measures.deviation->Include({.distance = distance, .spot = spots[index]});
    } else {
      missed.push_back(point);
    }
  }
  measures.deviation->Include(FromPoints(missed, surface));
  return measures;
}

// Returns the distance from a typical point to its third nearest neighbour.
double SpacingOf(std::span<const Vec3> points, const BoxTree& tree) {
  constexpr size_t kProbes = 101;
  std::vector<double> spacings;
  for (size_t k = 0; k < kProbes; ++k) {
    const Vec3& point = points[k * points.size() / kProbes];
    double spacing = 0;
    for (int rank = 0; rank < 3; ++rank) {
      const double next = NearestAmong(points, tree, point, spacing).second;
      if (next < kInfinity) spacing = next;
    }
    spacings.push_back(spacing);
  }
  std::ranges::sort(spacings);
  return spacings[kProbes / 2];
}

int StepsFor(const Surface& surface) {
  return std::clamp(static_cast<int>(std::sqrt(4000 / surface.face_count())), 1,
                    16);
}

std::string PlaceOf(const Surface& surface, const SurfacePoint& spot) {
  const Vec3 point = surface.PointAt(spot);
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z);
}

void MeasureBack(const Surface& surface, const NearCloud& promise,
                 Measures& measures) {
  const Box box = Box::Around(promise.points);
  const BoxTree tree = TreeOfPoints(promise.points);
  const double spacing = SpacingOf(promise.points, tree);
  Stray far;
  Stray high;
  for (const SurfacePoint& spot : SpotsOver(surface, StepsFor(surface))) {
    if (Stopped(4)) break;
    const Vec3 point = surface.PointAt(spot);
    far.Include({.distance = NearestAmong(promise.points, tree, point).second,
                 .spot = spot});
    high.Include(
        {.distance = std::max(point.z - box.max.z, box.min.z - point.z),
         .spot = spot});
  }
  // The nearest point may be a whole spacing to one side.
  far.distance =
      std::sqrt(std::max(far.distance * far.distance - spacing * spacing, 0.0));
  measures.reverse = far;
  const double deviation = measures.deviation->distance;
  if (promise.manner == NearCloud::Manner::kWrapped &&
      far.distance > std::max(2 * deviation, kFarFromCloud * box.Size()))
    measures.flaws.push_back(fmt::format(
        "the surface is {:.3g} from the points at {}; they may have a hole or "
        "a gap that it cannot follow",
        far.distance, PlaceOf(surface, far.spot)));
  if (promise.manner == NearCloud::Manner::kHeights &&
      high.distance >
          kHeightOvershoot * box.Extent().z + deviation + RoundingIn(box))
    measures.flaws.push_back(fmt::format(
        "the surface reaches {}, where the points' heights are only {:.6g} to "
        "{:.6g}; it is a guess where there are no points",
        PlaceOf(surface, high.spot), box.min.z, box.max.z));
}

std::vector<Vec3> PointsOver(const Surface& surface) {
  // A sample inside each face is enough to tell two surfaces apart, but a
  // surface of few faces can afford more.
  std::vector<Vec3> points;
  if (surface.face_count() > 200) {
    for (int face = 0; face < surface.face_count(); ++face)
      points.push_back(surface.PointAt({face, {0.3, 0.4}}));
    return points;
  }
  for (const SurfacePoint& spot : SpotsOver(surface, 3))
    points.push_back(surface.PointAt(spot));
  return points;
}

}  // namespace

std::vector<SurfacePoint> SpotsOver(const Surface& surface, int steps) {
  std::vector<SurfacePoint> spots;
  for (int face = 0; face < surface.face_count(); ++face) {
    const bool triangle = surface.footprint(face).triangle;
    for (int i = 0; i <= steps; ++i) {
      for (int j = 0; j <= steps - (triangle ? i : 0); ++j)
        spots.push_back({face, Vec3{1.0 * i, 1.0 * j} / steps});
    }
  }
  return spots;
}

absl::StatusOr<Measures> Check(const Surface& result,
                               const NearCloud& promise) {
  using enum NearCloud::Manner;
  const Box box = Box::Around(promise.points);
  const bool cornered = promise.manner == kThrough || promise.manner == kTable;
  Measures measures = cornered ? AtCorners(result, promise.points)
                               : Measures{FromPoints(promise.points, result)};
  const double deviation = measures.deviation->distance;
  if (promise.manner == kThrough || promise.manner == kCentres)
    RETURN_IF_ERROR(HoldTo(kThroughTolerance * box.Size() + RoundingIn(box),
                           deviation, {}));
  // With no tolerance, only a surface that is nowhere near its points is wrong.
  RETURN_IF_ERROR(HoldTo(promise.tolerance.value_or(box.Size()), deviation,
                         {promise.tolerance}));
  if (promise.manner == kWrapped)
    RETURN_IF_ERROR(CheckClosure(result.closed(), true));
  if (!cornered) MeasureBack(result, promise, measures);
  if (cornered && measures.reverse->distance > 0)
    measures.flaws.push_back(
        fmt::format("the surface swings far out between the points at {}",
                    PlaceOf(result, measures.reverse->spot)));
  return measures;
}

absl::StatusOr<Measures> Check(const Surface& result,
                               const SameSurface& promise) {
  const Box& hull = promise.source.hull();
  Stray worst = FromPoints(PointsOver(promise.source), result);
  if (!promise.extended)
    worst.Include(FromPoints(PointsOver(result), promise.source));
  RETURN_IF_ERROR(HoldTo(kThroughTolerance * hull.Size() + RoundingIn(hull),
                         worst.distance, {}));
  return Measures();
}

}  // namespace batten::check
