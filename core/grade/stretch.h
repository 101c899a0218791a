// Stretches a surface unevenly along x.
#pragma once

#include "core/document/document.h"
#include "core/grade/zones.h"

namespace batten::grade {

// A field of moves along x. It lengthens the range from `start` to `start +
// length` by `added`, which `shares` distributes. At(x) is the move.
struct Stretch {
  Shares shares;
  double start;
  double length;
  double added;

  double At(double x) const { return added * shares.At((x - start) / length); }
  double Slope(double x) const {
    return added / length * shares.Slope((x - start) / length);
  }
};

// Returns the stretched surface. All kinds but patches have their control
// points moved by the field.
//
// Moving a patch's control points by a curved field would open its T-junctions.
// So the field is approximated by a C1 bi-cubic on a grid over each sheet, and
// that is added to the patches. It is exact where x is linear in one parameter,
// as on a hull from offsets.
absl::StatusOr<document::Geometry> Stretched(const document::Geometry& surface,
                                             const Stretch& stretch,
                                             size_t most_faces);

absl::StatusOr<nurbs::NurbsSurface> StretchedNurbs(nurbs::NurbsSurface surface,
                                                   const Stretch& stretch,
                                                   size_t most_faces);

}  // namespace batten::grade
