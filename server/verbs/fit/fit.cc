#include <utility>

#include "core/formats/gcode/gcode_reader.h"
#include "server/verbs/fit/fit_methods.h"
#include "server/verbs/handlers.h"
#include "server/wire/wire_document.h"

namespace batten::verbs {

using document::Geometry;

namespace {

template <ShapeMethod kMethod, bool (*kTakes)(const Geometry&)>
absl::Status EachShape(FitCall& call) {
  ASSIGN_OR_RETURN(const Shapes shapes, call.Select(kTakes));
  return call.FitEach(shapes, kMethod);
}

absl::Status EachMesh(FitCall& call) {
  ASSIGN_OR_RETURN(
      const Shapes shapes,
      call.Select(
          [](const Geometry& geometry) {
            return document::AsMesh(geometry) != nullptr;
          },
          "this method needs a mesh with faces, from OBJ, STL or PLY; "
          "for bare points, make one first in a scanner's software or "
          "MeshLab"));
  return call.FitEach(shapes, FitSubdivision);
}

bool HasKnotsOrIsTriangles(const Geometry& geometry) {
  return HasKnots(geometry) || document::IsOfTriangles(geometry);
}

bool HasKnotsOrIsCurve(const Geometry& geometry) {
  return HasKnots(geometry) || document::AsCurve(geometry) != nullptr;
}

bool HasKnotsOrIsProfile(const Geometry& geometry) {
  return HasKnots(geometry) ||
         std::holds_alternative<profile::Profile>(geometry);
}

bool IsWholeProgram(const FitCall& call) {
  return call.request.shapes().empty() &&
         formats::ProgramIsCurrent(call.document(), call.limits.points);
}

bool AsksForWholeCurve(const FitCall& call) {
  return call.request.aesthetic().has_whole();
}

bool IsNear(const FitCall& call) { return Approximates(call.request); }

// Checks that `approximate`, `fairest` and `continuity` suit the method.
absl::Status CheckManner(const v1::FitRequest& request) {
  RETURN_IF_ERROR(wire::CheckEnum(v1::Smoothness_IsValid(request.continuity()),
                                  request.continuity(), "continuity"));
  const bool is_near = Approximates(request);
  if (!is_near && request.continuity() == v1::SMOOTHNESS_UNSPECIFIED)
    return absl::OkStatus();
  const char* field = request.fairest() ? "`fairest`"
                      : is_near         ? "`approximate`"
                                        : "`continuity`";
  const v1::BSplineOptions& spline = request.bspline();
  const v1::AestheticOptions& aesthetic = request.aesthetic();
  const bool wants_g2 = request.continuity() == v1::SMOOTHNESS_G2;
  if (request.method_case() != v1::FitRequest::METHOD_NOT_SET &&
      !request.has_fair() && !request.has_bspline() && !request.has_aesthetic())
    return Error(kInvalidField,
                 "{} applies to fair, B-spline and aesthetic curves", field);
  if (request.continuity() == v1::SMOOTHNESS_G0)
    return Error(kInvalidField, "`continuity` must be g1 or g2");
  if (is_near && !request.has_tolerance())
    return Error(kInvalidField, "{} needs a `tolerance`", field);
  if ((is_near && (spline.guides() || spline.smoothing() != 0)) ||
      ((is_near || wants_g2) &&
       (aesthetic.guides() || aesthetic.nearest() || aesthetic.has_whole())))
    return Error(kInvalidField,
                 "{} does not go with guides, smoothing, the nearest segment "
                 "or the whole curve",
                 field);
  const unsigned least = wants_g2 || request.fairest() ? 3 : 2;
  if (spline.has_degree() && spline.degree() < least &&
      (request.fairest() || request.continuity() != v1::SMOOTHNESS_UNSPECIFIED))
    return Error(kInvalidField, "degree is {}; {} needs {} or more",
                 spline.degree(), field, least);
  return absl::OkStatus();
}

struct FitMethod {
  v1::FitRequest::MethodCase field;
  absl::Status (*run)(FitCall&);
  bool (*applies)(const FitCall&) = nullptr;  // Null if it always does.
};

// A call takes the first row that has its field of `method`, and that applies.
constexpr auto kFitMethods = std::to_array<FitMethod>({
    {v1::FitRequest::METHOD_NOT_SET, EachShape<FitFair, HasKnotsOrIsCurve>,
     IsNear},
    {v1::FitRequest::METHOD_NOT_SET, EachShape<FitFair, HasKnots>},
    {v1::FitRequest::kFair, EachShape<FitFair, HasKnotsOrIsCurve>, IsNear},
    {v1::FitRequest::kFair, EachShape<FitFair, HasKnots>},
    {v1::FitRequest::kBspline, EachShape<FitBSpline, HasKnotsOrIsCurve>},
    {v1::FitRequest::kAesthetic, AddWholeAesthetic, AsksForWholeCurve},
    {v1::FitRequest::kAesthetic, EachShape<FitAesthetic, HasKnotsOrIsCurve>,
     IsNear},
    {v1::FitRequest::kAesthetic, EachShape<FitAesthetic, HasKnots>},
    {v1::FitRequest::kProfile, EachShape<FitSpans, HasKnotsOrIsProfile>},
    {v1::FitRequest::kArcSpline, EachShape<FitOneArcAPoint, HasKnots>},
    {v1::FitRequest::kBiarcs, EachShape<FitTwoArcsASpan, HasKnots>},
    {v1::FitRequest::kArcs, WeldArcs, IsWholeProgram},
    {v1::FitRequest::kArcs, EachShape<FitFewArcs, HasKnotsOrIsCurve>},
    {v1::FitRequest::kPatches, FitPatches},
    {v1::FitRequest::kLattice, EachShape<FitPlaneLattice, HasKnots>},
    {v1::FitRequest::kSphere, EachShape<FitSphereLattice, HasKnots>},
    {v1::FitRequest::kTriangles,
     EachShape<FitTriangles, HasKnotsOrIsTriangles>},
    {v1::FitRequest::kSubdivision, EachMesh},
    {v1::FitRequest::kHull, FitHulls},
});

absl::Status RunMethod(FitCall& call) {
  for (const FitMethod& method : kFitMethods) {
    if (method.field == call.request.method_case() &&
        (method.applies == nullptr || method.applies(call)))
      return method.run(call);
  }
  return Error(kSelfCheckFailed, "no method of fitting has field number {}",
               static_cast<int>(call.request.method_case()));
}

}  // namespace

absl::Status HandleFit(const v1::FitRequest& request,
                       const common::Limits& limits,
                       v1::FitResponse& response) {
  RETURN_IF_ERROR(wire::CheckEnum(v1::Closure_IsValid(request.closure()),
                                  request.closure(), "closure"));
  if (request.has_tolerance())
    RETURN_IF_ERROR(wire::CheckPositive(request.tolerance(), "tolerance"));
  RETURN_IF_ERROR(CheckManner(request));
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  FitCall call(request, limits, std::move(document), response);
  RETURN_IF_ERROR(RunMethod(call));
  return call.Finish();
}

}  // namespace batten::verbs
