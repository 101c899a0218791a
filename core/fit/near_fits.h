// The fits of smooth curves near points, or near another curve, as users ask
// for them. Each tries the fewest pieces first, and safer ways if the verifier
// finds a flaw.
#pragma once

#include <optional>
#include <variant>

#include "core/check/verifier.h"
#include "core/curve/fair_curve.h"

namespace batten::fit {

// The kinds of curve that can be fitted.
struct AsSpline {
  std::optional<int> degree = {};  // By default 3, or that of an exact copy.
};
struct AsFair {
  curve::FairOptions options;
};
struct AsAesthetic {
  double alpha = -1;
};
using CurveKind = std::variant<AsSpline, AsFair, AsAesthetic>;

struct NearOptions {
  CurveKind kind;
  double tolerance = 0;
  // Whether few curvature extrema matter more than few pieces.
  bool fairest = false;
  // Whether the result must be G2 except at the corners that the input has. No
  // others are then looked for.
  bool must_be_g2 = false;
  size_t most_points = 2'000'000;
};

absl::StatusOr<check::Verified> FewNearKnots(const curve::Knots& knots,
                                             const NearOptions& options,
                                             Warnings& warnings);

// `source` must be a curve. If the fit would have more spans than it, and it
// can be copied exactly as the kind that is asked for, the copy is returned.
absl::StatusOr<check::Verified> FewNearCurve(const document::Geometry& source,
                                             const NearOptions& options,
                                             Warnings& warnings);

}  // namespace batten::fit
