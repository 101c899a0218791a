#include "core/fit/few/slips.h"

#include <algorithm>
#include <numeric>

#include "core/base/stop.h"
#include "core/fit/few/noise.h"

namespace batten::fit {

using curve::Knots;

std::vector<int> Outliers(const Knots& knots, double tolerance) {
  // The neighbours run on smoothly if they turn by under this many radians.
  constexpr double kGentleTurn = 0.5;
  const int n = knots.size();
  const double least = std::max(4 * tolerance, 8 * NoiseOf(knots));
  const auto at = [&](int i) { return knots.points[(i + n) % n]; };
  std::vector<int> outliers;
  for (int i = knots.closed ? 0 : 2; n > 8 && i < (knots.closed ? n : n - 2);
       ++i) {
    const Vec3 across = at(i + 1) - at(i - 1);
    const double off = DistanceToSegment(at(i), at(i - 1), at(i + 1));
    if (off < least || off < 0.3 * Norm(across) || knots.Mark(i).Breaks())
      continue;
    const Vec3 before = at(i - 1) - at(i - 2);
    const Vec3 after = at(i + 2) - at(i + 1);
    // A tooth between long edges is part of the shape.
    if (std::max(AngleBetween(before, across), AngleBetween(across, after)) <
            kGentleTurn &&
        std::max(Norm(before), Norm(after)) < 2 * Norm(across))
      outliers.push_back(i);
  }
  return outliers;
}

Knots WithoutOverlap(Knots knots, double tolerance) {
  constexpr int kLongestOverlap = 1000;
  const int n = knots.size();
  const std::vector<Vec3>& points = knots.points;
  const int most = std::min(n / 4, kLongestOverlap);
  if (!knots.closed || most < 2 || knots.Mark(0).Breaks()) return knots;
  // Each point's place in the new order is a share of the way along an old
  // side.
  std::vector<double> places(n);
  std::iota(places.begin(), places.end(), 0.0);
  for (int i = n - 1;
       i >= n - most && !knots.Mark(i).Breaks() && !Stopped(most); --i) {
    std::pair<double, double> nearest = {kInfinity, 0};
    for (int side = 0; side < most; ++side) {
      const Vec3& a = points[side];
      const Vec3& b = points[side + 1];
      nearest = std::min(nearest, {DistanceToSegment(points[i], a, b),
                                   side + NearestFraction(points[i], a, b)});
    }
    // The two sides of a sharp tip are near each other too, but run opposite
    // ways.
    const auto side = static_cast<int>(nearest.second);
    if (nearest.first > 1.5 * tolerance || nearest.second == 0 ||
        Dot(points[i] - points[i - 2], points[side + 2] - points[side]) <= 0)
      break;
    places[i] = nearest.second;
  }
  if (places.back() == n - 1) return knots;
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int i) { return places[i]; });
  Knots sorted = {knots.dimension, true};
  for (const int i : order) {
    if (knots.marks.contains(i)) sorted.marks[sorted.size()] = knots.Mark(i);
    sorted.points.push_back(points[i]);
  }
  Warnings repeats;
  return curve::WithoutRepeats(std::move(sorted), repeats).value_or(knots);
}

}  // namespace batten::fit
