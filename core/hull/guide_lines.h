// Places the offsets on a side view, and the shapes of the lines through them.
#pragma once

#include <vector>

#include "core/hull/side_view.h"

namespace batten::hull {

struct Pinned {
  Vec3 point;
  Vec3 uv;
};

// Returns each offset that is on the hull's side. That leaves out zeros, and
// points across a flat bottom or deck.
std::vector<Pinned> PinOffsets(const Plan& plan, const SideView& view);

// The signs that y's derivatives should have at one place, or 0 for either.
struct Guide {
  Vec3 uv;
  int axis;  // 0 along a waterline, and 1 up a station.
  int slope;
  int bend;
  double weight;  // The shares of one axis's lines sum to about 1.
  bool is_given;  // Whether the line has offsets, or lies between two that do.
};

// Returns guides along each waterline and station, and halfway between them.
// `sharp` says which control points are on the centreplane.
std::vector<Guide> GuidesOf(const Plan& plan, const SideView& view,
                            const std::vector<bool>& sharp);

}  // namespace batten::hull
