#include "core/patch/mirror.h"

#include "core/base/stop.h"

namespace batten::patch {

absl::Status CheckMirrors(const PatchSurface& surface) {
  const PatchLayout& layout = surface.layout();
  if (layout.mirrors.empty()) return absl::OkStatus();
  const int count = surface.sheet_count();
  for (int sheet = 0; sheet < count; ++sheet) {
    if (std::ssize(layout.mirrors) != count || layout.mirrors[sheet] >= count ||
        layout.mirrors[layout.mirrors[sheet]] != sheet)
      return Error(kInvalidField,
                   "mirror_sheets must have one entry for each of the {}, and "
                   "pair them off",
                   Count(count, "sheet"));
  }
  for (int face = 0; face < surface.face_count(); ++face) {
    RETURN_IF_ERROR(CheckStop(8));
    // No symmetry of a patch keeps this place, so its point tells of all 25.
    const surface::SurfacePoint spot = {face, {0.3, 0.4}};
    const int sheet = surface.chart(face).sheet;
    const Vec3 uv = surface.ParametersOf(spot);
    const Vec3 image = surface.PointAt(*surface.Locate(
        layout.mirrors[sheet], MirroredPlace(layout, sheet, uv)));
    if (Distance(image, MirroredInY(surface.PointAt(spot))) >
        surface::SeamTolerance(surface.hull()))
      return Error(kInvalidField,
                   "sheet {} is not the mirror image of sheet {} at (u, v) = "
                   "({:.6g}, {:.6g}); leave out mirror_sheets",
                   sheet, layout.mirrors[sheet], uv.x, uv.y);
  }
  return absl::OkStatus();
}

bool KeepsMirror(const Affine& map, const Box& hull) {
  const double size = Distance(map.Point(hull.min), map.Point(hull.max));
  for (int corner = 0; corner < 8; ++corner) {
    const Vec3 p = {((corner & 1) != 0 ? hull.max : hull.min).x,
                    ((corner & 2) != 0 ? hull.max : hull.min).y,
                    ((corner & 4) != 0 ? hull.max : hull.min).z};
    if (Distance(map.Point(MirroredInY(p)), MirroredInY(map.Point(p))) >
        kRoundingNoise * size)
      return false;
  }
  return true;
}

}  // namespace batten::patch
