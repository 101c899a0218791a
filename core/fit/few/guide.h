// The first stage of every fit with few pieces: the points are divided into
// runs at their corners, and each run gets a B-spline with free knots.
#pragma once

#include <optional>
#include <vector>

#include "core/chain/chain.h"
#include "core/curve/bspline.h"
#include "core/curve/knots.h"
#include "core/fit/few/few_pieces.h"
#include "core/profile/trace.h"

namespace batten::fit {

struct GuidedRun {
  curve::KnotRun run;
  // Its points, with guesses between those that are far apart.
  profile::Trace trace;
  std::vector<int> knots;  // Of each point of the trace; -1 for a guess.
  curve::BSpline start;    // A plain fit, with fixed knots.
  // The same as a chain, or nothing if there are too few points to thin.
  std::optional<chain::Chain> chain;
};

struct Guided {
  curve::Knots given;  // With no repeats, and with the corners that were found.
  // The runs are near the origin, and in the xy plane if they are in any plane.
  // This takes them back.
  Affine frame;
  int dimension = 2;  // Of the runs.
  std::vector<GuidedRun> runs;
};

// The plain fits hold `share` of the tolerance. The traces allow all of it, but
// for what the search cannot be sure of.
absl::StatusOr<Guided> GuideRuns(const curve::Knots& knots, int degree,
                                 double share, const FewOptions& options,
                                 Warnings& warnings);

}  // namespace batten::fit
