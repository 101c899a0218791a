// Chooses the part of a curve that a refitting drag may change, and the joints
// that it must add there.
#pragma once

#include <optional>
#include <vector>

#include "core/chain/chain.h"
#include "core/edit/drag.h"

namespace batten::edit {

struct RefitRange {
  Interval region;  // On the original curve.
  // The spans of the curve once it has its new joints.
  std::vector<curve::SpanPart> parts;
  // The rest are on that curve. If it is closed, they may pass its end.
  chain::Range spans;
  double held = 0;
  // Whether the start or the end of an open curve moves with the held point.
  bool moves_start = false;
  bool moves_end = false;
};

// A joint that `is_minor` is not counted, and ends no range.
RefitRange ChooseRefitRange(const curve::Curve& curve, double t,
                            std::optional<double> reach,
                            const std::vector<bool>& is_minor);

}  // namespace batten::edit
