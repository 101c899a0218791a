#include "server/verbs/cut/thicken.h"

#include <utility>

#include "core/cut/thicken.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_reports.h"

namespace batten::verbs {

absl::Status ThickenSurfaces(const v1::OffsetRequest& request,
                             const common::Limits& limits,
                             v1::OffsetResponse& response) {
  if (request.distance() != 0 || request.has_fillet() || request.has_gap() ||
      request.has_mitre_limit() ||
      request.joins() != v1::JOIN_STYLE_UNSPECIFIED ||
      !request.allowances().empty())
    return Error(
        kInvalidField,
        "`thickness` is for surfaces, and goes with no option for curves");
  RETURN_IF_ERROR(wire::CheckPositive(std::abs(request.thickness()),
                                      "the size of `thickness`"));
  cut::Thickness options = {.thickness = request.thickness(),
                            .most_points = limits.points};
  ASSIGN_OR_RETURN(options.tolerance,
                   wire::ReadPositive(request.has_tolerance(),
                                      request.tolerance(), "tolerance"));
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(const std::vector<document::Shape*> shapes,
                   wire::SelectKinds(
                       document, request.shapes(),
                       [](const document::Geometry& geometry) {
                         return document::AsSurface(geometry) != nullptr;
                       },
                       "`thickness` needs a surface, so fit one first",
                       response.mutable_warnings()));
  document::Replacements replacements;
  std::vector<document::BadShape> bad;
  for (const document::Shape* shape : shapes) {
    std::vector<document::Shape>& made = replacements[shape];
    absl::StatusOr<check::Verified> solid =
        cut::Thicken(*document::AsSurface(shape->geometry), options);
    RETURN_IF_ERROR(document::NoteIfBad(
        shape->name, Within(document::Describe(*shape), solid.status()), bad));
    if (!solid.ok()) continue;
    options.most_points -=
        std::min(options.most_points,
                 document::AsMesh(solid->geometry())->vertices().size());
    wire::AppendWarnings(solid->measures().flaws, document::Describe(*shape),
                         response.mutable_warnings());
    v1::Report* report = response.add_reports();
    report->mutable_deviation()->set_distance(
        solid->measures().deviation->distance);
    wire::WriteReport(made.emplace_back(shape->With(std::move(*solid).Take())),
                      report);
  }
  RETURN_IF_ERROR(wire::ReportBadShapes(bad, request.keep_going(),
                                        response.mutable_errors()));
  wire::ToWire(document::Replace(std::move(document), std::move(replacements)),
               response.mutable_document());
  return absl::OkStatus();
}

}  // namespace batten::verbs
