#include <utility>

#include "core/edit/drag_surface.h"
#include "core/measure/surface_projection.h"
#include "server/verbs/edit/held_shape.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using document::Shape;
using surface::Pull;

namespace {

class HeldSurface final : public HeldShape {
 public:
  HeldSurface(Shape& shape, Pull pull)
      : shape_(shape), pull_(std::move(pull)) {}

  Shape& shape() const override { return shape_; }
  Vec3 point() const override { return pull_.held; }

  void WriteRegion(v1::Change& change) const override {
    change.mutable_faces()->Add(pull_.replaced.begin(), pull_.replaced.end());
    for (const surface::Region& region : pull_.regions) {
      v1::SheetRegion* out = change.add_sheet_regions();
      out->set_sheet(region.sheet);
      wire::Append(Vec3{region.domain.min.x, region.domain.max.x}, 2,
                   out->mutable_u());
      wire::Append(Vec3{region.domain.min.y, region.domain.max.y}, 2,
                   out->mutable_v());
    }
  }

  absl::Status Commit(const Vec3& delta,
                      v1::DragResponse& response) const override {
    RETURN_IF_ERROR(pull_.CheckMove(delta));
    if (pull_.refinements > 0)
      response.add_warnings(
          fmt::format("{}: its faces were too large for the reach, so each was "
                      "split into {}",
                      document::Describe(shape_), 1 << 2 * pull_.refinements));
    Warnings warnings;
    ASSIGN_OR_RETURN(document::Geometry moved,
                     edit::DragSurface(shape_.geometry, pull_, delta));
    RETURN_IF_ERROR(
        edit::CheckDragged(shape_.geometry, moved, pull_, delta, warnings));
    wire::AppendWarnings(warnings, document::Describe(shape_),
                         response.mutable_warnings());
    shape_.geometry = std::move(moved);
    return absl::OkStatus();
  }

  absl::Status Preview(const Vec3& delta,
                       v1::DragSessionResponse& reply) const override {
    RETURN_IF_ERROR(pull_.CheckMove(delta));
    for (const surface::Face& face : pull_.Moved(delta))
      wire::ToWire(face, reply.add_faces());
    for (int k = 0; k < std::ssize(pull_.weights); ++k)
      reply.mutable_faces(k)->mutable_weights()->Add(pull_.weights[k].begin(),
                                                     pull_.weights[k].end());
    return absl::OkStatus();
  }

 private:
  Shape& shape_;
  Pull pull_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HeldShape>> HoldSurface(
    const std::vector<Shape*>& surfaces, const v1::Grip& grip,
    size_t most_faces) {
  if (grip.refit())
    return Error(
        kInvalidField,
        "`grip.refit` applies to curves; a surface always keeps its kind");
  Shape* shape = surfaces[0];
  surface::SurfaceGrip found = {.pin_boundary = grip.pin_boundary(),
                                .most_faces = most_faces};
  ASSIGN_OR_RETURN(found.reach, wire::ReadPositive(grip.has_reach(),
                                                   grip.reach(), "grip.reach"));
  if (grip.has_near()) {
    ASSIGN_OR_RETURN(const Vec3 point,
                     wire::ReadVector(grip.near().values(), "grip.near"));
    double least = kInfinity;
    for (Shape* each : surfaces) {
      const measure::SurfaceFoot foot =
          measure::SurfaceProjector(*document::AsSurface(each->geometry))
              .Nearest(point);
      if (foot.distance >= least) continue;
      least = foot.distance;
      shape = each;
      found.spot = foot.spot;
    }
  } else if (grip.has_parameters()) {
    ASSIGN_OR_RETURN(const Vec3 uv, wire::ReadUv(grip.parameters().values(),
                                                 "`grip.parameters`"));
    ASSIGN_OR_RETURN(found.spot, document::AsSurface(shape->geometry)
                                     ->Find(wire::ReadIndex(grip.sheet()), uv));
  } else if (grip.has_knot()) {
    found.control_point = wire::ReadIndex(grip.knot());
  } else {
    return Error(
        kInvalidField,
        "grip.where must be one of parameters, near or knot on a surface");
  }
  ASSIGN_OR_RETURN(Pull pull, edit::StartSurfaceDrag(shape->geometry, found));
  return std::make_unique<HeldSurface>(*shape, std::move(pull));
}

}  // namespace batten::verbs
