#include "core/hull/cells.h"

#include <algorithm>

namespace batten::hull {

int Cells::Last(int way) const {
  int i = way > 0 ? static_cast<int>(places.size()) - 1 : 0;
  while (Holds(i) && !HasBreadth(i)) i -= way;
  return Holds(i) ? i : -1;
}

Landing Cells::LandingPast(int last, int way, double rounding) const {
  Graph inward;
  for (int i = last; HasBreadth(i) && inward.size() < 4; i -= way) {
    if (i == last || !missing.contains(places[i]))
      inward.push_back({places[i], *values[i]});
  }
  return LandingOf(inward, rounding);
}

Clue Cells::Ending(int last, int way, double rounding) const {
  const double from = places[last];
  if (!Holds(last + way)) return Clue::Given(0, from, 0, Edge::kBlunt);
  const double gap = std::abs(places[last + way] - from);
  const Landing landing = LandingPast(last, way, rounding);
  const bool is_zero = values[last + way].has_value();
  const auto clue = [&](double least, double aim, double slack, Edge edge) {
    const auto [low, high] =
        std::minmax({from + way * least, places[last + way]});
    return Clue{0,     low,         high, from + way * aim,
                slack, Clue::kSure, edge, !is_zero};
  };
  if (!is_zero && landing.distance > kFurthestLanding * gap)
    return clue(0, gap / 2, gap / 2, Edge::kBlunt);
  // A zero at which the line may well land is taken to be on the edge.
  if (is_zero && landing.doubt < gap / 2 &&
      std::abs(landing.distance - gap) <= 2 * landing.doubt)
    return clue(gap / 4, gap,
                std::max(0.0, gap - landing.distance) + landing.doubt,
                Edge::kSharp);
  const double aim = std::min(landing.distance, gap);
  return clue(
      aim / 4, aim,
      landing.distance < gap ? std::min(2 * landing.doubt, aim / 2) : gap / 2,
      Edge::kSharp);
}

}  // namespace batten::hull
