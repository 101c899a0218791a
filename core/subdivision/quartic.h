// Sabin's quartic on a small part of the regular lattice, which is what every
// triangle of a subdivision surface becomes after enough refinement.
#pragma once

#include <array>

#include "core/surface/net.h"

namespace batten::subdivision {

// The control points of a quartic Bezier triangle, in the order of a Net.
using Quartic = std::array<Vec3, 15>;

inline surface::Net AsNet(const Quartic& quartic, const Vec3& origin = {}) {
  surface::Net net = {4, true, {quartic.begin(), quartic.end()}};
  for (Vec3& point : net.points) point += origin;
  return net;
}

// A triangle of the lattice. Its corners are (i, j), and then one step along i
// and one along j; the steps go backward if `sign` is -1.
struct Cell {
  int i = 0;
  int j = 0;
  int sign = 1;

  // Returns the cell's own (s, t) at a place on the lattice.
  Vec3 Own(const Vec3& place) const {
    return sign * Vec3{place.x - i, place.y - j};
  }
};

// Lattice points (i, j), each from -1 to 3. The neighbours of (0, 0) are
// (1, 0), (0, 1), (-1, 1) and their opposites.
class Grid {
 public:
  Vec3& operator()(int i, int j) { return points_[5 * i + j + 6]; }
  const Vec3& operator()(int i, int j) const { return points_[5 * i + j + 6]; }

  // Returns a cell's surface. It reads the corners and their neighbours.
  Quartic QuarticOf(const Cell& cell) const;

 private:
  std::array<Vec3, 25> points_;
};

// Returns the middle quarter of a cage's triangle, which is always regular,
// from refined points. For each side there are four: its start, its middle, and
// the two beyond it. Those two are not read if the side is sharp.
Quartic MiddleQuartic(const std::array<Vec3, 12>& points,
                      const std::array<bool, 3>& sharp);

}  // namespace batten::subdivision
