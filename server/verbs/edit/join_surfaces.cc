#include "core/edit/join_surfaces.h"

#include <utility>

#include "core/fit/bridge.h"
#include "server/verbs/surface_verbs.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_reports.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using patch::JoinKind;
using patch::SheetJoinOptions;

namespace {

absl::StatusOr<patch::EdgeChoice> ReadEdgeChoice(const v1::EdgeChoice& wire) {
  RETURN_IF_ERROR(
      wire::CheckEnum(v1::Side_IsValid(wire.side()), wire.side(), "side"));
  patch::EdgeChoice choice;
  if (wire.has_sheet()) choice.sheet = wire::ReadIndex(wire.sheet());
  if (wire.side() != v1::SIDE_UNSPECIFIED)
    choice.side = wire.side() - v1::SIDE_U0;
  return choice;
}

absl::StatusOr<SheetJoinOptions> SheetOptionsOf(
    const v1::JoinRequest& request) {
  RETURN_IF_ERROR(wire::CheckEnum(v1::End_IsValid(request.smooth_end()),
                                  request.smooth_end(), "smooth_end"));
  SheetJoinOptions options;
  if (request.continuity() == v1::SMOOTHNESS_G0)
    options.kind = JoinKind::kCrease;
  if (request.smooth_end() != v1::END_UNSPECIFIED)
    options.kind = request.smooth_end() == v1::END_START
                       ? JoinKind::kSmoothAtStart
                       : JoinKind::kSmoothAtEnd;
  ASSIGN_OR_RETURN(options.first, ReadEdgeChoice(request.first_edge()));
  ASSIGN_OR_RETURN(options.second, ReadEdgeChoice(request.second_edge()));
  ASSIGN_OR_RETURN(options.reach, wire::ReadPositive(request.has_reach(),
                                                     request.reach(), "reach"));
  return options;
}

absl::Status AddBridge(const v1::JoinRequest& request,
                       const SheetJoinOptions& sheets,
                       const std::vector<document::Shape*>& shapes,
                       size_t most_faces, document::Document& document,
                       v1::JoinResponse& response) {
  if (request.continuity() == v1::SMOOTHNESS_G2 || request.has_reach() ||
      request.smooth_end() != v1::END_UNSPECIFIED)
    return Error(
        kInvalidField,
        "a bridge between surfaces is G1 or G0 all along, and has no reach");
  ASSIGN_OR_RETURN(
      fit::Bridge bridge,
      fit::BridgeBetween(shapes[0]->geometry,
                         shapes.size() == 2 ? &shapes[1]->geometry : nullptr,
                         {sheets.first, sheets.second,
                          sheets.kind == JoinKind::kCrease, most_faces}));
  v1::Report* report = response.add_reports();
  if (request.separate() || !bridge.whole) {
    wire::WriteMeasures(bridge.alone.geometry(), bridge.alone.measures(),
                        report);
    document.shapes.push_back(
        {.name = "bridge", .geometry = std::move(bridge.alone).Take()});
    wire::WriteReport(document.shapes.back(), report);
    return absl::OkStatus();
  }
  document::Replacements replacements = {{shapes.back(), {}}};
  replacements[shapes[0]] = {shapes[0]->With(*std::move(bridge.whole))};
  wire::WriteReport(replacements[shapes[0]][0], report);
  document = document::Replace(std::move(document), std::move(replacements));
  return absl::OkStatus();
}

}  // namespace

absl::Status JoinSurfaces(const v1::JoinRequest& request,
                          const common::Limits& limits,
                          document::Document& document,
                          v1::JoinResponse& response) {
  ASSIGN_OR_RETURN(std::vector<document::Shape*> shapes,
                   wire::SelectSurfaces(document, request.shapes(),
                                        response.mutable_warnings()));
  if (shapes.size() > 2)
    return Error(kInvalidField,
                 "shapes come to {}; name two to join, or one to join to "
                 "itself, with `shapes`",
                 Count(shapes.size(), "surface"));
  if (!request.shapes().empty() && shapes[0]->name != request.shapes(0))
    std::swap(shapes[0], shapes.back());
  ASSIGN_OR_RETURN(const SheetJoinOptions sheets, SheetOptionsOf(request));
  if (request.bridge())
    return AddBridge(request, sheets, shapes, limits.faces, document, response);
  Warnings warnings;
  ASSIGN_OR_RETURN(
      edit::JoinedSurfaces joined,
      edit::JoinSurfaces(shapes[0]->geometry,
                         shapes.size() == 2 ? &shapes[1]->geometry : nullptr,
                         {sheets, request.continuity() == v1::SMOOTHNESS_G2},
                         warnings));
  wire::AppendWarnings(warnings, "", response.mutable_warnings());
  v1::Report* report = response.add_reports();
  report->set_shape(shapes[0]->name);
  report->set_pieces(joined.both.face_count());
  wire::WriteSeams(joined.both, report->mutable_seams());
  wire::WriteDeviation(joined.both, joined.moved, report->mutable_deviation());
  if (joined.second && (request.separate() || !joined.whole)) {
    shapes[1]->geometry = *std::move(joined.second);
  } else {
    document::Replacements replacements = {{shapes.back(), {}}};
    replacements[shapes[0]] = {shapes[0]->With(*std::move(joined.whole))};
    document = document::Replace(std::move(document), std::move(replacements));
  }
  return absl::OkStatus();
}

}  // namespace batten::verbs
