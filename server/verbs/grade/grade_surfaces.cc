#include <utility>

#include "core/grade/last.h"
#include "core/measure/surface_extent.h"
#include "server/verbs/surface_verbs.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_steps.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using document::Shape;

namespace {

absl::Status CheckSurfaceSteps(const v1::GradeRequest& request) {
  const v1::StepGrade& steps = request.steps();
  if (!request.has_steps())
    return Error(kInvalidField,
                 "a surface grades by steps: give `steps.length_step`, "
                 "`steps.width_step` or `steps.depth_step`");
  if (steps.has_heel_step() || !steps.length_axis().empty() ||
      !steps.fittings().empty() || !steps.groups().empty() ||
      steps.pair() != v1::FOOT_UNSPECIFIED || request.keep_holes() ||
      request.allowance() != 0 || request.arcs() || steps.has_last_length() ||
      !request.allowances().empty() || request.seams())
    return Error(
        kInvalidField,
        "heel_step, axis, fittings, groups, pair, keep_holes, last_length, "
        "allowances, seams and arcs apply to curves, and this is a surface");
  if (steps.has_ball() && !steps.has_girth_step())
    return Error(kInvalidField, "`steps.ball` needs `steps.girth_step`");
  return absl::OkStatus();
}

void AddSize(const grade::GradedBody& body, const std::string& size,
             document::Document& document, v1::GradeResponse& response) {
  for (const Shape& graded : body.shapes) {
    Shape& shape = document.shapes.emplace_back(graded);
    shape.size = size;
    shape.name += "_" + size;
    wire::WriteReport(shape, response.add_reports());
    const Vec3 extent = document::BoundsOf(shape.geometry).Extent();
    v1::GradedSize* row = response.add_sizes();
    row->set_size(size);
    row->set_shape(shape.name);
    row->set_length(extent.x);
    row->set_width(extent.y);
    row->set_depth(extent.z);
    row->set_area(measure::Area(*document::AsSurface(shape.geometry)));
    if (body.shapes.size() > 1) continue;
    row->set_target_length(body.target.x);
    row->set_target_width(body.target.y);
    row->set_target_depth(body.target.z);
  }
}

absl::StatusOr<grade::GirthSteps> GirthStepsOf(const v1::StepGrade& wire) {
  RETURN_IF_ERROR(wire::CheckFinite(wire.girth_step(), "girth_step"));
  grade::GirthSteps steps = {
      .girth = wire.girth_step(),
      .has_width_step = wire.has_width_step() || wire.has_width_percent(),
      .has_depth_step = wire.depth_step() != 0 || wire.hold_depth()};
  if (wire.kind() == v1::GRADE_KIND_PROPORTIONAL ||
      (steps.has_width_step && steps.has_depth_step))
    return Error(kInvalidField,
                 "`steps.girth_step` needs the width or the depth to be free, "
                 "so it does not go with a "
                 "proportional grade, or with both `steps.width_step` and "
                 "`steps.depth_step`");
  if (wire.has_ball()) {
    ASSIGN_OR_RETURN(steps.ball, wire::FromWire(wire.ball(), "ball"));
  }
  return steps;
}

absl::Status GradeLast(const std::vector<Shape>& surfaces,
                       const v1::StepGrade& wire, const grade::Steps& steps,
                       double origin, const std::vector<std::string>& sizes,
                       const common::Limits& limits,
                       document::Document& document,
                       v1::GradeResponse& response) {
  ASSIGN_OR_RETURN(const grade::GirthSteps girth, GirthStepsOf(wire));
  if (surfaces.size() > 1)
    return Error(kInvalidField,
                 "there are {}, and a last is one; name it with `shapes`",
                 Count(surfaces.size(), "surface"));
  ASSIGN_OR_RETURN(const grade::Last last,
                   wire::ForShape(surfaces[0], response.mutable_warnings(),
                                  [&](Warnings& warnings) {
                                    return grade::Last::Create(
                                        surfaces[0], steps, girth,
                                        limits.points, warnings);
                                  }));
  for (const std::string& size : sizes) {
    ASSIGN_OR_RETURN(const double number, grade::NumberOfSize(size));
    const absl::StatusOr<grade::GradedLast> graded =
        last.Graded(number - origin, limits.faces / sizes.size());
    RETURN_IF_ERROR(Within("size " + Quote(size), graded.status()));
    AddSize(graded->body, size, document, response);
    v1::GradedSize& row = *response.mutable_sizes()->rbegin();
    row.set_girth(graded->girth);
    row.set_target_girth(graded->target_girth);
    wire::Append(graded->ball.normal, 3, row.mutable_ball()->mutable_normal());
    row.mutable_ball()->set_offset(graded->ball.offset);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status GradeSurfaces(const v1::GradeRequest& request,
                           const common::Limits& limits,
                           document::Document& document,
                           v1::GradeResponse& response) {
  RETURN_IF_ERROR(CheckSurfaceSteps(request));
  v1::StepGrade wire = request.steps();
  if (wire.system() == v1::SIZE_SYSTEM_UNSPECIFIED) {
    wire.set_length_step(wire.length_step());
    if (wire.kind() != v1::GRADE_KIND_PROPORTIONAL)
      wire.set_width_step(wire.width_step());
  }
  ASSIGN_OR_RETURN(const grade::Steps steps,
                   wire::FromWire(wire, document.unit));
  const std::string base =
      request.base().empty() ? document.sample_size : request.base();
  if (base.empty())
    return Error(kInvalidField,
                 "`base` is not set; say which size the shapes are");
  ASSIGN_OR_RETURN(const double origin, grade::NumberOfSize(base));
  ASSIGN_OR_RETURN(
      const std::vector<std::string> sizes,
      grade::ExpandSizes({request.sizes().begin(), request.sizes().end()},
                         wire::RangeStep(wire), limits.sizes));
  ASSIGN_OR_RETURN(const std::vector<Shape*> chosen,
                   wire::SelectSurfaces(document, request.shapes(),
                                        response.mutable_warnings()));
  std::vector<Shape> surfaces;
  document::Replacements gone;
  double faces = 0;
  for (const Shape* shape : chosen) {
    gone[shape] = {};
    if (!shape->size.empty() && shape->size != base) continue;
    surfaces.emplace_back(*shape).name = document::BaseName(*shape);
    faces += document::AsSurface(shape->geometry)->face_count();
    if (const auto* sheets = std::get_if<nurbs::NurbsSurface>(&shape->geometry);
        sheets != nullptr && !sheets->data().pinned.empty())
      response.add_warnings(
          fmt::format("shape {} has pinned edges; any trimmed faces that they "
                      "touch are not graded with it",
                      Quote(shape->name)));
  }
  if (surfaces.empty())
    return Error(kUnknownSize,
                 "the base size is {}, but the surfaces are in others",
                 Quote(base));
  if (surfaces.size() < chosen.size())
    response.add_warnings(fmt::format(
        "this is a nest already; only its size {} was used", Quote(base)));
  RETURN_IF_ERROR(surface::CheckFaceCount(
      faces * static_cast<double>(sizes.size()), limits.faces));
  document = document::Replace(std::move(document), std::move(gone));
  document.sample_size = base;
  if (wire.has_girth_step())
    return GradeLast(surfaces, request.steps(), steps, origin, sizes, limits,
                     document, response);
  for (const std::string& size : sizes) {
    ASSIGN_OR_RETURN(const double number, grade::NumberOfSize(size));
    const absl::StatusOr<grade::GradedBody> body = grade::GradeBody(
        surfaces, steps, number - origin, limits.faces / sizes.size());
    RETURN_IF_ERROR(Within("size " + Quote(size), body.status()));
    AddSize(*body, size, document, response);
  }
  return absl::OkStatus();
}

}  // namespace batten::verbs
