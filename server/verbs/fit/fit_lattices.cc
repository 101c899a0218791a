#include <utility>

#include "core/fit/scatter_fit.h"
#include "core/fit/surface_fits.h"
#include "core/lattice/least_squares.h"
#include "server/verbs/fit/fit_methods.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_lattices.h"

namespace batten::verbs {

using check::NearCloud;
using check::Verified;
using lattice::Lattice;
using lattice::PlaneLattice;

namespace {

absl::StatusOr<PlaneLattice> PlaneAsked(const v1::LatticeOptions& options,
                                        Warnings& warnings) {
  ASSIGN_OR_RETURN(PlaneLattice lattice, wire::FromWire(options.plane()));
  if (options.continuity().empty()) return lattice;
  if (!options.plane().steps().empty() ||
      options.plane().family() != v1::LATTICE_FAMILY_UNSPECIFIED)
    return Error(
        kInvalidField,
        "continuity chooses the family and the steps, so give it or them");
  ASSIGN_OR_RETURN(const auto wanted,
                   wire::ReadEachWay(options.continuity(), "continuity"));
  ASSIGN_OR_RETURN(lattice.basis, lattice::BasisWithContinuity(wanted));
  const std::array got = {lattice.basis.Continuity(0),
                          lattice.basis.Continuity(1),
                          lattice.basis.Continuity(2)};
  if (got != wanted)
    warnings.push_back(
        fmt::format("no basis has just that continuity; this has {}, {} and {}",
                    got[0], got[1], got[2]));
  return lattice;
}

bool IsScattered(v1::PointRole role) {
  return role == v1::POINT_ROLE_UNSPECIFIED || role == v1::POINT_ROLE_SCATTERED;
}

absl::StatusOr<Lattice> ByRole(const lattice::LatticeDomain& domain,
                               v1::PointRole role,
                               const std::vector<Vec3>& points) {
  return role == v1::POINT_ROLE_CONTROL_POINTS
             ? Lattice::Create(domain, points)
             : lattice::InterpolateLattice(domain, points);
}

absl::StatusOr<Lattice> PlaneFrom(const FitJob& job,
                                  const std::vector<Vec3>& points) {
  const v1::LatticeOptions& options = job.request.lattice();
  fit::ScatterOptions scatter = {.sized = !options.plane().cells().empty(),
                                 .tolerance = ToleranceOf(job.request),
                                 .most_faces = job.limits.faces};
  ASSIGN_OR_RETURN(scatter.lattice, PlaneAsked(options, job.warnings));
  ASSIGN_OR_RETURN(
      scatter.fairing,
      wire::ReadPositive(options.has_fairing(), options.fairing(), "fairing"));
  if (IsScattered(options.point_role()))
    return fit::FitHeights(points, scatter);
  if (scatter.fairing)
    return Error(kInvalidField, "fairing applies to scattered points");
  if (!scatter.sized) {
    ASSIGN_OR_RETURN(scatter.lattice,
                     fit::LatticeSizedFor(
                         scatter.lattice, points.size(),
                         options.point_role() == v1::POINT_ROLE_MODE_CENTRES,
                         job.limits.faces));
  }
  RETURN_IF_ERROR(
      surface::CheckFaceCount(scatter.lattice.FaceCount(), job.limits.faces));
  return ByRole(scatter.lattice, options.point_role(), points);
}

// Checks the request, and returns the points to fit.
absl::StatusOr<const std::vector<Vec3>*> PointsFor(const FitJob& job,
                                                   v1::PointRole role) {
  RETURN_IF_ERROR(
      wire::CheckEnum(v1::PointRole_IsValid(role), role, "point_role"));
  RETURN_IF_ERROR(RefuseAmending(job.request));
  return &document::KnotsOf(job.input)->points;
}

// `scattered` is what the lattice promises if the points are scattered.
absl::StatusOr<Verified> VerifyByRole(const FitJob& job, Lattice lattice,
                                      v1::PointRole role,
                                      NearCloud::Manner scattered) {
  const std::vector<Vec3>& points = document::KnotsOf(job.input)->points;
  if (role == v1::POINT_ROLE_CONTROL_POINTS)
    return check::Verify(std::move(lattice), check::ByGuides{points});
  return check::Verify(
      std::move(lattice),
      NearCloud{points,
                IsScattered(role) ? scattered : NearCloud::Manner::kCentres,
                ToleranceOf(job.request)});
}

// Adds to the error of points that a lattice cannot hold what else might.
absl::StatusOr<Verified> WithAdvice(absl::StatusOr<Verified> made) {
  if (ReasonOf(made.status()) != kToleranceNotMet.name) return made;
  return Error(
      kToleranceNotMet,
      "{}. A shape that no lattice can hold needs a mesh, and `subdivision`",
      std::string(made.status().message()));
}

absl::StatusOr<Verified> PlaneLatticeFor(const FitJob& job) {
  const v1::PointRole role = job.request.lattice().point_role();
  ASSIGN_OR_RETURN(const std::vector<Vec3>* points, PointsFor(job, role));
  ASSIGN_OR_RETURN(Lattice lattice, PlaneFrom(job, *points));
  return VerifyByRole(job, std::move(lattice), role,
                      NearCloud::Manner::kHeights);
}

absl::StatusOr<Verified> SphereLatticeFor(const FitJob& job) {
  const v1::PointRole role = job.request.sphere().point_role();
  ASSIGN_OR_RETURN(const std::vector<Vec3>* points, PointsFor(job, role));
  ASSIGN_OR_RETURN(const lattice::SphereLattice sphere,
                   wire::FromWire(job.request.sphere().sphere()));
  ASSIGN_OR_RETURN(Lattice lattice, IsScattered(role)
                                        ? fit::FitCloud(*points, sphere)
                                        : ByRole(sphere, role, *points));
  return VerifyByRole(job, std::move(lattice), role,
                      NearCloud::Manner::kWrapped);
}

}  // namespace

absl::StatusOr<Verified> FitPlaneLattice(const FitJob& job) {
  return WithAdvice(PlaneLatticeFor(job));
}

absl::StatusOr<Verified> FitSphereLattice(const FitJob& job) {
  return WithAdvice(SphereLatticeFor(job));
}

absl::StatusOr<Verified> FitTriangles(const FitJob& job) {
  RETURN_IF_ERROR(RefuseAmending(job.request));
  const uint32_t degree = job.request.triangles().degree();
  if (degree > surface::kHighestNetDegree)
    return Error(kInvalidField, "degree is {}; it must be from 1 to {}", degree,
                 surface::kHighestNetDegree);
  return fit::TrianglesFrom(job.input, static_cast<int>(degree));
}

}  // namespace batten::verbs
