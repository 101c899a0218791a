// The edges of sheets, on any surface whose faces are rectangles.
#pragma once

#include <optional>
#include <vector>

#include "core/patch/patch_surface.h"

namespace batten::patch {

// Returns a place of a sheet's edge. Between two faces, the one on the side of
// `toward` is used.
surface::SurfacePoint SpotOnEdge(const surface::Surface& surface,
                                 const SheetLine& edge, double along,
                                 double toward);

// Evaluates a sheet's edge there. In the result, du runs across the edge into
// the sheet, and dv along it.
surface::SurfaceJet EdgeJet(const surface::Surface& surface,
                            const SheetLine& edge, double along, double toward);
surface::SurfaceJet EdgeJet(const surface::Surface& surface,
                            const SheetLine& edge,
                            const surface::SurfacePoint& spot);

// One face's part of a sheet's edge.
struct EdgeFace {
  int face;
  int edge;
  double from;  // In the sheet's parameter along the edge, rising.
  double to;
};

// Returns the faces along a whole edge of a sheet, in order.
std::vector<EdgeFace> FacesAlong(const surface::Surface& surface,
                                 const SheetLine& edge);

// Returns the sides u = 0, u = 1, v = 0 and v = 1, by their index.
inline SheetLine SideOf(int sheet, int side) {
  return {sheet, side / 2, side % 2 == 0 ? 0.0 : 1.0};
}

// Whether the whole edge is one point, as at a pole.
bool IsPole(const surface::Surface& surface, const SheetLine& edge);

// Narrows the choice of an edge. The nearest pair of free edges that match is
// used.
struct EdgeChoice {
  std::optional<int> sheet = {};
  std::optional<int> side = {};  // u = 0, u = 1, v = 0, v = 1.
};

// Returns the whole sides that match the choice, have some length, and are in
// none of the `joins`. It is an error, about `which`, if there is none.
absl::StatusOr<std::vector<SheetLine>> FreeSides(
    const surface::Surface& surface, const std::vector<SheetJoin>& joins,
    const EdgeChoice& choice, const char* which);

// Returns both sheets' slopes across a join, at five places along it.
std::array<std::pair<Vec3, Vec3>, 5> CrossSlopes(
    const surface::Surface& surface, const SheetJoin& join);

// Whether the two sheets' slopes across a join are opposite, and in its ratio,
// to within `share` of their size. Only then does a drag across it keep it
// smooth.
bool SlopesAgree(const surface::Surface& surface, const SheetJoin& join,
                 double share);

}  // namespace batten::patch
