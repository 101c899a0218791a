// Finds the creases that run along a hull.
#pragma once

#include <vector>

#include "core/hull/outline.h"

namespace batten::hull {

// Returns a rail for each chine, from the keel up. If any offset is marked,
// the marks are the chines. Otherwise, if `seeks`, a chine is where most
// stations turn sharply between two straight stretches, and a warning says so.
absl::StatusOr<std::vector<Rail>> FindChines(const Offsets& offsets,
                                             double tolerance, bool seeks,
                                             Warnings& warnings);

}  // namespace batten::hull
