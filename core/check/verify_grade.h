// The verifier's check of one graded size. See verifier.h.
#pragma once

#include <optional>
#include <span>

#include "core/check/verifier.h"

namespace batten::check {

// Shapes were graded, each from the base shape at the same index.
struct GradedFrom {
  std::span<const document::Shape> base;
  // For curves: the outline's index, and the direction of its length.
  size_t outline = 0;
  Vec3 axis = {1, 0};
  // The extent of the outline along its axis, or of all the surfaces.
  std::optional<Vec3> target = {};
  // For a pattern piece: a crossing that parts off a loop no wider than this is
  // a slit, and only a flaw. Ten times that is allowed if its base crosses too.
  double slit = 0;
};

class Seal;

// Checks that each shape is closed if its base is, and that the size is the one
// asked for. Returns SELF_CROSSING, with the place, if a cut edge crosses
// itself, turns inside out, or was a hole in the outline and no longer is.
// Warns of a fair curve that swings wide, where its base does not.
absl::StatusOr<Seal> VerifyGraded(std::span<document::Shape> graded,
                                  const GradedFrom& promise,
                                  Warnings& warnings);

// Shows that a size has passed VerifyGraded. A size is not delivered without
// it.
class Seal {
  friend absl::StatusOr<Seal> VerifyGraded(std::span<document::Shape>,
                                           const GradedFrom&, Warnings&);
  explicit Seal() = default;
};

}  // namespace batten::check
