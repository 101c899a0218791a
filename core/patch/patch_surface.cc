#include "core/patch/patch_surface.h"

#include <utility>

#include "core/base/stop.h"
#include "core/math/tolerances.h"
#include "core/patch/mirror.h"
#include "core/patch/sheet_edges.h"
#include "core/patch/tiling.h"

namespace batten::patch {

using surface::Face;
using surface::Net;
using surface::Seam;

namespace {

absl::Status CheckGaps(const surface::NetSurface& surface) {
  const double tolerance = surface::SeamTolerance(surface.hull());
  for (const Seam& seam : surface.seams()) {
    RETURN_IF_ERROR(CheckStop(4));
    const auto curve = [&](const surface::EdgePart& part) {
      return Segment(surface.net(part.face).Edge(part.edge), part.from,
                     part.to);
    };
    const Bezier a = curve(seam.a);
    const Bezier b = curve(seam.b);
    double gap = 0;
    for (size_t k = 0; k < a.size(); ++k)
      gap = std::max(gap, Distance(a[k].Point(), b[k].Point()));
    if (gap <= tolerance) continue;
    const Vec3 uv = surface.ParametersOf(surface.SpotOn(seam.a, 0.5));
    return Error(
        kBoundariesApart,
        "two patches do not meet at (u, v) = ({:.6g}, {:.6g}) of sheet "
        "{}: the control points of their edges are up to {:.3g} apart",
        uv.x, uv.y, surface.faces()[seam.a.face].sheet, gap);
  }
  return absl::OkStatus();
}

// Sets the join's scale from the two sheets' mean cross slopes.
void MeasureScale(const PatchSurface& surface, SheetJoin& join) {
  double first = 0;
  double second = 0;
  for (const auto& [own, other] : CrossSlopes(surface, join)) {
    first += Norm(own);
    second += Norm(other);
  }
  join.scale =
      first > 0 && second > 0
          ? std::clamp(second / first, kLeastJoinScale, kGreatestJoinScale)
          : 1;
}

}  // namespace

absl::StatusOr<PatchSurface> PatchSurface::Create(std::vector<Face> patches,
                                                  PatchLayout layout) {
  RETURN_IF_ERROR(surface::CheckFaces(patches));
  ASSIGN_OR_RETURN(std::vector<Seam> seams, FindSeams(patches, layout));
  surface::NetSurface faces(std::move(patches), std::move(seams),
                            layout.reversed);
  RETURN_IF_ERROR(CheckGaps(faces));
  PatchSurface surface(std::move(faces), std::move(layout));
  RETURN_IF_ERROR(CheckMirrors(surface));
  for (SheetJoin& join : surface.layout_.joins) {
    if (join.scale == 0) MeasureScale(surface, join);
  }
  return surface;
}

absl::StatusOr<PatchSurface> PatchSurface::FromNets(std::vector<Net> nets) {
  std::vector<Face> patches;
  for (Net& net : nets)
    patches.push_back(
        {.sheet = static_cast<int>(patches.size()), .net = std::move(net)});
  ASSIGN_OR_RETURN(const PatchSurface apart, Create(patches));
  PatchLayout layout;
  for (const Seam& seam : surface::MatchEdges(patches)) {
    SheetJoin join = {LineOfEdge(patches[seam.a.face], seam.a.edge),
                      LineOfEdge(patches[seam.b.face], seam.b.edge)};
    if (seam.b.from > seam.b.to) std::swap(join.second.from, join.second.to);
    MeasureScale(apart, join);
    if (!SlopesAgree(apart, join, kNegligibleAngle))
      join.kind = JoinKind::kCrease;
    layout.joins.push_back(join);
  }
  return Create(std::move(patches), std::move(layout));
}

Face PatchOver(int sheet, const Box& domain, Net net) {
  return {sheet,
          {Flat(domain.min), Vec3{domain.max.x, domain.min.y},
           Vec3{domain.min.x, domain.max.y}},
          std::move(net)};
}

SheetLine LineOfEdge(const Face& patch, int edge) {
  const Vec3 from = patch.ToSheet(patch.net.Corner(edge));
  const Vec3 to = patch.ToSheet(patch.net.Corner(edge + 1));
  const int along = edge % 2;
  return {patch.sheet, 1 - along, from[1 - along], from[along], to[along]};
}

absl::StatusOr<PatchSurface> Transformed(const PatchSurface& surface,
                                         const Affine& map) {
  PatchLayout layout = surface.layout();
  layout.reversed = layout.reversed != (map.Determinant() < 0);
  if (!KeepsMirror(map, surface.hull())) layout.mirrors.clear();
  return PatchSurface::Create(surface::Mapped(surface.faces(), map),
                              std::move(layout));
}

absl::StatusOr<PatchSurface> Reversed(const PatchSurface& surface) {
  PatchLayout layout = surface.layout();
  layout.reversed = !layout.reversed;
  return PatchSurface::Create(surface.faces(), std::move(layout));
}

}  // namespace batten::patch
