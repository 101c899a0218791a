// The surfaces that are made from curves, as users ask for them: each chooses
// its defaults, calls a fitter, and has the result verified.
#pragma once

#include <optional>
#include <vector>

#include "core/check/verifier.h"
#include "core/fit/sections.h"
#include "core/patch/grid_slopes.h"

namespace batten::fit {

using Curves = std::vector<const curve::Curve*>;

absl::StatusOr<check::Verified> CoonsBetween(const Curves& boundaries,
                                             std::optional<double> tolerance,
                                             size_t most_faces);

absl::StatusOr<check::Verified> FillBetween(const Curves& boundaries,
                                            std::optional<double> tolerance,
                                            size_t most_faces);

// Whether the curves go round a hole, or would if small gaps were closed.
bool LookLikeHole(const Curves& curves);

struct LoftOptions {
  // By default it is the smoothest that stays between the sections, with a
  // warning unless that is the spline. If even a ruled loft crosses itself, the
  // result is then SELF_CROSSING.
  std::optional<patch::Interpolation> interpolation = {};
  std::optional<double> tolerance = {};
  size_t most_faces = 100'000;
  Tips tips = {};
  bool caps =
      false;  // Open sections are then closed by a line, with a warning.
};

absl::StatusOr<check::Verified> LoftThrough(Curves curves,
                                            const LoftOptions& options,
                                            Warnings& warnings);

}  // namespace batten::fit
