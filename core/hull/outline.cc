#include "core/hull/outline.h"

#include <algorithm>

namespace batten::hull {

namespace {

// Returns where a station's side ends, at its foot (0) or its top (1). The side
// leaves out a level run, and all but the last zero of a run of them.
Corner EndOfSide(const Station& station, int top) {
  std::vector<Offset> inward = station.offsets;
  if (top == 1) std::ranges::reverse(inward);
  const bool has_breadth = std::ranges::any_of(
      inward, [](const Offset& offset) { return offset.point.y > 0; });
  size_t k = 0;
  while (
      has_breadth && k + 1 < inward.size() &&
      (inward[k + 1].point.y == 0 ||
       (inward[k + 1].point.z == inward[k].point.z && !inward[k + 1].marked)))
    ++k;
  const Vec3& p = inward[k].point;
  return {{p.x, 0, p.z}, p.y > 0 ? Edge::kBlunt : Edge::kSharp};
}

}  // namespace

Outline OutlineOfStations(const Offsets& offsets, double tolerance) {
  Outline outline = {.rails = std::vector<Rail>(2), .decks = {{.rail = 1}}};
  const std::vector<Station>& stations = offsets.stations;
  for (const Station& station : stations) {
    // A lone point inside the hull's length is a point of the stem or keel.
    const bool is_lone = station.offsets.size() == 1 &&
                         &station != &stations.front() &&
                         &station != &stations.back();
    for (int top = 0; top < (is_lone ? 1 : 2); ++top) {
      const Corner end = EndOfSide(station, top);
      outline.rails[top].clues.push_back(Clue::Given(
          station.x, end.point.z, kRailShare * tolerance, end.edge));
    }
  }
  for (int end = 0; end < 2; ++end) {
    const Station& station = end == 0 ? stations.front() : stations.back();
    outline.corners[end] = {EndOfSide(station, 0), EndOfSide(station, 1)};
    for (const Offset& offset : station.offsets) {
      if (offset.point.z > outline.corners[end][0].point.z &&
          offset.point.z < outline.corners[end][1].point.z)
        outline.ends[end].push_back(
            Clue::Given(offset.point.z, station.x, 0,
                        offset.point.y > 0 ? Edge::kBlunt : Edge::kSharp));
    }
  }
  return outline;
}

}  // namespace batten::hull
