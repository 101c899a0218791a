#include <algorithm>

#include "core/hull/graphs.h"
#include "core/hull/side_view.h"

namespace batten::hull {

namespace {

// Returns the v of each rail, in proportion to the mean heights between them.
std::vector<double> PlacesOfRails(const Outline& outline) {
  // The least share of v that a band gets. A flat bottom has no height at all.
  constexpr double kNarrowestBand = 0.15;
  std::vector<double> heights;
  for (const Rail& rail : outline.rails) {
    double sum = 0;
    for (const Clue& clue : rail.clues) sum += clue.aim;
    heights.push_back(sum / std::max(1.0, 1.0 * std::ssize(rail.clues)));
  }
  const double depth = std::abs(heights.back() - heights.front());
  std::vector<double> places = {0};
  for (size_t k = 1; k < heights.size(); ++k)
    places.push_back(
        places.back() +
        std::max(kNarrowestBand,
                 depth > 0 ? (heights[k] - heights[k - 1]) / depth : 0));
  const double whole = places.back();
  for (double& place : places) place /= whole;
  return places;
}

// Returns how badly the lowest offset above the keel is foretold by a parabola
// in v through its neighbours, summed over the stations.
double MissAtBilge(const Offsets& offsets, double roundness) {
  double sum = 0;
  for (const Station& station : offsets.stations) {
    Graph side = Offsets::UpStation(station);
    while (side.size() > 1 && (side[1].y == 0 || side[1].x == side[0].x))
      side.erase(side.begin());
    if (side.size() < 4 || side[2].x == side[3].x) continue;
    const Vec3 foot = side.front();
    const double depth = side.back().x - foot.x;
    for (Vec3& p : side) {
      const double share = (p.x - foot.x) / depth;
      const double even = 1 - roundness;
      p.x = 2 * share / (even + std::sqrt(even * even + 4 * roundness * share));
    }
    sum +=
        std::abs(side[1].y - Interpolated(std::array{side[0], side[2], side[3]},
                                          side[1].x));
  }
  return sum;
}

double RoundnessOf(const Offsets& offsets, const Outline& outline) {
  // A rounder law must do this much better to be chosen.
  constexpr double kGain = 0.8;
  if (std::ranges::any_of(outline.rails, &Rail::is_chine)) return 0;
  double best = 0;
  for (const double roundness : {0.5, 0.75, 0.9}) {
    if (MissAtBilge(offsets, roundness) < kGain * MissAtBilge(offsets, best))
      best = roundness;
  }
  return best;
}

}  // namespace

Plan MakePlan(const Offsets& offsets, const Outline& outline,
              double tolerance) {
  Plan plan = {offsets, outline, tolerance, PlacesOfRails(outline),
               RoundnessOf(offsets, outline)};
  // From the innermost point of each end, x can only gain on its way out.
  std::array<double, 2> inner;
  for (int end = 0; end < 2; ++end) {
    std::vector<double> places = {outline.corners[end][0].point.x,
                                  outline.corners[end][1].point.x};
    for (const Clue& clue : outline.ends[end]) places.push_back(clue.aim);
    inner[end] = end == 0 ? std::ranges::max(places) : std::ranges::min(places);
  }
  plan.start = inner[0];
  plan.length = inner[1] - inner[0];
  return plan;
}

}  // namespace batten::hull
