#include "core/fit/subdivision_fits.h"

#include <utility>

#include "core/scan/features.h"

namespace batten::fit {

using check::Verified;
using subdivision::SubdivisionSurface;

namespace {

// The verifier looks more closely than the fit does. If it finds a fault, the
// fit goes on, up to this many times in all.
constexpr int kMostScanTries = 10;

}  // namespace

absl::StatusOr<Verified> SubdivisionNear(const mesh::Mesh& scan,
                                         const scan::ScanOptions& options) {
  scan::ScanFit search(scan, options);
  RETURN_IF_ERROR(search.Start());
  for (int tries = 1;; ++tries) {
    ASSIGN_OR_RETURN(scan::FittedCage fitted, search.Run());
    ASSIGN_OR_RETURN(SubdivisionSurface surface,
                     SubdivisionSurface::Create(std::move(fitted.cage)));
    std::vector<Vec3> missed;
    absl::StatusOr<Verified> made = check::Verify(
        std::move(surface),
        check::NearMesh{scan, options.tolerance, fitted.error, &missed});
    const bool misses = ReasonOf(made.status()) == kToleranceNotMet.name;
    if (options.control_points ||
        (made.ok() ? !made->measures().crosses : !misses))
      return made;
    if (tries == kMostScanTries)
      return misses ? made.status()
                    : Error(kSelfCrossing,
                            "{}; its sides are too near there to keep apart, "
                            "so try a smaller `tolerance`",
                            made->measures().flaws[0]);
    RETURN_IF_ERROR(
        search.Mend(std::move(missed),
                    misses ? std::vector<Vec3>() : made->measures().tangles));
  }
}

absl::StatusOr<Verified> SubdivisionOfCage(const mesh::Mesh& cage,
                                           std::optional<double> crease_angle,
                                           size_t most_faces) {
  RETURN_IF_ERROR(surface::CheckFaceCount(cage.triangle_count(), most_faces));
  const mesh::Topology topology = mesh::FindTopology(cage);
  RETURN_IF_ERROR(mesh::CheckManifold(topology));
  ASSIGN_OR_RETURN(
      SubdivisionSurface surface,
      SubdivisionSurface::Create(
          crease_angle ? scan::WithFeatures(cage, *crease_angle, 0)
                       : subdivision::Cage{cage.vertices(), cage.triangles()}));
  return check::Verify(std::move(surface),
                       check::ByGuides{cage.vertices(), topology.closed});
}

}  // namespace batten::fit
