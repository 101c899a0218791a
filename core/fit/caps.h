// Closes the ends of a loft.
#pragma once

#include <vector>

#include "core/fit/sections.h"

namespace batten::fit {

// Appends sheets that cover the first (0) or the last (1) section of a closed
// loft, and joins them to sheet 0. They are flat if the section is. Returns
// FailedPrecondition if the section encloses no simple region.
absl::Status AddCap(const Sections& sections, int end,
                    std::vector<surface::Face>& patches,
                    patch::PatchLayout& layout);

}  // namespace batten::fit
