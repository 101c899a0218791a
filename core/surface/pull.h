// A drag of a surface, worked out once for any number of pointer positions.
//
// Every kind of surface moves in proportion to the pointer, so a step costs one
// pass over the faces that change, whatever the size of the rest.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/surface/net_surface.h"

namespace batten::surface {

// What a drag holds, and how far its effect may spread.
struct SurfaceGrip {
  SurfacePoint spot = {};
  std::optional<int> control_point = {};  // If set, `spot` is ignored.
  std::optional<double> reach = {};       // A distance along the surface.
  bool pin_boundary = false;              // Whether free edges must stay still.
  size_t most_faces = 100'000;            // After any refinement for the reach.
};

// A rectangle of a sheet's parameters.
struct Region {
  int sheet = 0;
  Box domain = {};
};

struct Pull {
  Vec3 held = {};                    // The held point, before any move.
  std::vector<Region> regions = {};  // Nothing outside them moves.
  std::vector<int> replaced = {};    // The faces that change, ascending.
  std::vector<Face> faces = {};      // Those faces or their pieces, unmoved.
  // For each of `faces`, the share of the move that each point of its net
  // takes. The list is empty for a piece that stays still.
  std::vector<std::vector<double>> shares = {};
  // On a surface that stays symmetric in y = 0, the shares of the move's mirror
  // image, listed in the same way.
  std::vector<std::vector<double>> mirror_shares = {};
  double mirror_share_of_held = 0;
  // The index and share of each control point that moves, for a surface such as
  // a lattice, whose nets are derived from control points of its own.
  std::vector<std::pair<int, double>> control_shares = {};
  // How often such a surface is refined first. The indices are those after
  // that.
  int refinements = 0;
  // For a NURBS surface: the one with more knots that the indices are of, and
  // for each of `faces` its weights, if it has any.
  std::shared_ptr<const Surface> refined = {};
  std::vector<std::vector<double>> weights = {};

  // Grows the regions to hold a face. Faces come in the order of their sheets.
  void Cover(const Face& face);

  // Adds a whole face of the surface to those that move, with its points'
  // shares.
  void Add(const NetSurface& surface, int face, std::vector<double> own_shares);

  // Returns FailedPrecondition if a symmetric surface cannot make the move, or
  // its sides would pass through each other.
  absl::Status CheckMove(const Vec3& delta) const;

  // Returns a place whose normal the move would turn right over, if there is
  // one.
  std::optional<Vec3> FindFold(const Vec3& delta) const;

  // Returns `faces` as they are when the held point has moved by `delta`.
  std::vector<Face> Moved(const Vec3& delta) const;
};

// Returns an error if the grip has a reach. Triangles and sphere lattices
// cannot honour one, since their control points decide how far a drag spreads.
absl::Status RefuseReach(const SurfaceGrip& grip);

// Returns the error for an index that is not among `count` control points.
absl::Status NoSuchControlPoint(int index, size_t count);

// Returns the faces of `surface`, with those at the indices `replaced`
// exchanged for `others`, which must cover the same parts of the sheets.
std::vector<Face> WithReplaced(const NetSurface& surface,
                               const std::vector<int>& replaced,
                               std::vector<Face> others);

}  // namespace batten::surface
