#include "core/scan/cage_edits.h"

#include <algorithm>
#include <utility>

#include "core/scan/half_edges.h"

namespace batten::scan {

EditedCage Edit(const subdivision::Cage& given, const CageEdits& edits,
                ScanDistance distance) {
  HalfEdges cage(given);
  HalfEdgeMesh& mesh = cage.mesh();
  const int before = static_cast<int>(given.points.size());
  std::vector<bool> taken(before);
  const auto is_free = [&](const EdgeChoice& edge) {
    return !taken[edge.ends[0]] && !taken[edge.ends[1]];
  };
  // Returns the points next to an edge's ends, which include those ends.
  const auto round = [&](const EdgeChoice& edge) {
    std::vector<int> points;
    for (const int end : edge.ends) {
      for (const Vertex next : mesh.vv_range(Vertex(end)))
        points.push_back(next.idx());
    }
    return points;
  };
  const auto side_of = [&](const EdgeChoice& edge) {
    return mesh.find_halfedge(Vertex(edge.ends[0]), Vertex(edge.ends[1]));
  };
  std::vector<const EdgeChoice*> splits;
  for (const EdgeChoice& edge : edits.splits) {
    if (std::ssize(splits) >= edits.most_splits) break;
    if (!is_free(edge)) continue;
    splits.push_back(&edge);
    const HalfEdge side = side_of(edge);
    for (const HalfEdge own : {side, mesh.opposite_halfedge_handle(side)}) {
      taken[cage.To(own).idx()] = true;
      if (!mesh.is_boundary(own))
        taken[cage.To(mesh.next_halfedge_handle(own)).idx()] = true;
    }
  }
  std::vector<Vertex> changed;
  int collapsed = 0;
  for (const EdgeChoice& edge : edits.collapses) {
    if (collapsed >= edits.most_collapses ||
        (edits.most_points && collapsed >= std::ssize(splits)))
      break;
    if (!is_free(edge)) continue;
    const std::vector<int> near = round(edge);
    const HalfEdge side = side_of(edge);
    if (!cage.Collapse(side, edge.middle) &&
        !cage.Collapse(mesh.opposite_halfedge_handle(side), edge.middle))
      continue;
    ++collapsed;
    for (const int point : near) taken[point] = true;
    for (const int end : edge.ends) changed.emplace_back(end);
  }
  if (edits.most_points)
    splits.resize(std::min<size_t>(
        splits.size(), std::max(*edits.most_points - before + collapsed, 0)));
  for (const EdgeChoice* edge : splits)
    changed.push_back(cage.Split(side_of(*edge), edge->middle));
  cage.Improve(std::move(changed), distance);
  return cage.Result();
}

}  // namespace batten::scan
