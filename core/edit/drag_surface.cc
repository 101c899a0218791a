#include "core/edit/drag_surface.h"

#include "core/lattice/lattice_drag.h"
#include "core/measure/surface_faults.h"
#include "core/nurbs/nurbs_drag.h"
#include "core/patch/patch_drag.h"
#include "core/subdivision/subdivision_drag.h"
#include "core/triangle/triangle_drag.h"

namespace batten::edit {

using document::Geometry;
using surface::Pull;

absl::StatusOr<Pull> StartSurfaceDrag(const Geometry& surface,
                                      const surface::SurfaceGrip& grip) {
  return document::VisitSurface<Pull>(
      surface, [&](const auto& shape) { return StartPull(shape, grip); });
}

absl::StatusOr<Geometry> DragSurface(const Geometry& surface, const Pull& pull,
                                     const Vec3& delta) {
  return document::VisitSurface<Geometry>(
      surface, [&](const auto& shape) { return Pulled(shape, pull, delta); });
}

absl::Status CheckDragged(const Geometry& before, const Geometry& after,
                          const Pull& pull, const Vec3& delta,
                          Warnings& warnings) {
  // The mesh that is searched for a crossing, relative to the size.
  constexpr double kCoarseMesh = 5e-4;
  const auto crossing = [](const Geometry& geometry) -> std::optional<Vec3> {
    const surface::Surface& surface = *document::AsSurface(geometry);
    const absl::StatusOr<surface::Mesh> mesh =
        surface::MeshSurface(surface, {kCoarseMesh * surface.hull().Size()});
    const auto spot =
        mesh.ok() ? measure::FindSelfCrossing(*mesh) : std::nullopt;
    return spot ? std::optional(surface.PointAt(*spot)) : std::nullopt;
  };
  const bool is_hull = !pull.mirror_shares.empty();
  std::optional<Vec3> fault = pull.FindFold(delta);
  if (!fault && is_hull) {
    fault = crossing(after);
    if (fault && crossing(before)) fault.reset();
  }
  if (!fault) return absl::OkStatus();
  const std::string said = fmt::format(
      "the drag makes it pass through itself near ({:.6g}, {:.6g}, {:.6g}); "
      "move less, or change `grip.reach`",
      fault->x, fault->y, fault->z);
  if (is_hull) return MakeError(kSelfCrossing, said);
  warnings.push_back(said);
  return absl::OkStatus();
}

}  // namespace batten::edit
