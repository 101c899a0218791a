#include "batten/v1/inspect.pb.h"
#include "core/math/tolerances.h"
#include "core/measure/arc_length.h"
#include "core/measure/bending.h"
#include "core/measure/continuity.h"
#include "core/measure/crossings.h"
#include "core/measure/curvature_graph.h"
#include "core/measure/extent.h"
#include "core/measure/surface_extent.h"
#include "core/measure/volume.h"
#include "core/mesh/measures.h"
#include "core/mesh/topology.h"
#include "server/verbs/handlers.h"
#include "server/verbs/inspect/inspect_floating.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using document::Shape;

namespace {

constexpr size_t kMostCrossings = 1000;

void ToWire(const measure::CurvatureGraph& graph, v1::LogCurvatureGraph* out) {
  for (const measure::CurvatureGraph::Sample& sample : graph.samples) {
    out->add_arc_lengths(sample.length);
    out->add_log_radii(sample.log_radius);
    out->add_log_rates(sample.log_rate);
  }
  if (graph.slope) out->set_alpha(*graph.slope);
  out->set_scatter(graph.scatter);
}

void MeasureCurve(const curve::Curve& curve, v1::CurveMeasures& out,
                  Warnings& warnings) {
  out.set_spans(curve.span_count());
  out.set_length(measure::ArcLength(curve).total());
  if (curve.closed()) {
    const Vec3 area = measure::VectorArea(curve);
    out.set_area(Norm(area));
    if (curve.dimension() == 2) out.set_clockwise(area.z < 0);
  }
  if (const std::optional<measure::TightestBend> bend =
          measure::SmallestRadius(curve)) {
    if (bend->radius < kNegligibleLength * out.length())
      warnings.push_back(
          fmt::format("there is a cusp at t = {:.6g}, so the measures of "
                      "bending mean little",
                      bend->t));
    out.set_smallest_radius(bend->radius);
    wire::WriteLocation(curve, bend->t, out.mutable_tightest());
  }
  for (const double t : measure::Inflections(curve))
    wire::WriteLocation(curve, t, out.add_inflections());
  for (const double t : measure::CurvatureExtrema(curve))
    wire::WriteLocation(curve, t, out.add_curvature_extrema());
  for (const measure::Crossing& crossing :
       measure::SelfCrossings(curve, kMostCrossings)) {
    v1::Crossing* wire = out.add_crossings();
    wire->set_first_parameter(crossing.first_t);
    wire->set_second_parameter(crossing.second_t);
    wire::Append(crossing.point, curve.dimension(), wire->mutable_point());
  }
  if (out.crossings_size() >= static_cast<int>(kMostCrossings)) {
    warnings.push_back(
        fmt::format("the search for crossings stopped at {}", kMostCrossings));
  }
  ToWire(measure::MeasureCurvatureGraph(curve),
         out.mutable_log_curvature_graph());
  out.set_bending_energy(measure::BendingEnergy(curve));
  wire::WriteContinuity(curve, measure::MeasureContinuity(curve),
                        out.mutable_continuity());
}

void MeasureSurface(const surface::Surface& surface,
                    std::optional<double> waterline, v1::SurfaceMeasures& out) {
  out.set_sheets(surface.sheet_count());
  out.set_faces(surface.face_count());
  out.set_area(measure::Area(surface));
  wire::WriteSeams(surface, out.mutable_seams());
  if (!waterline && !surface.closed()) return;
  const measure::Solid solid = measure::Enclosed(surface, waterline);
  out.set_volume(solid.volume);
  if (solid.volume > 0) wire::Append(solid.centroid, 3, out.mutable_centroid());
}

void MeasureMesh(const mesh::Mesh& mesh, std::optional<double> waterline,
                 v1::Inspection& shape, Warnings& warnings) {
  const mesh::Topology topology = mesh::FindTopology(mesh);
  shape.set_closed(topology.closed);
  v1::MeshMeasures& out = *shape.mutable_mesh();
  out.set_vertices(mesh.vertices().size());
  out.set_triangles(mesh.triangle_count());
  out.set_parts(topology.parts);
  out.set_boundaries(topology.boundaries);
  if (topology.genus) out.set_genus(*topology.genus);
  out.set_branching_edges(topology.branching_edges);
  out.set_pinched_vertices(topology.pinched_vertices);
  out.set_area(mesh::Area(mesh));
  if (!topology.closed) {
    if (waterline)
      warnings.emplace_back("it is not closed, so it has no volume");
    return;
  }
  const mesh::Bulk bulk = mesh::Enclosed(mesh, waterline.value_or(kInfinity));
  if (bulk.volume < 0) warnings.emplace_back("it is inside out");
  out.set_volume(std::abs(bulk.volume));
  if (bulk.volume != 0) wire::Append(bulk.centroid, 3, out.mutable_centroid());
}

void InspectShape(const Shape& shape, std::optional<double> waterline,
                  v1::Inspection& out, Warnings& warnings) {
  const int dimension = document::DimensionOf(shape.geometry);
  out.set_shape(shape.name);
  out.set_type(std::string(document::TypeName(shape.geometry)));
  out.set_dimension(dimension);
  if (const Box bounds = document::BoundsOf(shape.geometry); !bounds.empty()) {
    wire::Append(bounds.min, dimension, out.mutable_bounds()->mutable_min());
    wire::Append(bounds.max, dimension, out.mutable_bounds()->mutable_max());
  }
  if (const curve::Knots* knots = document::KnotsOf(shape.geometry)) {
    out.set_knots(knots->size());
    out.set_closed(knots->closed);
  }
  if (const std::optional<int> degree = document::DegreeOf(shape.geometry))
    out.set_degree(*degree);
  if (const std::optional<size_t> count =
          document::ControlPointCount(shape.geometry))
    out.set_control_points(*count);
  if (const curve::Curve* curve = document::AsCurve(shape.geometry)) {
    out.set_closed(curve->closed());
    MeasureCurve(*curve, *out.mutable_curve(), warnings);
  }
  if (const surface::Surface* surface = document::AsSurface(shape.geometry)) {
    out.set_closed(surface->closed());
    MeasureSurface(*surface, waterline, *out.mutable_surface());
  }
  if (const auto* whole =
          std::get_if<subdivision::SubdivisionSurface>(&shape.geometry)) {
    const mesh::Topology& topology = whole->connectivity().topology();
    out.mutable_surface()->set_genus(*topology.genus);
    out.mutable_surface()->set_parts(topology.parts);
    out.mutable_surface()->set_boundaries(topology.boundaries);
  }
  if (const mesh::Mesh* mesh = document::AsMesh(shape.geometry))
    MeasureMesh(*mesh, waterline, out, warnings);
}

}  // namespace

absl::Status HandleInspect(const v1::InspectRequest& request,
                           const common::Limits& limits,
                           v1::InspectResponse& response) {
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(const std::vector<Shape*> shapes,
                   wire::Select(document, request.shapes()));
  std::optional<double> waterline;
  if (request.has_waterline()) waterline = request.waterline();
  RETURN_IF_ERROR(CheckFloating(request));
  const bool floats = AsksForHydrostatics(request);
  if (floats &&
      std::ranges::none_of(shapes, document::IsSurfaceOrMesh, &Shape::geometry))
    return Error(kWrongShapeType, "a waterline needs a surface");
  response.set_unit(wire::ToWire(document.unit));
  for (const Shape* shape : shapes) {
    Warnings warnings;
    v1::Inspection& out = *response.add_inspections();
    InspectShape(*shape, waterline, out, warnings);
    if (floats && document::IsSurfaceOrMesh(shape->geometry))
      RETURN_IF_ERROR(Within(document::Describe(*shape),
                             InspectFloating(shape->geometry, request,
                                             limits.points, out, warnings)));
    wire::AppendWarnings(warnings, document::Describe(*shape),
                         response.mutable_warnings());
  }
  return absl::OkStatus();
}

}  // namespace batten::verbs
