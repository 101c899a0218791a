// The fits of surfaces as users ask for them: each works out what its input is,
// chooses its defaults, calls a fitter, and has the result verified.
#pragma once

#include <optional>
#include <vector>

#include "core/check/verifier.h"
#include "core/patch/grid_slopes.h"

namespace batten::fit {

struct PointPatchOptions {
  // What the points are. kFound tries four corners, and then a table of
  // offsets.
  enum class Layout { kFound, kGrid, kCorners, kOffsets };

  Layout layout = Layout::kFound;
  size_t rows = 0;  // Of a grid.
  size_t columns = 0;
  // By default a grid gets a spline, and offsets a shape-preserving fit.
  std::optional<patch::Interpolation> interpolation = {};
  std::optional<double> tolerance = {};
  size_t most_faces = 100'000;
};

absl::StatusOr<check::Verified> PatchesThrough(const std::vector<Vec3>& points,
                                               const PointPatchOptions& options,
                                               Warnings& warnings);

// Returns `lattice` with equal sides, sized so that it has exactly `points`
// control points or, if `centres` is set, that many mode centres on the
// surface. If no size does, the error gives the nearest counts.
absl::StatusOr<lattice::PlaneLattice> LatticeSizedFor(
    lattice::PlaneLattice lattice, size_t points, bool centres,
    size_t most_faces);

// Converts a lattice or triangles to Bezier triangles of the given degree.
// Knots are taken as the control points of one triangle. A `degree` of 0 keeps
// the input's own.
absl::StatusOr<check::Verified> TrianglesFrom(const document::Geometry& input,
                                              int degree);

}  // namespace batten::fit
