// An offset's *surprise* is its distance from the cubic through its four
// nearest neighbours on a line. A misprint surprises its neighbours too, and
// putting it right calms them all. A real feature of the hull, such as a
// knuckle, is not calmed by one change, or shows on the next line as well.
#include "core/hull/misprints.h"

#include <algorithm>
#include <map>

#include "core/base/stop.h"
#include "core/hull/graphs.h"

namespace batten::hull {

namespace {

constexpr int kShortestLine = 7;

// How many times smaller the neighbours' surprises must become.
constexpr double kCalming = 6;

// The least surprise of a misprint, in tolerances.
constexpr double kLeastSurprise = 4;

double Surprise(const Graph& line, int i) {
  const int first = std::clamp(i - 2, 0, static_cast<int>(line.size()) - 5);
  Graph others;
  for (int k = first; k < first + 5; ++k) {
    if (k != i) others.push_back(line[k]);
  }
  return line[i].y - Interpolated(others, line[i].x);
}

// Returns the index and the surprise of each suspect. The ends of a line have
// neighbours on one side only, and are not judged.
std::map<int, double> Suspects(Graph line, double tolerance) {
  std::map<int, double> suspects;
  const int count = static_cast<int>(line.size());
  if (count < kShortestLine ||
      std::ranges::adjacent_find(line, {}, &Vec3::x) != line.end())
    return suspects;
  for (int i = 1; i + 1 < count && !Stopped(); ++i) {
    const double surprise = Surprise(line, i);
    if (std::abs(surprise) < kLeastSurprise * tolerance) continue;
    const double given = line[i].y;
    line[i].y -= surprise;
    double left = 0;
    for (int k = std::max(1, i - 3); k <= std::min(count - 2, i + 3); ++k)
      left = std::max(left, std::abs(Surprise(line, k)));
    // Beside an end, a change always calms the surprises that remain in reach.
    const bool kinks =
        (given -
         Interpolated(std::array{line[i - 1], line[i + 1]}, line[i].x)) *
            surprise >
        surprise * surprise / 2;
    if (kCalming * left < std::abs(surprise) && kinks) suspects[i] = surprise;
    line[i].y = given;
  }
  return suspects;
}

// Returns a line without the zeros at its ends, which may be outside the hull.
Graph WithinHull(Graph line) {
  while (!line.empty() && line.back().y == 0) line.pop_back();
  line.erase(line.begin(),
             std::ranges::find_if(line, [](const Vec3& p) { return p.y > 0; }));
  return line;
}

// Whether each of the lines beside a suspect has a like surprise at its place.
// A side that cannot tell has no say.
bool IsEchoed(const std::vector<Graph>& lines, size_t own, double place,
              double surprise) {
  bool echoed = false;
  for (const size_t other : {own - 1, own + 1}) {
    if (other >= lines.size() || lines[other].size() < kShortestLine) continue;
    const Graph& line = lines[other];
    const auto found = std::ranges::find(line, place, &Vec3::x);
    if (found == line.end()) continue;
    echoed = echoed ||
             Surprise(line, static_cast<int>(found - line.begin())) / surprise >
                 1.0 / 3;
  }
  return echoed;
}

// Returns the power of ten that the half-breadths were rounded to, or next to
// nothing.
double LastDigitOf(const Offsets& offsets) {
  double digit = std::pow(10, std::floor(std::log10(offsets.bounds.max.y)) - 1);
  for (const Station& station : offsets.stations) {
    for (const Offset& offset : station.offsets) {
      while (std::abs(std::remainder(offset.point.y, digit)) >
             kNegligibleLength * offsets.bounds.max.y)
        digit /= 10;
    }
  }
  return digit;
}

}  // namespace

Warnings FindMisprints(const Offsets& offsets, double tolerance) {
  constexpr size_t kMostNamed = 20;
  std::vector<Graph> lines;
  if (offsets.is_table) {
    for (const double z : offsets.waterlines)
      lines.push_back(WithinHull(offsets.AlongWaterline(z)));
  } else {
    for (const Station& station : offsets.stations)
      lines.push_back(std::ranges::any_of(station.offsets, &Offset::marked)
                          ? Graph()
                          : WithinHull(Offsets::UpStation(station)));
  }
  tolerance = std::max(tolerance, LastDigitOf(offsets) / 2);
  Warnings said;
  size_t count = 0;
  for (size_t k = 0; k < lines.size(); ++k) {
    for (const auto& [i, surprise] : Suspects(lines[k], tolerance)) {
      const Vec3& p = lines[k][i];
      if (IsEchoed(lines, k, p.x, surprise) || ++count > kMostNamed) continue;
      said.push_back(fmt::format(
          "the offset at x = {}, z = {} looks like a misprint: it is {}, and "
          "its neighbours suggest {:.4g}",
          offsets.is_table ? p.x : offsets.stations[k].x,
          offsets.is_table ? offsets.waterlines[k] : p.x, p.y, p.y - surprise));
    }
  }
  if (count > kMostNamed)
    said.push_back(
        fmt::format("{} more offsets look like misprints", count - kMostNamed));
  return said;
}

}  // namespace batten::hull
