#include <utility>

#include "batten/v1/fit.pb.h"
#include "core/curve/fair_fit.h"
#include "core/measure/continuity.h"
#include "server/handlers.h"
#include "server/wire_curves.h"
#include "server/wire_document.h"

namespace batten {
namespace {

// The knots as the request amends them.
absl::StatusOr<Knots> Amend(Knots knots, const v1::FitRequest& request) {
  if (knots.points.empty()) return knots;
  if (request.closure() != v1::CLOSURE_UNSPECIFIED)
    knots.closed = request.closure() == v1::CLOSURE_CLOSED;
  for (int i = 0; i < request.corners_size(); ++i) {
    if (request.corners(i) >= knots.points.size()) {
      return Error(kInvalidField,
                   "corners[{}] is {}, but there are {}, counted from 0", i,
                   request.corners(i), Count(knots.size(), "knot"));
    }
    knots.marks[static_cast<int>(request.corners(i))].corner = true;
  }
  ASSIGN_OR_RETURN(
      const std::optional<Vec3> start,
      ReadDirection(request.start_tangent(), knots.dimension, "start_tangent"));
  ASSIGN_OR_RETURN(
      const std::optional<Vec3> end,
      ReadDirection(request.end_tangent(), knots.dimension, "end_tangent"));
  if (knots.closed && start && end && AngleBetween(*start, *end) > kCornerAngle)
    knots.marks[0].corner = true;
  if (end) {
    KnotMark& mark = knots.marks[knots.closed ? 0 : knots.size() - 1];
    mark.arriving = end;
    if (!mark.corner) mark.leaving = end;
  }
  if (start) {
    KnotMark& mark = knots.marks[0];
    mark.leaving = start;
    if (!mark.corner) mark.arriving = start;
  }
  return knots;
}

// Measures a fair curve against what its method promises.
absl::Status CheckFair(const FairCurve& curve, const Continuity& continuity) {
  if (continuity.overall() == Smoothness::kG2) return absl::OkStatus();
  const Box hull = Hull(curve);
  for (int knot = curve.closed() ? 0 : 1; knot < curve.span_count(); ++knot) {
    if (curve.knots().Mark(knot).Breaks()) continue;
    const Joint joint = MeasureJoint(curve, knot, hull);
    if (joint.smoothness != Smoothness::kG2) {
      return Error(kSelfCheckFailed,
                   "the curvature jumps by {:.2g} of itself at knot {}",
                   joint.relative_curvature_jump, knot);
    }
  }
  return absl::OkStatus();
}

absl::Status FitShape(const v1::FitRequest& request, Shape& shape,
                      v1::Report& report, Warnings& warnings) {
  const auto* earlier = std::get_if<FairCurve>(&shape.geometry);
  ASSIGN_OR_RETURN(
      const FairOptions options,
      FromWire(request.fair(),
               earlier != nullptr ? earlier->options() : FairOptions()));
  ASSIGN_OR_RETURN(Knots knots, Amend(*KnotsOf(shape.geometry), request));
  ASSIGN_OR_RETURN(FairFit fit,
                   FitFairCurve(std::move(knots), options, warnings));

  const FairCurve& curve = fit.curve;
  const Continuity continuity = MeasureContinuity(curve);
  RETURN_IF_ERROR(CheckFair(curve, continuity));
  Deviation deviation;
  for (int i = 0; i < curve.knots().size(); ++i)
    deviation.Include(
        {Distance(PointAt(curve, i), curve.knots().points[i]), 1.0 * i});
  report.set_shape(shape.name);
  report.set_pieces(curve.span_count());
  WriteDeviation(curve, deviation, report.mutable_deviation());
  WriteContinuity(curve, continuity, report.mutable_continuity());
  report.set_newton_steps(fit.effort.newton_steps);
  report.set_sweeps(fit.effort.sweeps);
  shape.geometry = std::move(fit.curve);
  return absl::OkStatus();
}

}  // namespace

absl::Status HandleFit(const v1::FitRequest& request, const Limits& limits,
                       v1::FitResponse& response) {
  RETURN_IF_ERROR(CheckEnum(v1::Closure_IsValid(request.closure()),
                            request.closure(), "closure"));
  if (request.has_tolerance())
    RETURN_IF_ERROR(CheckPositive(request.tolerance(), "tolerance"));
  ASSIGN_OR_RETURN(Document document, FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(const std::vector<Shape*> shapes,
                   Select(document, request.shapes()));
  for (Shape* shape : shapes) {
    Warnings warnings;
    RETURN_IF_ERROR(
        Within(Describe(*shape),
               FitShape(request, *shape, *response.add_reports(), warnings)));
    AppendWarnings(warnings, Describe(*shape), response.mutable_warnings());
  }
  ToWire(document, response.mutable_document());
  return absl::OkStatus();
}

}  // namespace batten
