// Each irregular vertex is given the least depth at which all its inexact tiles
// hold the tolerance. Tiles of different sizes then meet at T-junctions. Their
// edges lie on straight lines of the faces' parameters, with coordinates that
// are exact in binary, so the seams are found by sorting the edges of each line.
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

// Returns the greatest distance from the true surface to a tile, at samples.
// The two differ in their parameters, so each sample's foot is sought.
SurfaceDeviation MissOf(const SubdivisionSurface& surface, int face, const Tile& tile) {
  constexpr int kSteps = 6;
  const surface::Chart chart = {0, tile.corners, {true}};
  SurfaceDeviation worst;
  for (int i = 0; i < kSteps; ++i) {
    for (int j = i == 0 ? 1 : 0; i + j < kSteps; ++j) {
      Vec3 st = Vec3{1.0 * i, 1.0 * j} / kSteps;
      const surface::SurfacePoint spot = {face, chart.ToSheet(st)};
      const Vec3 point = surface.PointAt(spot);
      double least = kInfinity;
      for (int round = 0; round < 5 && InRange(st); ++round) {
        const surface::SurfaceJet jet = surface::Evaluate(tile.net, st);
        const Vec3 gap = point - jet.point;
        const Vec3 normal = Cross(jet.du, jet.dv);
        least = std::min(least, Norm(gap));
        st += Vec3{Dot(Cross(gap, jet.dv), normal), Dot(Cross(jet.du, gap), normal)} /
              SquaredNorm(normal);
      }
      worst.Include({least, spot});
    }
  }
  return worst;
}

// Returns the miss of the inexact tile at the start of a side.
SurfaceDeviation MissAt(const SubdivisionSurface& surface, int side, int depth) {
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
      lines_[{side, offset}][stretch.from < stretch.to ? 0 : 1].push_back(stretch);
    }
  }

  std::vector<surface::Seam> Seams() {
    std::vector<surface::Seam> seams;
    for (auto& [line, banks] : lines_) {
      for (std::vector<Stretch>& bank : banks) std::ranges::sort(bank, {}, &Stretch::from);
      const bool smooth = line.second > 0 || !links_.IsSharp(line.first);
      auto a = banks[0].begin();
      for (auto b = banks[1].begin(); a != banks[0].end() && b != banks[1].end();) {
        const double low = std::max(a->from, b->to);
        const double high = std::min(a->to, b->from);
        if (low < high) seams.push_back({a->Part(low, high), b->Part(low, high), smooth});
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
      return {tile, edge, (low - from) / (to - from), (high - from) / (to - from)};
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
      for (const int side : irregular_sides[point]) own.Include(MissAt(surface, side, depth));
      if (kTileMargin * own.value <= tolerance) {
        worst.Include(own);
        break;
      }
      if (depth == kDeepestTile)
        return Error(kToleranceNotMet,
                     "beside control point {}, triangles come only within {:.3g}; "
                     "allow more `tolerance`", point, kTileMargin * own.value);
    }
  }
  std::vector<surface::Face> faces;
  Sewer sewer(links);
  for (int face = 0; face < links.face_count(); ++face) {
    RETURN_IF_ERROR(CheckStop(32));
    const auto& [a, b, c] = surface.cage().triangles[face];
    for (Tile& tile : links.IsRegular(face)
                          ? surface.Tiles(face, 0)
                          : surface.limit().Tiles(face, {depths[a], depths[b], depths[c]})) {
      sewer.Add(face, static_cast<int>(faces.size()), tile.corners);
      faces.push_back({face, tile.corners, std::move(tile.net)});
    }
    if (faces.size() > most_faces)
      return Error(kLimitExceeded,
                   "holding {:.3g} takes over {} triangles; allow more "
                   "`tolerance`, or raise `max_points`", tolerance, most_faces);
  }
  return Tiled{{std::move(faces), sewer.Seams(), /*reversed=*/false}, worst};
}

}  // namespace batten::subdivision
