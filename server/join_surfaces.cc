#include <utility>

#include "core/patch/patch_join.h"
#include "server/surface_verbs.h"
#include "server/wire_document.h"
#include "server/wire_surfaces.h"

namespace batten {
namespace {

absl::StatusOr<EdgeChoice> ReadEdgeChoice(const v1::EdgeChoice& wire) {
  RETURN_IF_ERROR(
      CheckEnum(v1::Side_IsValid(wire.side()), wire.side(), "side"));
  EdgeChoice choice;
  if (wire.has_sheet()) choice.sheet = ReadIndex(wire.sheet());
  if (wire.side() != v1::SIDE_UNSPECIFIED)
    choice.side = wire.side() - v1::SIDE_U0;
  return choice;
}

absl::StatusOr<SheetJoinOptions> SheetOptionsOf(
    const v1::JoinRequest& request) {
  if (request.bridge() || request.smoothness() == v1::SMOOTHNESS_G2)
    return Error(kInvalidField,
                 "surfaces join with slopes or at a crease; a bridge and G2 "
                 "are for curves");
  RETURN_IF_ERROR(CheckEnum(v1::End_IsValid(request.smooth_end()),
                            request.smooth_end(), "smooth_end"));
  SheetJoinOptions options;
  if (request.smoothness() == v1::SMOOTHNESS_G0)
    options.kind = JoinKind::kCrease;
  if (request.smooth_end() != v1::END_UNSPECIFIED)
    options.kind = request.smooth_end() == v1::END_START
                       ? JoinKind::kSmoothAtStart
                       : JoinKind::kSmoothAtEnd;
  ASSIGN_OR_RETURN(options.first, ReadEdgeChoice(request.first_edge()));
  ASSIGN_OR_RETURN(options.second, ReadEdgeChoice(request.second_edge()));
  ASSIGN_OR_RETURN(options.reach,
                   ReadPositive(request.has_reach(), request.reach(), "reach"));
  return options;
}

}  // namespace

absl::Status JoinSurfaces(const v1::JoinRequest& request, Document& document,
                          v1::JoinResponse& response) {
  ASSIGN_OR_RETURN(const SheetJoinOptions options, SheetOptionsOf(request));
  ASSIGN_OR_RETURN(
      std::vector<Shape*> shapes,
      SelectSurfaces(document, request.shapes(), response.mutable_warnings()));
  if (shapes.size() > 2)
    return Error(kInvalidField,
                 "shapes come to {}; name two to join, or one to join to "
                 "itself (--shape)",
                 Count(shapes.size(), "surface"));
  if (!request.shapes().empty() && shapes[0]->name != request.shapes(0))
    std::swap(shapes[0], shapes.back());
  const auto& first = std::get<PatchSurface>(shapes[0]->geometry);
  const PatchSurface* second =
      shapes.size() == 2 ? &std::get<PatchSurface>(shapes[1]->geometry)
                         : nullptr;
  ASSIGN_OR_RETURN(JoinedSheets joined, JoinSheets(first, second, options));
  const Shape whole = shapes[0]->With(joined.whole);
  v1::Report* report = response.add_reports();
  WriteReport(whole, report);
  WriteDeviation(joined.whole, joined.moved, report->mutable_deviation());
  if (request.separate() && second != nullptr) {
    ASSIGN_OR_RETURN(shapes[1]->geometry,
                     SheetsFrom(joined.whole, first.sheet_count()));
  } else {
    Replacements replacements = {{shapes.back(), {}}};
    replacements[shapes[0]] = {whole};
    document = Replace(std::move(document), std::move(replacements));
  }
  return absl::OkStatus();
}

}  // namespace batten
