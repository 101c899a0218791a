#include "server/wire/wire_document.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "core/base/stop.h"
#include "server/wire/wire_curves.h"
#include "server/wire/wire_lattices.h"
#include "server/wire/wire_mesh.h"
#include "server/wire/wire_nurbs.h"
#include "server/wire/wire_pattern.h"
#include "server/wire/wire_surfaces.h"

namespace batten::wire {

using document::Document;
using document::DxfDialect;
using document::Geometry;
using document::Shape;
using document::Unit;

namespace {

template <typename Wire>
absl::StatusOr<Geometry> ReadGeometry(const Wire& wire,
                                      std::string_view field) {
  auto geometry = FromWire(wire);
  RETURN_IF_ERROR(Within(field, geometry.status()));
  return *std::move(geometry);
}

absl::StatusOr<Geometry> ReadGeometry(const v1::Shape& wire) {
  switch (wire.geometry_case()) {
    case v1::Shape::kKnots:
      return ReadGeometry(wire.knots(), "knots");
    case v1::Shape::kFairCurve:
      return ReadGeometry(wire.fair_curve(), "fair_curve");
    case v1::Shape::kBspline:
      return ReadGeometry(wire.bspline(), "bspline");
    case v1::Shape::kAestheticCurve:
      return ReadGeometry(wire.aesthetic_curve(), "aesthetic_curve");
    case v1::Shape::kProfile:
      return ReadGeometry(wire.profile(), "profile");
    case v1::Shape::kPatchSurface:
      return ReadGeometry(wire.patch_surface(), "patch_surface");
    case v1::Shape::kTriangleSurface:
      return ReadGeometry(wire.triangle_surface(), "triangle_surface");
    case v1::Shape::kLattice:
      return ReadGeometry(wire.lattice(), "lattice");
    case v1::Shape::kMesh:
      return ReadGeometry(wire.mesh(), "mesh");
    case v1::Shape::kSubdivisionSurface:
      return ReadGeometry(wire.subdivision_surface(), "subdivision_surface");
    case v1::Shape::kNurbsSurface:
      return ReadGeometry(wire.nurbs_surface(), "nurbs_surface");
    case v1::Shape::GEOMETRY_NOT_SET:
      break;
  }
  return Error(
      kInvalidField,
      "it has no geometry, or one that this version of Batten does not know");
}

void WriteGeometry(const curve::Knots& knots, v1::Shape* out) {
  ToWire(knots, out->mutable_knots());
}
void WriteGeometry(const curve::FairCurve& curve, v1::Shape* out) {
  ToWire(curve, out->mutable_fair_curve());
}

void WriteGeometry(const curve::BSpline& spline, v1::Shape* out) {
  ToWire(spline, out->mutable_bspline());
}
void WriteGeometry(const curve::AestheticCurve& curve, v1::Shape* out) {
  ToWire(curve, out->mutable_aesthetic_curve());
}

void WriteGeometry(const profile::Profile& profile, v1::Shape* out) {
  ToWire(profile, out->mutable_profile());
}

void WriteGeometry(const patch::PatchSurface& surface, v1::Shape* out) {
  ToWire(surface, out->mutable_patch_surface());
}

void WriteGeometry(const triangle::TriangleSurface& surface, v1::Shape* out) {
  ToWire(surface, out->mutable_triangle_surface());
}
void WriteGeometry(const lattice::Lattice& lattice, v1::Shape* out) {
  ToWire(lattice, out->mutable_lattice());
}

void WriteGeometry(const nurbs::NurbsSurface& surface, v1::Shape* out) {
  ToWire(surface, out->mutable_nurbs_surface());
}
void WriteGeometry(const mesh::Mesh& mesh, v1::Shape* out) {
  ToWire(mesh, out->mutable_mesh());
}

void WriteGeometry(const subdivision::SubdivisionSurface& surface,
                   v1::Shape* out) {
  ToWire(surface, out->mutable_subdivision_surface());
}

absl::StatusOr<Shape> ReadShape(const v1::Shape& wire, int index) {
  ASSIGN_OR_RETURN(Geometry geometry, ReadGeometry(wire));
  RETURN_IF_ERROR(
      CheckEnum(v1::Role_IsValid(wire.role()), wire.role(), "role"));
  Shape shape = {
      wire.name().empty() ? fmt::format("shape{}", index + 1) : wire.name(),
      wire.layer(),
      ToCore<document::Role>(wire.role()),
      std::move(geometry),
      wire.piece(),
      wire.size()};
  ASSIGN_OR_RETURN(shape.properties, FromWire(wire.properties()));
  ASSIGN_OR_RETURN(shape.check, FromWire(wire.check_curves()));
  shape.colour = wire.colour();
  if (const v1::Fill& fill = wire.fill(); wire.has_fill())
    shape.fill = {fill.element(), fill.even_odd(), fill.colour(),
                  fill.stroked()};
  return shape;
}

// Returns how many points a shape counts as, against the limit.
size_t PointsIn(const Geometry& geometry) {
  return Match<size_t>(
      geometry, [](const curve::Knots& knots) { return knots.size(); },
      [](const curve::Curve& curve) { return curve.span_count(); },
      [](const surface::Surface&) { return 0; },
      [](const mesh::Mesh& mesh) {
        return std::max(mesh.vertices().size(), mesh.triangles().size() / 2);
      });
}

// Returns how many faces a shape counts as, against the limit, without building
// any.
double FacesIn(const v1::Shape& wire) {
  switch (wire.geometry_case()) {
    case v1::Shape::kSubdivisionSurface:
      return std::floor(wire.subdivision_surface().triangles_size() / 3.0);
    case v1::Shape::kPatchSurface: {
      double faces = 0;
      for (const v1::Sheet& sheet : wire.patch_surface().sheets())
        faces += sheet.patches_size();
      return faces;
    }
    case v1::Shape::kNurbsSurface:
      return wire::FacesIn(wire.nurbs_surface());
    case v1::Shape::kTriangleSurface:
      return wire.triangle_surface().triangles_size();
    case v1::Shape::kLattice:
      if (wire.lattice().has_sphere()) return 20;  // At most an icosahedron.
      return FromWire(wire.lattice().plane())
          .value_or(lattice::PlaneLattice())
          .FaceCount();
    case v1::Shape::kKnots:
    case v1::Shape::kFairCurve:
    case v1::Shape::kBspline:
    case v1::Shape::kAestheticCurve:
    case v1::Shape::kProfile:
    case v1::Shape::kMesh:
    case v1::Shape::GEOMETRY_NOT_SET:
      break;
  }
  return 0;
}

std::string ListNames(const Document& document) {
  constexpr size_t kMost = 8;
  std::vector<std::string> names;
  for (const Shape& shape : document.shapes) {
    const std::string name =
        Quote(shape.piece.empty() ? shape.name : shape.piece);
    if (std::ranges::count(names, name) > 0) continue;
    names.push_back(names.size() < kMost ? name : "...");
    if (names.size() > kMost) break;
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace

absl::Status CheckFormatVersion(double version) {
  if (version <= kFormatVersion) return absl::OkStatus();
  return Error(kNewerFormat,
               "the document has format_version {}, and this Batten reads up "
               "to {}; upgrade Batten to open it",
               version, kFormatVersion);
}

absl::StatusOr<std::optional<Unit>> FromWire(v1::Unit unit) {
  RETURN_IF_ERROR(CheckEnum(v1::Unit_IsValid(unit), unit, "unit"));
  if (unit == v1::UNIT_UNSPECIFIED) return std::nullopt;
  return ToCore<Unit>(unit);
}

absl::StatusOr<Document> FromWire(const v1::Document& wire,
                                  const common::Limits& limits) {
  RETURN_IF_ERROR(CheckFormatVersion(wire.format_version()));
  ASSIGN_OR_RETURN(const std::optional<Unit> unit, FromWire(wire.unit()));
  Document document = {.unit = unit.value_or(Unit::kMillimetre),
                       .program = wire.program(),
                       .sample_size = wire.sample_size()};
  ASSIGN_OR_RETURN(const std::optional<DxfDialect> dialect,
                   FromWire(wire.style().dialect()));
  document.style = {dialect.value_or(DxfDialect::kPlain),
                    {wire.style().notes().begin(), wire.style().notes().end()}};
  if (wire.has_rules()) {
    absl::StatusOr<document::RuleTable> rules = FromWire(wire.rules());
    RETURN_IF_ERROR(Within("document.rules", rules.status()));
    document.rules = *std::move(rules);
  }
  size_t points = 0;
  double faces = 0;
  for (int i = 0; i < wire.shapes_size(); ++i) {
    RETURN_IF_ERROR(CheckStop(16));
    faces += FacesIn(wire.shapes(i));
    RETURN_IF_ERROR(
        Within("the document", surface::CheckFaceCount(faces, limits.faces)));
    absl::StatusOr<Shape> shape = ReadShape(wire.shapes(i), i);
    if (!shape.ok())
      return Within(fmt::format("document.shapes[{}]", i), shape.status());
    points += std::max<size_t>(1, PointsIn(shape->geometry));
    if (points > limits.points) {
      return Error(kLimitExceeded,
                   "the document has more than the limit of {} points; "
                   "--max-points raises it",
                   limits.points);
    }
    document.shapes.push_back(*std::move(shape));
  }
  return document;
}

void ToWire(const Document& document, v1::Document* out) {
  const auto is_new = [](const Shape& shape) {
    const auto* aesthetic = std::get_if<curve::AestheticCurve>(&shape.geometry);
    const auto* patches = std::get_if<patch::PatchSurface>(&shape.geometry);
    return shape.fill || !shape.colour.empty() ||
           (patches != nullptr && !patches->layout().mirrors.empty()) ||
           document::AsMesh(shape.geometry) != nullptr ||
           std::holds_alternative<subdivision::SubdivisionSurface>(
               shape.geometry) ||
           std::holds_alternative<nurbs::NurbsSurface>(shape.geometry) ||
           (aesthetic != nullptr && aesthetic->inflects_in_a_span());
  };
  out->set_format_version(std::ranges::any_of(document.shapes, is_new) ? 2 : 1);
  out->set_unit(ToWire(document.unit));
  out->set_program(document.program);
  out->set_sample_size(document.sample_size);
  if (document.style.dialect != DxfDialect::kPlain)
    out->mutable_style()->set_dialect(ToWire(document.style.dialect));
  for (const std::string& note : document.style.notes)
    out->mutable_style()->add_notes(note);
  if (document.rules) ToWire(*document.rules, out->mutable_rules());
  for (const Shape& shape : document.shapes) ToWire(shape, out->add_shapes());
}

void ToWire(const Shape& shape, v1::Shape* out) {
  out->set_name(shape.name);
  out->set_layer(shape.layer);
  out->set_piece(shape.piece);
  out->set_size(shape.size);
  if (!shape.properties.empty())
    ToWire(shape.properties, out->mutable_properties());
  if (!shape.check.lines.empty() || !shape.check.knots.empty())
    ToWire(shape.check, out->mutable_check_curves());
  out->set_role(ToWire(shape.role));
  if (!shape.colour.empty()) out->set_colour(shape.colour);
  if (shape.fill) {
    v1::Fill* fill = out->mutable_fill();
    fill->set_element(shape.fill->element);
    fill->set_even_odd(shape.fill->even_odd);
    fill->set_colour(shape.fill->colour);
    fill->set_stroked(shape.fill->stroked);
  }
  std::visit([&](const auto& geometry) { WriteGeometry(geometry, out); },
             shape.geometry);
}

void WriteReport(const Shape& shape, v1::Report* out) {
  out->set_shape(shape.name);
  if (const std::optional<size_t> count =
          document::ControlPointCount(shape.geometry))
    out->set_control_points(*count);
  if (const surface::Surface* surface = document::AsSurface(shape.geometry)) {
    out->set_pieces(surface->face_count());
    WriteSeams(*surface, out->mutable_seams());
    return;
  }
  if (const mesh::Mesh* mesh = document::AsMesh(shape.geometry))
    return out->set_pieces(mesh->triangle_count());
  const curve::Curve& curve = *document::AsCurve(shape.geometry);
  out->set_pieces(curve.span_count());
  if (!out->has_continuity())
    WriteContinuity(curve, measure::MeasureContinuity(curve),
                    out->mutable_continuity());
}

absl::StatusOr<std::vector<Shape*>> Select(Document& document,
                                           const Strings& names) {
  if (document.shapes.empty())
    return Error(kShapeNotFound,
                 "document.shapes is empty; it must hold a shape");
  const std::set<std::string_view> wanted(names.begin(), names.end());
  std::set<std::string_view> missing = wanted;
  std::vector<Shape*> selected;
  for (Shape& shape : document.shapes) {
    if (wanted.empty() || wanted.contains(shape.name) ||
        (!shape.piece.empty() && wanted.contains(shape.piece)))
      selected.push_back(&shape);
    missing.erase(shape.name);
    if (!shape.piece.empty()) missing.erase(shape.piece);
  }
  if (!missing.empty()) {
    return Error(kShapeNotFound, "no shape is named {}; the document has {}",
                 Quote(*missing.begin()), ListNames(document));
  }
  return selected;
}

absl::StatusOr<std::vector<Shape*>> SelectKinds(Document& document,
                                                const Strings& names,
                                                bool (*takes)(const Geometry&),
                                                std::string_view advice,
                                                Strings* warnings) {
  ASSIGN_OR_RETURN(std::vector<Shape*> shapes, Select(document, names));
  const auto marker = [](const Shape* shape) {
    return document::IsMarker(*shape);
  };
  if (!std::ranges::all_of(shapes, marker)) std::erase_if(shapes, marker);
  const auto refused = [&](const Shape* shape) {
    return !takes(shape->geometry);
  };
  const auto first = std::ranges::find_if(shapes, refused);
  if (first == shapes.end()) return shapes;
  const std::string other =
      fmt::format("{} is of type {}", document::Describe(**first),
                  document::TypeName((*first)->geometry));
  const size_t passed = std::erase_if(shapes, refused);
  if (shapes.empty() || !names.empty())
    return Error(kWrongShapeType, "{}; {}", other, advice);
  AppendWarnings(
      {fmt::format("passed over {}: {}", Count(passed, "shape"), other)}, "",
      warnings);
  return shapes;
}

absl::StatusOr<std::vector<Shape*>> SelectCurves(Document& document,
                                                 const Strings& names,
                                                 Strings* warnings) {
  ASSIGN_OR_RETURN(const std::vector<Shape*> shapes, Select(document, names));
  return SelectKinds(
      document, names,
      [](const Geometry& geometry) {
        return document::AsCurve(geometry) != nullptr;
      },
      std::ranges::any_of(shapes, document::IsSurfaceOrMesh, &Shape::geometry)
          ? "this needs a curve, such as a section of it"
          : "fit a curve to it first",
      warnings);
}

absl::StatusOr<std::vector<Shape*>> SelectSurfaces(Document& document,
                                                   const Strings& names,
                                                   Strings* warnings) {
  return SelectKinds(
      document, names,
      [](const Geometry& geometry) { return !IsNoSurface(geometry); },
      "this needs a surface", warnings);
}

bool ChoosesSurface(Document& document, const Strings& names) {
  const absl::StatusOr<std::vector<Shape*>> shapes = Select(document, names);
  return shapes.ok() &&
         !std::ranges::all_of(*shapes, IsNoSurface, &Shape::geometry);
}

}  // namespace batten::wire
