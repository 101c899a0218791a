// One waterline or station of a table, and where it ends.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "core/hull/graphs.h"
#include "core/hull/outline.h"

namespace batten::hull {

// How far past its last offset a line may be carried, in the spacings of its
// cells.
inline constexpr double kFurthestLanding = 1.25;

struct Cells {
  std::vector<double> places = {};
  std::vector<std::optional<double>> values = {};  // The half-breadths.
  std::set<double> missing = {};  // The places whose values are made up.

  bool Holds(int i) const { return i >= 0 && i < std::ssize(places); }
  bool HasBreadth(int i) const { return Holds(i) && values[i].value_or(0) > 0; }

  // Returns the index of the last cell with breadth in a direction, or -1.
  int Last(int way) const;

  Landing LandingPast(int last, int way, double rounding) const;

  // Returns the ending past the cell `last`, without its place.
  Clue Ending(int last, int way, double rounding) const;
};

}  // namespace batten::hull
