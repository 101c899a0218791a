#include "core/lattice/lattice_drag.h"

#include <map>
#include <set>
#include <utility>

#include "core/surface/control_shares.h"

namespace batten::lattice {

using surface::ControlShares;
using surface::Pull;
using surface::SurfaceGrip;

namespace {

// A weight below this is the rounding of terms that cancel. The weights at a
// point sum to 1.
constexpr double kZeroWeight = 1e-14;

// Sums the terms of each control point, and drops those that come to zero.
ControlShares Gathered(const Terms& terms) {
  std::map<int, double> sums;
  for (const auto& [index, weight] : terms) sums[index] += weight;
  std::erase_if(sums, [](const auto& term) {
    return std::abs(term.second) < kZeroWeight;
  });
  return {sums.begin(), sums.end()};
}

std::vector<int> PointsIn(const Terms& terms) {
  std::vector<int> points;
  for (const auto& [index, weight] : terms) points.push_back(index);
  return points;
}

// Marks every control point that affects a free edge, if the grip pins those.
std::vector<bool> PinnedBy(const SurfaceGrip& grip, const Lattice& lattice) {
  std::vector<bool> pinned(lattice.form().count);
  for (int face = 0; grip.pin_boundary && face < lattice.face_count(); ++face) {
    for (int edge = 0; edge < 3; ++edge) {
      if (!lattice.IsFree(face, edge)) continue;
      for (const auto& [index, weight] :
           Gathered(lattice.form().TermsAt(lattice.SpotOn({face, edge}, 0.45))))
        pinned[index] = true;
    }
  }
  return pinned;
}

ControlShares SharesForReach(const Lattice& lattice, const SurfaceGrip& grip,
                             const surface::SurfacePoint& spot) {
  const LatticeForm& form = lattice.form();
  surface::Supports supports = {{}, form.centres, PinnedBy(grip, lattice)};
  for (int face = 0; face < lattice.face_count(); ++face)
    supports.of_face.push_back(PointsIn(form.TermsAt({face, {}})));
  return surface::SharesWithin(lattice, supports, spot,
                               PointsIn(Gathered(form.TermsAt(spot))),
                               *grip.reach);
}

// Gives the pull its faces. `fine` is `given` after the pull's refinements.
void AddMovingFaces(const Lattice& given, const Lattice& fine, Pull& pull) {
  const LatticeForm& form = fine.form();
  std::vector<Vec3> shares(form.count);
  for (const auto& [index, share] : pull.control_shares)
    shares[index].x = share;
  shares = form.WithGhosts(std::move(shares));
  std::vector<int> parents(fine.face_count());
  std::set<int> replaced;
  for (int face = 0; face < fine.face_count(); ++face) {
    const surface::Chart& chart = fine.chart(face);
    parents[face] =
        given.Locate(chart.sheet, chart.ToSheet(chart.footprint.Centre()))
            ->face;
    if (std::ranges::any_of(form.cells[face].slots,
                            [&](int slot) { return shares[slot].x != 0; }))
      replaced.insert(parents[face]);
  }
  pull.replaced.assign(replaced.begin(), replaced.end());
  for (int face = 0; face < fine.face_count(); ++face) {
    if (!replaced.contains(parents[face])) continue;
    pull.Cover(pull.faces.emplace_back(fine.faces()[face]));
    std::vector<double>& own = pull.shares.emplace_back();
    for (const Vec3& point : form.NetOf(face, shares).points)
      own.push_back(point.x);
  }
}

absl::StatusOr<Pull> StartWithReach(const Lattice& lattice,
                                    const SurfaceGrip& grip) {
  Pull pull = {lattice.PointAt(grip.spot)};
  const Vec3 uv = lattice.ParametersOf(grip.spot);
  int for_pin = 0;
  for (Lattice fine = lattice;; ++pull.refinements) {
    pull.control_shares = SharesForReach(fine, grip, *fine.Locate(0, uv));
    if (!pull.control_shares.empty()) {
      AddMovingFaces(lattice, fine, pull);
      return pull;
    }
    if (grip.pin_boundary &&
        !SharesForReach(fine, {.reach = grip.reach}, *fine.Locate(0, uv))
             .empty())
      ++for_pin;
    RETURN_IF_ERROR(surface::CheckRoomToRefine(fine, grip, for_pin));
    absl::StatusOr<Lattice> finer = Refined(fine);
    RETURN_IF_ERROR(
        Within("its faces are too large for that reach", finer.status()));
    fine = *std::move(finer);
  }
}

}  // namespace

absl::StatusOr<Pull> StartPull(const Lattice& lattice,
                               const SurfaceGrip& grip) {
  if (std::holds_alternative<SphereLattice>(lattice.domain()))
    RETURN_IF_ERROR(surface::RefuseReach(grip));
  RETURN_IF_ERROR(surface::CheckReachAndPoint(grip));
  if (grip.reach) return StartWithReach(lattice, grip);
  const LatticeForm& form = lattice.form();
  if (grip.control_point >= form.count)
    return surface::NoSuchControlPoint(*grip.control_point, form.count);
  Pull pull = {grip.control_point ? lattice.points()[*grip.control_point]
                                  : lattice.PointAt(grip.spot)};
  ControlShares weights =
      Gathered(grip.control_point ? Terms{{*grip.control_point, 1}}
                                  : form.TermsAt(grip.spot));
  const std::vector<bool> pinned = PinnedBy(grip, lattice);
  std::erase_if(weights, [&](const auto& term) { return pinned[term.first]; });
  ASSIGN_OR_RETURN(pull.control_shares,
                   surface::LeastShares(std::move(weights)));
  AddMovingFaces(lattice, lattice, pull);
  return pull;
}

absl::StatusOr<Lattice> Pulled(const Lattice& lattice, const Pull& pull,
                               const Vec3& delta) {
  Lattice fine = lattice;
  for (int k = 0; k < pull.refinements; ++k) {
    ASSIGN_OR_RETURN(fine, Refined(fine));
  }
  std::vector<Vec3> points = fine.points();
  for (const auto& [index, share] : pull.control_shares)
    points[index] += share * delta;
  return fine.With(std::move(points), fine.reversed());
}

}  // namespace batten::lattice
