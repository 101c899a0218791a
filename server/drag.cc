#include <algorithm>
#include <climits>
#include <utility>

#include "server/curve_places.h"
#include "server/drag_session.h"
#include "server/error_details.h"
#include "server/handlers.h"
#include "server/wire_document.h"

namespace batten {
namespace {

void ToWire(const Interval& interval, v1::Interval* out) {
  out->set_start(interval.from);
  out->set_end(interval.to);
}

absl::StatusOr<Grip> FindGrip(const v1::Grip& wire, const Curve& curve) {
  switch (wire.where_case()) {
    case v1::Grip::kParameters: {
      if (wire.parameters().values_size() != 1)
        return Error(
            kInvalidField,
            "grip.parameters (--at) must be one value of t on a curve");
      ASSIGN_OR_RETURN(const Place place,
                       ReadParameter(curve, wire.parameters().values(0),
                                     "grip.parameters[0]"));
      return Grip{.t = place.t()};
    }
    case v1::Grip::kArcLength: {
      ASSIGN_OR_RETURN(const Place place,
                       ReadArcLength(ArcLength(curve), wire.arc_length(),
                                     "grip.arc_length"));
      return Grip{.t = place.t()};
    }
    case v1::Grip::kKnot:
      return Grip{
          .index = static_cast<int>(std::min<uint32_t>(wire.knot(), INT_MAX))};
    default:
      return Error(kInvalidField,
                   "grip.where is not set; give one of parameters, arc_length, "
                   "near or knot");
  }
}

}  // namespace

absl::StatusOr<HeldShape> HeldShape::Create(Document& document,
                                            const Strings& names,
                                            const v1::Grip& grip,
                                            Strings* warnings) {
  ASSIGN_OR_RETURN(const std::vector<Shape*> shapes,
                   SelectCurves(document, names, warnings));
  HeldShape held;
  ASSIGN_OR_RETURN(const std::optional<Vec3> view,
                   ReadDirection(grip.view(), 3, "grip.view"));
  held.view_ = Normalized(view.value_or(Vec3{}));
  Grip found;
  if (grip.has_near()) {
    ASSIGN_OR_RETURN(const Vec3 point,
                     ReadVector(grip.near().values(), "grip.near"));
    const ShapeFoot foot = NearestOnShapes(shapes, {point})[0];
    held.shape_ = shapes[foot.shape];
    found.t = foot.t;
  } else if (shapes.size() > 1) {
    return Error(kInvalidField,
                 "there are {} curves; name the one to drag in shapes "
                 "(--shape), or grip near a point",
                 shapes.size());
  } else {
    held.shape_ = shapes[0];
    ASSIGN_OR_RETURN(found, FindGrip(grip, *AsCurve(shapes[0]->geometry)));
  }
  if (grip.has_reach()) found.reach = grip.reach();
  ASSIGN_OR_RETURN(held.drag_, StartDrag(held.shape_->geometry, found));
  return held;
}

absl::StatusOr<Vec3> HeldShape::Displacement(const v1::Move& move,
                                             v1::Change& change) const {
  if (!move.has_by() && !move.has_to())
    return Error(kInvalidField, "move is not set; give by or to");
  ASSIGN_OR_RETURN(Vec3 delta, move.has_by()
                                   ? ReadVector(move.by().values(), "move.by")
                                   : ReadVector(move.to().values(), "move.to"));
  if (move.has_to()) delta -= drag_->held();
  if (move.to().values_size() == 2) delta.z = 0;
  delta -= Dot(delta, view_) * view_;
  const int dimension = delta.z != 0 ? 3 : DimensionOf(shape_->geometry);
  change.set_shape(shape_->name);
  Append(drag_->held(), dimension, change.mutable_start_point());
  Append(drag_->held() + delta, dimension, change.mutable_end_point());
  ToWire(drag_->region(), change.mutable_region());
  return delta;
}

absl::Status HandleDrag(const v1::DragRequest& request, const Limits& limits,
                        v1::DragResponse& response) {
  ASSIGN_OR_RETURN(Document document, FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(const HeldShape held,
                   HeldShape::Create(document, request.shapes(), request.grip(),
                                     response.mutable_warnings()));
  ASSIGN_OR_RETURN(
      const Vec3 delta,
      held.Displacement(request.move(), *response.mutable_change()));
  ASSIGN_OR_RETURN(Dragged dragged, held.drag().Whole(delta));
  held.shape().geometry = std::move(dragged.geometry);
  ToWire(dragged.region, response.mutable_change()->mutable_result_region());
  WriteReport(held.shape(), response.add_reports());
  ToWire(document, response.mutable_document());
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<DragSession>> DragSession::Start(
    const v1::DragSessionRequest& first, const Limits& limits) {
  auto session = std::make_unique<DragSession>();
  ASSIGN_OR_RETURN(session->document_, FromWire(first.document(), limits));
  Strings passed_over;
  ASSIGN_OR_RETURN(session->held_,
                   HeldShape::Create(session->document_, first.shapes(),
                                     first.grip(), &passed_over));
  return session;
}

absl::Status DragSession::Move(const v1::Move& move,
                               v1::DragSessionResponse& reply) const {
  ASSIGN_OR_RETURN(const Vec3 delta,
                   held_->Displacement(move, *reply.mutable_change()));
  ASSIGN_OR_RETURN(Geometry piece, held_->drag().Changed(delta));
  ToWire(held_->shape().With(std::move(piece)), reply.mutable_piece());
  return absl::OkStatus();
}

void DragSession::Answer(const v1::DragSessionRequest& request, bool first,
                         v1::DragSessionResponse& reply) const {
  v1::Move move = request.move();
  if (first && !request.has_move())
    Append(Vec3{}, 2, move.mutable_by()->mutable_values());
  const bool repeats = !first && (request.has_document() || request.has_grip());
  const absl::Status status =
      repeats
          ? Error(
                kInvalidField,
                "only the first message of a session has a document and a grip")
          : Move(move, reply);
  if (!status.ok()) {
    reply.Clear();
    *reply.mutable_error() = ErrorDetails(status);
  }
  reply.set_sequence(request.sequence());
}

}  // namespace batten
