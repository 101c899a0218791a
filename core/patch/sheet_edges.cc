#include "core/patch/sheet_edges.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace batten::patch {

surface::SurfacePoint SpotOnEdge(const surface::Surface& surface,
                                 const SheetLine& edge, double along,
                                 double toward) {
  along = std::clamp(along, 0.0, 1.0);
  const double nudge = std::copysign(4 * kSameParameter, toward - along);
  const int face =
      surface
          .Locate(edge.sheet, edge.Point(std::clamp(along + nudge, 0.0, 1.0)))
          ->face;
  return {face, surface.chart(face).FromSheet(edge.Point(along))};
}

surface::SurfaceJet EdgeJet(const surface::Surface& surface,
                            const SheetLine& edge, double along,
                            double toward) {
  return EdgeJet(surface, edge, SpotOnEdge(surface, edge, along, toward));
}

surface::SurfaceJet EdgeJet(const surface::Surface& surface,
                            const SheetLine& edge,
                            const surface::SurfacePoint& spot) {
  surface::SurfaceJet jet = surface.At(spot);
  if (edge.axis == 1) {
    std::swap(jet.du, jet.dv);
    std::swap(jet.duu, jet.dvv);
  }
  if (edge.at == 1) {
    jet.du = -jet.du;
    jet.duv = -jet.duv;
  }
  return jet;
}

std::vector<EdgeFace> FacesAlong(const surface::Surface& surface,
                                 const SheetLine& edge) {
  const int own =
      edge.axis == 0 ? (edge.at == 0 ? 3 : 1) : (edge.at == 0 ? 0 : 2);
  std::vector<EdgeFace> faces;
  for (const int face :
       surface.FacesIn(edge.sheet, {edge.Point(0), edge.Point(1)})) {
    const Box domain = surface.chart(face).Domain();
    faces.push_back(
        {face, own, domain.min[1 - edge.axis], domain.max[1 - edge.axis]});
  }
  std::ranges::sort(faces, {}, &EdgeFace::from);
  return faces;
}

bool IsPole(const surface::Surface& surface, const SheetLine& edge) {
  return std::ranges::all_of(FacesAlong(surface, edge),
                             [&](const EdgeFace& part) {
                               return surface.IsCollapsed(part.face, part.edge);
                             });
}

absl::StatusOr<std::vector<SheetLine>> FreeSides(
    const surface::Surface& surface, const std::vector<SheetJoin>& joins,
    const EdgeChoice& choice, const char* which) {
  if (choice.sheet)
    RETURN_IF_ERROR(Within(which, surface.CheckSheet(*choice.sheet)));
  std::set<std::tuple<int, int, double>> joined;
  for (const SheetJoin& join : joins) {
    for (const SheetLine& line : {join.first, join.second})
      joined.emplace(line.sheet, line.axis, line.at);
  }
  std::vector<SheetLine> sides;
  for (int k = 0; k < 4 * surface.sheet_count(); ++k) {
    const SheetLine side = SideOf(k / 4, k % 4);
    if (choice.sheet.value_or(k / 4) != k / 4 ||
        choice.side.value_or(k % 4) != k % 4 ||
        joined.contains({side.sheet, side.axis, side.at}))
      continue;
    Box box;
    for (const double along : {0.0, 0.2, 0.5, 0.7, 1.0})
      box.Add(EdgeJet(surface, side, along, 0.5).point);
    if (box.Size() > surface::SeamTolerance(surface.hull()))
      sides.push_back(side);
  }
  if (sides.empty())
    return Error(kNoSolution,
                 "{} is not free: it is joined already, or is a single point",
                 which);
  return sides;
}

std::array<std::pair<Vec3, Vec3>, 5> CrossSlopes(
    const surface::Surface& surface, const SheetJoin& join) {
  std::array<std::pair<Vec3, Vec3>, 5> slopes;
  const double middle = (join.first.from + join.first.to) / 2;
  for (size_t k = 0; k < slopes.size(); ++k) {
    const double along = std::lerp(join.first.from, join.first.to, k / 4.0);
    slopes[k] = {
        EdgeJet(surface, join.first, along, middle).du,
        EdgeJet(surface, join.second, join.Across(along), join.Across(middle))
            .du};
  }
  return slopes;
}

bool SlopesAgree(const surface::Surface& surface, const SheetJoin& join,
                 double share) {
  double size = 0;
  double worst = 0;
  for (const auto& [first, second] : CrossSlopes(surface, join)) {
    size += Norm(second);
    worst = std::max(worst, Norm(join.scale * first + second));
  }
  return worst <= share * size;
}

}  // namespace batten::patch
