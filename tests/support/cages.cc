#include "tests/support/cages.h"

#include <utility>

namespace batten {

using subdivision::Cage;

Cage Bipyramid(int waist) {
  Cage cage = {{{0.2, 0, 3}, {0, -0.3, -2}}, {}};
  for (int k = 0; k < waist; ++k) {
    const double angle = 2 * kPi * k / waist;
    cage.points.push_back({3 * std::cos(angle), 2 * std::sin(angle), 0.1 * k});
    const int next = 2 + (k + 1) % waist;
    cage.triangles.push_back({0, 2 + k, next});
    cage.triangles.push_back({1, next, 2 + k});
  }
  return cage;
}

Cage WavySheet(int cells, std::mt19937* random) {
  Cage cage;
  for (int i = 0; i <= cells; ++i) {
    for (int j = 0; j <= cells; ++j) {
      cage.points.push_back(
          {1.0 * i, 1.0 * j, 0.4 * std::sin(0.9 * i) * std::cos(0.7 * j)});
      if (i == cells || j == cells) continue;
      const int a = i * (cells + 1) + j;
      const int b = a + cells + 1;
      if (random != nullptr && (*random)() % 2 == 0) {
        cage.triangles.insert(cage.triangles.end(),
                              {{a, b, b + 1}, {a, b + 1, a + 1}});
      } else {
        cage.triangles.insert(cage.triangles.end(),
                              {{a, b, a + 1}, {b, b + 1, a + 1}});
      }
    }
  }
  return cage;
}

Cage Ring(int around, int across) {
  Cage cage;
  const auto at = [&](int i, int j) {
    return i % around * across + j % across;
  };
  for (int i = 0; i < around; ++i) {
    for (int j = 0; j < across; ++j) {
      const double u = 2 * kPi * i / around;
      const double v = 2 * kPi * j / across;
      cage.points.push_back({(3 + std::cos(v)) * std::cos(u),
                             (3 + std::cos(v)) * std::sin(u), std::sin(v)});
      cage.triangles.push_back({at(i, j), at(i + 1, j), at(i, j + 1)});
      cage.triangles.push_back({at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  return cage;
}

Cage Shaken(Cage cage, double by, std::mt19937& random) {
  const auto any = [&] {
    return by * (static_cast<double>(random() % 2001) / 1000 - 1);
  };
  for (Vec3& point : cage.points) point += Vec3{any(), any(), any()};
  return cage;
}

Cage Creased(Cage cage, std::mt19937& random) {
  for (const mesh::Triangle& triangle : cage.triangles) {
    for (int k = 0; k < 3; ++k) {
      if (triangle[k] < triangle[(k + 1) % 3] && random() % 4 == 0)
        cage.creases.push_back({triangle[k], triangle[(k + 1) % 3]});
    }
  }
  for (int point = 0; point < std::ssize(cage.points); ++point) {
    if (random() % 10 == 0) cage.corners.push_back(point);
  }
  return cage;
}

std::vector<Cage> VariedCages() {
  std::mt19937 random(1);
  std::vector<Cage> cages;
  for (int waist = 3; waist <= 12; ++waist) {
    cages.push_back(Shaken(Bipyramid(waist), 0.1, random));
    // Without some triangles, the tip is on a rim.
    Cage open = cages.back();
    open.triangles.erase(open.triangles.begin());
    cages.push_back(std::move(open));
  }
  cages.push_back(Shaken(WavySheet(5), 0.15, random));
  cages.push_back(Shaken(WavySheet(5, &random), 0.15, random));
  cages.push_back(Shaken(Ring(7, 5), 0.1, random));
  for (size_t k = 0, count = cages.size(); k < count; ++k)
    cages.push_back(Creased(cages[k], random));
  return cages;
}

}  // namespace batten
