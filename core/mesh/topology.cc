// Sides are sorted by their lower vertex and then their higher, which brings
// those of one edge together. The genus follows from Euler's formula.
#include "core/mesh/topology.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "absl/functional/function_ref.h"
#include "core/base/stop.h"
#include "core/math/disjoint_sets.h"

namespace batten::mesh {
namespace {

// Visits each edge, as the list of its sides.
void ForEachEdge(const std::vector<Triangle>& triangles, size_t vertex_count,
                 absl::FunctionRef<void(std::span<const int>)> visit) {
  const int count = static_cast<int>(3 * triangles.size());
  const auto lower = [&](int side) {
    return std::min(StartOf(triangles, side), EndOf(triangles, side));
  };
  const auto higher = [&](int side) {
    return std::max(StartOf(triangles, side), EndOf(triangles, side));
  };
  std::vector<int> firsts(vertex_count + 1);
  for (int side = 0; side < count; ++side) ++firsts[lower(side)];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  std::vector<int> sides(count);
  for (int side = count - 1; side >= 0; --side)
    sides[--firsts[lower(side)]] = side;
  for (size_t vertex = 0; vertex < vertex_count && !Stopped(); ++vertex) {
    const auto end = sides.begin() + firsts[vertex + 1];
    auto first = sides.begin() + firsts[vertex];
    std::sort(first, end, [&](int a, int b) {
      return std::pair(higher(a), a) < std::pair(higher(b), b);
    });
    while (first != end) {
      const auto next = std::find_if(
          first, end, [&](int side) { return higher(side) != higher(*first); });
      visit({first, next});
      first = next;
    }
  }
}

// A corner has the number of the side that starts at it.
int CornerAt(const std::vector<Triangle>& triangles, int side, int vertex) {
  return StartOf(triangles, side) == vertex ? side
                                            : side - side % 3 + (side + 1) % 3;
}

}  // namespace

std::vector<int> FindTwins(const std::vector<Triangle>& triangles,
                           size_t vertex_count) {
  std::vector<int> twins(3 * triangles.size(), kNoTwin);
  ForEachEdge(triangles, vertex_count, [&](std::span<const int> sides) {
    for (size_t k = 0; sides.size() > 1 && k < sides.size(); ++k)
      twins[sides[k]] = sides.size() == 2 ? sides[1 - k] : kManyTwins;
  });
  return twins;
}

Topology FindTopology(const Mesh& mesh) {
  const std::vector<Triangle>& triangles = mesh.triangles();
  const std::vector<Vec3>& vertices = mesh.vertices();
  Topology found;
  DisjointSets parts(mesh.triangle_count());
  DisjointSets fans(3 * mesh.triangle_count());
  DisjointSets rims(static_cast<int>(vertices.size()));
  std::vector<bool> is_on_rim(vertices.size());
  int edges = 0;
  ForEachEdge(triangles, vertices.size(), [&](std::span<const int> sides) {
    ++edges;
    const int a = StartOf(triangles, sides[0]);
    const int b = EndOf(triangles, sides[0]);
    const Vec3 middle = Lerp(vertices[a], vertices[b], 0.5);
    int balance = 0;
    for (const int side : sides) {
      balance += StartOf(triangles, side) == a ? 1 : -1;
      for (const int end : {a, b})
        fans.Unite(CornerAt(triangles, side, end),
                   CornerAt(triangles, sides[0], end));
    }
    if (balance != 0 && !found.opening) found.opening = middle;
    if (sides.size() == 1) {
      rims.Unite(a, b);
      is_on_rim[a] = is_on_rim[b] = true;
    } else if (sides.size() == 2) {
      parts.Unite(sides[0] / 3, sides[1] / 3);
      found.twisted_edges += int{balance != 0};
    } else {
      ++found.branching_edges;
      found.fault = found.fault.value_or(middle);
    }
  });
  found.closed = !found.opening;
  std::vector<int> fan_counts(vertices.size());
  for (int corner = 0; corner < 3 * mesh.triangle_count(); ++corner)
    fan_counts[StartOf(triangles, corner)] += int{fans.Find(corner) == corner};
  for (int triangle = 0; triangle < mesh.triangle_count(); ++triangle)
    found.parts += int{parts.Find(triangle) == triangle};
  int used = 0;
  for (int vertex = 0; vertex < std::ssize(vertices); ++vertex) {
    used += int{fan_counts[vertex] > 0};
    found.boundaries += int{is_on_rim[vertex] && rims.Find(vertex) == vertex};
    if (fan_counts[vertex] < 2) continue;
    ++found.pinched_vertices;
    found.fault = found.fault.value_or(vertices[vertex]);
  }
  if (!found.fault && found.twisted_edges == 0)
    found.genus = (2 * found.parts - found.boundaries -
                   (used - edges + mesh.triangle_count())) /
                  2;
  return found;
}

absl::Status CheckManifold(const Topology& topology) {
  if (topology.genus) return absl::OkStatus();
  if (!topology.fault)
    return Error(kNotManifold,
                 "its triangles do not agree on a side, at {}; a surface "
                 "needs two sides",
                 Count(topology.twisted_edges, "edge"));
  const Vec3& at = *topology.fault;
  const bool branches = topology.branching_edges > 0;
  return Error(
      kNotManifold,
      "it is not a manifold: {} at {}, such as at ({:.6g}, {:.6g}, {:.6g}); "
      "remove or separate the extra triangles",
      branches ? "three or more triangles meet"
               : "separate fans of triangles touch",
      branches ? Count(topology.branching_edges, "edge")
               : Count(topology.pinched_vertices, "point"),
      at.x, at.y, at.z);
}

}  // namespace batten::mesh
