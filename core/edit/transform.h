// Moves, turns, mirrors, scales and reverses any geometry.
#pragma once

#include "core/document/document.h"
#include "core/math/affine.h"

namespace batten {

// The geometry keeps its kind and its parameter. The exception is a kind that
// cannot be stretched unevenly: that becomes a B-spline, with a warning.
absl::StatusOr<Geometry> Transform(const Geometry& geometry, const Affine& map,
                                   Warnings& warnings);

// The same shape, travelled the other way. A loop keeps its start.
absl::StatusOr<Geometry> Reverse(const Geometry& geometry);

}  // namespace batten
