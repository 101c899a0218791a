#include "core/edit/split_surface.h"

#include "core/nurbs/refine.h"

namespace batten::edit {

using document::Geometry;
using lattice::Lattice;
using nurbs::NurbsSurface;
using patch::PatchSurface;
using subdivision::SubdivisionSurface;
using triangle::TriangleSurface;

namespace {

absl::StatusOr<Geometry> SplitTriangles(const surface::NetSurface& given,
                                        int sheet,
                                        const std::vector<Vec3>& places) {
  if (places.empty()) return Error(kInvalidField, "parameters is empty");
  std::optional<TriangleSurface> split;
  for (const Vec3& uv : places) {
    const surface::NetSurface& triangles = split ? *split : given;
    ASSIGN_OR_RETURN(const surface::SurfacePoint spot,
                     triangles.Find(sheet, uv));
    ASSIGN_OR_RETURN(split, triangle::SplitTriangleAt(triangles, spot));
  }
  return *std::move(split);
}

absl::StatusOr<Geometry> RefineLattice(const Lattice& lattice,
                                       Warnings& warnings) {
  absl::StatusOr<Lattice> finer = Refined(lattice);
  if (!absl::IsFailedPrecondition(finer.status())) return finer;
  warnings.emplace_back(
      "its basis has no exact refinement, so it became its Bezier triangles");
  return triangle::QuarterTriangles(lattice);
}

}  // namespace

absl::StatusOr<Geometry> SplitAlongLines(const Geometry& surface, int sheet,
                                         const patch::Breaks& lines,
                                         const std::optional<Vec3>& patch_at,
                                         size_t most_faces) {
  const absl::Status has_lines =
      lines[0].empty() && lines[1].empty()
          ? Error(kInvalidField, "lines has no u and no v")
          : absl::OkStatus();
  const auto split =
      [&](const PatchSurface& patches) -> absl::StatusOr<Geometry> {
    RETURN_IF_ERROR(has_lines);
    return patch::SplitPatches(patches, sheet, lines, patch_at, most_faces);
  };
  const auto add_knots =
      [&](const NurbsSurface& sheets) -> absl::StatusOr<Geometry> {
    RETURN_IF_ERROR(has_lines);
    if (patch_at)
      return Error(
          kInvalidField,
          "a knot runs right across a NURBS sheet, so `lines.patch_at` does "
          "not apply");
    return nurbs::SplitSheet(sheets, sheet, lines, most_faces);
  };
  const auto refuse =
      [](const OneOf<TriangleSurface, Lattice, SubdivisionSurface> auto&) {
        return Error(kWrongShapeType,
                     "only patches and NURBS split along u or v; use refine");
      };
  return document::VisitSurface<Geometry>(surface,
                                          Overloaded{split, add_knots, refuse});
}

absl::StatusOr<Geometry> SplitAtPlaces(const Geometry& surface, int sheet,
                                       const std::vector<Vec3>& places,
                                       Warnings& warnings) {
  return document::VisitSurface<Geometry>(
      surface,
      Overloaded{[&](const TriangleSurface& triangles) {
                   return SplitTriangles(triangles, sheet, places);
                 },
                 [&](const Lattice& lattice) {
                   warnings.emplace_back("it became its Bezier triangles");
                   return SplitTriangles(lattice, sheet, places);
                 },
                 [](const SubdivisionSurface&) {
                   return Error(kWrongShapeType,
                                "a subdivision surface keeps its shape only if "
                                "every face is split; use `refine`");
                 },
                 [](const OneOf<PatchSurface, NurbsSurface> auto&) {
                   return Error(kWrongShapeType,
                                "patches split along lines: give `lines.u` or "
                                "`lines.v`, and perhaps `lines.patch_at`");
                 }});
}

absl::StatusOr<Geometry> RefineSurface(const Geometry& surface,
                                       size_t most_faces, Warnings& warnings) {
  if (const surface::Surface* whole = document::AsSurface(surface))
    RETURN_IF_ERROR(
        surface::CheckFaceCount(4.0 * whole->face_count(), most_faces));
  return document::VisitSurface<Geometry>(
      surface,
      Overloaded{[](const PatchSurface& patches) {
                   return patch::QuarterPatches(patches);
                 },
                 [](const TriangleSurface& triangles) {
                   return triangle::QuarterTriangles(triangles);
                 },
                 [&](const NurbsSurface& sheets) {
                   return nurbs::Halved(sheets, {}, most_faces);
                 },
                 [](const SubdivisionSurface& whole) { return Refined(whole); },
                 [&](const Lattice& lattice) {
                   return RefineLattice(lattice, warnings);
                 }});
}

}  // namespace batten::edit
