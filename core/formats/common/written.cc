#include "core/formats/common/written.h"

#include "core/check/polygon.h"
#include "core/check/verify_mesh.h"

namespace batten::formats {

absl::StatusOr<Approximation> Approximation::OfCurve(
    const document::Shape& shape,
    const absl::StatusOr<document::Geometry>& as_written,
    const check::Claim& claim, size_t pieces) {
  const curve::Curve& source = *document::AsCurve(shape.geometry);
  const curve::CurveDeviation own =
      claim.deviation.value_or(curve::CurveDeviation());
  // A shape that is smaller than the tolerance may be written as one point.
  if (!as_written.ok() &&
      curve::Hull(source).Size() <= 4 * claim.tolerance.value_or(0))
    return Approximation(shape, {own.distance, own.t}, {}, pieces);
  RETURN_IF_ERROR(as_written.status());
  ASSIGN_OR_RETURN(
      const check::Verified made,
      check::Verify(*as_written, check::NearCurve{source, claim, false}));
  return Approximation(shape, {made.measures().deviation->distance, own.t},
                       made.measures().reverse->distance, pieces);
}

absl::StatusOr<Approximation> Approximation::OfMesh(
    const document::Shape& shape, const surface::Mesh& mesh, double tolerance) {
  RETURN_IF_ERROR(check::VerifyMesh(mesh, shape.geometry, tolerance));
  const surface::SurfaceDeviation worst =
      surface::MeshDeviation(*document::AsSurface(shape.geometry), mesh);
  return Approximation(shape, {.distance = worst.value, .spot = worst.spot}, {},
                       mesh.triangles.size());
}

absl::StatusOr<Approximation> Approximation::OfSurface(
    const document::Shape& shape, const surface::Surface& as_written,
    const surface::SurfaceDeviation& deviation, double tolerance) {
  RETURN_IF_ERROR(check::VerifyStandIn(as_written, shape.geometry, tolerance));
  return Approximation(shape,
                       {.distance = deviation.value, .spot = deviation.spot},
                       {}, as_written.face_count());
}

absl::StatusOr<curve::Flattened> FlattenShape(const document::Shape& shape,
                                              double tolerance,
                                              size_t most_points,
                                              Written& out) {
  const curve::Curve& curve = *document::AsCurve(shape.geometry);
  ASSIGN_OR_RETURN(curve::Flattened flat,
                   curve::Flatten(curve, tolerance, most_points));
  curve::Knots polyline = {.dimension = curve.dimension()};
  for (const curve::CurvePoint& place : flat.places)
    polyline.points.push_back(curve.At(place.span, place.u).point);
  RETURN_IF_ERROR(out.Add(Approximation::OfCurve(
      shape, check::PolygonThrough(polyline), {tolerance, flat.deviation},
      flat.places.size() - 1)));
  return flat;
}

}  // namespace batten::formats
