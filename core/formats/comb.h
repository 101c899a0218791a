// A curvature comb: teeth that stand on the outside of each bend, with lengths
// in proportion to the curvature. A fair curve has a smooth line of tips.
#pragma once

#include <vector>

#include "core/curve/curve.h"

namespace batten {

struct Comb {
  struct Tooth {
    Vec3 root;
    Vec3 tip;
  };

  std::vector<Tooth> teeth;   // Evenly spaced along the curve.
  std::vector<Vec3> outline;  // Through the tips, with any jump at a joint.
};

// All the combs of a drawing share one scale, so that they can be compared. It
// is set by the bulk of the curvature: a tooth that would be longer than a
// seventh of `size` is cut off there.
std::vector<Comb> MakeCombs(const std::vector<const Curve*>& curves,
                            double size);

}  // namespace batten
