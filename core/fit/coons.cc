// The boundaries are first rewritten as quartics on common breaks (tracks.h).
// The control points of the patches then follow from those of the quartics.
//
// A Coons patch (Coons, 1967) is the sum of the two ruled surfaces between
// opposite boundaries, less the bilinear surface through the four corners. The
// blends are linear, so the same sum can be taken of the control points.
#include "core/fit/coons.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/fit/tracks.h"

namespace batten::fit {

using curve::Curve;
using patch::PatchLayout;
using patch::PatchSurface;
using surface::Face;

absl::StatusOr<PatchSurface> FitCoons(
    const std::vector<const Curve*>& boundaries, const SkinOptions& options) {
  if (boundaries.size() != 4)
    return Error(kInvalidField,
                 "a Coons patch needs four boundaries, and there {} {}; "
                 "`patches.fill` takes other counts",
                 boundaries.size() == 1 ? "is" : "are", boundaries.size());
  ASSIGN_OR_RETURN(std::vector<Track> loop,
                   InALoop(boundaries, options.tolerance));
  std::array<Vec3, 4> corners;
  double gap = 0;
  for (int k = 0; k < 4; ++k) {
    corners[k] = Lerp(loop[k].PointAt(0), loop[(k + 3) % 4].PointAt(1), 0.5);
    gap = std::max(gap, Distance(corners[k], loop[k].PointAt(0)));
  }
  loop[2].Reverse();
  loop[3].Reverse();
  const double tolerance = options.tolerance - gap;
  ASSIGN_OR_RETURN(
      const CommonForm along_u,
      OnCommonBreaks({loop[0], loop[2]}, true, tolerance, options.most_faces));
  ASSIGN_OR_RETURN(
      const CommonForm along_v,
      OnCommonBreaks({loop[3], loop[1]}, true, tolerance, options.most_faces));
  const size_t rows = along_u.breaks.size() - 1;
  const size_t columns = along_v.breaks.size() - 1;
  RETURN_IF_ERROR(surface::CheckFaceCount(static_cast<double>(rows * columns),
                                          options.most_faces));
  std::vector<Face> patches;
  for (size_t k = 0; k < rows * columns; ++k) {
    RETURN_IF_ERROR(CheckStop(16));
    const size_t a = k / columns;
    const size_t b = k % columns;
    Face& patch = patches.emplace_back(
        patch::PatchOver(0,
                         {{along_u.breaks[a], along_v.breaks[b]},
                          {along_u.breaks[a + 1], along_v.breaks[b + 1]}},
                         surface::Net::Zero(patch::kPatchDegree)));
    for (int i = 0; i <= patch::kPatchDegree; ++i) {
      for (int j = 0; j <= patch::kPatchDegree; ++j) {
        const Vec3 uv =
            patch.ToSheet(Vec3{1.0 * i, 1.0 * j} / patch::kPatchDegree);
        patch.net(i, j) = Lerp(along_u.pieces[0][a][i].scaled,
                               along_u.pieces[1][a][i].scaled, uv.y) +
                          (Lerp(along_v.pieces[0][b][j].scaled,
                                along_v.pieces[1][b][j].scaled, uv.x) -
                           Lerp(Lerp(corners[0], corners[1], uv.x),
                                Lerp(corners[3], corners[2], uv.x), uv.y));
      }
    }
  }
  PatchLayout layout;
  along_u.AddCreases(0, layout);
  along_v.AddCreases(1, layout);
  return PatchSurface::Create(std::move(patches), std::move(layout));
}

}  // namespace batten::fit
