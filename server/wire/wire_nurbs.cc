#include "server/wire/wire_nurbs.h"

#include <algorithm>

#include "server/wire/wire_surfaces.h"

namespace batten::wire {

absl::StatusOr<nurbs::NurbsSurface> FromWire(const v1::NurbsSurface& wire) {
  nurbs::NurbsData data = {.reversed = wire.reversed()};
  for (const v1::NurbsSheet& given : wire.sheets()) {
    const auto knots = [](uint32_t degree, const Doubles& values) {
      return curve::KnotVector{ReadIndex(degree),
                               {values.begin(), values.end()}};
    };
    absl::StatusOr<std::vector<Vec3>> points =
        ReadPacked(given.coordinates(), 3, "coordinates");
    RETURN_IF_ERROR(
        Within(fmt::format("sheets[{}]", data.sheets.size()), points.status()));
    data.sheets.push_back({{knots(given.degree_u(), given.knots_u()),
                            knots(given.degree_v(), given.knots_v())},
                           *std::move(points),
                           {given.weights().begin(), given.weights().end()},
                           given.name()});
  }
  for (const v1::SheetJoin& join : wire.joins()) {
    ASSIGN_OR_RETURN(data.joins.emplace_back(), FromWire(join));
  }
  for (const v1::SheetEdge& edge : wire.pinned_edges()) {
    ASSIGN_OR_RETURN(data.pinned.emplace_back(), FromWire(edge));
  }
  return nurbs::NurbsSurface::Create(std::move(data));
}

void ToWire(const nurbs::NurbsSurface& surface, v1::NurbsSurface* out) {
  for (const nurbs::Sheet& sheet : surface.data().sheets) {
    v1::NurbsSheet* wire = out->add_sheets();
    const auto& [u, v] = sheet.knots;
    wire->set_name(sheet.name);
    wire->set_degree_u(u.degree);
    wire->set_degree_v(v.degree);
    wire->mutable_knots_u()->Add(u.values.begin(), u.values.end());
    wire->mutable_knots_v()->Add(v.values.begin(), v.values.end());
    Append(sheet.points, 3, wire->mutable_coordinates());
    wire->mutable_weights()->Add(sheet.weights.begin(), sheet.weights.end());
  }
  for (const patch::SheetJoin& join : surface.data().joins)
    ToWire(join, out->add_joins());
  for (const patch::SheetLine& edge : surface.data().pinned)
    ToWire(edge, out->add_pinned_edges());
  out->set_reversed(surface.reversed());
}

double FacesIn(const v1::NurbsSurface& wire) {
  // The control points of a face of degree 7 each way, which counts as one.
  constexpr double kPointsInFace = 64;
  const auto spans = [](const Doubles& knots) {
    double count = 0;
    for (int k = 1; k < knots.size(); ++k)
      count += knots[k] > knots[k - 1] ? 1 : 0;
    return count;
  };
  double faces = 0;
  for (const v1::NurbsSheet& sheet : wire.sheets()) {
    const double side =
        std::min<uint32_t>(std::max(sheet.degree_u(), sheet.degree_v()),
                           surface::kHighestRationalDegree) +
        1.0;
    faces += spans(sheet.knots_u()) * spans(sheet.knots_v()) *
             std::ceil(side * side / kPointsInFace);
  }
  return faces;
}

}  // namespace batten::wire
