// Makes an open surface a closed solid of even thickness, for printing.
#pragma once

#include "core/check/verifier.h"

namespace batten::cut {

struct Thickness {
  // How far the solid goes behind the surface, or in front if it is negative.
  double thickness = 0;
  std::optional<double> tolerance = {};  // By default 1e-4 of the size.
  size_t most_points = 2'000'000;
};

// Returns a watertight mesh that faces outward. Its walls are along the
// normals, and its creases are mitred. Where the surface bends more tightly
// than the thickness, or comes back within it, the mesh crosses itself: that is
// a flaw.
absl::StatusOr<check::Verified> Thicken(const surface::Surface& surface,
                                        const Thickness& options);

}  // namespace batten::cut
