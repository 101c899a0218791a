#include "core/subdivision/subdivision_surface.h"

#include <algorithm>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"

namespace batten::subdivision {

using surface::Net;
using surface::Tile;

namespace {

// Returns a box round the part of a tile that lies in the smallest triangle of
// the tile's own orientation that holds `places`. It is empty if there is none.
Box HullWithin(const Tile& tile, const std::array<Vec3, 4>& places) {
  const surface::Chart chart = {0, tile.corners, {true}};
  Vec3 least = {kInfinity, kInfinity, kInfinity};
  for (const Vec3& place : places) {
    const Vec3 st = chart.FromSheet(place);
    least = {std::min(least.x, st.x), std::min(least.y, st.y),
             std::min(least.z, 1 - st.x - st.y)};
  }
  const Vec3 from = {std::max(least.x, 0.0), std::max(least.y, 0.0)};
  const double side = 1 - from.x - from.y - std::max(least.z, 0.0);
  if (side < -surface::kDomainSlack) return {};
  if (tile.true_hull) return *tile.true_hull;
  Box hull;
  for (int i = 0; i <= 4; ++i) {
    for (int j = 0; i + j <= 4; ++j) {
      std::array<Vec3, 4> steps = {from, from, from, from};
      for (int k = 0; k < i + j; ++k) (k < i ? steps[k].x : steps[k].y) += side;
      hull.Add(surface::Blossom(tile.net, steps));
    }
  }
  return hull;
}

Cage TurnedOver(Cage cage) {
  for (mesh::Triangle& triangle : cage.triangles)
    std::swap(triangle[1], triangle[2]);
  return cage;
}

}  // namespace

SubdivisionSurface::Data::Data(Cage given, Connectivity found)
    : cage(std::move(given)),
      connectivity(std::move(found)),
      limit(connectivity, cage.points),
      nets(cage.triangles.size()),
      hulls(nets.size()) {
  ForEachPart(std::ssize(nets), 512, [&](int64_t first, int64_t end) {
    for (auto face = static_cast<int>(first); face < end && !Stopped(16);
         ++face) {
      if (connectivity.IsRegular(face)) {
        nets[face] = limit.NetOfRegular(face, cage.points);
        hulls[face] = nets[face].Hull();
        continue;
      }
      for (const Tile& tile : limit.Tiles(face, {2, 2, 2}))
        hulls[face].Add(tile.Hull());
    }
  });
}

SubdivisionSurface::SubdivisionSurface(std::shared_ptr<const Data> data)
    : data_(std::move(data)) {
  const Connectivity& links = connectivity();
  std::vector<surface::Chart> charts(links.face_count());
  std::vector<surface::Seam> seams;
  for (int side = 0; side < 3 * links.face_count(); ++side) {
    charts[side / 3] = {.sheet = side / 3, .footprint = {true}};
    if (const int twin = links.TwinOf(side); twin > side)
      seams.push_back({{side / 3, side % 3},
                       {twin / 3, twin % 3, 1, 0},
                       !links.IsSharp(side)});
  }
  Assemble(std::move(charts), std::move(seams), /*reversed=*/false,
           Sides::kAsGiven);
}

absl::StatusOr<SubdivisionSurface> SubdivisionSurface::Create(Cage cage) {
  ASSIGN_OR_RETURN(Connectivity connectivity, Connectivity::Of(cage));
  auto data = std::make_shared<Data>(std::move(cage), std::move(connectivity));
  RETURN_IF_ERROR(CheckStop());
  return SubdivisionSurface(std::move(data));
}

absl::StatusOr<SubdivisionSurface> SubdivisionSurface::With(
    std::vector<Vec3> points) const {
  Cage moved = cage();
  moved.points = std::move(points);
  return Create(std::move(moved));
}

surface::SurfaceJet SubdivisionSurface::Evaluate(int face,
                                                 const Vec3& st) const {
  const Net* net = ExactForm(face);
  return net != nullptr ? surface::Evaluate(*net, st)
                        : limit().Evaluate(face, st);
}

Box SubdivisionSurface::Hull(int face, const Box& part) const {
  if (part.min == surface::kWholeFace.min &&
      part.max == surface::kWholeFace.max)
    return data_->hulls[face];
  // Deep enough that a tile which is not exact is smaller than the part.
  constexpr double kLeastPart = 0x1p-40;
  const int depth = 2 - std::ilogb(std::max(part.Size(), kLeastPart));
  const auto at = [](double x, double y) { return Vec3{x, y * (1 - x)}; };
  const std::array places = {
      at(part.min.x, part.min.y), at(part.max.x, part.min.y),
      at(part.min.x, part.max.y), at(part.max.x, part.max.y)};
  Box hull;
  for (const Tile& tile : Tiles(face, depth))
    hull.Add(HullWithin(tile, places));
  return hull;
}

const Net* SubdivisionSurface::ExactForm(int face) const {
  const Net& net = data_->nets[face];
  return net.points.empty() ? nullptr : &net;
}

std::optional<Vec3> SubdivisionSurface::BendBounds(int face) const {
  const Net* net = ExactForm(face);
  return net != nullptr ? std::optional(surface::BendBounds(*net))
                        : std::nullopt;
}

std::vector<Tile> SubdivisionSurface::Tiles(int face, int depth) const {
  if (const Net* net = ExactForm(face))
    return {{{{{0, 0}, {1, 0}, {0, 1}}}, *net}};
  return limit().Tiles(face, {depth, depth, depth});
}

absl::StatusOr<SubdivisionSurface> Transformed(
    const SubdivisionSurface& surface, const Affine& map) {
  Cage cage = surface.cage();
  for (Vec3& point : cage.points) point = map.Point(point);
  return SubdivisionSurface::Create(
      map.Determinant() < 0 ? TurnedOver(std::move(cage)) : std::move(cage));
}

absl::StatusOr<SubdivisionSurface> Reversed(const SubdivisionSurface& surface) {
  return SubdivisionSurface::Create(TurnedOver(surface.cage()));
}

absl::StatusOr<SubdivisionSurface> Refined(const SubdivisionSurface& surface) {
  return SubdivisionSurface::Create(
      Refined(surface.cage(), surface.connectivity()));
}

}  // namespace batten::subdivision
