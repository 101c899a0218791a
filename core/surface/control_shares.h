// Chooses how far each control point moves in a drag, for a surface whose basis
// functions sum to one: a lattice or a subdivision surface.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/surface/pull.h"

namespace batten::surface {

// Control points, each with a weight or a share of a move.
using ControlShares = std::vector<std::pair<int, double>>;

// Returns the least shares, in the least-squares sense, that move a point by 1.
// `weights` are those of the control points in that point. Returns NO_SOLUTION
// if they are too slight, as they are when the rest have been pinned.
absl::StatusOr<ControlShares> LeastShares(ControlShares weights);

// What each control point shapes.
struct Supports {
  std::vector<std::vector<int>> of_face = {};
  // Where each has the most weight, if that is on the surface.
  std::vector<std::optional<SurfacePoint>> centres = {};
  std::vector<bool> pinned = {};
};

// Returns shares that fall smoothly from 1 at `spot`, and change no face that
// goes beyond `reach` along the surface. None is over 1, so if the basis is not
// negative, no point moves further than the spot. `held` are the control points
// that have any weight there.
//
// Returns none if one of those shapes such a face, or is pinned. A finer
// surface may then do. The faces must be triangles that meet edge to edge.
ControlShares SharesWithin(const Surface& surface, const Supports& supports,
                           const SurfacePoint& spot,
                           const std::vector<int>& held, double reach);

// Returns an error if the grip's control point and its reach are both given.
absl::Status CheckReachAndPoint(const SurfaceGrip& grip);

// Returns an error if the surface may not be refined once more for the grip's
// reach. `refinements_for_pin` counts those, with this one, that only a pinned
// edge needs.
absl::Status CheckRoomToRefine(const Surface& surface, const SurfaceGrip& grip,
                               int refinements_for_pin);

}  // namespace batten::surface
