// Each point is compared with the cubic through four of its neighbours, and the
// typical miss gives the noise. A smooth curve makes misses too. But those grow
// about sixteen times if the neighbours are twice as far away, and noise does
// not grow at all. The steps of a pixel contour make the nearest neighbours
// overstate it, so the least of three spacings is taken.
#include "core/fit/few/noise.h"

#include <algorithm>
#include <array>

#include "core/math/box.h"

namespace batten::fit {

using curve::Knots;

namespace {

// Fewer points than this cannot show the difference between noise and shape.
constexpr int kFewestNoisy = 30;
constexpr int kMostPlaces = 400;

// Noise is at most this share of the size. A greater zigzag is the shape.
constexpr double kGreatestNoise = 0.01;

// The typical miss from further neighbours is under this many times that from
// the nearest, if both are mostly noise.
constexpr double kMostGrowth = 3;

// This share of the misses is kept, since the greatest may be at corners. Of
// normal deviates in one dimension, and in two, those have this root mean
// square.
constexpr double kKeptShare = 0.85;
constexpr std::array kKeptDeviate = {0.7206, 1.1535};

// Noise is visible in a curve through the points if it is this share of the
// gaps between them. That is an angle of about a twentieth of a degree.
constexpr double kVisibleNoise = 1e-3;

// A curve must follow noise whose deviation is this share of its tolerance. It
// may have to at the smaller share, and then shows that by having few points to
// a span.
constexpr double kOverwhelming = 1 / 1.5;
constexpr double kTroubling = 1 / 4.0;
constexpr int kFewPointsToASpan = 8;

// Returns the miss of point `i` across the cubic through its neighbours that
// are `stride` apart, scaled so that it has the deviation of one point's noise.
double MissAt(const Knots& knots, int i, int stride) {
  std::array<Vec3, 5> points;
  std::array<double, 5> sites = {};
  for (int k = 0; k < 5; ++k)
    points[k] = knots.points[i + (k - 2) * stride] - knots.points[i];
  const Vec3 along = Normalized(points[4] - points[0]);
  for (int k = 1; k < 5; ++k) {
    const double gap = Distance(points[k - 1], points[k]);
    if (gap == 0) return 0;
    sites[k] = sites[k - 1] + gap;
  }
  Vec3 miss;
  double squares = 1;
  for (const int k : {0, 1, 3, 4}) {
    double weight = 1;
    for (const int other : {0, 1, 3, 4}) {
      if (other != k)
        weight *= (sites[2] - sites[other]) / (sites[k] - sites[other]);
    }
    miss += weight * points[k];
    squares += weight * weight;
  }
  return Norm(Cross(along, miss)) / std::sqrt(squares);
}

double Median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

double TypicalOf(std::vector<double> misses) {
  std::ranges::sort(misses);
  misses.resize(
      static_cast<size_t>(kKeptShare * static_cast<double>(misses.size())));
  double squares = 0;
  for (const double miss : misses) squares += miss * miss;
  return std::sqrt(squares / static_cast<double>(misses.size()));
}

// Returns whether the polygon turns one way at `i`, and the other way when it
// next turns.
bool ZigzagsAt(const Knots& knots, int i) {
  const auto bend = [&](int at) {
    return Cross(knots.points[at] - knots.points[at - 1],
                 knots.points[at + 1] - knots.points[at]);
  };
  int next = i + 1;
  while (next < i + 4 && bend(next) == Vec3{}) ++next;
  return Dot(bend(i), bend(next)) < 0;
}

struct Noise {
  double deviation = 0;
  double gap = 0;  // The median distance between neighbours.
};

Noise MeasureNoise(const Knots& knots) {
  const int n = knots.size();
  if (n < kFewestNoisy) return {};
  const int places = std::min(n - 12, kMostPlaces);
  std::array<std::vector<double>, 3> misses;
  std::vector<double> gaps;
  Box box;
  int zigzags = 0;
  for (int k = 0; k < places; ++k) {
    const int i = 6 + static_cast<int>(int64_t{n - 12} * k / places);
    zigzags += int{ZigzagsAt(knots, i)};
    for (const int stride : {1, 2, 3})
      misses[stride - 1].push_back(MissAt(knots, i, stride));
    gaps.push_back(Distance(knots.points[i], knots.points[i + 1]));
    box.Add(knots.points[i]);
  }
  const double near = TypicalOf(misses[0]);
  const double further = TypicalOf(misses[1]);
  const bool is_flat = box.Extent().z == 0;
  const double deviation = std::min({near, further, TypicalOf(misses[2])}) /
                           kKeptDeviate[int{!is_flat}];
  if (10 * zigzags < places || !(further < kMostGrowth * near) ||
      deviation > kGreatestNoise * box.Size() ||
      deviation < kNegligibleLength * box.Size() + 8 * box.Rounding())
    return {};
  return {deviation, Median(std::move(gaps))};
}

}  // namespace

double NoiseOf(const Knots& knots) { return MeasureNoise(knots).deviation; }

void WarnOfNoise(const Knots& knots, std::string_view remedy,
                 Warnings& warnings) {
  const Noise noise = MeasureNoise(knots);
  if (noise.deviation <= kVisibleNoise * noise.gap) return;
  warnings.push_back(fmt::format(
      "the points look noisy, by about {:.2g}, and this curve follows the "
      "noise; use {} and a `tolerance` of about {:.1g}",
      noise.deviation, remedy, 5 * noise.deviation));
}

void WarnIfBelowNoise(const Knots& knots, double tolerance, int spans,
                      Warnings& warnings) {
  const double noise = NoiseOf(knots);
  const bool is_crowded = kFewPointsToASpan * spans > knots.size();
  if (noise <= (is_crowded ? kTroubling : kOverwhelming) * tolerance) return;
  warnings.push_back(fmt::format(
      "the points' noise is about {:.2g}, so at a tolerance of {} the curve "
      "follows the noise; about {:.2g} would leave it out",
      noise, tolerance, 5 * noise));
}

}  // namespace batten::fit
