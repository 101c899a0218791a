#include "tests/support/shapes.h"

#include <algorithm>
#include <sstream>
#include <string>

#include "core/curve/fair_fit.h"
#include "tests/support/expect.h"

namespace batten {

Knots MakeKnots(std::string_view text) {
  Knots knots;
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word;) {
    if (word == "z") {
      knots.closed = true;
      continue;
    }
    if (word.ends_with('!')) knots.marks[knots.size()].corner = true;
    if (std::ranges::count(word, ',') == 2) knots.dimension = 3;
    std::ranges::replace(word, ',', ' ');
    Vec3& point = knots.points.emplace_back();
    std::istringstream(word) >> point.x >> point.y >> point.z;
  }
  return knots;
}

FairCurve Fair(const Knots& knots, const FairOptions& options) {
  Warnings warnings;
  return Must(FitFairCurve(knots, options, warnings)).curve;
}

FairCurve Fair(std::string_view text) { return Fair(MakeKnots(text)); }

Knots InsoleKnots() {
  return MakeKnots(
      "0,0 4,-16 16,-27 36,-32 65,-33 100,-35 135,-41 170,-46 200,-44 228,-34 "
      "252,-18 266,-1 270,14 263,29 244,40 216,46 188,45 160,36 128,25 90,25 "
      "42,31 10,23 z");
}

double Random::Between(double low, double high) {
  return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
}

Vec3 Random::Point(int dimension, double reach) {
  return {Between(-reach, reach), Between(-reach, reach),
          dimension == 3 ? Between(-reach, reach) : 0};
}

Knots WildKnots(Random& random) {
  Knots knots = {.dimension = 2 + random.Below(2),
                 .closed = random.Chance(0.5)};
  const int count = 4 + random.Below(9);
  const bool scattered = random.Chance(0.5);
  Vec3 point;
  double heading = 0;
  for (int i = 0; i < count; ++i) {
    heading += random.Between(-2.6, 2.6);
    const Vec3 direction = {std::cos(heading), std::sin(heading),
                            random.Point(knots.dimension, 1).z};
    point += std::pow(1000, random.Between(0, 1)) * Normalized(direction);
    knots.points.push_back(scattered ? random.Point(knots.dimension, 100)
                                     : point);
  }
  return knots;
}

Knots GentleKnots(Random& random, int dimension, bool closed) {
  Knots knots = {.dimension = dimension, .closed = closed};
  const int count = 5 + random.Below(8);
  for (int i = 0; i < count; ++i) {
    const double angle =
        (closed ? 2 : 1.5) * kPi * (i + random.Between(-0.3, 0.3)) / count;
    const double radius = random.Between(80, 120);
    knots.points.push_back({radius * std::cos(angle), radius * std::sin(angle),
                            random.Point(dimension, 20).z});
  }
  return knots;
}

std::vector<Similarity> Similarities() {
  return {{"moved", 1,
           [](const Vec3& p) {
             return p + Vec3{1234.5, -678.9};
           }},
          {"turned", 1,
           [](const Vec3& p) {
             return Vec3{0.6 * p.x - 0.8 * p.y, 0.8 * p.x + 0.6 * p.y, p.z};
           }},
          {"mirrored", 1,
           [](const Vec3& p) {
             return Vec3{-p.x, p.y, p.z};
           }},
          {"shrunk", 1e-6, [](const Vec3& p) { return 1e-6 * p; }},
          {"grown", 1e6, [](const Vec3& p) { return 1e6 * p; }}};
}

}  // namespace batten
