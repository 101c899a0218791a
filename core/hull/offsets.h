// A hull's offsets, sorted into stations and waterlines.
//
// x runs along the hull, z is up, and y is the half-breadth. A half-breadth of
// 0 says that the place is on the hull's edge, or outside it.
#pragma once

#include <optional>
#include <vector>

#include "core/curve/knots.h"
#include "core/math/box.h"

namespace batten::hull {

struct Offset {
  Vec3 point;
  bool marked = false;  // As a point of a chine.
};

struct Station {
  double x = 0;
  std::vector<Offset> offsets = {};  // From the keel upward.

  // Returns the half-breadth that is given at exactly this height.
  std::optional<double> At(double z) const;
};

// The half-breadths along a waterline or up a station, as (place, y).
using Graph = std::vector<Vec3>;

struct Offsets {
  std::vector<Station> stations;  // With x rising.
  // The heights that several stations share, ascending.
  std::vector<double> waterlines = {};
  // Whether every offset is on a waterline. The keel and the sheer then lie
  // somewhere between waterlines; otherwise each station's ends are on them.
  bool is_table = false;
  Box bounds = {};  // Of the offsets, with the centreplane.

  double length() const { return bounds.Extent().x; }
  double depth() const { return bounds.Extent().z; }

  // Each returns every offset of the line, zeros too.
  Graph AlongWaterline(double z) const;
  static Graph UpStation(const Station& station);
};

// The points may be of either side, or of both if those are alike. Knots marked
// as corners are on chines. Returns InvalidArgument, with the place, if they do
// not describe a hull whose stations rise from keel to sheer.
absl::StatusOr<Offsets> SortOffsets(const curve::Knots& knots);

}  // namespace batten::hull
