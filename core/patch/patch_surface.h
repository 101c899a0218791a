// Sheets of bi-quartic patches (MacCallum, 1970).
//
// Each patch owns a rectangle of its sheet's unit square. The rectangles tile
// the square, and may meet in T-junctions. A sheet is meant to be C1 in (u, v)
// except along its creases, and every edit keeps it so.
#pragma once

#include <vector>

#include "core/math/affine.h"
#include "core/surface/net_surface.h"

namespace batten::patch {

inline constexpr int kPatchDegree = 4;

// Values of u or v that differ by less than this are the same line, computed in
// two ways. It is about 100 roundings of a number near 1.
inline constexpr double kSameParameter = 2e-14;

// The range of SheetJoin::scale. Beyond it, one sheet unfolded into the plane
// of the other would keep too few digits.
inline constexpr double kLeastJoinScale = 1e-9;
inline constexpr double kGreatestJoinScale = 1e9;

// A stretch of the line in a sheet on which u (axis 0) or v is `at`. The other
// parameter runs from `from` to `to`.
struct SheetLine {
  int sheet = 0;
  int axis = 0;
  double at = 0;
  double from = 0;
  double to = 1;

  Vec3 Point(double along) const {
    return axis == 0 ? Vec3{at, along} : Vec3{along, at};
  }
  double low() const { return std::min(from, to); }
  double high() const { return std::max(from, to); }
};

enum class JoinKind { kSmooth = 1, kCrease, kSmoothAtStart, kSmoothAtEnd };

// Two stretches of sheets' edges that are the same curve, point for point.
struct SheetJoin {
  SheetLine first;
  SheetLine second;
  JoinKind kind = JoinKind::kSmooth;
  // The second sheet's speed across the join, divided by the first's. If it is
  // 0, PatchSurface::Create measures it.
  double scale = 0;

  // Converts a parameter along the first edge to one along the second.
  double Across(double along) const {
    return std::lerp(second.from, second.to,
                     (along - first.from) / (first.to - first.from));
  }
  SheetJoin Swapped() const { return {second, first, kind, 1 / scale}; }
};

struct PatchLayout {
  std::vector<SheetLine> creases = {};
  std::vector<SheetJoin> joins = {};
  bool reversed = false;
  // If the surface is to stay symmetric in y = 0, the mirror image of each
  // sheet. See mirror.h.
  std::vector<int> mirrors = {};
};

class PatchSurface : public surface::NetSurface {
 public:
  // Returns InvalidArgument, with the place, unless the patches tile each sheet
  // and meet each other.
  static absl::StatusOr<PatchSurface> Create(std::vector<surface::Face> patches,
                                             PatchLayout layout = {});

  // Makes one sheet of each net, joined wherever two edges are the same curve.
  static absl::StatusOr<PatchSurface> FromNets(std::vector<surface::Net> nets);

  const PatchLayout& layout() const { return layout_; }

 private:
  PatchSurface(surface::NetSurface surface, PatchLayout layout)
      : surface::NetSurface(std::move(surface)), layout_(std::move(layout)) {}

  PatchLayout layout_;
};

// Returns the patch with this net that owns the rectangle `domain`.
surface::Face PatchOver(int sheet, const Box& domain, surface::Net net);

// Returns where a patch's edge lies in its sheet, in the edge's own direction.
SheetLine LineOfEdge(const surface::Face& patch, int edge);

absl::StatusOr<PatchSurface> Transformed(const PatchSurface& surface,
                                         const Affine& map);

// Returns the same shape, with its normals on the other side.
absl::StatusOr<PatchSurface> Reversed(const PatchSurface& surface);

}  // namespace batten::patch
