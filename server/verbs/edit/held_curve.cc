#include <utility>

#include "core/edit/drag.h"
#include "server/verbs/curve_places.h"
#include "server/verbs/edit/held_shape.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using document::Shape;
using edit::Drag;
using edit::Grip;

namespace {

void WriteInterval(const edit::Interval& interval, v1::Interval* out) {
  out->set_start(interval.from);
  out->set_end(interval.to);
}

absl::StatusOr<Grip> FindGrip(const v1::Grip& wire, const curve::Curve& curve) {
  switch (wire.where_case()) {
    case v1::Grip::kParameters: {
      if (wire.parameters().values_size() != 1)
        return Error(kInvalidField,
                     "`grip.parameters` must be one value of t on a curve");
      ASSIGN_OR_RETURN(const curve::CurvePoint place,
                       ReadParameter(curve, wire.parameters().values(0),
                                     "grip.parameters[0]"));
      return Grip{.t = place.t()};
    }
    case v1::Grip::kArcLength: {
      ASSIGN_OR_RETURN(const curve::CurvePoint place,
                       ReadArcLength(measure::ArcLength(curve),
                                     wire.arc_length(), "grip.arc_length"));
      return Grip{.t = place.t()};
    }
    case v1::Grip::kKnot:
      return Grip{.index = wire::ReadIndex(wire.knot())};
    default:
      return Error(kInvalidField,
                   "grip.where is not set; give one of parameters, arc_length, "
                   "near or knot");
  }
}

class HeldCurve final : public HeldShape {
 public:
  HeldCurve(Shape& shape, std::unique_ptr<Drag> drag)
      : shape_(shape), drag_(std::move(drag)) {}

  Shape& shape() const override { return shape_; }
  Vec3 point() const override { return drag_->held(); }

  void WriteRegion(v1::Change& change) const override {
    WriteInterval(drag_->region(), change.mutable_region());
  }

  absl::Status Commit(const Vec3& delta,
                      v1::DragResponse& response) const override {
    ASSIGN_OR_RETURN(edit::Dragged dragged, drag_->Whole(delta));
    shape_.geometry = std::move(dragged.geometry);
    WriteInterval(dragged.region,
                  response.mutable_change()->mutable_result_region());
    wire::AppendWarnings(dragged.warnings, document::Describe(shape_),
                         response.mutable_warnings());
    return absl::OkStatus();
  }

  absl::Status Preview(const Vec3& delta,
                       v1::DragSessionResponse& reply) const override {
    ASSIGN_OR_RETURN(document::Geometry piece, drag_->Changed(delta));
    wire::ToWire(shape_.With(std::move(piece)), reply.mutable_replacement());
    return absl::OkStatus();
  }

 private:
  Shape& shape_;
  std::unique_ptr<Drag> drag_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HeldShape>> HoldCurve(
    const std::vector<Shape*>& curves, const v1::Grip& grip) {
  if (grip.sheet() != 0 || grip.pin_boundary())
    return Error(
        kInvalidField,
        "sheet and pin_boundary apply to surfaces, and this is a curve");
  Shape* shape = curves[0];
  Grip found;
  if (grip.has_near()) {
    ASSIGN_OR_RETURN(const Vec3 point,
                     wire::ReadVector(grip.near().values(), "grip.near"));
    const ShapeFoot foot = NearestOnShapes(curves, {point})[0];
    shape = curves[foot.shape];
    found.t = foot.t;
  } else {
    ASSIGN_OR_RETURN(found,
                     FindGrip(grip, *document::AsCurve(shape->geometry)));
  }
  if (grip.has_reach()) found.reach = grip.reach();
  found.refit = grip.refit();
  ASSIGN_OR_RETURN(std::unique_ptr<Drag> drag,
                   edit::StartDrag(shape->geometry, found));
  return std::make_unique<HeldCurve>(*shape, std::move(drag));
}

}  // namespace batten::verbs
