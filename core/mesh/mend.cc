#include "core/mesh/mend.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/base/stop.h"
#include "core/mesh/measures.h"
#include "core/mesh/polygon.h"
#include "core/mesh/topology.h"

namespace batten::mesh {
namespace {

void Note(size_t count, fmt::format_string<size_t&> words, Warnings& warnings) {
  if (count > 0) warnings.push_back(fmt::format(words, count));
}

size_t DropCollapsed(std::vector<Triangle>& triangles) {
  return std::erase_if(triangles, [](const Triangle& t) {
    return t[0] == t[1] || t[1] == t[2] || t[2] == t[0];
  });
}

// Two solids that only touch have no open edges, and so keep their own
// vertices.
size_t MergeOpenVertices(const std::vector<Vec3>& vertices,
                         std::vector<Triangle>& triangles) {
  const std::vector<int> twins = FindTwins(triangles, vertices.size());
  std::vector<bool> is_open(vertices.size());
  for (int side = 0; side < std::ssize(twins); ++side) {
    if (twins[side] == kNoTwin)
      is_open[StartOf(triangles, side)] = is_open[EndOf(triangles, side)] =
          true;
  }
  std::vector<int> kept(vertices.size());
  std::iota(kept.begin(), kept.end(), 0);
  std::vector<int> open;
  std::ranges::copy_if(kept, std::back_inserter(open),
                       [&](int i) { return is_open[i]; });
  std::ranges::sort(open, {}, [&](int i) {
    return std::tuple(vertices[i].x, vertices[i].y, vertices[i].z, i);
  });
  size_t merged = 0;
  for (size_t k = 1; k < open.size(); ++k) {
    if (vertices[open[k]] != vertices[open[k - 1]]) continue;
    kept[open[k]] = kept[open[k - 1]];
    ++merged;
  }
  for (Triangle& triangle : triangles) {
    for (int& vertex : triangle) vertex = kept[vertex];
  }
  return merged;
}

// A face and its reverse are not repeats: they may be the wall between two
// solids.
size_t DropRepeats(std::vector<Triangle>& triangles) {
  std::vector<std::pair<Triangle, int>> sorted;
  sorted.reserve(triangles.size());
  for (Triangle triangle : triangles) {
    std::ranges::rotate(triangle, std::ranges::min_element(triangle));
    sorted.emplace_back(triangle, sorted.size());
  }
  std::ranges::sort(sorted);
  for (size_t k = 1; k < sorted.size(); ++k) {
    if (sorted[k].first == sorted[k - 1].first)
      triangles[sorted[k].second] = {};
  }
  return DropCollapsed(triangles);
}

size_t DropUnused(std::vector<Vec3>& vertices,
                  std::vector<Triangle>& triangles) {
  std::vector<int> numbers(vertices.size(), -1);
  for (const Triangle& triangle : triangles) {
    for (const int vertex : triangle) numbers[vertex] = 0;
  }
  int used = 0;
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (numbers[i] < 0) continue;
    vertices[used] = vertices[i];
    numbers[i] = used++;
  }
  for (Triangle& triangle : triangles) {
    for (int& vertex : triangle) vertex = numbers[vertex];
  }
  const size_t unused = vertices.size() - used;
  vertices.resize(used);
  return unused;
}

// Turns the fewer of each part's triangles over, so that all agree. A part that
// has only one side is left alone. Returns how many were turned.
size_t TurnToAgree(size_t vertex_count, std::vector<Triangle>& triangles) {
  const std::vector<int> twins = FindTwins(triangles, vertex_count);
  std::vector<int> ways(
      triangles.size());  // 1 or -1, once a triangle is reached.
  size_t turned = 0;
  for (int first = 0; first < std::ssize(triangles) && !Stopped(); ++first) {
    if (ways[first] != 0) continue;
    ways[first] = 1;
    std::vector<int> part = {first};
    int majority = 0;
    bool has_two_sides = true;
    for (size_t k = 0; k < part.size(); ++k) {
      const int own = part[k];
      majority += ways[own];
      for (int side = 3 * own; side < 3 * own + 3; ++side) {
        if (twins[side] < 0) continue;
        const int other = twins[side] / 3;
        const int way =
            StartOf(triangles, side) == StartOf(triangles, twins[side])
                ? -ways[own]
                : ways[own];
        has_two_sides = has_two_sides && ways[other] != -way;
        if (ways[other] != 0) continue;
        ways[other] = way;
        part.push_back(other);
      }
    }
    for (const int own : part) {
      if (!has_two_sides || ways[own] == (majority >= 0 ? 1 : -1)) continue;
      std::swap(triangles[own][1], triangles[own][2]);
      ++turned;
    }
  }
  return turned;
}

void WarnOfWhatIsLeft(const Topology& topology, Warnings& warnings) {
  if (topology.parts > 1)
    warnings.push_back(
        fmt::format("the mesh has {} separate parts", topology.parts));
  if (topology.boundaries > 0)
    warnings.push_back(fmt::format("the mesh is open, with {}",
                                   Count(topology.boundaries, "rim")));
  Note(topology.twisted_edges,
       "the mesh has only one side, as a Moebius strip does; twisted edges: {}",
       warnings);
  if (const std::optional<Vec3>& at = topology.fault)
    warnings.push_back(
        fmt::format("the mesh is not a manifold, first at ({:.6g}, {:.6g}, "
                    "{:.6g}); edges of "
                    "three faces or more: {}, vertices where it pinches: {}",
                    at->x, at->y, at->z, topology.branching_edges,
                    topology.pinched_vertices));
}

}  // namespace

