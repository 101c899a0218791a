// This is ear clipping, as seen along the polygon's mean normal. An *ear* is a
// convex corner whose triangle holds no reflex corner.
#include "core/mesh/polygon.h"

#include <algorithm>
#include <numeric>

#include "core/base/stop.h"

namespace batten::mesh {

bool AppendTriangles(std::span<const int> polygon,
                     const std::vector<Vec3>& vertices,
                     std::vector<Triangle>& triangles) {
  const int n = static_cast<int>(polygon.size());
  const auto at = [&](int i) -> const Vec3& { return vertices[polygon[i]]; };
  Vec3 normal;
  for (int i = 2; i < n; ++i) normal += Cross(at(i - 1) - at(0), at(i) - at(0));
  const auto side = [&](int a, int b, int c) {
    return Dot(normal, Cross(at(b) - at(a), at(c) - at(a)));
  };
  std::vector<int> next(n);
  std::iota(next.begin(), next.end(), 1);
  next.back() = 0;
  std::vector<int> reflex;
  for (int i = 0; i < n; ++i) {
    if (side(i, next[i], next[next[i]]) <= 0) reflex.push_back(next[i]);
  }
  bool is_simple = true;
  for (int a = 0, left = n, passed = 0;
       left >= 3 && !Stopped(1 + static_cast<int>(reflex.size()));) {
    const int b = next[a];
    const int c = next[b];
    const auto blocks = [&](int k) {
      return next[k] >= 0 && at(k) != at(a) && at(k) != at(b) &&
             at(k) != at(c) && side(a, b, k) >= 0 && side(b, c, k) >= 0 &&
             side(c, a, k) >= 0;
    };
    is_simple = is_simple && passed <= left;
    if (is_simple && left > 3 &&
        (side(a, b, c) <= 0 || std::ranges::any_of(reflex, blocks))) {
      a = b;
      ++passed;
      continue;
    }
    is_simple =
        is_simple &&
        (n == 3 || side(a, b, c) >= -kRoundingNoise * SquaredNorm(normal));
    triangles.push_back({polygon[a], polygon[b], polygon[c]});
    next[a] = c;
    next[b] = -1;
    --left;
    passed = 0;
  }
  return is_simple;
}

}  // namespace batten::mesh
