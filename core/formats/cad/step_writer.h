// Writes a document as STEP AP214, with one product for each shape.
//
// A surface is exact: one B-spline face for each patch or triangle, sharing its
// edges with its neighbours, as a solid if it is closed. A curve is a B-spline,
// exact unless it is aesthetic. A subdivision surface is exact except for small
// faces at its irregular points, which hold the tolerance.
#pragma once

#include "core/formats/common/written.h"

namespace batten::formats {

absl::StatusOr<Written> WriteStep(const document::Document& document,
                                  const WriteOptions& options);

}  // namespace batten::formats
