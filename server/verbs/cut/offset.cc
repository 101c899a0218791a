#include "core/cut/offset.h"

#include <utility>

#include "batten/v1/offset.pb.h"
#include "core/cut/pattern/true_curve.h"
#include "server/verbs/cut/gap.h"
#include "server/verbs/cut/offset_pieces.h"
#include "server/verbs/cut/thicken.h"
#include "server/verbs/handlers.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_reports.h"
#include "server/wire/wire_steps.h"

namespace batten::verbs {

using cut::OffsetJob;
using document::Shape;

namespace {

absl::StatusOr<OffsetJob> JobOf(const v1::OffsetRequest& request,
                                const common::Limits& limits) {
  RETURN_IF_ERROR(wire::CheckFinite(request.distance(), "distance"));
  if (request.distance() == 0 && !request.has_fillet() &&
      request.allowances().empty())
    return Error(kInvalidField,
                 "distance is 0; give a distance, a fillet or both, or for a "
                 "surface a `thickness`");

  OffsetJob job = {.distance = request.distance(),
                   .most_points = limits.points};
  ASSIGN_OR_RETURN(job.options.joins, wire::FromWire(request.joins()));
  if (request.has_mitre_limit())
    job.options.mitre_limit = request.mitre_limit();
  if (!(job.options.mitre_limit >= 1 && job.options.mitre_limit <= 1000))
    return Error(kInvalidField, "mitre_limit is {}; it must be from 1 to 1000",
                 request.mitre_limit());
  ASSIGN_OR_RETURN(job.fillet, wire::ReadPositive(request.has_fillet(),
                                                  request.fillet(), "fillet"));
  ASSIGN_OR_RETURN(job.tolerance,
                   wire::ReadPositive(request.has_tolerance(),
                                      request.tolerance(), "tolerance"));
  return job;
}

}  // namespace

absl::Status HandleOffset(const v1::OffsetRequest& request,
                          const common::Limits& limits,
                          v1::OffsetResponse& response) {
  if (request.has_thickness())
    return ThickenSurfaces(request, limits, response);
  ASSIGN_OR_RETURN(OffsetJob job, JobOf(request, limits));
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(job.gap, ReadGap(request, document.unit));
  Warnings warnings;
  document::Replacements replacements;
  std::vector<document::BadShape> bad;
  RETURN_IF_ERROR(OffsetPieces(request, job, document, replacements, response,
                               bad, warnings));
  ASSIGN_OR_RETURN(std::vector<Shape*> curves,
                   wire::Select(document, request.shapes()));
  if (replacements.empty()) {
    RETURN_IF_ERROR(cut::FitLines(document.shapes));
    ASSIGN_OR_RETURN(curves, wire::SelectCurves(document, request.shapes(),
                                                response.mutable_warnings()));
  }
  std::vector<const Shape*> shapes;
  for (const Shape* shape : curves) {
    if (replacements.contains(shape) || (job.distance == 0 && !job.fillet) ||
        (request.shapes().empty() && !document::IsCut(shape->role)))
      continue;
    if (document::AsCurve(shape->geometry) != nullptr) {
      shapes.push_back(shape);
    } else {
      warnings.push_back(document::Describe(*shape) +
                         " is not a curve, so it was not offset");
    }
  }
  ASSIGN_OR_RETURN(std::vector<cut::Offsets> offsets,
                   cut::OffsetEach(shapes, job, warnings));
  for (size_t i = 0; i < shapes.size(); ++i) {
    if (!offsets[i].error.ok())
      bad.push_back({shapes[i]->name, offsets[i].error});
    else if (offsets[i].profiles.empty() && !offsets[i].absorbed)
      warnings.push_back(document::Describe(*shapes[i]) +
                         " vanished, or merged with another");
    std::vector<Shape>& made = replacements[shapes[i]] = shapes[i]->WithEach(
        {offsets[i].profiles.begin(), offsets[i].profiles.end()});
    for (size_t k = 0; k < made.size(); ++k) {
      made[k].fill.reset();
      v1::Report* report = response.add_reports();
      wire::WriteReport(made[k], report);
      report->mutable_reverse_deviation()->set_distance(offsets[i].reverse[k]);
      if (job.options.joins != region::JoinStyle::kBevel)
        wire::WriteDeviation(offsets[i].profiles[k], offsets[i].deviations[k],
                             report->mutable_deviation());
    }
  }
  RETURN_IF_ERROR(wire::ReportBadShapes(bad, request.keep_going(),
                                        response.mutable_errors()));
  wire::DropRepeats(warnings);
  wire::AppendWarnings(warnings, "", response.mutable_warnings());
  wire::ToWire(document::Replace(std::move(document), std::move(replacements)),
               response.mutable_document());
  return absl::OkStatus();
}

}  // namespace batten::verbs
