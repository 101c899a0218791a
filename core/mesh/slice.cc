// Each vertex is either above the plane or below it, so a triangle that is cut
// has exactly two edges that cross. Those make a link, and links that share an
// edge are chained. No distance is compared, so a closed mesh gives closed
// loops.
#include "core/mesh/slice.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/stop.h"

namespace batten::mesh {
namespace {

// An edge that crosses the plane, as its vertex below and its vertex above.
using CutEdge = std::pair<int, int>;

class Links {
 public:
  Links(const Mesh& mesh, const std::vector<bool>& is_above) {
    for (const Triangle& triangle : mesh.triangles()) {
      if (is_above[triangle[0]] == is_above[triangle[1]] &&
          is_above[triangle[1]] == is_above[triangle[2]])
        continue;
      std::array<CutEdge, 2> link;
      for (int k = 0; k < 3; ++k) {
        const int a = triangle[k];
        const int b = triangle[(k + 1) % 3];
        if (is_above[a] && !is_above[b]) link[0] = {b, a};
        if (!is_above[a] && is_above[b]) link[1] = {a, b};
      }
      at_[link[0]].push_back(2 * links_.size());
      at_[link[1]].push_back(2 * links_.size() + 1);
      links_.push_back(link);
    }
    is_used_.resize(links_.size());
  }

  // Returns the chains. A loop ends with its first crossing again.
  std::vector<std::vector<CutEdge>> Chains() {
    std::vector<std::vector<CutEdge>> chains;
    for (size_t link = 0; link < links_.size() && !Stopped(); ++link) {
      if (is_used_[link]) continue;
      is_used_[link] = true;
      std::vector<CutEdge> chain = {links_[link][0], links_[link][1]};
      for (const size_t end : {0, 1}) {
        Extend(end, chain);
        std::ranges::reverse(chain);
      }
      chains.push_back(std::move(chain));
    }
    return chains;
  }

 private:
  // Adds links to the end of the chain. Where several meet, it prefers one that
  // it would enter at this `end`, and so keeps to one solid's direction.
  void Extend(size_t end, std::vector<CutEdge>& chain) {
    while (chain.back() != chain.front() && !Stopped()) {
      std::vector<size_t>& ends = at_[chain.back()];
      std::erase_if(ends, [&](size_t k) { return is_used_[k / 2]; });
      if (ends.empty()) return;
      const size_t next =
          std::ranges::min(ends, {}, [&](size_t k) { return k % 2 != end; });
      is_used_[next / 2] = true;
      chain.push_back(links_[next / 2][1 - next % 2]);
    }
  }

  std::vector<std::array<CutEdge, 2>> links_;
  std::map<CutEdge, std::vector<size_t>> at_;  // End e of link k is 2 * k + e.
  std::vector<bool> is_used_;
};

}  // namespace

std::vector<Polyline> Slice(const Mesh& mesh, const Vec3& normal,
                            double offset) {
  const std::vector<Vec3>& vertices = mesh.vertices();
  const double rounding =
      kRoundingNoise * mesh.bounds().Size() + 8 * mesh.bounds().Rounding();
  std::vector<double> heights;
  heights.reserve(vertices.size());
  for (const Vec3& vertex : vertices) {
    const double height = Dot(normal, vertex) - offset;
    heights.push_back(std::abs(height) <= rounding ? 0 : height);
  }
  std::vector<Polyline> pieces;
  for (const bool is_on_above : {true, false}) {
    std::vector<bool> is_above(heights.size());
    for (size_t i = 0; i < heights.size(); ++i)
      is_above[i] = heights[i] > 0 || (heights[i] == 0 && is_on_above);
    for (const std::vector<CutEdge>& chain : Links(mesh, is_above).Chains()) {
      Polyline piece = {{}, chain.front() == chain.back()};
      for (const auto& [below, above] : chain) {
        const Vec3 point =
            heights[above] == 0
                ? vertices[above]
                : Lerp(vertices[below], vertices[above],
                       heights[below] / (heights[below] - heights[above]));
        if (piece.points.empty() ||
            Distance(point, piece.points.back()) > rounding)
          piece.points.push_back(point);
      }
      if (piece.closed) piece.points.pop_back();
      if (piece.points.size() >= 2) pieces.push_back(std::move(piece));
    }
    if (!pieces.empty()) break;
  }
  return pieces;
}

}  // namespace batten::mesh
