// Makes a first cage from a scan, with its topology, creases and corners.
#pragma once

#include "core/scan/cage_edits.h"

namespace batten::scan {

// Removes points until there are `fewest`, or none can go without a mean error
// of over its own `most_errors`. Those that are left do not move. The scan's
// size must be 1.
subdivision::Cage Decimate(const subdivision::Cage& scan, int fewest,
                           std::vector<float> most_errors,
                           ScanDistance distance);

}  // namespace batten::scan
