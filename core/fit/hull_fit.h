// The fit of a whole hull, as users ask for it.
#pragma once

#include <optional>

#include "core/check/verifier.h"
#include "core/hull/hull.h"

namespace batten::fit {

// A tolerance of 0 stands for 1/10,000 of the hull's length. `chines` are the
// heights of waterlines whose offsets are marked, besides the knots' corners.
absl::StatusOr<check::Verified> HullFrom(curve::Knots offsets,
                                         const std::vector<double>& chines,
                                         hull::HullOptions options,
                                         Warnings& warnings);

}  // namespace batten::fit
