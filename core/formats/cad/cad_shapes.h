// Puts shapes into the forms that STEP and IGES both hold.
#pragma once

#include <optional>

#include "core/formats/common/written.h"
#include "core/nurbs/nurbs_surface.h"

namespace batten::formats {

// Returns a curve as one clamped B-spline. If that is not exact, its deviation
// is added to `out`.
absl::StatusOr<curve::BSpline> AsClampedSpline(const document::Shape& shape,
                                               Written& out);

// Returns a NURBS surface as it is, or patches as one. Any other kind of shape
// gives nothing.
absl::StatusOr<std::optional<nurbs::NurbsSurface>> AsSheets(
    const document::Geometry& geometry, const WriteOptions& options);

// Returns a surface of triangles as its polynomial faces. A subdivision surface
// is tiled within the tolerance, and its deviation is added to `out`.
absl::StatusOr<surface::NetSurface> AsFaces(const document::Shape& shape,
                                            const WriteOptions& options,
                                            Written& out);

}  // namespace batten::formats
