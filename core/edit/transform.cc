#include "core/edit/transform.h"

#include "core/curve/bezier_form.h"
#include "core/curve/bspline_edit.h"
#include "core/curve/fair_edit.h"
#include "core/edit/parts.h"
#include "core/patch/mirror.h"

namespace batten::edit {

using document::Geometry;
using profile::Profile;

namespace {

absl::StatusOr<Profile> StretchedLines(curve::PlaneChain chain,
                                       const Affine& map) {
  const Affine plane = map * Affine::OntoPlane({}, chain.normal);
  const Vec3 normal = Cross(plane.x, plane.y) / Norm(Cross(plane.x, plane.y));
  chain.dimension = map.DimensionAfter(chain.dimension);
  chain.normal = normal.z < 0 ? -normal : normal;
  for (Vec3& point : chain.points) point = map.Point(point);
  return Profile::Create(std::move(chain), {});
}

}  // namespace

absl::StatusOr<Geometry> Transform(const Geometry& geometry, const Affine& map,
                                   Warnings& warnings) {
  const curve::PlaneChain* chain = document::ChainOf(geometry);
  if (chain != nullptr && !map.SimilarNormal(chain->normal)) {
    const auto* profile = std::get_if<Profile>(&geometry);
    if (profile != nullptr &&
        std::ranges::count(profile->bulges(), 0) == profile->span_count())
      return StretchedLines(*chain, map);
    warnings.push_back(fmt::format(
        "an uneven stretch does not keep the type {}, so it became a B-spline",
        document::TypeName(geometry)));
    ASSIGN_OR_RETURN(const curve::BSpline spline,
                     curve::ToBSpline(*document::AsCurve(geometry)));
    return curve::Transformed(spline, map);
  }
  if (const auto* patches = std::get_if<patch::PatchSurface>(&geometry);
      patches != nullptr && !patches->layout().mirrors.empty() &&
      !patch::KeepsMirror(map, patches->hull()))
    warnings.emplace_back(
        "it is no longer symmetric in y = 0, so edits will not be mirrored");
  return std::visit(
      [&](const auto& shape) -> absl::StatusOr<Geometry> {
        return Transformed(shape, map);
      },
      geometry);
}

absl::StatusOr<Geometry> Reverse(const Geometry& geometry) {
  return Match<absl::StatusOr<Geometry>>(
      geometry,
      [](const OneOf<curve::Knots, curve::BSpline, mesh::Mesh> auto& shape) {
        return Reversed(shape);
      },
      [](const std::derived_from<surface::Surface> auto& shape) {
        return Reversed(shape);
      },
      [&](const OneOf<curve::FairCurve, curve::AestheticCurve, Profile> auto&
              shape) {
        std::vector<curve::SpanPart> parts;
        for (int span = shape.span_count() - 1; span >= 0; --span)
          parts.push_back({span, 1, 0});
        return Reassemble(geometry, parts, shape.closed());
      });
}

}  // namespace batten::edit
