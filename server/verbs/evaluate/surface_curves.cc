#include "core/fit/surface_curves.h"

#include <functional>
#include <utility>

#include "core/base/stop.h"
#include "core/check/polygon.h"
#include "core/mesh/slice.h"
#include "server/verbs/evaluate/surface_sampler.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using common::Limits;
using document::Document;
using document::Shape;

namespace {

std::string NameOfPlane(const measure::Plane& plane, int index) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(plane.normal[axis]) == 1)
      return fmt::format("{}={:.10g}", "xyz"[axis],
                         plane.offset * plane.normal[axis] + 0.0);
  }
  return fmt::format("plane{}", index + 1);
}

using SectionMaker =
    std::function<absl::StatusOr<std::vector<fit::ApproximateSpline>>(
        const measure::Plane&)>;

// A mesh's sections are exact polygons.
SectionMaker MeshSections(const mesh::Mesh& mesh, const Limits& limits) {
  return [&mesh, most = limits.points,
          points = size_t{0}](const measure::Plane& plane) mutable
             -> absl::StatusOr<std::vector<fit::ApproximateSpline>> {
    std::vector<fit::ApproximateSpline> curves;
    for (mesh::Polyline& piece :
         mesh::Slice(mesh, plane.normal, plane.offset)) {
      points += piece.points.size();
      if (points > most)
        return curve::TooManyPoints(static_cast<double>(points), most);
      ASSIGN_OR_RETURN(
          curve::BSpline polygon,
          check::PolygonThrough({3, piece.closed, std::move(piece.points)}));
      curves.push_back({std::move(polygon), {}});
    }
    RETURN_IF_ERROR(CheckStop(mesh.triangle_count()));
    return curves;
  };
}

absl::StatusOr<SectionMaker> SectionsOf(const Shape& shape,
                                        const v1::SurfaceCurves& wanted,
                                        const Limits& limits) {
  if (const mesh::Mesh* mesh = document::AsMesh(shape.geometry))
    return MeshSections(*mesh, limits);
  const surface::Surface& surface = *document::AsSurface(shape.geometry);
  // Both are relative to the surface's size. The default is a micron in a
  // metre. The least is a hundred times the rounding that a section's own
  // points may have.
  constexpr double kDefaultTolerance = 1e-6;
  constexpr double kLeastTolerance = 1e-10;
  const double tolerance = wanted.has_tolerance()
                               ? wanted.tolerance()
                               : kDefaultTolerance * surface.hull().Size();
  RETURN_IF_ERROR(curve::CheckTolerance(tolerance, surface.hull()));
  if (tolerance < kLeastTolerance * surface.hull().Size())
    return Error(kInvalidField,
                 "tolerance is {}; for a section it must be at least {:.2g}",
                 tolerance, kLeastTolerance * surface.hull().Size());
  ASSIGN_OR_RETURN(measure::Slicer slicer,
                   measure::Slicer::Create(surface, limits.points));
  return SectionMaker(
      [slicer = std::move(slicer), tolerance](const measure::Plane& plane) {
        return fit::SectionCurves(slicer, plane, tolerance);
      });
}

absl::Status AddSections(const Shape& shape, const v1::SurfaceCurves& wanted,
                         const Limits& limits, Document& out,
                         v1::EvaluateResponse& response) {
  if (wanted.sections().empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const SectionMaker cut, SectionsOf(shape, wanted, limits));
  for (int i = 0; i < wanted.sections_size(); ++i) {
    ASSIGN_OR_RETURN(
        const measure::Plane plane,
        wire::FromWire(wanted.sections(i), fmt::format("sections[{}]", i)));
    ASSIGN_OR_RETURN(std::vector<fit::ApproximateSpline> curves, cut(plane));
    const std::string name = NameOfPlane(plane, i);
    if (curves.empty())
      wire::AppendWarnings({name + " does not cut it"},
                           document::Describe(shape),
                           response.mutable_warnings());
    std::vector<document::Geometry> pieces;
    for (fit::ApproximateSpline& curve : curves)
      pieces.emplace_back(std::move(curve.spline));
    Shape named = shape.With({});
    named.name += "_" + name;
    for (size_t k = 0; Shape & piece : named.WithEach(std::move(pieces))) {
      v1::Report* report = response.add_reports();
      wire::WriteReport(piece, report);
      wire::WriteDeviation(*document::AsCurve(piece.geometry),
                           curves[k++].deviation, report->mutable_deviation());
      out.shapes.push_back(std::move(piece));
    }
  }
  return absl::OkStatus();
}

absl::Status AddIsoCurves(const Shape& shape,
                          const v1::EvaluateRequest& request,
                          const Limits& limits, Document& out,
                          v1::EvaluateResponse& response) {
  size_t spans = 0;
  for (int axis = 0; axis < 2; ++axis) {
    for (const double at :
         axis == 0 ? request.curves().u() : request.curves().v()) {
      RETURN_IF_ERROR(CheckStop(256));
      if (document::AsMesh(shape.geometry) != nullptr)
        return Error(kWrongShapeType,
                     "a mesh has no u or v; cut it with a plane");
      RETURN_IF_ERROR(
          wire::CheckFinite(at, axis == 0 ? "curves.u" : "curves.v"));
      ASSIGN_OR_RETURN(
          curve::BSpline curve,
          fit::IsoCurve(*document::AsSurface(shape.geometry),
                        wire::ReadIndex(request.sheet()), axis, at));
      spans += curve.data().points.size();
      if (spans > limits.points)
        return curve::TooManyPoints(static_cast<double>(spans), limits.points);
      Shape& made = out.shapes.emplace_back(shape.With(std::move(curve)));
      made.name += fmt::format("_{}={:.10g}", "uv"[axis], at);
      wire::WriteReport(made, response.add_reports());
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status AddSurfaceCurves(const std::vector<Shape*>& surfaces,
                              document::Unit unit,
                              const v1::EvaluateRequest& request,
                              const Limits& limits,
                              v1::EvaluateResponse& response) {
  if (!request.quantities().empty())
    return Error(kInvalidField,
                 "quantities do not go with curves; evaluate those in turn");
  Document out = {.unit = unit};
  for (const Shape* shape : surfaces) {
    RETURN_IF_ERROR(
        Within(document::Describe(*shape),
               AddSections(*shape, request.curves(), limits, out, response)));
    RETURN_IF_ERROR(
        Within(document::Describe(*shape),
               AddIsoCurves(*shape, request, limits, out, response)));
  }
  if (out.shapes.empty()) {
    const Box box = document::BoundsOf(surfaces[0]->geometry);
    return Error(kNoSolution,
                 "no plane cuts {}, which lies from ({:.6g}, {:.6g}, {:.6g}) "
                 "to ({:.6g}, {:.6g}, {:.6g})",
                 document::Describe(*surfaces[0]), box.min.x, box.min.y,
                 box.min.z, box.max.x, box.max.y, box.max.z);
  }
  wire::ToWire(out, response.mutable_document());
  return absl::OkStatus();
}

}  // namespace batten::verbs
