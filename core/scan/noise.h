// Estimates how rough a scan is.
#pragma once

#include "core/subdivision/cage.h"

namespace batten::scan {

// Returns the standard deviation of the vertices from the smooth surface that
// they sample. It comes from the smoother places, so spikes and detail do not
// change it. Returns 0 if what roughness there is seems to be shape, or if
// there are too few places to tell.
double NoiseOf(const subdivision::Cage& scan);

}  // namespace batten::scan
