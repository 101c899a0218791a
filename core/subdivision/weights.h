// A face's points as sums of control points, for fits and drags.
//
//   WeightTables tables;
//   const FaceWeights face(connectivity, 7, tables);
//   face.At({0.2, 0.3}, weights);  // One for each of face.points().
//
// The weights have seven digits, except within 1/16 of a side from an irregular
// vertex. There they are those of the tile that stands for the surface.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "core/subdivision/limit.h"

namespace batten::subdivision {

// For each form of quarter, the weight of each slot in each point of each tile.
// Tables are made when they are first asked for, so threads may not share one.
class WeightTables {
 public:
  using Table = std::vector<double>;  // By tile, then point, then slot.

  const Table& OfCorner(const FanShape& shape, int spoke);
  const Table& OfMiddle(const std::array<bool, 3>& sharp);

 private:
  std::map<std::pair<FanShape, int>, Table> corners_;
  std::map<std::array<bool, 3>, Table> middles_;
};

class FaceWeights {
 public:
  // The tables must outlive this object.
  FaceWeights(const Connectivity& connectivity, int face, WeightTables& tables);

  const std::vector<int>& points() const { return points_; }  // Ascending.

  void At(Vec3 st, std::span<double> weights) const;

 private:
  struct Term {
    uint16_t slot;
    uint16_t point;  // An index into `points_`.
    float weight;
  };
  struct Quarter {
    FanShape shape;  // Regular for the middle, which is one tile too.
    int slots = 0;
    const WeightTables::Table* table = nullptr;
    std::vector<Term> terms = {};
  };

  std::vector<int> points_;
  std::array<Quarter, 4> quarters_;
};

}  // namespace batten::subdivision
