// Edges that are sharp between their own two triangles are tested again with
// the mean normal of the triangles near each side, which noise does not turn.
// Short spurs and short lines are then pruned. A corner is the sharpest turn of
// a line in its neighbourhood, measured between chords of that length.
#include "core/scan/features.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/math/disjoint_sets.h"

namespace batten::scan {

using mesh::Mesh;

namespace {

// These lengths are multiples of the detail. Noise within the detail turns a
// chord of the first by under 35 degrees, and a mean normal by far less.
constexpr double kFeatureRadius = 3;
constexpr double kShortestSpur = 6;
constexpr double kShortestLine = 15;

// The share of the crease angle that must remain at that radius.
constexpr double kLastingAngle = 0.7;

// A crease bends this many times as much as the edges beside it. A line that
// does not is only a tight bend of a coarse mesh. A ragged line needs more:
// twice as much if it has a kink in each shortest line.
constexpr double kLeastContrast = 7;

// An edge beside a line counts for less if it is this many times shorter, as
// across a thin wall.
constexpr double kThinWall = 4;

constexpr double kJustInside = 0.001;  // In details.

// The most triangles that are averaged beside one edge.
constexpr size_t kMostAveraged = 200;

class FeatureFinder {
 public:
  FeatureFinder(const Mesh& mesh, double angle, double detail)
      : mesh_(mesh),
        angle_(angle),
        detail_(detail),
        twins_(mesh::FindTwins(mesh.triangles(), mesh.vertices().size())),
        lines_(mesh.vertices().size()) {}

  subdivision::Cage Run() {
    std::vector<int> sharp;
    for (int side = 0; side < std::ssize(twins_) && !Stopped(); ++side) {
      if (twins_[side] >= 0 && (twins_[side] < side || !IsSharp(side)))
        continue;
      sharp.push_back(side);
      lines_[Start(side)].push_back(side);
      lines_[End(side)].push_back(side);
    }
    if (detail_ > 0) {
      PruneSpurs();
      PruneLines(sharp);
    }
    subdivision::Cage cage = {mesh_.vertices(), mesh_.triangles()};
    for (const int side : sharp) {
      if (twins_[side] >= 0 && IsOnLine(side))
        cage.creases.push_back({Start(side), End(side)});
    }
    for (int vertex = 0; vertex < std::ssize(lines_) && !Stopped(); ++vertex) {
      if (IsCorner(vertex)) cage.corners.push_back(vertex);
    }
    return cage;
  }

 private:
  int Start(int side) const { return mesh::StartOf(mesh_.triangles(), side); }
  int End(int side) const { return mesh::EndOf(mesh_.triangles(), side); }
  const Vec3& Point(int vertex) const { return mesh_.vertices()[vertex]; }
  double Length(int side) const {
    return Distance(Point(Start(side)), Point(End(side)));
  }
  int Other(int side, int vertex) const {
    return Start(side) + End(side) - vertex;
  }

  // Returns a triangle's unit normal. A sliver that has none takes that of the
  // triangle along its longest side, so the crease runs along its other two.
  Vec3 NormalOf(int triangle) const {
    const int longest =
        std::ranges::max({3 * triangle, 3 * triangle + 1, 3 * triangle + 2}, {},
                         [&](int side) { return Length(side); });
    const Vec3 area = mesh_.AreaOf(triangle);
    constexpr double kSliver = 1e-5;  // Height over length: a float's rounding.
    const bool is_sliver =
        Norm(area) <= kSliver * Length(longest) * Length(longest);
    return Normalized(is_sliver && twins_[longest] >= 0
                          ? mesh_.AreaOf(twins_[longest] / 3)
                          : area);
  }

  bool IsSharp(int side) const {
    std::vector<int> near = {side / 3, twins_[side] / 3};
    if (AngleBetween(mesh_.AreaOf(near[0]), mesh_.AreaOf(near[1])) <=
            angle_ / 2 &&
        mesh_.AreaOf(near[0]) != Vec3{} && mesh_.AreaOf(near[1]) != Vec3{})
      return false;
    const std::array own = {NormalOf(near[0]), NormalOf(near[1])};
    if (AngleBetween(own[0], own[1]) <= angle_) return false;
    if (detail_ == 0) return true;
    const Vec3 middle = Lerp(Point(Start(side)), Point(End(side)), 0.5);
    const Vec3 across = Cross(own[0] + own[1], Point(End(side)) - middle);
    const double radius = kFeatureRadius * detail_;
    std::array<Vec3, 2> sums;
    std::vector<int> banks = {0, 1};
    for (size_t k = 0; k < near.size(); ++k) {
      const Vec3 area = mesh_.AreaOf(near[k]);
      sums[banks[k]] +=
          std::min(Norm(area), radius * radius) * Normalized(area);
      for (int edge = 3 * near[k]; edge < 3 * near[k] + 3; ++edge) {
        const Vec3& from = Point(Start(edge));
        const Vec3& to = Point(End(edge));
        const Vec3 entry = Lerp(from, to, NearestFraction(middle, from, to));
        if (twins_[edge] < 0 || near.size() >= kMostAveraged ||
            Distance(entry, middle) >= radius ||
            std::ranges::count(near, twins_[edge] / 3) > 0)
          continue;
        // A triangle's bank is that of the place where it is entered, since the
        // rest of the far side of a thin wall lies behind the near side.
        const auto [a, b, c] =
            mesh_.CornersOf(near.emplace_back(twins_[edge] / 3));
        const Vec3 inside =
            entry + kJustInside * detail_ * Normalized((a + b + c) / 3 - entry);
        banks.push_back(Dot(inside - middle, across) < 0 ? 1 : 0);
      }
    }
    // A bank of next to no area, such as a sliver along a rim, has no say.
    return !Stopped(16) &&
           std::min(Norm(sums[0]), Norm(sums[1])) > detail_ * detail_ &&
           AngleBetween(sums[0], sums[1]) > kLastingAngle * angle_;
  }

