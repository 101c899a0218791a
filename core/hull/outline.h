// What the offsets say of the hull's side view: where its keel, sheer, stem,
// stern and chines run. side_view.h draws fair curves through this evidence.
#pragma once

#include <array>
#include <vector>

#include "core/hull/offsets.h"

namespace batten::hull {

// How an edge of the hull's side meets the other side.
enum class Edge {
  kUnknown,
  kSharp,  // On the centreplane.
  kBlunt,  // Across a flat bottom, a transom or the deck.
};

// What is known of a curve at one place: of z at an x for a curve that runs
// along the hull, or of x at a z for one that runs up it.
struct Clue {
  double place = 0;
  double low = -kInfinity;  // The curve must pass from `low` to `high`.
  double high = kInfinity;
  double aim = 0;    // It should pass within `slack` of `aim`,
  double slack = 0;  // and `pull` says how much that counts against fairness.
  double pull = 0;
  Edge edge = Edge::kUnknown;
  bool is_edge_guessed = false;  // Whether it was judged from an empty cell.

  // The pulls of a value that is well estimated, and of a mere guess.
  static constexpr double kSure = 1e4;
  static constexpr double kGuess = 1;

  // Returns the clue of a given offset, which may be missed by `room`.
  static Clue Given(double place, double value, double room, Edge edge) {
    return {place, value - room, value + room, value, 0, kGuess, edge};
  }
};

// A curve that runs the whole length, along one line of the sheet.
struct Rail {
  std::vector<Clue> clues = {};
  bool is_chine = false;
};

// A stretch of the hull under one deck.
struct Deck {
  double end = kInfinity;  // The x at which the next begins.
  int rail = 0;            // The one at its edge.
};

struct Corner {
  Vec3 point;
  Edge edge = Edge::kUnknown;
};

struct Outline {
  // From the keel up to the sheer. Those between are chines, and the levels of
  // lower decks.
  std::vector<Rail> rails;
  std::array<std::vector<Clue>, 2> ends = {};         // Of least x, then most.
  std::array<std::array<Corner, 2>, 2> corners = {};  // By end, then by height.
  std::vector<Deck> decks = {};
  // At a corner, the keel or sheer is less steep than this, and the end more.
  // It is infinite if the ends are upright.
  double parting_slope = kInfinity;
};

struct OutlineOptions {
  double tolerance = 0;
  bool blunt = false;  // Whether the hull must end at its end stations.
};

// The share of the tolerance by which a rail may miss an offset that is on it.
inline constexpr double kRailShare = 0.4;

// Each finds all but the chines. The first takes stations whose ends are on the
// keel and the sheer, and the second a table.
Outline OutlineOfStations(const Offsets& offsets, double tolerance);
absl::StatusOr<Outline> OutlineOfTable(const Offsets& offsets,
                                       const OutlineOptions& options,
                                       Warnings& warnings);

}  // namespace batten::hull
