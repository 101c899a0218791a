// Finds offsets that look mistyped.
#pragma once

#include "core/hull/offsets.h"

namespace batten::hull {

// Returns a sentence for each offset that stands far off its neighbours' line,
// where that line would be smooth without it. It needs a line of seven offsets.
Warnings FindMisprints(const Offsets& offsets, double tolerance);

}  // namespace batten::hull
