#include "core/edit/join.h"

#include <utility>

#include "batten/v1/edit.pb.h"
#include "core/measure/deviation.h"
#include "core/measure/projection.h"
#include "server/verbs/handlers.h"
#include "server/verbs/surface_verbs.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_enums.h"

namespace batten::verbs {

using edit::JoinOptions;

namespace {

absl::StatusOr<JoinOptions> OptionsOf(const v1::JoinRequest& request) {
  RETURN_IF_ERROR(wire::CheckEnum(v1::Smoothness_IsValid(request.continuity()),
                                  request.continuity(), "continuity"));
  JoinOptions options = {.bridge = request.bridge()};
  if (request.continuity() != v1::SMOOTHNESS_UNSPECIFIED)
    options.smoothness =
        wire::ToCore<measure::Smoothness>(request.continuity());
  if (request.has_reach()) options.reach = request.reach();
  return options;
}

}  // namespace

absl::Status HandleJoin(const v1::JoinRequest& request,
                        const common::Limits& limits,
                        v1::JoinResponse& response) {
  ASSIGN_OR_RETURN(const JoinOptions options, OptionsOf(request));
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  if (wire::ChoosesSurface(document, request.shapes()) ||
      request.has_first_edge() || request.has_second_edge() ||
      request.smooth_end() != v1::END_UNSPECIFIED) {
    RETURN_IF_ERROR(JoinSurfaces(request, limits, document, response));
    wire::ToWire(document, response.mutable_document());
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(std::vector<document::Shape*> shapes,
                   wire::SelectCurves(document, request.shapes(),
                                      response.mutable_warnings()));
  if (shapes.size() != 2)
    return Error(kInvalidField,
                 "shapes come to {}; name exactly two to join, with `shapes`",
                 Count(shapes.size(), "curve"));
  if (!request.shapes().empty() && shapes[0]->name != request.shapes(0))
    std::swap(shapes[0], shapes[1]);
  ASSIGN_OR_RETURN(
      edit::Joined joined,
      edit::Join(shapes[0]->geometry, shapes[1]->geometry, options));

  const document::Shape whole = shapes[0]->With(std::move(joined.whole));
  const curve::Curve& curve = *document::AsCurve(whole.geometry);
  if (measure::MeasureJoint(curve, static_cast<int>(joined.joint),
                            curve::Hull(curve))
          .smoothness < options.smoothness) {
    return Error(kNoSolution,
                 "the first curve ends in a cusp, or the reach is too short "
                 "for the gap, so the joint cannot be G{}",
                 static_cast<int>(options.smoothness));
  }
  v1::Report* report = response.add_reports();
  wire::WriteReport(whole, report);
  if (!options.bridge) {
    const curve::Curve& second = *document::AsCurve(joined.second);
    const curve::CurveDeviation moved = measure::DeviationBetween(
        second, *document::AsCurve(shapes[1]->geometry));
    wire::WriteDeviation(
        curve,
        {moved.distance, measure::CurveProjector(curve)
                             .Nearest(curve::PointAt(second, moved.t))
                             .place.t()},
        report->mutable_deviation());
  }
  document::Replacements replacements = {{shapes[0], {whole}}, {shapes[1], {}}};
  if (request.separate()) {
    replacements = {{shapes[1], {shapes[1]->With(std::move(joined.second))}}};
    report->clear_control_points();
  }
  wire::ToWire(document::Replace(std::move(document), std::move(replacements)),
               response.mutable_document());
  return absl::OkStatus();
}

}  // namespace batten::verbs
