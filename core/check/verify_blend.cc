// Checks the surfaces that span a gap: bridges, and the fills of holes.
#include <algorithm>

#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/projection.h"
#include "core/measure/seams.h"
#include "core/measure/surface_faults.h"
#include "core/measure/surface_projection.h"
#include "core/surface/curvature.h"

namespace batten::check {

using surface::Surface;
using surface::SurfacePoint;

namespace {

// The most that a blend may be kinked, in radians: what CAD systems call
// tangent.
constexpr double kGreatestKink = 1e-3;

absl::Status HoldKink(double kink) {
  if (kink < kGreatestKink) return absl::OkStatus();
  return Error(kSelfCheckFailed, "the result has a kink of {:.3g} rad", kink);
}

// Returns a place where the normal turns right over between two near samples.
std::optional<SurfacePoint> FindFold(const Surface& surface) {
  constexpr int kSteps = 12;
  for (int face = 0; face < surface.face_count() && !Stopped(kSteps * kSteps);
       ++face) {
    std::array<Vec3, kSteps> before = {};
    for (int i = 0; i < kSteps; ++i) {
      for (int j = 0; j < kSteps; ++j) {
        // The samples reach almost to the edges, beside which a fold may start.
        const SurfacePoint spot = {face,
                                   Vec3{i + 0.02, j + 0.02} / (kSteps - 0.96)};
        const Vec3 normal = surface::NormalAt(surface, spot);
        if (Dot(normal, before[j]) < -0.5 ||
            (j > 0 && Dot(normal, before[j - 1]) < -0.5))
          return spot;
        before[j] = normal;
      }
    }
  }
  return std::nullopt;
}

absl::Status CheckSimple(const Surface& surface, const char* advice) {
  constexpr double kCoarseMesh = 1e-4;
  std::optional<SurfacePoint> fault = FindFold(surface);
  if (!fault) {
    ASSIGN_OR_RETURN(
        const surface::Mesh mesh,
        surface::MeshSurface(surface, {kCoarseMesh * surface.hull().Size()}));
    fault = measure::FindSelfCrossing(mesh);
  }
  if (!fault) return absl::OkStatus();
  const Vec3 p = surface.PointAt(*fault);
  return Error(
      kSelfCrossing,
      "the surface would fold over itself at ({:.6g}, {:.6g}, {:.6g}); {}", p.x,
      p.y, p.z, advice);
}

}  // namespace

absl::StatusOr<Measures> Check(const Surface& result, const Bridging& promise) {
  Box all = result.hull();
  for (const Surface* end : promise.ends) all.Add(end->hull());
  Measures measures = {Stray()};
  for (int end = 0; end < 2; ++end) {
    const Surface& source = *promise.ends[end];
    const measure::SurfaceProjector projector(source);
    for (int face = 0; face < result.face_count(); ++face) {
      RETURN_IF_ERROR(CheckStop(64));
      for (const double t : {0.15, 0.4, 0.85}) {
        const SurfacePoint spot = {face, {1.0 * end, t}};
        const measure::SurfaceFoot foot =
            projector.Nearest(result.PointAt(spot));
        measures.deviation->Include({.distance = foot.distance, .spot = spot});
        RETURN_IF_ERROR(HoldTo(kNegligibleLength * all.Size() + RoundingIn(all),
                               foot.distance, {}));
        // The nearest point to a sliver of a face may be across a crease.
        const Vec3 along = result.Evaluate(face, spot.st).dv;
        if (!promise.is_smooth || Norm(along) < kThroughTolerance * all.Size())
          continue;
        const double angle = AngleBetween(surface::NormalAt(result, spot),
                                          surface::NormalAt(source, foot.spot));
        RETURN_IF_ERROR(HoldKink(std::min(angle, kPi - angle)));
      }
    }
  }
  RETURN_IF_ERROR(
      CheckSimple(result, "choose other edges, or leave a wider gap"));
  return measures;
}

absl::StatusOr<Measures> Check(const Surface& result, const Filling& promise) {
  constexpr int kSteps = 16;
  const double limit = promise.tolerance + RoundingIn(result.hull());
  Measures measures = {Stray(), Stray()};
  const measure::SurfaceProjector onto_result(result);
  std::vector<measure::CurveProjector> onto_curves;
  for (const curve::Curve* curve : promise.boundaries) {
    onto_curves.emplace_back(*curve);
    for (int k = 0; k <= kSteps * curve->span_count() && !Stopped(8); ++k) {
      const measure::SurfaceFoot foot =
          onto_result.Nearest(curve::PointAt(*curve, 1.0 * k / kSteps));
      measures.deviation->Include(
          {.distance = foot.distance, .spot = foot.spot});
    }
  }
  for (int k = 0; k < 4 * result.face_count(); ++k) {
    for (int step = 0;
         step <= kSteps && result.IsFree(k / 4, k % 4) && !Stopped(8); ++step) {
      const SurfacePoint spot =
          result.SpotOn({k / 4, k % 4}, 1.0 * step / kSteps);
      double least = kInfinity;
      for (const measure::CurveProjector& projector : onto_curves)
        least =
            std::min(least, projector.Nearest(result.PointAt(spot)).distance);
      measures.reverse->Include({.distance = least, .spot = spot});
    }
  }
  RETURN_IF_ERROR(HoldTo(limit, measures.deviation->distance, {}));
  RETURN_IF_ERROR(HoldTo(limit, measures.reverse->distance, {}));
  RETURN_IF_ERROR(CheckSimple(result,
                              "divide the hole with another curve, so that "
                              "each part is nearer convex"));
  const measure::SeamMeasures seams = measure::MeasureSeams(result);
  RETURN_IF_ERROR(HoldTo(
      kNegligibleLength * result.hull().Size() + RoundingIn(result.hull()),
      seams.gap.value, {}));
  RETURN_IF_ERROR(
      HoldKink(std::max(seams.kink.value, seams.crease_angle.value)));
  return measures;
}

}  // namespace batten::check
