// Compares a hull with its offsets.
//
// A hull of this kind has one half-breadth at each x and z. So it neither folds
// nor crosses itself exactly if its normals all lean away from the centreplane.
// From the surface to the offsets, each sample is held to the range of the
// offsets that surround it, with room in proportion to their gaps.
#include <algorithm>
#include <map>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/surface_projection.h"
#include "core/surface/curvature.h"

namespace batten::check {

using surface::Surface;
using surface::SurfacePoint;

namespace {

// The half-breadths at each height of each station.
using Stations = std::map<double, std::multimap<double, double>>;

// A normal that leans inward by less than this is level, but for rounding.
constexpr double kLevelNormal = 1e-6;

// Returns the distance from an offset to the hull. A zero may lie outside it,
// and counts only if it is buried.
Stray FromOffset(const Surface& hull,
                 const measure::SurfaceProjector& projector, const Vec3& offset,
                 bool is_zero) {
  const measure::SurfaceFoot foot = projector.Nearest(offset);
  const double depth =
      Dot(hull.PointAt(foot.spot) - offset, surface::NormalAt(hull, foot.spot));
  const bool is_outside = is_zero && depth < 0.99 * foot.distance;
  return {.distance = is_outside ? 0 : foot.distance, .spot = foot.spot};
}

// Returns how far a point of the hull is beyond the room round its offsets.
double BeyondOffsets(const Stations& stations, const Vec3& p, bool is_side) {
  auto after = stations.upper_bound(p.x);
  if (after == stations.begin()) ++after;
  if (after == stations.end()) --after;
  const auto before = std::prev(after);
  const double gap = after->first - before->first;
  Box near;
  for (const auto& station : {before, after}) {
    const std::multimap<double, double>& offsets = station->second;
    auto above = offsets.upper_bound(p.z);
    // A point on the top waterline belongs with those below it.
    if (above == offsets.end() && offsets.size() > 1) --above;
    // Past the end of a station there is no breadth to keep.
    if (above == offsets.begin() || p.z > offsets.rbegin()->first)
      near.Add(Vec3{station->first, 0, p.z});
    // A level run has several offsets at one height.
    const auto first = offsets.lower_bound(
        above == offsets.begin() ? p.z : std::prev(above)->first);
    const auto end =
        above == offsets.end() ? above : offsets.upper_bound(above->first);
    for (auto each = first; each != end; ++each)
      near.Add(Vec3{station->first, each->second, each->first});
  }
  if (!is_side) near.min.y = 0;
  const double room = kRoomInGap * std::min(gap, near.Extent().z);
  // A stem may stand up to two and a half gaps past the last station.
  return std::max({std::abs(p.y) - near.max.y - room,
                   near.min.y - std::abs(p.y) - room,
                   std::max(near.min.x - p.x, p.x - near.max.x) - 2.5 * gap});
}

}  // namespace

absl::StatusOr<Measures> Check(const Surface& result, const OfHull& promise) {
  RETURN_IF_ERROR(CheckClosure(result.closed(), !promise.half));
  const double noise = kNegligibleLength * result.hull().Size();
  Stations stations;
  std::vector<Vec3> offsets;
  for (const Vec3& p : promise.offsets) {
    const auto same = stations.lower_bound(p.x - noise);
    stations[same != stations.end() && same->first <= p.x + noise ? same->first
                                                                  : p.x]
        .emplace(p.z, std::abs(p.y));
    offsets.push_back({p.x, std::abs(p.y), p.z});
    if (!promise.half) offsets.push_back({p.x, -std::abs(p.y), p.z});
  }
  if (stations.size() < 2)
    return Error(kSelfCheckFailed, "a hull was made from one station");
  const measure::SurfaceProjector projector(result);
  const auto distance = [&](int64_t i) {
    if (Stopped(8)) return Stray();
    return FromOffset(result, projector, offsets[i],
                      std::abs(offsets[i].y) <= noise);
  };
  Measures measures = {WorstOf(std::ssize(offsets), 256, distance), Stray()};
  const double deviation = measures.deviation->distance;
  if (std::isfinite(deviation) && deviation > promise.tolerance) {
    const Vec3 p = result.PointAt(measures.deviation->spot);
    return Error(kToleranceNotMet,
                 "the hull misses an offset near x = {:.6g}, z = {:.6g} by "
                 "{:.3g}, over the tolerance of {:.3g}; check the offsets "
                 "there, or raise `tolerance`",
                 p.x, p.z, deviation, promise.tolerance);
  }
  RETURN_IF_ERROR(HoldTo(promise.tolerance, deviation, {}));
  for (const SurfacePoint& spot : SpotsOver(result, 3)) {
    RETURN_IF_ERROR(CheckStop(8));
    const surface::SurfaceJet jet = result.Evaluate(spot.face, spot.st);
    const Vec3& p = jet.point;
    const double lean = surface::NormalAt(result, spot, jet).y;
    if (std::abs(p.y) > noise && surface::IsRegular(jet) &&
        std::copysign(1, p.y) * lean < -kLevelNormal)
      return Error(kSelfCrossing,
                   "the hull folds over at x = {:.6g}, z = {:.6g}; add "
                   "stations or waterlines there",
                   p.x, p.z);
    measures.reverse->Include(
        {.distance = BeyondOffsets(stations, p, std::abs(lean) > kLevelNormal) -
                     promise.tolerance,
         .spot = spot});
  }
  if (!(measures.reverse->distance <= 0)) {
    const Vec3 p = result.PointAt(measures.reverse->spot);
    measures.flaws.push_back(fmt::format(
        "the hull swings far from its offsets at x = {:.6g}, z = {:.6g}", p.x,
        p.z));
  }
  return measures;
}

}  // namespace batten::check
