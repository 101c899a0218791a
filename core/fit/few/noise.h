// Estimates the noise in ordered points, and warns when it matters.
#pragma once

#include <optional>
#include <string_view>

#include "core/base/error.h"
#include "core/curve/knots.h"

namespace batten::fit {

// Returns the standard deviation of the points across their curve, or 0 if they
// do not look noisy. Points that are sparse on a smooth curve do not. It looks
// at no more than a few hundred places.
double NoiseOf(const curve::Knots& knots);

// Warns if a curve through the points would visibly follow their noise. The
// `remedy` says how to fit near them instead.
void WarnOfNoise(const curve::Knots& knots, std::string_view remedy,
                 Warnings& warnings);

// Warns if the tolerance was too small for a fit of this many spans to leave
// the noise out.
void WarnIfBelowNoise(const curve::Knots& knots, double tolerance, int spans,
                      Warnings& warnings);

}  // namespace batten::fit
