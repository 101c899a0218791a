// The cage is refined once. Each face is then a regular middle and three
// corners, which each have at most one irregular vertex.
#include "core/subdivision/limit.h"

namespace batten::subdivision {

using surface::SurfaceJet;

int FindQuarter(Vec3& st) {
  const std::array shares = {1 - st.x - st.y, st.x, st.y};
  for (int k = 0; k < 3; ++k) {
    if (!(shares[k] > 0.5)) continue;
    st = {std::max(2 * shares[(k + 1) % 3], 0.0),
          std::max(2 * shares[(k + 2) % 3], 0.0)};
    return k;
  }
  st = {1 - 2 * st.x, 1 - 2 * st.y};
  return kMiddleQuarter;
}

absl::InlinedVector<int, 18> SlotsOf(const Connectivity& connectivity, int face,
                                     int quarter) {
  const auto middle = [&](int side) {
    return connectivity.point_count() + connectivity.EdgeOf(side);
  };
  // A slot beyond a sharp edge is not read, and may be any point.
  const auto beyond = [&](int side, int (*turn)(int)) {
    return middle(connectivity.IsSharp(side) ? side
                                             : turn(connectivity.TwinOf(side)));
  };
  absl::InlinedVector<int, 18> slots;
  if (quarter == kMiddleQuarter) {
    for (int side = 3 * face; side < 3 * face + 3; ++side) {
      for (const int slot :
           {connectivity.StartOf(side), middle(side), beyond(side, NextSide),
            beyond(side, PreviousSide)})
        slots.push_back(slot);
    }
    return slots;
  }
  const int side = 3 * face + quarter;
  const int back = PreviousSide(side);
  slots.push_back(connectivity.StartOf(side));
  for (const auto& spoke : connectivity.SpokesOf(connectivity.FanOf(side)))
    slots.push_back(connectivity.point_count() + spoke.edge);
  for (const int slot : {beyond(side, PreviousSide), connectivity.EndOf(side),
                         middle(NextSide(side)), connectivity.StartOf(back),
                         beyond(back, NextSide)})
    slots.push_back(slot);
  return slots;
}

Corner Limit::CornerOf(int face, int quarter) const {
  absl::InlinedVector<Vec3, 18> points;
  for (const int slot : SlotsOf(*connectivity_, face, quarter))
    points.push_back(refined_[slot]);
  const int side = 3 * face + quarter;
  return {connectivity_->FanOf(side).shape, connectivity_->SpokeOf(side),
          points};
}

Quartic Limit::MiddleOf(int face) const {
  std::array<Vec3, 12> points;
  for (int k = 0;
       const int slot : SlotsOf(*connectivity_, face, kMiddleQuarter))
    points[k++] = refined_[slot];
  return MiddleQuartic(points, {connectivity_->IsSharp(3 * face),
                                connectivity_->IsSharp(3 * face + 1),
                                connectivity_->IsSharp(3 * face + 2)});
}

SurfaceJet Limit::Evaluate(int face, const Vec3& st) const {
  // How each quarter's parameters change with s, and with t.
  constexpr std::array<std::array<Vec3, 2>, 4> kRates = {
      {{{{2, 0}, {0, 2}}},
       {{{0, -2}, {2, -2}}},
       {{{-2, 2}, {-2, 0}}},
       {{{-2, 0}, {0, -2}}}}};
  const Vec3 inside = surface::Footprint{true}.Clamp(st);
  Vec3 own = inside;
  const int quarter = FindQuarter(own);
  SurfaceJet jet = surface::ByOtherParameters(
      quarter == kMiddleQuarter ? surface::EvaluateQuartic(MiddleOf(face), own)
                                : CornerOf(face, quarter).Evaluate(own),
      kRates[quarter]);
  if (inside != st)
    jet.point += (st.x - inside.x) * jet.du + (st.y - inside.y) * jet.dv;
  return jet;
}

std::vector<surface::Tile> Limit::Tiles(
    int face, const std::array<int, 3>& depths) const {
  std::vector<surface::Tile> tiles;
  tiles.reserve(4 + 3 * (depths[0] + depths[1] + depths[2]));
  tiles.push_back({CornersOfQuarter(kMiddleQuarter), AsNet(MiddleOf(face))});
  for (int k = 0; k < 3; ++k)
    CornerOf(face, k).AppendTiles(CornersOfQuarter(k), depths[k], tiles);
  return tiles;
}

// A regular face of the cage is itself a regular corner.
surface::Net Limit::NetOfRegular(int face, std::span<const Vec3> points) const {
  const Connectivity& links = *connectivity_;
  // Returns the neighbour that is `turns` on from a side, round its start.
  const auto neighbour = [&](int side, int turns) -> Vec3 {
    const Connectivity::Fan& fan = links.FanOf(side);
    const Vec3& centre = points[links.StartOf(side)];
    const auto end = [&](int k) {
      return points[links.SpokesOf(fan)[k].vertex];
    };
    const int spoke = (links.SpokeOf(side) + turns) % 6;
    if (spoke < fan.shape.spokes) return end(spoke);
    if (spoke == 5) return centre + (end(0) - end(1));
    if (fan.shape.rule == Rule::kCrease) return centre + (end(3) - end(2));
    return centre + (spoke == 2 ? end(1) - end(0) : centre - end(spoke - 3));
  };
  const int side = 3 * face;
  const Connectivity::Fan& fan = links.FanOf(side);
  std::vector<Vec3> slots = {points[links.StartOf(side)]};
  for (const auto& spoke : links.SpokesOf(fan))
    slots.push_back(points[spoke.vertex]);
  slots.insert(slots.end(), {neighbour(side + 1, 3), neighbour(side + 1, 4),
                             neighbour(side + 1, 5), neighbour(side + 2, 3),
                             neighbour(side + 2, 4)});
  std::vector<surface::Tile> tiles;
  Corner(fan.shape, links.SpokeOf(side), slots).AppendTiles({}, 0, tiles);
  return std::move(tiles[0].net);
}

}  // namespace batten::subdivision
