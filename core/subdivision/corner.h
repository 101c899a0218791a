// The surface of one triangle that has at most one irregular vertex, its first.
//
// Each refinement leaves three regular cells, and a triangle of half the size
// at that vertex. So a place is reached in about the logarithm of its distance
// from the vertex, and is evaluated exactly.
#pragma once

#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/subdivision/cage.h"
#include "core/subdivision/quartic.h"
#include "core/surface/surface.h"

namespace batten::subdivision {

class Corner {
 public:
  // Its *slots* are the vertex, the end of each spoke, and five more: the
  // lattice points (2, -1), (2, 0), (1, 1), (0, 2) and (-1, 2). The first and
  // last of those are not read if they lie beyond a sharp edge.
  static int SlotCount(const FanShape& shape) { return shape.spokes + 6; }

  // The triangle lies between the fan's `spoke` and the next.
  Corner(const FanShape& shape, int spoke, std::span<const Vec3> slots);

  // `st` must be in the triangle. At an irregular vertex the derivatives are
  // zero or infinite. The first ones given there are finite and span the
  // tangent plane, and the second ones are zero.
  surface::SurfaceJet Evaluate(Vec3 st) &&;

  // Appends the three cells of each of `depth` refinements, and then a tile
  // that is not exact for what is left. A regular triangle is one tile.
  // `corners` are the triangle's, in the parameters that the tiles are to have.
  void AppendTiles(std::array<Vec3, 3> corners, int depth,
                   std::vector<surface::Tile>& tiles) &&;

  // Returns the index among those tiles of the one that holds `st`, and changes
  // `st` to that tile's own.
  static int FindTile(const FanShape& shape, int depth, Vec3& st);

 private:
  using Ring = absl::InlinedVector<Vec3, 12>;

  Grid Around() const;
  void RefineRing();
  Grid Refine();
  Vec3 LimitOffset() const;
  Vec3 Tangent(int spoke) const;
  surface::SurfaceJet AtVertex() const;

  FanShape shape_;
  int spoke_;
  // All other points are relative to the vertex, which keeps their digits as
  // they close in on it.
  Vec3 vertex_;
  Ring ring_;
  std::array<Vec3, 5> outer_;
};

}  // namespace batten::subdivision
