// Evaluates the surface of a cage. It is light enough to make afresh for each
// step of a fit; SubdivisionSurface adds what other algorithms need.
#pragma once

#include <span>
#include <vector>

#include "core/subdivision/corner.h"

namespace batten::subdivision {

// The quarter of a face that is not at a corner. See Refined.
inline constexpr int kMiddleQuarter = 3;

// Returns the quarter of a face that holds `st`, and changes `st` to that
// quarter's own.
int FindQuarter(Vec3& st);

// Returns the refined points that a quarter is made from: the slots of a
// Corner, or the points of MiddleQuartic.
absl::InlinedVector<int, 18> SlotsOf(const Connectivity& connectivity, int face,
                                     int quarter);

class Limit {
 public:
  // The connectivity must outlive this object.
  Limit(const Connectivity& connectivity, std::span<const Vec3> points)
      : connectivity_(&connectivity),
        refined_(connectivity.RefinedPoints(points)) {}

  // Outside the face it goes on along the tangent plane.
  surface::SurfaceJet Evaluate(int face, const Vec3& st) const;

  // Returns the tiles of a face. The tile at irregular vertex k is not exact,
  // and its sides are 2^-(1 + depths[k]) of the face's.
  std::vector<surface::Tile> Tiles(int face,
                                   const std::array<int, 3>& depths) const;

  // Returns the polynomial of a regular face.
  surface::Net NetOfRegular(int face, std::span<const Vec3> points) const;

 private:
  Corner CornerOf(int face, int quarter) const;
  Quartic MiddleOf(int face) const;

  const Connectivity* connectivity_;
  std::vector<Vec3> refined_;
};

}  // namespace batten::subdivision
