#include "core/patch/patch_split.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/base/stop.h"
#include "core/patch/mirror.h"

namespace batten::patch {

using surface::Face;

namespace {

std::span<const double> LinesInside(const Box& domain, const Breaks& lines,
                                    int axis) {
  const auto first =
      std::ranges::upper_bound(lines[axis], domain.min[axis] + kSameParameter);
  return {first, std::lower_bound(first, lines[axis].end(),
                                  domain.max[axis] - kSameParameter)};
}

absl::Status CheckLine(const surface::NetSurface& surface, int sheet,
                       const Box& region, int axis, double at) {
  const char name = "uv"[axis];
  if (!(at >= region.min[axis] - kSameParameter &&
        at <= region.max[axis] + kSameParameter))
    return Error(kOutOfRange,
                 "{} = {} is outside the {}, where it runs from {} to {}", name,
                 at, region.Extent() == Vec3{1, 1} ? "sheet" : "patch",
                 region.min[axis], region.max[axis]);
  Box line = region;
  (axis == 0 ? line.min.x : line.min.y) = at;
  (axis == 0 ? line.max.x : line.max.y) = at;
  for (const int face : surface.FacesIn(sheet, line)) {
    const Box domain = surface.faces()[face].Domain();
    if (SharesArea(domain, region) && at > domain.min[axis] + kSameParameter &&
        at < domain.max[axis] - kSameParameter)
      return absl::OkStatus();
  }
  return Error(kSplitOnEdge,
               "{} = {} is on an edge already; a split must pass through the "
               "inside of a patch",
               name, at);
}

// Returns all the patches, with those in a region of one sheet cut.
absl::StatusOr<std::vector<Face>> CutSheet(const std::vector<Face>& given,
                                           int sheet, const Breaks& lines,
                                           const Box& region,
                                           size_t most_faces) {
  auto count = static_cast<double>(given.size());
  for (const Face& patch : given) {
    const Box domain = patch.Domain();
    if (patch.sheet == sheet && SharesArea(domain, region))
      count += (LinesInside(domain, lines, 0).size() + 1.0) *
                   (LinesInside(domain, lines, 1).size() + 1.0) -
               1;
  }
  RETURN_IF_ERROR(surface::CheckFaceCount(count, most_faces));
  std::vector<Face> patches;
  for (const Face& patch : given)
    CutPatch(patch, lines, patch.sheet == sheet ? region : Box(), patches);
  return patches;
}

}  // namespace

bool SharesArea(const Box& a, const Box& b) {
  return std::min(a.max.x, b.max.x) - std::max(a.min.x, b.min.x) >
             kSameParameter &&
         std::min(a.max.y, b.max.y) - std::max(a.min.y, b.min.y) >
             kSameParameter;
}

void CutPatch(Face patch, const Breaks& lines, const Box& region,
              std::vector<Face>& out) {
  const Box domain = patch.Domain();
  for (int axis = 0; axis < 2 && SharesArea(domain, region); ++axis) {
    const std::span<const double> inside = LinesInside(domain, lines, axis);
    if (inside.empty()) continue;
    const double at = inside[inside.size() / 2];
    const double share = patch.FromSheet({at, at})[axis];
    Box before = domain;
    Box after = domain;
    (axis == 0 ? before.max.x : before.max.y) = at;
    (axis == 0 ? after.min.x : after.min.y) = at;
    CutPatch(PatchOver(patch.sheet, before,
                       surface::Slice(patch.net, axis, 0, share)),
             lines, region, out);
    CutPatch(PatchOver(patch.sheet, after,
                       surface::Slice(patch.net, axis, share, 1)),
             lines, region, out);
    return;
  }
  out.push_back(std::move(patch));
}

absl::StatusOr<PatchSurface> SplitPatches(const PatchSurface& surface,
                                          int sheet, Breaks lines,
                                          const std::optional<Vec3>& patch_at,
                                          size_t most_faces) {
  RETURN_IF_ERROR(surface.CheckSheet(sheet));
  Box region = kWholeSheet;
  if (patch_at) {
    ASSIGN_OR_RETURN(const surface::SurfacePoint spot,
                     surface.Find(sheet, *patch_at));
    region = surface.faces()[spot.face].Domain();
  }
  for (int axis = 0; axis < 2; ++axis) {
    for (const double at : lines[axis]) {
      RETURN_IF_ERROR(CheckStop(16));
      RETURN_IF_ERROR(CheckLine(surface, sheet, region, axis, at));
    }
    std::ranges::sort(lines[axis]);
  }
  const PatchLayout& layout = surface.layout();
  ASSIGN_OR_RETURN(std::vector<Face> patches,
                   CutSheet(surface.faces(), sheet, lines, region, most_faces));
  if (!layout.mirrors.empty()) {
    for (double& v : lines[1]) v = MirroredPlace(layout, sheet, {0, v}).y;
    std::ranges::sort(lines[1]);
    const Box image =
        Box::Around(std::array{MirroredPlace(layout, sheet, region.min),
                               MirroredPlace(layout, sheet, region.max)});
    ASSIGN_OR_RETURN(patches, CutSheet(patches, layout.mirrors[sheet], lines,
                                       image, most_faces));
  }
  return PatchSurface::Create(std::move(patches), layout);
}

absl::StatusOr<PatchSurface> QuarterPatches(const PatchSurface& surface) {
  std::vector<Face> patches;
  for (const Face& patch : surface.faces()) {
    const Vec3 centre = patch.Domain().Centre();
    CutPatch(patch, {{{centre.x}, {centre.y}}}, kWholeSheet, patches);
  }
  return PatchSurface::Create(std::move(patches), surface.layout());
}

}  // namespace batten::patch
