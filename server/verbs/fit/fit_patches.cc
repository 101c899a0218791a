#include <algorithm>
#include <deque>
#include <utility>

#include "core/edit/triangle_patches.h"
#include "core/fit/skins.h"
#include "core/fit/surface_fits.h"
#include "server/verbs/fit/fit_methods.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_enums.h"

namespace batten::verbs {

using check::Verified;
using document::Shape;

namespace {

absl::StatusOr<Verified> FitToPoints(const FitJob& job) {
  using enum fit::PointPatchOptions::Layout;
  if (Amends(job.request))
    return Error(kInvalidField,
                 "closure, corners and tangents apply to curves; a grid closes "
                 "where its last row or column repeats the first");
  const curve::Knots* knots = document::KnotsOf(job.input);
  if (knots == nullptr)
    return Error(kWrongShapeType, "it is a curve, and this fit needs points");
  const v1::PatchOptions& wire = job.request.patches();
  fit::PointPatchOptions options = {
      .rows = wire.grid().rows(),
      .columns = wire.grid().columns(),
      .interpolation =
          wire::FindCore<patch::Interpolation>(wire.interpolation()),
      .tolerance = ToleranceOf(job.request),
      .most_faces = job.limits.faces};
  if (wire.has_grid()) options.layout = kGrid;
  if (wire.has_corners()) options.layout = kCorners;
  if (wire.has_offsets()) options.layout = kOffsets;
  return fit::PatchesThrough(knots->points, options, job.warnings);
}

// Returns each shape's curve. One that is only knots gets a fair curve, which
// is kept in `fitted`.
absl::StatusOr<std::vector<const curve::Curve*>> AsCurves(
    FitCall& call, const Shapes& shapes, std::deque<Verified>& fitted) {
  // The tolerance is the skin's, so the fair curves get none of it.
  v1::FitRequest exact;
  *exact.mutable_corners() = call.request.corners();
  *exact.mutable_start_tangent() = call.request.start_tangent();
  *exact.mutable_end_tangent() = call.request.end_tangent();
  exact.set_closure(call.request.closure());
  std::vector<const curve::Curve*> curves;
  std::vector<document::BadShape> bad;
  for (const Shape* shape : shapes) {
    curves.push_back(document::AsCurve(shape->geometry));
    if (curves.back() != nullptr) continue;
    v1::Report unused;
    Warnings warnings;
    absl::StatusOr<Verified> fair =
        FitFair({exact, call.limits, call.document().unit, shape->geometry,
                 unused, warnings});
    if (!fair.ok()) {
      bad.push_back(
          {shape->name, Within(document::Describe(*shape), fair.status())});
      if (!document::IsFaultOfShape(fair.status())) return bad.back().error;
      continue;
    }
    call.Warn(warnings, document::Describe(*shape));
    call.Warn(fair->measures().flaws, document::Describe(*shape));
    curves.back() =
        document::AsCurve(fitted.emplace_back(*std::move(fair)).geometry());
  }
  RETURN_IF_ERROR(document::ErrorListing(bad));
  return curves;
}

// Returns the point, if the shape is only that, however often it is listed.
std::optional<Vec3> PointOf(const Shape& shape) {
  const auto* knots = std::get_if<curve::Knots>(&shape.geometry);
  if (knots == nullptr || knots->points.empty() ||
      Box::Around(knots->points).Size() > 0)
    return std::nullopt;
  return knots->points[0];
}

// Replaces the shapes with one surface through them.
absl::Status FitToCurves(FitCall& call, const Shapes& shapes) {
  const v1::PatchOptions& wire = call.request.patches();
  fit::LoftOptions options = {
      .interpolation =
          wire::FindCore<patch::Interpolation>(wire.interpolation()),
      .tolerance = ToleranceOf(call.request),
      .most_faces = call.limits.faces,
      .caps = wire.caps()};
  Shapes sections = shapes;
  for (int end = 0;
       end < 2 && !wire.has_coons() && !wire.has_fill() && !sections.empty();
       ++end) {
    const auto place = end == 0 ? sections.begin() : sections.end() - 1;
    options.tips[end] = PointOf(**place);
    if (options.tips[end]) sections.erase(place);
  }
  std::deque<Verified> fitted;
  ASSIGN_OR_RETURN(const fit::Curves curves, AsCurves(call, sections, fitted));
  const bool is_guessed =
      wire.source_case() == v1::PatchOptions::SOURCE_NOT_SET && !wire.caps() &&
      sections.size() == shapes.size();
  const bool coons = wire.has_coons() || (is_guessed && shapes.size() == 4);
  const bool fill =
      wire.has_fill() || (is_guessed && !coons && fit::LookLikeHole(curves));
  if ((coons || fill) &&
      options.interpolation.value_or(patch::Interpolation::kSpline) !=
          patch::Interpolation::kSpline)
    return Error(kInvalidField,
                 "`patches.interpolation` does not apply to a Coons patch or a "
                 "fill; to pass "
                 "through the curves as sections, use `patches.loft`");
  Warnings warnings;
  ASSIGN_OR_RETURN(
      Verified sheet,
      coons  ? fit::CoonsBetween(curves, options.tolerance, call.limits.faces)
      : fill ? fit::FillBetween(curves, options.tolerance, call.limits.faces)
             : fit::LoftThrough(curves, options, warnings));
  call.Warn(warnings);
  call.Deliver(shapes, coons ? "coons" : (fill ? "fill" : "loft"),
               std::move(sheet));
  return absl::OkStatus();
}

absl::StatusOr<Verified> ConvertTriangles(const FitJob& job) {
  const surface::NetSurface& triangles = *document::AsTriangles(job.input);
  const bool extended = job.request.patches().extend();
  ASSIGN_OR_RETURN(patch::PatchSurface patches,
                   edit::TrianglesAsPatches(triangles, extended));
  return check::Verify(std::move(patches),
                       check::SameSurface{triangles, extended});
}

}  // namespace

absl::Status FitPatches(FitCall& call) {
  const v1::PatchOptions& options = call.request.patches();
  RETURN_IF_ERROR(
      wire::CheckEnum(v1::Interpolation_IsValid(options.interpolation()),
                      options.interpolation(), "interpolation"));
  ASSIGN_OR_RETURN(const Shapes chosen,
                   call.Select([](const document::Geometry&) { return true; }));
  if (options.extend() ||
      std::ranges::none_of(chosen, wire::IsNoSurface, &Shape::geometry)) {
    ASSIGN_OR_RETURN(
        const Shapes triangles,
        call.Select(document::IsOfTriangles,
                    "only triangles are converted to patches, or extended"));
    return call.FitEach(triangles, ConvertTriangles);
  }
  ASSIGN_OR_RETURN(const Shapes shapes,
                   call.Select(wire::IsNoSurface, "it is a surface already"));
  const bool curves =
      options.has_coons() || options.has_loft() || options.has_fill() ||
      (options.source_case() == v1::PatchOptions::SOURCE_NOT_SET &&
       shapes.size() > 1);
  if (options.caps() && (!curves || options.has_coons() || options.has_fill()))
    return Error(kInvalidField,
                 "`patches.caps` applies to a loft of several sections");
  return curves ? FitToCurves(call, shapes) : call.FitEach(shapes, FitToPoints);
}

}  // namespace batten::verbs
