// Gives a curve more joints, so that it can follow a grade. Its shape does not
// change.
#pragma once

#include "core/document/document.h"

namespace batten::grade {

// Returns a profile with its arcs divided into quarter turns or less, so that
// it has enough vertices to follow the field. Other shapes are unchanged.
absl::StatusOr<document::Shape> Supple(const document::Shape& shape);

// Returns a fair or aesthetic curve with each span in three. Other shapes are
// unchanged.
absl::StatusOr<document::Shape> Divided(const document::Shape& shape);

}  // namespace batten::grade