  // Returns the sides of a line from a vertex, until it ends or branches, or is
  // `length` long. `vertex` becomes the far end.
  std::vector<int> Walk(int& vertex, int side, double length) const {
    std::vector<int> sides;
    for (const int first = vertex;;) {
      sides.push_back(side);
      vertex = Other(side, vertex);
      length -= Length(side);
      if (length <= 0 || lines_[vertex].size() != 2 || vertex == first)
        return sides;
      side = lines_[vertex][0] + lines_[vertex][1] - side;
    }
  }

  void Remove(int side) {
    std::erase(lines_[Start(side)], side);
    std::erase(lines_[End(side)], side);
  }

  void PruneSpurs() {
    for (int vertex = 0; vertex < std::ssize(lines_); ++vertex) {
      if (lines_[vertex].size() != 1) continue;
      int end = vertex;
      const std::vector<int> spur =
          Walk(end, lines_[vertex][0], kShortestSpur * detail_);
      double length = 0;
      for (const int side : spur) length += Length(side);
      if (length >= kShortestSpur * detail_) continue;
      for (const int side : spur) Remove(side);
    }
  }

  void PruneLines(const std::vector<int>& sharp) {
    DisjointSets sets(static_cast<int>(lines_.size()));
    for (const std::vector<int>& sides : lines_) {
      for (const int side : sides) {
        if (twins_[side] >= 0) sets.Unite(Start(side), End(side));
      }
    }
    struct Sums {
      double length = 0;
      double bend = 0;  // These two are summed over the length.
      double beside = 0;
      double kinks = 0;
    };
    std::vector<Sums> sums(lines_.size());
    for (const int side : sharp) {
      if (twins_[side] < 0 || !IsOnLine(side)) continue;
      Sums& own = sums[sets.Find(Start(side))];
      own.length += Length(side);
      own.bend += Length(side) * BendAt(side);
      own.beside += Length(side) * BendBeside(side);
      for (const int end : {Start(side), End(side)}) {
        if (lines_[end].size() != 2 || TurnAt(end, 0) > angle_ / 2)
          own.kinks += 1.0 / static_cast<double>(lines_[end].size());
      }
    }
    for (const int side : sharp) {
      const Sums& own = sums[sets.Find(Start(side))];
      const double contrast = kLeastContrast * (1 + own.kinks * kShortestLine *
                                                        detail_ / own.length);
      if (twins_[side] >= 0 && (own.length < kShortestLine * detail_ ||
                                own.bend < contrast * own.beside))
        Remove(side);
    }
  }

  bool IsOnLine(int side) const {
    return std::ranges::any_of(lines_[Start(side)], [&](int own) {
      return own == side || own == twins_[side];
    });
  }

  double BendAt(int side) const {
    return AngleBetween(NormalOf(side / 3), NormalOf(twins_[side] / 3));
  }

  // Returns the mean bend at the other edges of the two triangles. Lines count
  // as 0, and so do edges that are too short to be lines.
  double BendBeside(int side) const {
    double sum = 0;
    for (const int own : {side, twins_[side]}) {
      for (const int other :
           {subdivision::NextSide(own), subdivision::PreviousSide(own)}) {
        if (!IsOnLine(other) && twins_[other] >= 0)
          sum += BendAt(other) *
                 std::min(1.0, kThinWall * Length(other) / Length(side));
      }
    }
    return sum / 4;
  }

  // Returns how far a line turns at a vertex, between chords of about `length`.
  double TurnAt(int vertex, double length) const {
    if (lines_[vertex].size() != 2) return 0;
    std::array<int, 2> ends = {vertex, vertex};
    for (const int k : {0, 1}) Walk(ends[k], lines_[vertex][k], length);
    return AngleBetween(Point(vertex) - Point(ends[0]),
                        Point(ends[1]) - Point(vertex));
  }

  bool IsCorner(int vertex) const {
    const double radius = kFeatureRadius * detail_;
    if (TurnAt(vertex, 0) <= angle_) return false;
    const std::pair turn = {TurnAt(vertex, radius), vertex};
    if (turn.first <= angle_) return false;
    for (const int first : lines_[vertex]) {
      int end = vertex;
      for (const int side : Walk(end, first, radius)) {
        for (const int other : {Start(side), End(side)}) {
          if (Distance(Point(other), Point(vertex)) < radius &&
              TurnAt(other, 0) > angle_ &&
              std::pair(TurnAt(other, radius), other) > turn)
            return false;
        }
      }
    }
    return true;
  }

  const Mesh& mesh_;
  double angle_;
  double detail_;
  std::vector<int> twins_;
  std::vector<std::vector<int>> lines_;  // The sharp sides at each vertex.
};

}  // namespace

subdivision::Cage WithFeatures(const Mesh& mesh, double crease_angle,
                               double detail) {
  return FeatureFinder(mesh, crease_angle, detail).Run();
}

}  // namespace batten::scan
