#include "core/scan/choose_edits.h"

#include <algorithm>
#include <utility>

namespace batten::scan {
namespace {

// Stress is the error times this power of the weight.
constexpr double kStressPower = 0.1;

// These are lengths in details. A face is split only if an edge is longer than
// the first; or than the second, if it is faulty or misses only by its Care.
// Dividing a tangle would make it grow. A faulty face loses an edge shorter
// than the third.
constexpr double kShortestSplit = 3;
constexpr double kShortestDoubtfulSplit = 10;
constexpr double kLongestFaultyCollapse = 4;

// The share of its length that an edge does not count for, if the error is at
// the corner that faces it.
constexpr double kFarEdgeDiscount = 0.4;

// Collapses are ranked by their stress times this power of their length.
constexpr double kCollapseLengthPower = 0.3;

Vec3 PointOnSide(const Puller& puller, int side, double fraction) {
  return puller.limit()
      .Evaluate(side / 3, surface::Footprint{true}.OnEdge(side % 3, fraction))
      .point;
}

// Each of `ranked` is a rank and a side. The lowest comes first.
std::vector<EdgeChoice> InOrder(const Puller& puller,
                                std::vector<std::pair<double, int>> ranked) {
  std::ranges::sort(ranked);
  const subdivision::Connectivity& links = puller.connectivity();
  std::vector<EdgeChoice> choices;
  for (const auto& [rank, side] : ranked)
    choices.push_back({{links.StartOf(side), links.EndOf(side)},
                       PointOnSide(puller, side, 0.5)});
  return choices;
}

// Adds the splits that give reflex corners more triangles, ahead of any others.
// Each divides a corner's widest triangle.
void SplitAtReflexCorners(const subdivision::Connectivity& links,
                          const subdivision::Cage& flat,
                          std::vector<std::pair<double, int>>& splits) {
  for (int first = 0; first < 3 * links.face_count(); ++first) {
    const subdivision::FanShape& fan = links.FanOf(first).shape;
    if (fan.rule != subdivision::Rule::kCorner || fan.closed ||
        links.SpokeOf(first) != 0 || fan.triangles() >= kReflexTriangles)
      continue;
    const Vec3& centre = flat.points[links.StartOf(first)];
    double total = 0;
    std::pair<double, int> widest;
    for (int k = 0, side = first; k < fan.triangles();
         ++k, side = links.TwinOf(subdivision::PreviousSide(side))) {
      const int far = subdivision::NextSide(side);
      const double angle =
          AngleBetween(flat.points[links.StartOf(far)] - centre,
                       flat.points[links.EndOf(far)] - centre);
      total += angle;
      widest = std::max(widest, {angle, far});
    }
    if (total > kReflexAngle) splits.emplace_back(-kInfinity, widest.second);
  }
}

}  // namespace

subdivision::Cage OnSurface(const Puller& puller) {
  subdivision::Cage flat = puller.cage();
  for (int point = 0; point < std::ssize(flat.points); ++point)
    flat.points[point] =
        PointOnSide(puller, puller.connectivity().SideFrom(point), 0);
  return flat;
}

void ChooseEdits(const Puller& puller, const subdivision::Cage& flat,
                 const std::vector<bool>& faulty, const EditRule& rule,
                 CageEdits& edits) {
  const subdivision::Connectivity& links = puller.connectivity();
  const auto length = [&](int side) {
    return Distance(flat.points[links.StartOf(side)],
                    flat.points[links.EndOf(side)]);
  };
  const std::vector<FaceError> errors = puller.links().FaceErrors();
  std::vector<double> stress_at(links.point_count());
  std::vector<std::pair<double, int>> splits;
  std::vector<std::pair<double, int>> collapses;
  for (int face = 0; face < links.face_count(); ++face) {
    const FaceError& own = errors[face];
    const std::array sides = {3 * face, 3 * face + 1, 3 * face + 2};
    const auto [shortest, longest] = std::ranges::minmax(sides, {}, length);
    // Where there is no error, the largest faces come first.
    const double stress = own.error * std::pow(own.weight, kStressPower) +
                          kNegligibleLength * length(longest);
    for (const int point : flat.triangles[face])
      stress_at[point] = std::max(stress_at[point], stress);
    if (faulty[face] &&
        length(shortest) < kLongestFaultyCollapse * rule.detail) {
      collapses.emplace_back(length(shortest) - 1, shortest);
      continue;
    }
    const bool is_doubtful = faulty[face] || own.distance <= rule.aim;
    if (stress <= rule.high_stress || own.error <= rule.aim ||
        length(longest) <
            (is_doubtful ? kShortestDoubtfulSplit : kShortestSplit) *
                rule.detail)
      continue;
    const std::array far = {own.st.y, 1 - own.st.x - own.st.y, own.st.x};
    splits.emplace_back(-stress, std::ranges::max(sides, {}, [&](int side) {
      return length(side) * (1 - kFarEdgeDiscount * far[side % 3]);
    }));
  }
  for (int edge = 0; edge < links.edge_count(); ++edge) {
    const int side = links.SideOfEdge(edge);
    const double stress =
        std::max(stress_at[links.StartOf(side)], stress_at[links.EndOf(side)]);
    if (stress < rule.low_stress)
      collapses.emplace_back(
          stress * std::pow(length(side), kCollapseLengthPower), side);
  }
  SplitAtReflexCorners(links, flat, splits);
  edits.splits = InOrder(puller, std::move(splits));
  edits.collapses = InOrder(puller, std::move(collapses));
}

}  // namespace batten::scan
