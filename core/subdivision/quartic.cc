// The weights are the net of the quartic basis over 24 (Sabin, 1977, section
// 3.3). Beyond a sharp edge stands the ghost point a + b - p, where a and b are
// on the edge and p is the inner point of their triangle.
#include "core/subdivision/quartic.h"

namespace batten::subdivision {

Quartic Grid::QuarticOf(const Cell& cell) const {
  constexpr int kWays[6][2] = {{1, 0},  {0, 1},  {-1, 1},
                               {-1, 0}, {0, -1}, {1, -1}};
  constexpr int kCorners[3][2] = {{0, 0}, {1, 0}, {0, 1}};
  // Each corner's five points of the net: at the corner, one step toward the
  // next corner and toward the previous, inside, and half way to the next.
  constexpr int kPlaces[3][5] = {
      {0, 5, 1, 6, 9}, {14, 13, 12, 10, 11}, {4, 3, 8, 7, 2}};
  Quartic net;
#pragma GCC unroll 3
  for (int corner = 0; corner < 3; ++corner) {
    const int i = cell.i + cell.sign * kCorners[corner][0];
    const int j = cell.j + cell.sign * kCorners[corner][1];
    const Vec3& centre = (*this)(i, j);
    std::array<Vec3, 6> r;
#pragma GCC unroll 6
    for (int k = 0; k < 6; ++k) {
      const auto& [di, dj] = kWays[(2 * corner + k) % 6];
      r[k] = (1.0 / 24) *
             ((*this)(i + cell.sign * di, j + cell.sign * dj) - centre);
    }
    const int* place = kPlaces[corner];
    net[place[0]] = centre + 2 * (r[0] + r[1] + r[2] + r[3] + r[4] + r[5]);
    net[place[1]] = centre + (4 * r[0] + 3 * (r[1] + r[5]) + r[2] + r[4]);
    net[place[2]] = centre + (4 * r[1] + 3 * (r[0] + r[2]) + r[3] + r[5]);
    net[place[3]] = centre + (6 * (r[0] + r[1]) + r[2] + r[5]);
    net[place[4]] = centre + (8 * r[0] + 4 * (r[1] + r[5]));
  }
  return net;
}

Quartic MiddleQuartic(const std::array<Vec3, 12>& points,
                      const std::array<bool, 3>& sharp) {
  constexpr int kPlaces[12][2] = {{0, 0}, {1, 0}, {1, -1}, {2, -1},
                                  {2, 0}, {1, 1}, {2, 1},  {1, 2},
                                  {0, 2}, {0, 1}, {-1, 2}, {-1, 1}};
  Grid grid;
  const auto at = [&](int k) -> Vec3& {
    return grid(kPlaces[k % 12][0], kPlaces[k % 12][1]);
  };
  for (int k = 0; k < 12; ++k) at(k) = points[k];
  for (int k = 0; k < 12; k += 4) {
    if (!sharp[k / 4]) continue;
    at(k + 2) = at(k) + (at(k + 1) - at(k + 9));
    at(k + 3) = at(k + 4) + (at(k + 1) - at(k + 5));
  }
  return grid.QuarticOf({1, 1, -1});
}

}  // namespace batten::subdivision
