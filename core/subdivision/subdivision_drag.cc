// The share of the move that the surface takes is itself a subdivision surface
// on the same cage, with each control point's share as its x.
#include "core/subdivision/subdivision_drag.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/subdivision/weights.h"
#include "core/surface/control_shares.h"

namespace batten::subdivision {

using surface::ControlShares;
using surface::Pull;
using surface::SurfaceGrip;
using surface::SurfacePoint;

namespace {

// The depth of the tiles that a session shows.
constexpr int kShownDepth = 1;

// A rim is shaped by its own points alone.
std::vector<bool> PinnedBy(const SurfaceGrip& grip, const Connectivity& links) {
  std::vector<bool> pinned(links.point_count());
  for (int side = 0; grip.pin_boundary && side < 3 * links.face_count();
       ++side) {
    if (links.TwinOf(side) < 0) pinned[links.StartOf(side)] = true;
  }
  return pinned;
}

ControlShares WeightsAt(const Connectivity& links, const SurfacePoint& spot) {
  WeightTables tables;
  const FaceWeights face(links, spot.face, tables);
  std::vector<double> weights(face.points().size());
  face.At(spot.st, weights);
  ControlShares terms;
  for (size_t k = 0; k < weights.size(); ++k) {
    if (weights[k] > 0) terms.emplace_back(face.points()[k], weights[k]);
  }
  return terms;
}

ControlShares SharesForReach(const SubdivisionSurface& surface,
                             const SurfaceGrip& grip,
                             const SurfacePoint& spot) {
  const Connectivity& links = surface.connectivity();
  surface::Supports supports = {.pinned = PinnedBy(grip, links)};
  for (int face = 0; face < links.face_count(); ++face)
    supports.of_face.push_back(links.SupportOf(face));
  for (int point = 0; point < links.point_count(); ++point) {
    const int side = links.SideFrom(point);
    supports.centres.emplace_back(surface.SpotOn({side / 3, side % 3}, 0));
  }
  return surface::SharesWithin(surface, supports, spot,
                               supports.of_face[spot.face], *grip.reach);
}

// Returns the part of the first surface's sheet that a face covers, after some
// refinements.
surface::Chart ChartAfter(int refinements, int face) {
  surface::Chart chart = {
      face >> 2 * refinements, {{{0, 0}, {1, 0}, {0, 1}}}, {true}};
  for (int level = refinements - 1; level >= 0; --level)
    chart = surface::Tile{CornersOfQuarter(face >> 2 * level & 3), {}}.Within(
        chart);
  return chart;
}

// Gives the pull its faces. `fine` has had the pull's refinements.
void AddMovingFaces(const SubdivisionSurface& fine,
                    const std::vector<Vec3>& shares, Pull& pull) {
  const Connectivity& links = fine.connectivity();
  const Limit field(links, shares);
  const int children = 1 << 2 * pull.refinements;
  const auto moves = [&](int face) {
    return std::ranges::any_of(links.SupportOf(face),
                               [&](int point) { return shares[point].x != 0; });
  };
  for (int first = 0; first < links.face_count() && !Stopped(8);
       first += children) {
    bool is_moving = false;
    for (int face = first; face < first + children && !is_moving; ++face)
      is_moving = moves(face);
    if (!is_moving) continue;
    pull.replaced.push_back(first / children);
    for (int face = first; face < first + children; ++face) {
      std::vector<surface::Tile> tiles = fine.Tiles(face, kShownDepth);
      const std::vector<surface::Tile> moved =
          links.IsRegular(face)
              ? std::vector<surface::Tile>{{{},
                                            field.NetOfRegular(face, shares)}}
              : field.Tiles(face, {kShownDepth, kShownDepth, kShownDepth});
      for (size_t k = 0; k < tiles.size(); ++k) {
        const surface::Chart chart =
            tiles[k].Within(ChartAfter(pull.refinements, face));
        pull.Cover(pull.faces.emplace_back(surface::Face{
            chart.sheet, chart.corners, std::move(tiles[k].net)}));
        std::vector<double>& own = pull.shares.emplace_back();
        for (const Vec3& point : moved[k].net.points) own.push_back(point.x);
      }
    }
  }
}

std::vector<Vec3> FieldOf(const ControlShares& shares,
                          const Connectivity& links) {
  std::vector<Vec3> field(links.point_count());
  for (const auto& [point, share] : shares) field[point].x = share;
  return field;
}

absl::StatusOr<Pull> StartWithReach(SubdivisionSurface fine,
                                    const SurfaceGrip& grip) {
  Pull pull = {fine.PointAt(grip.spot)};
  int for_pin = 0;
  for (SurfacePoint spot = grip.spot;; ++pull.refinements) {
    pull.control_shares = SharesForReach(fine, grip, spot);
    if (!pull.control_shares.empty()) break;
    if (grip.pin_boundary &&
        !SharesForReach(fine, {.reach = grip.reach}, spot).empty())
      ++for_pin;
    RETURN_IF_ERROR(surface::CheckRoomToRefine(fine, grip, for_pin));
    ASSIGN_OR_RETURN(fine, Refined(fine));
    spot.face = 4 * spot.face + FindQuarter(spot.st);
  }
  AddMovingFaces(fine, FieldOf(pull.control_shares, fine.connectivity()), pull);
  return pull;
}

}  // namespace

absl::StatusOr<Pull> StartPull(const SubdivisionSurface& surface,
                               const SurfaceGrip& grip) {
  RETURN_IF_ERROR(surface::CheckReachAndPoint(grip));
  if (grip.reach) return StartWithReach(surface, grip);
  const Connectivity& links = surface.connectivity();
  if (grip.control_point >= links.point_count())
    return surface::NoSuchControlPoint(*grip.control_point,
                                       links.point_count());
  Pull pull = {grip.control_point ? surface.cage().points[*grip.control_point]
                                  : surface.PointAt(grip.spot)};
  ControlShares weights = grip.control_point
                              ? ControlShares{{*grip.control_point, 1}}
                              : WeightsAt(links, grip.spot);
  const std::vector<bool> pinned = PinnedBy(grip, links);
  std::erase_if(weights, [&](const auto& term) { return pinned[term.first]; });
  ASSIGN_OR_RETURN(pull.control_shares,
                   surface::LeastShares(std::move(weights)));
  if (!grip.control_point) {
    // The weights are not exact, so the shares are scaled by their true effect.
    const double effect = Limit(links, FieldOf(pull.control_shares, links))
                              .Evaluate(grip.spot.face, grip.spot.st)
                              .point.x;
    for (auto& [point, share] : pull.control_shares) share /= effect;
  }
  AddMovingFaces(surface, FieldOf(pull.control_shares, links), pull);
  return pull;
}

absl::StatusOr<SubdivisionSurface> Pulled(const SubdivisionSurface& surface,
                                          const Pull& pull, const Vec3& delta) {
  Cage cage = surface.cage();
  for (int k = 0; k < pull.refinements; ++k) {
    ASSIGN_OR_RETURN(const Connectivity links, Connectivity::Of(cage));
    cage = Refined(cage, links);
  }
  for (const auto& [point, share] : pull.control_shares)
    cage.points[point] += share * delta;
  return SubdivisionSurface::Create(std::move(cage));
}

}  // namespace batten::subdivision
