// Each irregular vertex is given the least depth at which all its inexact tiles
// hold the tolerance. Tiles of different sizes then meet at T-junctions. Their
// edges lie on straight lines of the faces' parameters, with coordinates that
// are exact in binary, so the seams are found by sorting the edges of each
// line.
#include "core/subdivision/tiled.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "core/base/stop.h"

namespace batten::subdivision {

using surface::SurfaceDeviation;
using surface::Tile;

namespace {

// A tile's measured error is multiplied by this, since its peak may lie between
// the samples.
constexpr double kTileMargin = 1.5;

// Deeper tiles would be under a millionth of their face across.
constexpr int kDeepestTile = 19;

// Returns the least distance to `point` that is found by stepping from `st`.
double DistanceFrom(
    absl::FunctionRef<surface::SurfaceJet(const Vec3&)> evaluate, Vec3 st,
    const Vec3& point) {
  // A tile's sides are not quite the surface's, so a foot may be a little
  // outside it.
  constexpr double kOutside = 0.1;
  double least = kInfinity;
  for (int round = 0;
       round < 5 && std::min({st.x, st.y, 1 - st.x - st.y}) > -kOutside;
       ++round) {
    const surface::SurfaceJet jet = evaluate(st);
    least = std::min(least, Distance(point, jet.point));
    st += surface::StepToward(jet, point - jet.point);
    if (!InRange(st)) break;
  }
  return least;
}

// Returns the greatest distance between the true surface and a tile, at samples
// of both. The two differ in their parameters, so each sample's foot is sought.
SurfaceDeviation MissOf(const SubdivisionSurface& surface, int face,
                        const Tile& tile) {
  constexpr int kSteps = 6;
  const surface::Chart chart = {0, tile.corners, {true}};
  const auto on_tile = [&](const Vec3& st) {
    return surface::Evaluate(tile.net, st);
  };
  const auto on_surface = [&](const Vec3& st) {
    return surface::ByOtherParameters(
        surface.Evaluate(face, chart.ToSheet(st)),
        {tile.corners[1] - tile.corners[0], tile.corners[2] - tile.corners[0]});
  };
  SurfaceDeviation worst;
  for (int i = 0; i < kSteps; ++i) {
    for (int j = i == 0 ? 1 : 0; i + j < kSteps; ++j) {
      const Vec3 st = Vec3{1.0 * i, 1.0 * j} / kSteps;
      worst.Include({std::max(DistanceFrom(on_tile, st, on_surface(st).point),
                              DistanceFrom(on_surface, st, on_tile(st).point)),
                     {face, chart.ToSheet(st)}});
    }
  }
  return worst;
}

// Returns the miss of the inexact tile at the start of a side.
SurfaceDeviation MissAt(const SubdivisionSurface& surface, int side,
                        int depth) {
  std::array<int, 3> depths = {};
  depths[side % 3] = depth;
  for (const Tile& tile : surface.limit().Tiles(side / 3, depths)) {
    if (tile.true_hull && tile.corners[0] == CornersOfQuarter(side % 3)[0])
      return MissOf(surface, side / 3, tile);
  }
  return {};
}

class Sewer {
 public:
  explicit Sewer(const Connectivity& links) : links_(links) {}

  void Add(int face, int index, const std::array<Vec3, 3>& corners) {
    const auto shares = [](const Vec3& st) {
      return std::array{1 - st.x - st.y, st.x, st.y};
    };
    for (int edge = 0; edge < 3; ++edge) {
      const std::array from = shares(corners[edge]);
      const std::array to = shares(corners[(edge + 1) % 3]);
      // The edge is parallel to the face's side k, and runs along share k + 1.
      int k = 0;
      while (from[(k + 2) % 3] != to[(k + 2) % 3]) ++k;
      Stretch stretch = {from[(k + 1) % 3], to[(k + 1) % 3], index, edge};
      int side = 3 * face + k;
      const double offset = from[(k + 2) % 3];
      if (offset == 0 && links_.TwinOf(side) > side) {
        side = links_.TwinOf(side);
        stretch.from = 1 - stretch.from;
        stretch.to = 1 - stretch.to;
      }
      lines_[{side, offset}][stretch.from < stretch.to ? 0 : 1].push_back(
          stretch);
    }
  }

  std::vector<surface::Seam> Seams() {
    std::vector<surface::Seam> seams;
    for (auto& [line, banks] : lines_) {
      for (std::vector<Stretch>& bank : banks)
        std::ranges::sort(bank, {}, &Stretch::from);
      const bool smooth = line.second > 0 || !links_.IsSharp(line.first);
      auto a = banks[0].begin();
      for (auto b = banks[1].begin();
           a != banks[0].end() && b != banks[1].end();) {
        const double low = std::max(a->from, b->to);
        const double high = std::min(a->to, b->from);
        if (low < high)
          seams.push_back({a->Part(low, high), b->Part(low, high), smooth});
        ++(a->to < b->from ? a : b);
      }
    }
    return seams;
  }

 private:
  struct Stretch {
    double from;
    double to;
    int tile;
    int edge;

    surface::EdgePart Part(double low, double high) const {
      return {tile, edge, (low - from) / (to - from),
              (high - from) / (to - from)};
    }
  };

  const Connectivity& links_;
  // By the side that a line is parallel to, and its offset from that: the edges
  // that run forward along it, and those that run backward.
  std::map<std::pair<int, double>, std::array<std::vector<Stretch>, 2>> lines_;
};

}  // namespace

absl::StatusOr<Tiled> TileWithin(const SubdivisionSurface& surface,
                                 double tolerance, size_t most_faces) {
  const Connectivity& links = surface.connectivity();
  std::vector<std::vector<int>> irregular_sides(links.point_count());
  for (int side = 0; side < 3 * links.face_count(); ++side) {
    if (!links.FanOf(side).shape.IsRegular())
      irregular_sides[links.StartOf(side)].push_back(side);
  }
  std::vector<int> depths(links.point_count());
  SurfaceDeviation worst;
  for (int point = 0; point < links.point_count(); ++point) {
    for (int& depth = depths[point];; ++depth) {
      RETURN_IF_ERROR(CheckStop(100));
      SurfaceDeviation own;
      for (const int side : irregular_sides[point])
        own.Include(MissAt(surface, side, depth));
      if (kTileMargin * own.value <= tolerance) {
        worst.Include(own);
        break;
      }
      if (depth == kDeepestTile)
        return Error(
            kToleranceNotMet,
            "beside control point {}, triangles come only within {:.3g}; "
            "allow more `tolerance`",
            point, kTileMargin * own.value);
    }
  }
  std::vector<surface::Face> faces;
  Sewer sewer(links);
  for (int face = 0; face < links.face_count(); ++face) {
    RETURN_IF_ERROR(CheckStop(32));
    const auto& [a, b, c] = surface.cage().triangles[face];
    for (Tile& tile :
         links.IsRegular(face)
             ? surface.Tiles(face, 0)
             : surface.limit().Tiles(face, {depths[a], depths[b], depths[c]})) {
      sewer.Add(face, static_cast<int>(faces.size()), tile.corners);
      faces.push_back({face, tile.corners, std::move(tile.net)});
    }
    if (faces.size() > most_faces)
      return Error(kLimitExceeded,
                   "holding {:.3g} takes over {} triangles; allow more "
                   "`tolerance`, or raise `max_points`",
                   tolerance, most_faces);
  }
  return Tiled{{std::move(faces), sewer.Seams(), /*reversed=*/false}, worst};
}

}  // namespace batten::subdivision
