#include "server/verbs/inspect/inspect_floating.h"

#include "core/measure/hydrostatics.h"
#include "server/wire/wire_values.h"

namespace batten::verbs {

using measure::FloatingBody;
using measure::Hydrostatics;

namespace {

void WriteFloating(const Hydrostatics& made, v1::Hydrostatics& out) {
  out.set_volume(made.volume);
  wire::Append(made.buoyancy, 3, out.mutable_centre_of_buoyancy());
  out.set_wetted_area(made.wetted_area);
  out.set_draught(made.draught);
  out.set_waterplane_area(made.waterplane_area);
  if (made.waterplane_area == 0) return;
  wire::Append(made.flotation, 3, out.mutable_centre_of_flotation());
  out.set_waterline_length(made.length);
  out.set_waterline_beam(made.beam);
  out.set_transverse_bm(made.transverse_inertia / made.volume);
  out.set_longitudinal_bm(made.longitudinal_inertia / made.volume);
  out.set_midship_area(made.midship_area);
  out.set_block_coefficient(made.volume /
                            (made.length * made.beam * made.draught));
  out.set_waterplane_coefficient(made.waterplane_area /
                                 (made.length * made.beam));
  if (made.midship_area <= 0) return;
  out.set_midship_coefficient(made.midship_area / (made.beam * made.draught));
  out.set_prismatic_coefficient(made.volume /
                                (made.midship_area * made.length));
}

// The point of the centreplane at a height. A body that is wholly to one side
// of y = 0 has a centreplane of its own.
Vec3 OnCentreplane(const FloatingBody& body, double z) {
  const Box& box = body.bounds();
  return {0, box.min.y < 0 && box.max.y > 0 ? 0 : box.Centre().y, z};
}

absl::StatusOr<measure::Attitude> AttitudeFor(const FloatingBody& body,
                                              const v1::InspectRequest& request,
                                              Warnings& warnings) {
  const double heel = request.heel_degrees() * kPi / 180;
  if (request.has_waterline())
    return measure::Attitude{
        heel, measure::HeightWhenHeeled(
                  OnCentreplane(body, request.waterline()), heel)};
  double volume = request.volume();
  if (!request.has_volume()) {
    const double z = body.bounds().Centre().z;
    volume = body.At({.level = z}).volume;
    warnings.push_back(
        fmt::format("it keeps the volume that it has upright at half its "
                    "depth, z = {:.6g}; give `volume` for another",
                    z));
  }
  if (!(volume > 0 && volume <= body.whole_volume()))
    return Error(kNoSolution,
                 "it cannot displace a volume of {:.6g}; all of it is {:.6g}",
                 volume, body.whole_volume());
  return body.Floating(heel, volume);
}

void WriteRighting(const FloatingBody& body, const Hydrostatics& made,
                   double heel, const v1::InspectRequest& request,
                   v1::Hydrostatics& out) {
  const Vec3 gravity = OnCentreplane(body, request.has_gravity_height()
                                               ? request.gravity_height()
                                               : body.bounds().min.z);
  out.set_heel_degrees(request.heel_degrees());
  out.set_gravity_height(gravity.z);
  out.set_righting_arm(measure::RightingArm(made, heel, gravity));
  if (!request.has_waterline()) return;
  const double upright = std::min(
      body.At({.level = request.waterline()}).volume, body.whole_volume());
  if (upright > 0)
    out.set_righting_arm_at_upright_volume(measure::RightingArm(
        body.At(body.Floating(heel, upright)), heel, gravity));
}

// Replaces the volume and centroid of a surface's or a mesh's measures.
template <typename Measures>
void ReplaceBulk(const Hydrostatics& made, Measures& out) {
  out.set_volume(made.volume);
  out.clear_centroid();
  if (made.volume > 0) wire::Append(made.buoyancy, 3, out.mutable_centroid());
}

}  // namespace

absl::Status CheckFloating(const v1::InspectRequest& request) {
  RETURN_IF_ERROR(wire::CheckFinite(request.waterline(), "waterline"));
  RETURN_IF_ERROR(
      wire::CheckFinite(request.gravity_height(), "gravity_height"));
  if (!(std::abs(request.heel_degrees()) <= 180))
    return Error(kInvalidField, "`heel_degrees` is {}; it must be -180 to 180",
                 request.heel_degrees());
  if (request.has_gravity_height() && !request.has_heel_degrees())
    return Error(kInvalidField, "`gravity_height` goes with `heel_degrees`");
  if (!request.has_volume()) return absl::OkStatus();
  if (request.has_waterline())
    return Error(kInvalidField, "give `waterline` or `volume`, and not both");
  return wire::CheckPositive(request.volume(), "volume");
}

absl::Status InspectFloating(const document::Geometry& hull,
                             const v1::InspectRequest& request,
                             size_t most_points, v1::Inspection& out,
                             Warnings& warnings) {
  const mesh::Mesh* mesh = document::AsMesh(hull);
  const bool is_level = request.has_waterline() && !request.has_heel_degrees();
  if (mesh != nullptr && !out.closed() && is_level) return absl::OkStatus();
  if (mesh != nullptr && !out.closed())
    return Error(kWrongShapeType, "a mesh must be closed to float");
  absl::StatusOr<FloatingBody> meshed =
      mesh != nullptr
          ? FloatingBody::Of(*mesh)
          : FloatingBody::Of(
                *document::AsSurface(hull),
                is_level ? std::optional(request.waterline()) : std::nullopt,
                most_points);
  // A waterline alone is still answered by the surface's own measures.
  if (is_level && absl::IsResourceExhausted(meshed.status())) {
    warnings.emplace_back(
        "it has no hydrostatics, since they need more points than `max_points` "
        "allows");
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const FloatingBody body, std::move(meshed));
  ASSIGN_OR_RETURN(const measure::Attitude attitude,
                   AttitudeFor(body, request, warnings));
  Hydrostatics made = body.At(attitude);
  // A level surface's own volume is exact, where the triangles' is not.
  if (const v1::SurfaceMeasures& own = out.surface();
      is_level && own.volume() > 0 && made.volume > 0) {
    made.volume = (body.is_mirrored() ? 2 : 1) * own.volume();
    made.buoyancy = {own.centroid(0), body.is_mirrored() ? 0 : own.centroid(1),
                     own.centroid(2)};
  }
  if (const std::optional<Vec3>& p = made.flooding)
    warnings.push_back(
        fmt::format("it is open under water, down to ({:.6g}, {:.6g}, {:.6g}); "
                    "it is measured as if walls straight across closed it",
                    p->x, p->y, p->z));
  if (!is_level && !body.is_mirrored())
    mesh != nullptr ? ReplaceBulk(made, *out.mutable_mesh())
                    : ReplaceBulk(made, *out.mutable_surface());
  if (!is_level && body.is_mirrored()) {
    out.mutable_surface()->clear_volume();
    out.mutable_surface()->clear_centroid();
  }
  if (!(made.volume > 0)) {
    warnings.emplace_back("it displaces no water");
    return absl::OkStatus();
  }
  v1::Hydrostatics& wire = *out.mutable_hydrostatics();
  WriteFloating(made, wire);
  wire.set_mirrored(body.is_mirrored());
  if (attitude.heel == 0) wire.set_waterline(attitude.level);
  if (request.has_heel_degrees())
    WriteRighting(body, made, attitude.heel, request, wire);
  return absl::OkStatus();
}

}  // namespace batten::verbs
