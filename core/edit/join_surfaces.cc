#include "core/edit/join_surfaces.h"

#include <algorithm>

#include "core/edit/triangle_patches.h"

namespace batten::edit {

using document::Geometry;
using lattice::Lattice;
using patch::JoinKind;
using patch::PatchSurface;
using surface::NetSurface;
using triangle::TriangleSurface;

namespace {

constexpr Overloaded kRefuseJoin = {
    [](const subdivision::SubdivisionSurface&) {
      return Error(
          kWrongShapeType,
          "a subdivision surface cannot be joined; fit one to a mesh of both");
    },
    [](const nurbs::NurbsSurface&) {
      return Error(kWrongShapeType,
                   "a NURBS surface is not bent to meet another; `bridge` "
                   "spans the gap");
    }};

absl::StatusOr<JoinedSurfaces> MovePatches(const Geometry& first,
                                           const PatchSurface* second,
                                           const SurfaceJoinOptions& options) {
  if (options.curvature)
    return Error(kInvalidField,
                 "patches join with slopes or at a crease, and not G2");
  const auto to_patches = [&](const PatchSurface& patches) {
    return patch::JoinSheets(patches, second, options.sheets);
  };
  const auto to_triangles =
      [&](const OneOf<TriangleSurface, Lattice> auto& triangles) {
        return JoinSheetToTriangle(triangles, *second, options.sheets);
      };
  ASSIGN_OR_RETURN(
      const patch::JoinedSheets joined,
      document::VisitSurface<patch::JoinedSheets>(
          first, Overloaded{to_patches, to_triangles, kRefuseJoin}));
  JoinedSurfaces out = {joined.whole, joined.moved};
  if (std::holds_alternative<PatchSurface>(first)) out.whole = joined.whole;
  if (second != nullptr) {
    ASSIGN_OR_RETURN(
        out.second, patch::SheetsFrom(joined.whole, joined.whole.sheet_count() -
                                                        second->sheet_count()));
  }
  return out;
}

absl::StatusOr<JoinedSurfaces> MoveTriangle(const Geometry& first,
                                            const TriangleSurface& second,
                                            const SurfaceJoinOptions& options,
                                            Warnings& warnings) {
  const patch::SheetJoinOptions& sheets = options.sheets;
  if (sheets.reach || sheets.first.side || sheets.second.side ||
      (sheets.kind != JoinKind::kSmooth && sheets.kind != JoinKind::kCrease))
    return Error(kInvalidField,
                 "reach, sides and smooth_end apply when the second shape is "
                 "of patches");
  const int order =
      options.curvature ? 2 : (sheets.kind == JoinKind::kSmooth ? 1 : 0);
  ASSIGN_OR_RETURN(
      const triangle::JoinedTriangle joined,
      document::VisitSurface<triangle::JoinedTriangle>(
          first, Overloaded{kRefuseJoin, [&](const NetSurface& nets) {
                              return triangle::JoinTriangle(
                                  nets, second,
                                  {order, sheets.first.sheet,
                                   sheets.second.sheet});
                            }}));
  const auto lost =
      std::ranges::count(second.seams(), true, &surface::Seam::smooth) -
      std::ranges::count(joined.second.seams(), true, &surface::Seam::smooth);
  if (lost > 0)
    warnings.push_back(
        fmt::format("{} beside the joined triangle became creased",
                    Count(lost, "smooth seam")));
  JoinedSurfaces out = {joined.both, joined.moved, {}, joined.second};
  if (std::holds_alternative<TriangleSurface>(first)) {
    ASSIGN_OR_RETURN(
        out.whole,
        TriangleSurface::Create(joined.both.faces(), joined.both.reversed()));
  }
  return out;
}

}  // namespace

absl::StatusOr<JoinedSurfaces> JoinSurfaces(const Geometry& first,
                                            const Geometry* second,
                                            const SurfaceJoinOptions& options,
                                            Warnings& warnings) {
  const auto patches = [&](const PatchSurface& moving) {
    return MovePatches(first, second != nullptr ? &moving : nullptr, options);
  };
  const auto triangles =
      [&](const TriangleSurface& moving) -> absl::StatusOr<JoinedSurfaces> {
    if (second == nullptr)
      return Error(kInvalidField, "triangles need a second surface to join");
    return MoveTriangle(first, moving, options, warnings);
  };
  const auto lattice = [](const Lattice&) {
    return Error(kWrongShapeType,
                 "a lattice can only be the first of two, which does not "
                 "change; a fit with `triangles` gives its triangles");
  };
  return document::VisitSurface<JoinedSurfaces>(
      second != nullptr ? *second : first,
      Overloaded{patches, triangles, lattice, kRefuseJoin});
}

}  // namespace batten::edit
