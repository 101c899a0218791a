// Each point is compared with the cubic through four of its neighbours, and the
// median miss gives the noise. A smooth curve makes misses too. But those grow
// about sixteen times if the neighbours are twice as far away, and noise does
// not grow at all.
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

// The median miss from further neighbours is under this many times that from
// the nearest, if both are mostly noise.
constexpr double kMostGrowth = 3;

// The median magnitude of a normal deviate, in one dimension and in two.
constexpr std::array kMedianDeviate = {0.6745, 1.1774};

// Noise is visible in a curve through the points if it is this share of the
// gaps between them. That is an angle of about a twentieth of a degree.
constexpr double kVisibleNoise = 1e-3;

// About one point in a hundred is further out than this many deviations.
constexpr double kNoiseReach = 2.5;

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

struct Noise {
  double deviation = 0;
  double gap = 0;  // The median distance between neighbours.
};

Noise MeasureNoise(const Knots& knots) {
  const int n = knots.size();
  if (n < kFewestNoisy) return {};
  const int places = std::min(n - 8, kMostPlaces);
  std::array<std::vector<double>, 2> misses;
  std::vector<double> gaps;
  Box box;
  int zigzags = 0;
  for (int k = 0; k < places; ++k) {
    const int i = 4 + static_cast<int>(int64_t{n - 8} * k / places);
    const auto bend = [&](int at) {
      return Cross(knots.points[at] - knots.points[at - 1],
                   knots.points[at + 1] - knots.points[at]);
    };
    zigzags += int{Dot(bend(i), bend(i + 1)) < 0};
    for (const int stride : {1, 2})
      misses[stride - 1].push_back(MissAt(knots, i, stride));
    gaps.push_back(Distance(knots.points[i], knots.points[i + 1]));
    box.Add(knots.points[i]);
  }
  const double near = Median(misses[0]);
  const bool is_flat = box.Extent().z == 0;
  const double deviation = near / kMedianDeviate[int{!is_flat}];
  if (10 * zigzags < places || !(Median(misses[1]) < kMostGrowth * near) ||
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

void WarnIfBelowNoise(const Knots& knots, double tolerance,
                      Warnings& warnings) {
  const double noise = NoiseOf(knots);
  if (tolerance >= kNoiseReach * noise) return;
  warnings.push_back(fmt::format(
      "the points' noise is about {:.2g}, so at a tolerance of {} the curve "
      "follows the noise; about {:.1g} would leave it out",
      noise, tolerance, 5 * noise));
}

}  // namespace batten::fit
