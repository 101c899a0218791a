// The fits of subdivision surfaces as users ask for them.
#pragma once

#include <optional>

#include "core/check/verifier.h"
#include "core/scan/scan_fit.h"

namespace batten::fit {

// Fits a surface to a scan. With only a tolerance, a result that crosses itself
// where the scan does not is SELF_CROSSING; with a count, that is a flaw.
absl::StatusOr<check::Verified> SubdivisionNear(
    const mesh::Mesh& scan, const scan::ScanOptions& options);

// Returns the surface whose cage is the mesh. It has creases only if there is
// an angle for them.
absl::StatusOr<check::Verified> SubdivisionOfCage(
    const mesh::Mesh& cage, std::optional<double> crease_angle,
    size_t most_faces);

}  // namespace batten::fit
