// Tiles are linear in the slots. So a table is filled by making the tiles with
// one slot set to 1 and the rest to 0, which x, y and z do for three at a time.
#include "core/subdivision/weights.h"

#include <algorithm>

namespace batten::subdivision {
namespace {

constexpr int kWeighedDepth = 3;
constexpr int kNetPoints = std::tuple_size_v<Quartic>;

// `make` returns the points of all the tiles, given the slots.
WeightTables::Table Tabulate(
    int count,
    absl::FunctionRef<std::vector<Vec3>(const std::vector<Vec3>&)> make) {
  constexpr std::array<Vec3, 3> kUnits = {{{1}, {0, 1}, {0, 0, 1}}};
  WeightTables::Table table;
  for (int first = 0; first < count; first += 3) {
    const int axes = std::min(3, count - first);
    std::vector<Vec3> slots(count);
    std::copy_n(kUnits.begin(), axes, slots.begin() + first);
    const std::vector<Vec3> points = make(slots);
    table.resize(points.size() * count);
    for (size_t k = 0; k < points.size(); ++k) {
      for (int axis = 0; axis < axes; ++axis)
        table[k * count + first + axis] = points[k][axis];
    }
  }
  return table;
}

std::array<double, kNetPoints> QuarticBernsteins(const Vec3& st) {
  const double s = st.x;
  const double t = st.y;
  const double w = 1 - s - t;
  const double ss = s * s;
  const double tt = t * t;
  const double ww = w * w;
  return {ww * ww,        4 * ww * w * t, 6 * ww * tt,     4 * w * t * tt,
          tt * tt,        4 * s * w * ww, 12 * s * ww * t, 12 * s * w * tt,
          4 * s * t * tt, 6 * ss * ww,    12 * ss * w * t, 6 * ss * tt,
          4 * ss * s * w, 4 * ss * s * t, ss * ss};
}

}  // namespace

const WeightTables::Table& WeightTables::OfCorner(const FanShape& shape,
                                                  int spoke) {
  Table& table = corners_[{shape, spoke}];
  if (!table.empty()) return table;
  table = Tabulate(Corner::SlotCount(shape), [&](const auto& slots) {
    std::vector<surface::Tile> tiles;
    Corner(shape, spoke, slots).AppendTiles({}, kWeighedDepth, tiles);
    std::vector<Vec3> points;
    for (const surface::Tile& tile : tiles)
      std::ranges::copy(tile.net.points, std::back_inserter(points));
    return points;
  });
  return table;
}

const WeightTables::Table& WeightTables::OfMiddle(
    const std::array<bool, 3>& sharp) {
  Table& table = middles_[sharp];
  if (!table.empty()) return table;
  table = Tabulate(12, [&](const auto& slots) {
    std::array<Vec3, 12> points;
    std::ranges::copy(slots, points.begin());
    return AsNet(MiddleQuartic(points, sharp)).points;
  });
  return table;
}

FaceWeights::FaceWeights(const Connectivity& connectivity, int face,
                         WeightTables& tables)
    : points_(connectivity.SupportOf(face)) {
  const int first = 3 * face;
  for (int k = 0; k < 4; ++k) {
    Quarter& quarter = quarters_[k];
    if (k == kMiddleQuarter) {
      quarter.table = &tables.OfMiddle({connectivity.IsSharp(first),
                                        connectivity.IsSharp(first + 1),
                                        connectivity.IsSharp(first + 2)});
    } else {
      quarter.shape = connectivity.FanOf(first + k).shape;
      quarter.table =
          &tables.OfCorner(quarter.shape, connectivity.SpokeOf(first + k));
    }
    const auto slots = SlotsOf(connectivity, face, k);
    quarter.terms.reserve(5 * slots.size());
    for (const int slot : slots) {
      connectivity.VisitRefined(slot, [&](int point, double weight) {
        quarter.terms.push_back(
            {static_cast<uint16_t>(quarter.slots),
             static_cast<uint16_t>(std::ranges::lower_bound(points_, point) -
                                   points_.begin()),
             static_cast<float>(weight)});
      });
      ++quarter.slots;
    }
  }
}

void FaceWeights::At(Vec3 st, std::span<double> weights) const {
  const Quarter& quarter = quarters_[FindQuarter(st)];
  const int tile = Corner::FindTile(quarter.shape, kWeighedDepth, st);
  absl::InlinedVector<double, 18> of_slots(quarter.slots);
  double* __restrict sums = of_slots.data();
  const double* row = quarter.table->data() + tile * kNetPoints * quarter.slots;
  for (const double bernstein : QuarticBernsteins(st)) {
    for (int slot = 0; slot < quarter.slots; ++slot)
      sums[slot] += bernstein * row[slot];
    row += quarter.slots;
  }
  std::ranges::fill(weights, 0);
  for (const Term& term : quarter.terms)
    weights[term.point] += term.weight * sums[term.slot];
}

}  // namespace batten::subdivision
