#include "core/hull/offsets.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "core/base/stop.h"

namespace batten::hull {

namespace {

// Returns the offsets of one side, with y made positive.
absl::StatusOr<std::vector<Offset>> OneSide(const curve::Knots& knots,
                                            double noise) {
  std::set<std::tuple<double, double, double>> starboard;
  for (const Vec3& p : knots.points) {
    if (p.y > noise) starboard.insert({p.x, p.y, p.z});
  }
  std::vector<Offset> offsets;
  for (int i = 0; i < knots.size(); ++i) {
    const Vec3& p = knots.points[i];
    if (p.y < -noise && !starboard.empty()) {
      if (starboard.contains({p.x, -p.y, p.z})) continue;
      return Error(kInvalidField,
                   "the half-breadth at x = {}, z = {} is {}, and others are "
                   "positive; give one side of the hull, or two that are alike",
                   p.x, p.z, p.y);
    }
    offsets.push_back({{p.x, std::abs(p.y) > noise ? std::abs(p.y) : 0, p.z},
                       knots.Mark(i).corner});
  }
  return offsets;
}

// Replaces values that differ only by `noise` with the least of them.
void Unite(std::vector<Offset>& offsets, double Vec3::* axis, double noise) {
  std::map<double, double> united;
  for (const Offset& offset : offsets) united[offset.point.*axis] = 0;
  double last = -kInfinity;
  for (auto& [value, same] : united)
    same = last = value - last > noise ? value : last;
  for (Offset& offset : offsets)
    offset.point.*axis = united[offset.point.*axis];
}

// Whether the stations have one offset at each height, and skip few heights.
bool FormTable(const std::vector<Station>& stations,
               const std::map<double, int>& heights) {
  std::vector<double> all;
  for (const auto& [z, count] : heights) all.push_back(z);
  size_t given = 0;
  size_t spanned = 0;
  for (const Station& station : stations) {
    std::set<double> own;
    for (const Offset& offset : station.offsets) own.insert(offset.point.z);
    if (own.size() < station.offsets.size()) return false;
    given += own.size();
    spanned += std::ranges::upper_bound(all, *own.rbegin()) -
               std::ranges::lower_bound(all, *own.begin());
  }
  const auto lone = std::ranges::count_if(
      heights, [](const auto& height) { return height.second == 1; });
  return 5 * given >= 4 * spanned && lone <= 2;
}

// Turns a station that was listed from the sheer down, and checks that it only
// rises. Only at its foot and at its top may it run level.
absl::Status PutUpright(Station& station) {
  std::vector<Offset>& offsets = station.offsets;
  if (offsets.front().point.z > offsets.back().point.z)
    std::ranges::reverse(offsets);
  for (size_t j = 1; j < offsets.size(); ++j) {
    const Vec3& p = offsets[j].point;
    const Vec3& below = offsets[j - 1].point;
    if (p.z > below.z || (p.z == offsets.front().point.z && p.y > below.y) ||
        (p.z == offsets.back().point.z && p.y < below.y && p.z == below.z))
      continue;
    return Error(kInvalidField,
                 "station x = {} does not rise at y = {}, z = {}; list each "
                 "station from the keel to the sheer, and make a hull with a "
                 "tunnel or a ledge by `patches.loft`",
                 p.x, p.y, p.z);
  }
  return absl::OkStatus();
}

// A mark at the outer end of a level foot (0) or top (1) makes a chine only if
// some station slopes there. Otherwise it is the edge of a flat bottom or deck.
void UnmarkFlat(std::vector<Station>& stations, int top) {
  std::vector<Offset*> marks;
  for (Station& station : stations) {
    const double level =
        (top == 0 ? station.offsets.front() : station.offsets.back()).point.z;
    Offset* outermost = nullptr;
    for (Offset& offset : station.offsets) {
      if (offset.marked && (top == 1 || outermost == nullptr))
        outermost = &offset;
    }
    if (outermost == nullptr) continue;
    if (outermost->point.z != level && outermost->point.y > 0) return;
    marks.push_back(outermost);
  }
  for (Offset* offset : marks) offset->marked = false;
}

}  // namespace

std::optional<double> Station::At(double z) const {
  const auto found = std::ranges::lower_bound(
      offsets, z, {}, [](const Offset& offset) { return offset.point.z; });
  if (found == offsets.end() || found->point.z != z) return std::nullopt;
  return found->point.y;
}

Graph Offsets::AlongWaterline(double z) const {
  Graph graph;
  for (const Station& station : stations) {
    if (const std::optional<double> y = station.At(z))
      graph.push_back({station.x, *y});
  }
  return graph;
}

Graph Offsets::UpStation(const Station& station) {
  Graph graph;
  for (const Offset& offset : station.offsets)
    graph.push_back({offset.point.z, offset.point.y});
  return graph;
}

absl::StatusOr<Offsets> SortOffsets(const curve::Knots& knots) {
  if (knots.dimension != 3)
    return Error(kInvalidField,
                 "a hull's offsets need x, y and z, and these points are 2D");
  const Box all = Box::Around(knots.points);
  const double noise = kNegligibleLength * all.Size() + 4 * all.Rounding();
  ASSIGN_OR_RETURN(std::vector<Offset> points, OneSide(knots, noise));
  Unite(points, &Vec3::x, noise);
  Unite(points, &Vec3::z, noise);
  std::map<double, Station> by_x;
  std::map<double, int> heights;
  std::set<std::tuple<double, double, double>> seen;
  Offsets out;
  for (const Offset& offset : points) {
    RETURN_IF_ERROR(CheckStop());
    const Vec3& p = offset.point;
    if (!seen.insert({p.x, p.y, p.z}).second) continue;
    by_x[p.x].x = p.x;
    by_x[p.x].offsets.push_back(offset);
    ++heights[p.z];
    out.bounds.Add(Box{{p.x, 0, p.z}, p});
  }
  for (auto& [x, station] : by_x) out.stations.push_back(std::move(station));
  if (by_x.size() < 2 || heights.size() < 2 || out.bounds.max.y == 0)
    return Error(kTooFewPoints,
                 "a hull needs two stations, two heights and some breadth; "
                 "there are {} and {}, and the greatest half-breadth is {}",
                 Count(by_x.size(), "station"), Count(heights.size(), "height"),
                 std::max(0.0, out.bounds.max.y));
  out.is_table = FormTable(out.stations, heights);
  for (Station& station : out.stations) {
    if (out.is_table) {
      std::ranges::sort(station.offsets, {},
                        [](const Offset& offset) { return offset.point.z; });
      continue;
    }
    RETURN_IF_ERROR(PutUpright(station));
    if (station.offsets.size() == 1 && station.offsets[0].point.y > 0)
      return Error(kRaggedGrid,
                   "station x = {} has only one offset; a station's offsets "
                   "must all have the same x",
                   station.x);
  }
  for (int top = 0; top < 2; ++top) UnmarkFlat(out.stations, top);
  for (const auto& [z, count] : heights) {
    if (out.is_table || count >= 3) out.waterlines.push_back(z);
  }
  return out;
}

}  // namespace batten::hull
