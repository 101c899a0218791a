// Writes curves and surfaces exactly, as IGES 5.3.
#pragma once

#include "core/formats/common/written.h"

namespace batten::formats {

// Each sheet is one surface, and each triangle is a sheet. They are not sewn: a
// reader finds their joins from their edges.
absl::StatusOr<Written> WriteIges(const document::Document& document,
                                  const WriteOptions& options);

}  // namespace batten::formats
