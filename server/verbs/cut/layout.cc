#include "core/cut/layout/layout.h"

#include <utility>

#include "batten/v1/layout.pb.h"
#include "server/verbs/handlers.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_reports.h"

namespace batten::verbs {

using document::Shape;

namespace {

absl::StatusOr<cut::LayoutJob> LayoutJobOf(const v1::LayoutRequest& request) {
  constexpr double kMostEffort = 20;
  cut::LayoutJob job = {request.width(), request.spacing(), request.nap(),
                        request.unfold()};
  if (!(job.width >= kSmallestLength) || !InRange(job.width))
    return Error(kInvalidField,
                 "`width` is {}; give the cloth's, which is positive",
                 job.width);
  if (!(job.spacing >= 0 && job.spacing <= job.width))
    return Error(kInvalidField, "spacing is {}; it must be from 0 to the width",
                 job.spacing);
  job.effort = request.has_effort() ? request.effort() : 1;
  if (!(job.effort >= 0 && job.effort <= kMostEffort))
    return Error(kInvalidField, "effort is {}; it must be from 0 to {}",
                 job.effort, kMostEffort);
  for (const v1::PieceQuantity& each : request.quantities()) {
    if (each.piece().empty() && each.mirrored() > 0)
      return Error(kInvalidField, "a number of garments has no mirrored ones");
    job.quantities.push_back(
        {each.piece(), each.size(), each.as_drawn(), each.mirrored()});
  }
  return job;
}

absl::StatusOr<std::vector<Shape>> ShapesToPlace(
    const v1::LayoutRequest& request, document::Document& document) {
  ASSIGN_OR_RETURN(const std::vector<Shape*> chosen,
                   wire::Select(document, request.shapes()));
  for (const std::string& size : request.sizes()) {
    if (std::ranges::count(chosen, size, &Shape::size) == 0)
      return Error(kUnknownSize, "`sizes` names {}, and no shape has that size",
                   Quote(size));
  }
  std::vector<Shape> shapes;
  for (Shape* shape : chosen) {
    if (document::IsSurfaceOrMesh(shape->geometry))
      return Error(kWrongShapeType, "{} is a surface",
                   document::Describe(*shape));
    shapes.push_back(std::move(*shape));
  }
  return shapes;
}

}  // namespace

absl::Status HandleLayout(const v1::LayoutRequest& request,
                          const common::Limits& limits,
                          v1::LayoutResponse& response) {
  ASSIGN_OR_RETURN(cut::LayoutJob job, LayoutJobOf(request));
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  job.unit = document.unit;
  job.most_points = limits.points;
  job.sizes.assign(request.sizes().begin(), request.sizes().end());
  ASSIGN_OR_RETURN(std::vector<Shape> shapes, ShapesToPlace(request, document));

  Warnings warnings;
  std::vector<document::BadShape> bad;
  ASSIGN_OR_RETURN(cut::Marker marker,
                   cut::LayOut(std::move(shapes), job, bad, warnings));
  RETURN_IF_ERROR(wire::ReportBadShapes(bad, request.keep_going(),
                                        response.mutable_errors()));

  for (const auto& [piece, source, size, map] : marker.placements) {
    v1::Placement* out = response.add_placements();
    out->set_piece(piece);
    out->set_source(source);
    out->set_size(size);
    out->set_mirrored(map.Determinant() < 0);
    wire::Append(std::array{map.x, map.y, map.origin}, 2,
                 out->mutable_matrix());
  }
  response.set_length(marker.length);
  if (marker.length > 0)
    response.set_efficiency(marker.area / marker.length / job.width);
  document.shapes = std::move(marker.shapes);
  document.rules.reset();
  document.program.clear();
  wire::ToWire(document, response.mutable_document());
  wire::DropRepeats(warnings);
  wire::AppendWarnings(warnings, "", response.mutable_warnings());
  return absl::OkStatus();
}

}  // namespace batten::verbs