absl::StatusOr<Mesh> Mend(std::vector<Vec3> vertices, const Faces& faces,
                          Warnings& warnings) {
  std::vector<Triangle> triangles;
  size_t polygons = 0;
  size_t crossing = 0;
  size_t collapsed = 0;
  for (size_t face = 0, first = 0; face < faces.ends.size();
       first = faces.ends[face++]) {
    RETURN_IF_ERROR(CheckStop());
    const auto corners =
        std::span(faces.indices).subspan(first, faces.ends[face] - first);
    if (corners.size() < 3) ++collapsed;
    if (corners.size() == 3)
      triangles.push_back({corners[0], corners[1], corners[2]});
    if (corners.size() <= 3) continue;
    ++polygons;
    if (!AppendTriangles(corners, vertices, triangles)) ++crossing;
  }
  collapsed += DropCollapsed(triangles);
  const size_t merged = MergeOpenVertices(vertices, triangles);
  collapsed += DropCollapsed(triangles);
  size_t repeats = DropRepeats(triangles);
  RETURN_IF_ERROR(CheckStop());
  if (triangles.empty())
    return Error(kMalformedFile, "no face has three different vertices");
  const size_t unused = DropUnused(vertices, triangles) - merged;
  const size_t turned = TurnToAgree(vertices.size(), triangles);
  if (turned > 0) repeats += DropRepeats(triangles);
  Note(polygons, "polygons divided into triangles: {}", warnings);
  Note(crossing,
       "polygons that cross themselves, and whose triangles overlap: {}",
       warnings);
  Note(faces.are_loose ? 0 : merged, "repeated vertices merged: {}", warnings);
  Note(collapsed, "faces dropped for having under three different vertices: {}",
       warnings);
  Note(repeats, "repeated faces dropped: {}", warnings);
  Note(faces.are_loose ? 0 : unused, "unused vertices dropped: {}", warnings);
  Note(turned, "faces turned over to agree with their neighbours: {}",
       warnings);
  ASSIGN_OR_RETURN(Mesh mesh,
                   Mesh::Create(std::move(vertices), std::move(triangles)));
  const Topology topology = FindTopology(mesh);
  RETURN_IF_ERROR(CheckStop());
  WarnOfWhatIsLeft(topology, warnings);
  if (!topology.closed || Enclosed(mesh).volume >= 0) return mesh;
  warnings.emplace_back("the mesh was inside out, and now faces outward");
  return Reversed(mesh);
}

}  // namespace batten::mesh
