// Makes the first curve of joints for a run of points, by putting joints on a
// B-spline that has already left their noise out.
#pragma once

#include "core/fit/few/guide.h"
#include "core/fit/few/pull.h"

namespace batten::fit {

inline constexpr int kGuideDegree = 3;

// The B-spline under a curve of joints takes this share of the tolerance, and
// leaves the rest for that curve to differ from it.
inline constexpr double kGuideShare = 0.92;

// A fair curve has a symmetric span at each free end, and a knot for each label
// or rule.
enum class JointKind { kFair, kAesthetic };

// Returns a chain that the puller has started on. Each node that must be kept
// has the index of its knot as its tag.
absl::StatusOr<chain::Chain> PlaceJoints(const GuidedRun& run,
                                         const curve::Knots& given,
                                         JointKind kind, double tolerance,
                                         const chain::Model& model,
                                         Puller& puller);

}  // namespace batten::fit
