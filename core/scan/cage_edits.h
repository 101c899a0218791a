// Changes a cage's triangles, and keeps its topology, creases and corners.
//
// Here a cage's points are on the surface, and are not its control points, so
// that its triangles look as the surface's faces do. Its size must be about 1.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/subdivision/cage.h"

namespace batten::scan {

// Returns how far a point is from the scan.
using ScanDistance = absl::FunctionRef<double(const Vec3&)>;

// Where a corner's creases enclose more than this angle, the surface folds over
// unless there are this many triangles between them.
inline constexpr double kReflexAngle = 1.1 * kPi;
inline constexpr int kReflexTriangles = 6;

// An edge, and the point of the surface at its middle.
struct EdgeChoice {
  std::array<int, 2> ends;
  Vec3 middle;
};

// Each list has the best choice first. An edge is passed over if it cannot be
// changed, or is next to one that has been.
struct CageEdits {
  std::vector<EdgeChoice> splits = {};
  std::vector<EdgeChoice> collapses = {};
  int most_splits = 0;
  int most_collapses = 0;
  // If set, fewer are split or collapsed, so that the points come to no more
  // than this, and to no fewer than there were.
  std::optional<int> most_points = {};
};

struct EditedCage {
  subdivision::Cage cage;
  std::vector<int> origins;  // Each point's old index, or -1 if it is new.
};

// Edges near those that change are also flipped, toward six at each point.
EditedCage Edit(const subdivision::Cage& given, const CageEdits& edits,
                ScanDistance distance);

}  // namespace batten::scan
