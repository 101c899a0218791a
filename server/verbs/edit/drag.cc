#include <utility>

#include "server/verbs/edit/drag_session.h"
#include "server/verbs/handlers.h"
#include "server/wire/error_details.h"
#include "server/wire/wire_document.h"

namespace batten::verbs {

using wire::Strings;

namespace {

absl::StatusOr<std::unique_ptr<HeldShape>> Hold(document::Document& document,
                                                const Strings& names,
                                                const v1::Grip& grip,
                                                const common::Limits& limits,
                                                Strings* warnings) {
  const bool surfaces = wire::ChoosesSurface(document, names);
  ASSIGN_OR_RETURN(const std::vector<document::Shape*> shapes,
                   (surfaces ? wire::SelectSurfaces : wire::SelectCurves)(
                       document, names, warnings));
  if (shapes.size() > 1 && !grip.has_near())
    return Error(kInvalidField,
                 "there are {}; name the one to drag with `shapes`, or grip "
                 "near a point",
                 Count(shapes.size(), surfaces ? "surface" : "curve"));
  return surfaces ? HoldSurface(shapes, grip, limits.faces)
                  : HoldCurve(shapes, grip);
}

absl::StatusOr<Vec3> ReadView(const v1::Grip& grip) {
  ASSIGN_OR_RETURN(const std::optional<Vec3> view,
                   wire::ReadDirection(grip.view(), 3, "grip.view"));
  return Normalized(view.value_or(Vec3{}));
}

// Returns the displacement that a move asks for, and writes it to `change` too.
absl::StatusOr<Vec3> Displacement(const HeldShape& held, const Vec3& view,
                                  const v1::Move& move, v1::Change& change) {
  if (!move.has_by() && !move.has_to())
    return Error(kInvalidField, "move is not set; give by or to");
  ASSIGN_OR_RETURN(Vec3 delta,
                   move.has_by()
                       ? wire::ReadVector(move.by().values(), "move.by")
                       : wire::ReadVector(move.to().values(), "move.to"));
  if (move.has_to()) delta -= held.point();
  if (move.to().values_size() == 2) delta.z = 0;
  delta -= Dot(delta, view) * view;
  const int dimension =
      delta.z != 0 ? 3 : document::DimensionOf(held.shape().geometry);
  change.set_shape(held.shape().name);
  wire::Append(held.point(), dimension, change.mutable_start_point());
  wire::Append(held.point() + delta, dimension, change.mutable_end_point());
  held.WriteRegion(change);
  return delta;
}

}  // namespace

absl::Status HandleDrag(const v1::DragRequest& request,
                        const common::Limits& limits,
                        v1::DragResponse& response) {
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(const Vec3 view, ReadView(request.grip()));
  ASSIGN_OR_RETURN(const std::unique_ptr<HeldShape> held,
                   Hold(document, request.shapes(), request.grip(), limits,
                        response.mutable_warnings()));
  v1::Change& change = *response.mutable_change();
  ASSIGN_OR_RETURN(const Vec3 delta,
                   Displacement(*held, view, request.move(), change));
  RETURN_IF_ERROR(held->Commit(delta, response));
  wire::WriteReport(held->shape(), response.add_reports());
  wire::ToWire(document, response.mutable_document());
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<DragSession>> DragSession::Start(
    const v1::DragSessionRequest& first, const common::Limits& limits) {
  auto session = std::make_unique<DragSession>();
  ASSIGN_OR_RETURN(session->document_,
                   wire::FromWire(first.document(), limits));
  ASSIGN_OR_RETURN(session->view_, ReadView(first.grip()));
  Strings passed_over;
  ASSIGN_OR_RETURN(session->held_, Hold(session->document_, first.shapes(),
                                        first.grip(), limits, &passed_over));
  return session;
}

absl::Status DragSession::Move(const v1::Move& move,
                               v1::DragSessionResponse& reply) const {
  ASSIGN_OR_RETURN(const Vec3 delta,
                   Displacement(*held_, view_, move, *reply.mutable_change()));
  return held_->Preview(delta, reply);
}

void DragSession::Answer(const v1::DragSessionRequest& request, bool first,
                         v1::DragSessionResponse& reply) const {
  v1::Move move = request.move();
  if (first && !request.has_move())
    wire::Append(Vec3{}, 2, move.mutable_by()->mutable_values());
  const bool repeats = !first && (request.has_document() || request.has_grip());
  const absl::Status status =
      repeats
          ? Error(
                kInvalidField,
                "only the first message of a session has a document and a grip")
          : Move(move, reply);
  if (!status.ok()) {
    reply.Clear();
    *reply.mutable_error() = wire::ErrorDetails(status);
  }
  reply.set_sequence(request.sequence());
}

}  // namespace batten::verbs
