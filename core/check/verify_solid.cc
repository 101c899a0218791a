// Compares a solid with the surface that it thickens. Samples of the surface,
// and the points a thickness behind them, must be on the solid. A point behind
// that is nearer than a thickness to another part of the surface is excused: it
// is inside the solid, or where the solid crosses itself.
#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/mesh_faults.h"
#include "core/measure/surface_projection.h"
#include "core/mesh/measures.h"
#include "core/mesh/topology.h"
#include "core/surface/curvature.h"

namespace batten::check {
namespace {

// About how many samples the surface gets, if its faces are few.
constexpr double kSolidSamples = 60'000;

// How far a mitre may stand from its crease, in thicknesses.
constexpr double kMitreReach = 4;

}  // namespace

absl::StatusOr<Measures> Check(const mesh::Mesh& result,
                               const SolidBehind& promise) {
  const surface::Surface& source = promise.source;
  const double depth = std::abs(promise.thickness);
  RETURN_IF_ERROR(CheckClosure(mesh::FindTopology(result).closed, true));
  const mesh::MeshProjector to_solid(result);
  const measure::SurfaceProjector to_source(source);
  const int steps =
      std::clamp(
          static_cast<int>(std::sqrt(kSolidSamples / source.face_count())), 2,
          200) |
      1;
  const std::vector<surface::SurfacePoint> spots = SpotsOver(source, steps);
  const Stray worst = WorstOf(std::ssize(spots), 256, [&](int64_t k) {
    if (Stopped(8)) return Stray();
    const Vec3 point = source.PointAt(spots[k]);
    const Vec3 behind =
        point - promise.thickness * surface::NormalAt(source, spots[k]);
    double miss = to_solid.Nearest(behind).distance;
    if (miss > promise.tolerance / 2 &&
        to_source.Nearest(behind).distance < depth * (1 - kThroughTolerance))
      miss = 0;
    return Stray{.distance = std::max(miss, to_solid.Nearest(point).distance)};
  });
  const bool has_creases =
      std::ranges::count(source.seams(), false, &surface::Seam::smooth) > 0;
  const Stray beyond =
      WorstOf(std::ssize(result.vertices()), 256, [&](int64_t k) {
        if (Stopped(8)) return Stray();
        return Stray{.distance =
                         to_source.Nearest(result.vertices()[k]).distance -
                         (has_creases ? kMitreReach : 1) * depth};
      });
  RETURN_IF_ERROR(HoldTo(promise.tolerance, beyond.distance, {}));
  Measures measures = {worst, beyond};
  // Where the far side folds, its triangles cross one another.
  if (const std::optional<Vec3> at = measure::FindSelfCrossing(result)) {
    measures.crosses = true;
    measures.flaws.push_back(
        fmt::format("the surface bends too tightly for a thickness of {} near "
                    "({:.6g}, {:.6g}, {:.6g}), or comes back within "
                    "it, so the solid crosses itself there",
                    depth, at->x, at->y, at->z));
    return measures;
  }
  if (!(mesh::Enclosed(result).volume > 0))
    return Error(kSelfCrossing,
                 "the surface bends too tightly for a thickness of {}, so the "
                 "solid is inside out",
                 depth);
  RETURN_IF_ERROR(
      HoldTo(promise.tolerance, worst.distance, {promise.tolerance}));
  return measures;
}

}  // namespace batten::check
