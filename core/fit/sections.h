// Decides which point of each section of a loft goes with which of the next.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/fit/tracks.h"

namespace batten::fit {

// The points, if any, that a loft starts and ends in.
using Tips = std::array<std::optional<Vec3>, 2>;

// Sections as quartics on common breaks, so that their control points
// correspond.
struct Sections {
  CommonForm form;
  std::vector<double> sites;  // The u of each, in proportion to their spacing.
  Vec3 normal;                // Of the first that has an area, or else z.
  bool closed = false;
  bool starts_at_corner = false;  // Whether any closed section does.
  bool ring = false;  // Whether the last section is the first again.
  Tips tips = {};     // Each is a section too.
};

// The sections may run either way, and must be all open or all closed. Each is
// held within the tolerance. If they have the same number of corners, those
// correspond, in the way that makes neighbouring sections most alike. They make
// a ring if there are at least four, and the last repeats the first.
absl::StatusOr<Sections> MatchSections(
    const std::vector<const curve::Curve*>& curves, const Tips& tips,
    const SkinOptions& options);

}  // namespace batten::fit
