// Adds knots to a NURBS surface. Its shape does not change.
#pragma once

#include <vector>

#include "core/nurbs/nurbs_surface.h"
#include "core/patch/patch_split.h"

namespace batten::nurbs {

// Adds a knot to one sheet at each line. It is an error if a line is outside
// the sheet, or is a knot already.
absl::StatusOr<NurbsSurface> SplitSheet(const NurbsSurface& surface, int sheet,
                                        const patch::Breaks& lines,
                                        size_t most_faces);

// A face, and the axis along which its span is to be halved.
struct Halving {
  int face;
  int axis;
};

// Halves those spans right across their sheets. If there are none, it halves
// every span.
absl::StatusOr<NurbsSurface> Halved(const NurbsSurface& surface,
                                    const std::vector<Halving>& spans,
                                    size_t most_faces);

// Makes the chosen sheets at least cubic, and gives any two that are joined the
// same degree and knots along their join. They can then bend together.
absl::StatusOr<NurbsSurface> MadeSupple(const NurbsSurface& surface,
                                        const std::vector<bool>& chosen,
                                        size_t most_faces);

// Returns the length of a face's longest line of control points along an axis.
double LengthAlong(const NurbsSurface& surface, int face, int axis);

}  // namespace batten::nurbs
