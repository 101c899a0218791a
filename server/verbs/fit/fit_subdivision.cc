#include "core/fit/subdivision_fits.h"
#include "server/verbs/fit/fit_methods.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

absl::StatusOr<check::Verified> FitSubdivision(const FitJob& job) {
  const v1::SubdivisionOptions& wire = job.request.subdivision();
  const mesh::Mesh& mesh = *document::AsMesh(job.input);
  RETURN_IF_ERROR(RefuseAmending(job.request));
  std::optional<double> angle;
  if (wire.has_crease_angle()) angle = wire.crease_angle();
  if (angle && !(*angle > 0 && *angle <= kPi))
    return Error(kInvalidField,
                 "`subdivision.crease_angle` is {:.6g} degrees; it must be "
                 "over 0, and at most 180",
                 *angle * 180 / kPi);
  if (wire.guides()) {
    if (wire.has_control_points())
      return Error(
          kInvalidField,
          "`subdivision.control_points` does not go with `subdivision.guides`, "
          "whose own points are the control points");
    return fit::SubdivisionOfCage(mesh, angle, job.limits.faces);
  }
  scan::ScanOptions options = {
      .tolerance = ToleranceOf(job.request),
      .crease_angle = angle.value_or(scan::kUsualCreaseAngle),
      .most_faces = job.limits.faces};
  if (wire.has_control_points()) {
    if (wire.control_points() < 3)
      return Error(kInvalidField,
                   "`subdivision.control_points` is {}; it must be at least 3",
                   wire.control_points());
    RETURN_IF_ERROR(
        surface::CheckFaceCount(2.0 * wire.control_points(), job.limits.faces));
    options.control_points = wire::ReadIndex(wire.control_points());
  } else if (!options.tolerance) {
    return Error(kInvalidField,
                 "give `tolerance`, `subdivision.control_points` or "
                 "`subdivision.guides`");
  }
  return fit::SubdivisionNear(mesh, options);
}

}  // namespace batten::verbs
