// Curvature-continuous chains of log-aesthetic segments. Yoshida and Saito
// leave the joining of segments open; with clothoids, this is the spline of
// Levien (2009).
//
//   absl::StatusOr<AestheticCurve> insole = FitAestheticG2(knots, -1,
//   warnings);
#pragma once

#include "core/chain/chain.h"
#include "core/curve/aesthetic_curve.h"
#include "core/curve/knots.h"

namespace batten::chain {

// Returns the chain through plane knots that is G2 except at corners and given
// tangents. Each span is one segment, or two that meet at an inflection. A free
// end is a circular arc. Time is linear in the knots.
//
// A span that `alpha` cannot make is a clothoid, with a warning. Knots that
// turn too sharply get more joints between them, with another. Returns
// FailedPrecondition, naming a knot, if no chain is found.
absl::StatusOr<curve::AestheticCurve> FitAestheticG2(const curve::Knots& given,
                                                     double alpha,
                                                     Warnings& warnings);

// Gives `alpha` to as many spans of a settled chain of clothoids as can have
// it, and settles the chain again. Returns the number that stay clothoids.
int TakeAlpha(double alpha, Chain& chain);

// Warns of the spans that stay clothoids, if there are any.
void WarnOfClothoids(int count, double alpha, Warnings& warnings);

}  // namespace batten::chain
