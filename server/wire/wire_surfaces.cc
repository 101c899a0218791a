#include "server/wire/wire_surfaces.h"

#include <climits>
#include <utility>

#include "core/base/stop.h"
#include "core/measure/seams.h"
#include "core/patch/hermite.h"
#include "server/wire/wire_enums.h"

namespace batten::wire {

using patch::PatchSurface;
using patch::SheetLine;
using surface::Face;
using surface::Net;
using surface::Surface;

namespace {

absl::StatusOr<Vec3> ReadRange(const Doubles& numbers, std::string_view field) {
  return numbers.empty() ? Vec3{0, 1} : ReadUv(numbers, field);
}

void WriteRange(double from, double to, Doubles* out) {
  if (from != 0 || to != 1) Append(Vec3{from, to}, 2, out);
}

absl::StatusOr<Net> ReadNet(const v1::Patch& wire) {
  RETURN_IF_ERROR(
      CheckEnum(v1::PatchForm_IsValid(wire.form()), wire.form(), "form"));
  ASSIGN_OR_RETURN(std::vector<Vec3> points,
                   ReadPacked(wire.coordinates(), 3, "coordinates"));
  const size_t count = points.size();
  if (wire.form() == v1::PATCH_FORM_HERMITE) {
    if (count == 16 || count == 25) return patch::FromHermite(points);
    return Error(kInvalidField,
                 "coordinates has {}; a Hermite patch needs 16 or 25",
                 Count(count, "point"));
  }
  const size_t rows = wire.degree_u() > 0 ? wire.degree_u() + size_t{1}
                                          : std::lround(std::sqrt(count));
  const size_t columns = wire.degree_u() > 0 ? count / rows : rows;
  if (rows * columns != count || std::min(rows, columns) < 2 ||
      std::max(rows, columns) > patch::kPatchDegree + 1)
    return Error(
        kInvalidField,
        "coordinates has {}; a Bezier net needs 2 to 5 rows of 2 to 5, "
        "and degree_u unless it is square",
        Count(count, "point"));
  if (count == 25) return Net{patch::kPatchDegree, false, std::move(points)};
  return surface::RaisedRectangle(points, static_cast<int>(rows) - 1,
                                  static_cast<int>(columns) - 1,
                                  patch::kPatchDegree);
}

absl::StatusOr<Face> ReadPatch(const v1::Patch& wire, int sheet) {
  ASSIGN_OR_RETURN(const Vec3 u, ReadRange(wire.u(), "u"));
  ASSIGN_OR_RETURN(const Vec3 v, ReadRange(wire.v(), "v"));
  ASSIGN_OR_RETURN(Net net, ReadNet(wire));
  return patch::PatchOver(sheet, {{u.x, v.x}, {u.y, v.y}}, std::move(net));
}

absl::Status ReadSheet(const v1::Sheet& wire, int sheet,
                       std::vector<Face>& patches, patch::PatchLayout& layout) {
  if (wire.patches().empty()) return Error(kNotTiled, "it has no patches");
  for (int i = 0; i < wire.patches_size(); ++i) {
    RETURN_IF_ERROR(CheckStop(16));
    absl::StatusOr<Face> patch = ReadPatch(wire.patches(i), sheet);
    if (!patch.ok())
      return Within(fmt::format("patches[{}]", i), patch.status());
    patches.push_back(*std::move(patch));
  }
  for (const v1::Crease& crease : wire.creases()) {
    if (!crease.has_u() && !crease.has_v())
      return Error(kInvalidField, "a crease has neither u nor v");
    const double at = crease.has_u() ? crease.u() : crease.v();
    RETURN_IF_ERROR(CheckFinite(at, "creases.line"));
    ASSIGN_OR_RETURN(const Vec3 range,
                     ReadRange(crease.range(), "creases.range"));
    layout.creases.push_back(
        {sheet, crease.has_u() ? 0 : 1, at, range.x, range.y});
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<SheetLine> FromWire(const v1::SheetEdge& wire) {
  RETURN_IF_ERROR(CheckEnum(wire.side() != 0 && v1::Side_IsValid(wire.side()),
                            wire.side(), "joins.side"));
  ASSIGN_OR_RETURN(const Vec3 range, ReadRange(wire.range(), "joins.range"));
  const int side = wire.side() - v1::SIDE_U0;
  return SheetLine{ReadIndex(wire.sheet()), side / 2, side % 2 == 1 ? 1.0 : 0.0,
                   range.x, range.y};
}

void ToWire(const SheetLine& line, v1::SheetEdge* out) {
  out->set_sheet(line.sheet);
  out->set_side(static_cast<v1::Side>(v1::SIDE_U0 + 2 * line.axis +
                                      (line.at == 1 ? 1 : 0)));
  WriteRange(line.from, line.to, out->mutable_range());
}

absl::StatusOr<patch::SheetJoin> FromWire(const v1::SheetJoin& wire) {
  RETURN_IF_ERROR(
      CheckEnum(v1::JoinKind_IsValid(wire.kind()), wire.kind(), "joins.kind"));
  patch::SheetJoin join = {.first = {}, .second = {}, .scale = wire.scale()};
  ASSIGN_OR_RETURN(join.first, FromWire(wire.first()));
  ASSIGN_OR_RETURN(join.second, FromWire(wire.second()));
  if (wire.kind() != v1::JOIN_KIND_UNSPECIFIED)
    join.kind = ToCore<patch::JoinKind>(wire.kind());
  return join;
}

void ToWire(const patch::SheetJoin& join, v1::SheetJoin* out) {
  ToWire(join.first, out->mutable_first());
  ToWire(join.second, out->mutable_second());
  out->set_kind(ToWire(join.kind));
  out->set_scale(join.scale);
}

int ReadIndex(uint32_t index) {
  return static_cast<int>(std::min<uint32_t>(index, INT_MAX));
}

absl::StatusOr<Vec3> ReadUv(const Doubles& numbers, std::string_view field) {
  if (numbers.size() != 2)
    return Error(kInvalidField, "{} has {}; it must have two", field,
                 Count(numbers.size(), "number"));
  return ReadVector(numbers, field);
}

absl::StatusOr<PatchSurface> FromWire(const v1::PatchSurface& wire) {
  std::vector<Face> patches;
  patch::PatchLayout layout = {.reversed = wire.reversed()};
  for (int i = 0; i < wire.sheets_size(); ++i) {
    if (const absl::Status status =
            ReadSheet(wire.sheets(i), i, patches, layout);
        !status.ok())
      return Within(fmt::format("sheets[{}]", i), status);
  }
  for (const v1::SheetJoin& join : wire.joins()) {
    ASSIGN_OR_RETURN(layout.joins.emplace_back(), FromWire(join));
  }
  for (const uint32_t sheet : wire.mirror_sheets())
    layout.mirrors.push_back(ReadIndex(sheet));
  return PatchSurface::Create(std::move(patches), std::move(layout));
}

void ToWire(const PatchSurface& surface, v1::PatchSurface* out) {
  for (const Face& face : surface.faces()) {
    if (face.sheet == out->sheets_size()) out->add_sheets();
    v1::Patch* patch = out->mutable_sheets(face.sheet)->add_patches();
    WriteRange(face.chart[0].x, face.chart[1].x, patch->mutable_u());
    WriteRange(face.chart[0].y, face.chart[2].y, patch->mutable_v());
    Append(face.net.points, 3, patch->mutable_coordinates());
  }
  for (const SheetLine& line : surface.layout().creases) {
    v1::Crease* crease = out->mutable_sheets(line.sheet)->add_creases();
    line.axis == 0 ? crease->set_u(line.at) : crease->set_v(line.at);
    WriteRange(line.from, line.to, crease->mutable_range());
  }
  for (const patch::SheetJoin& join : surface.layout().joins)
    ToWire(join, out->add_joins());
  out->set_reversed(surface.reversed());
  for (const int sheet : surface.layout().mirrors)
    out->add_mirror_sheets(sheet);
}

void ToWire(const Face& face, v1::Face* out) {
  out->set_sheet(face.sheet);
  for (int corner = 0; corner < face.net.edge_count(); ++corner)
    Append(face.ToSheet(face.net.Corner(corner)), 2, out->mutable_corners());
  out->set_degree(face.net.degree);
  Append(face.net.points, 3, out->mutable_coordinates());
}

void WriteLocation(const Surface& surface, const surface::SurfacePoint& spot,
                   v1::Location* out) {
  out->set_sheet(surface.chart(spot.face).sheet);
  Append(surface.ParametersOf(spot), 2, out->mutable_parameters());
  Append(surface.PointAt(spot), 3, out->mutable_point());
}

void WriteDeviation(const Surface& surface,
                    const surface::SurfaceDeviation& worst,
                    v1::Deviation* out) {
  out->set_distance(worst.value);
  WriteLocation(surface, worst.spot, out->mutable_location());
}

void WriteSeams(const Surface& surface, v1::Seams* out) {
  const measure::SeamMeasures seams = measure::MeasureSeams(surface);
  out->set_smooth(seams.smooth);
  out->set_creases(seams.creases);
  out->set_gap(seams.gap.value);
  out->set_kink(seams.kink.value);
  out->set_crease_angle(seams.crease_angle.value);
  if (seams.gap.value > 0)
    WriteLocation(surface, seams.gap.spot, out->mutable_widest());
  if (seams.kink.value > 0)
    WriteLocation(surface, seams.kink.spot, out->mutable_sharpest());
}

absl::StatusOr<measure::Plane> FromWire(const v1::Plane& wire,
                                        const std::string& field) {
  ASSIGN_OR_RETURN(const std::optional<Vec3> normal,
                   ReadDirection(wire.normal(), 3, field + ".normal"));
  if (!normal) return Error(kInvalidField, "{} has no normal", field);
  RETURN_IF_ERROR(CheckFinite(wire.offset(), field + ".offset"));
  return measure::Plane{*normal / Norm(*normal), wire.offset() / Norm(*normal)};
}

}  // namespace batten::wire
