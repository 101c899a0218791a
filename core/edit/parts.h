// Builds a curve from parts of another's spans. That is all that breaking,
// cutting and reversing do, for every kind of curve but the B-spline.
#pragma once

#include <vector>

#include "core/document/document.h"

namespace batten {

// The parts from t = `from` up to `to`, wrapping round a closed curve.
std::vector<SpanPart> PartsBetween(const Curve& curve, double from, double to);

absl::StatusOr<Geometry> Reassemble(const Geometry& curve,
                                    const std::vector<SpanPart>& parts,
                                    bool closed);

}  // namespace batten
