#include "core/hull/chines.h"

#include <algorithm>

#include "core/base/stop.h"

namespace batten::hull {

namespace {

// The least turn of a chine that is not marked: 15 degrees.
constexpr double kLeastChineTurn = kPi / 12;

// How many times as sharply a station turns at a chine as beside it.
constexpr double kChineContrast = 6;

constexpr size_t kMostChines = 8;

// Returns the heights of the sharp turns in a station. In a table a chine may
// fall between two waterlines, where the straight stretches beside it meet.
std::vector<double> SharpTurns(const Station& station, bool is_table) {
  Graph side = Offsets::UpStation(station);
  while (side.size() > 1 && side[0].y == 0 && side[1].y == 0)
    side.erase(side.begin());
  const auto turn = [&](size_t j) {
    return Turn(side[j] - side[j - 1], side[j + 1] - side[j]);
  };
  const auto stands_out = [&](double angle, size_t before, size_t after) {
    return std::abs(angle) >= kLeastChineTurn &&
           std::abs(angle) >= kChineContrast * std::max(std::abs(turn(before)),
                                                        std::abs(turn(after)));
  };
  std::vector<double> heights;
  for (size_t j = 2; j + 2 < side.size(); ++j) {
    if (side[j].y == 0 || side[j - 1].y == 0 || side[j + 1].y == 0) continue;
    const bool has_next = is_table && j + 3 < side.size();
    // Of a turn that two offsets share, even a small part places the chine.
    if (has_next && turn(j) * turn(j + 1) > 0 &&
        stands_out(turn(j) + turn(j + 1), j - 1, j + 2) &&
        std::min(std::abs(turn(j)), std::abs(turn(j + 1))) >
            2 * std::max(std::abs(turn(j - 1)), std::abs(turn(j + 2))) +
                kLeastChineTurn / 20) {
      const Vec3 below = side[j] - side[j - 1];
      const Vec3 above = side[j + 2] - side[j + 1];
      heights.push_back(side[j].x + below.x *
                                        Cross2(side[j + 1] - side[j], above) /
                                        Cross2(below, above));
      ++j;
    } else if (stands_out(turn(j), j - 1, j + 1)) {
      heights.push_back(side[j].x);
    }
  }
  return heights;
}

// Returns the heights of the marked offsets, but for those on the keel or the
// sheer.
std::vector<double> MarkedHeights(const Station& station) {
  std::vector<double> heights;
  for (size_t j = 1; j + 1 < station.offsets.size(); ++j) {
    if (station.offsets[j].marked)
      heights.push_back(station.offsets[j].point.z);
  }
  return heights;
}

// Returns the height as a share of the station's.
double ShareOfHeight(const Station& station, double z) {
  const double foot = station.offsets.front().point.z;
  return (z - foot) / (station.offsets.back().point.z - foot);
}

// Returns the rail for a turn in a station that lacks some, which is the one
// that is most alike in the nearest station that has them all.
size_t LikeliestRail(const std::vector<Station>& stations,
                     const std::vector<std::vector<double>>& heights,
                     size_t count, size_t own, double z) {
  size_t nearest = own;
  double least = kInfinity;
  for (size_t i = 0; i < stations.size(); ++i) {
    const double distance = std::abs(stations[i].x - stations[own].x);
    if (heights[i].size() != count || distance >= least) continue;
    least = distance;
    nearest = i;
  }
  const std::vector<double>& known = heights[nearest];
  return std::ranges::min_element(
             known, {},
             [&](double other) {
               return std::abs(ShareOfHeight(stations[nearest], other) -
                               ShareOfHeight(stations[own], z));
             }) -
         known.begin();
}

// Returns how many chines at least half of the stations show, among those that
// have the five offsets that it takes.
size_t CommonCount(const std::vector<Station>& stations,
                   const std::vector<std::vector<double>>& heights) {
  std::vector<size_t> counts;
  for (size_t i = 0; i < stations.size(); ++i) {
    if (std::ranges::count_if(stations[i].offsets, [](const Offset& offset) {
          return offset.point.y > 0;
        }) >= 4)
      counts.push_back(heights[i].size());
  }
  std::ranges::sort(counts);
  return counts.empty() ? 0 : counts[counts.size() / 2];
}

}  // namespace

absl::StatusOr<std::vector<Rail>> FindChines(const Offsets& offsets,
                                             double tolerance, bool seeks,
                                             Warnings& warnings) {
  const std::vector<Station>& stations = offsets.stations;
  std::vector<std::vector<double>> heights;
  size_t count = 0;
  for (const Station& station : stations)
    count =
        std::max(count, heights.emplace_back(MarkedHeights(station)).size());
  const bool marked = count > 0;
  if (!marked && seeks) {
    for (size_t i = 0; i < stations.size(); ++i)
      heights[i] = SharpTurns(stations[i], offsets.is_table);
    count = CommonCount(stations, heights);
    if (!offsets.is_table &&
        std::ranges::all_of(stations,
                            [](const Station& station) {
                              return station.offsets.size() <= 3;
                            }) &&
        std::ranges::any_of(stations, [](const Station& station) {
          const Graph side = Offsets::UpStation(station);
          return side.size() == 3 && side[0].x < side[1].x &&
                 side[1].x < side[2].x &&
                 std::abs(Turn(side[1] - side[0], side[2] - side[1])) >
                     kLeastChineTurn;
        }))
      warnings.emplace_back(
          "each station has only three offsets, and is drawn round; if the "
          "middle one is a chine, mark it as a corner");
  }
  if (count > kMostChines)
    return Error(kInvalidField, "a station has {} chines; the most is {}",
                 count, kMostChines);
  std::vector<Rail> rails(count, {.is_chine = true});
  for (size_t i = 0; i < stations.size(); ++i) {
    RETURN_IF_ERROR(CheckStop(static_cast<int>(stations.size())));
    for (size_t k = 0; k < heights[i].size() && heights[i].size() <= count;
         ++k) {
      const double z = heights[i][k];
      Clue clue =
          Clue::Given(stations[i].x, z, kRailShare * tolerance, Edge::kUnknown);
      if (!stations[i].At(z))
        clue = {.place = stations[i].x,
                .aim = z,
                .slack = tolerance,
                .pull = Clue::kSure};
      std::vector<Clue>& clues =
          rails[heights[i].size() == count
                    ? k
                    : LikeliestRail(stations, heights, count, i, z)]
              .clues;
      if (!clues.empty() && clues.back().place == clue.place)
        return Error(kInvalidField,
                     "station x = {} has {} of the {} chines, and it is not "
                     "clear which; mark them all",
                     clue.place, heights[i].size(), count);
      clues.push_back(clue);
    }
  }
  for (size_t k = 0; k < count && !marked; ++k) {
    const Clue& first = rails[k].clues.front();
    const Clue& last = rails[k].clues.back();
    warnings.push_back(
        fmt::format("a chine was found, from z = {:.4g} at x = {} to z = "
                    "{:.4g} at x = {}; `hull.round_bilge` fairs it away",
                    first.aim, first.place, last.aim, last.place));
  }
  return rails;
}

}  // namespace batten::hull
