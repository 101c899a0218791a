// Meshes each face on an even grid of its own, in three steps:
//
// 1. MeshSteps chooses each face's grid from the tolerance.
// 2. StitchFaces gives each edge the grid points of the faces on both sides of
//    it, as shared vertices.
// 3. Each cell becomes one or two triangles. A cell that has a neighbour's
//    points on its side becomes a fan instead, so there are no cracks.
#include "core/surface/mesh.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <set>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/surface/mesh_steps.h"
#include "core/surface/stitch.h"

namespace batten::surface {
namespace {

// Divides a face into a grid of cells. A cell with more points on a side than
// its corners becomes a fan about its centre.
class FaceMesher {
 public:
  FaceMesher(const Surface& surface, int face, std::array<int, 2> steps,
             Mesh& mesh)
      : surface_(surface),
        footprint_(surface.footprint(face)),
        face_(face),
        steps_(steps),
        mesh_(mesh),
        grid_((steps[0] + 1) * (steps[1] + 1), -1) {}

  // Adds the face's nodes and triangles. The nodes of the rim are added first,
  // in order round the face, so that AddCell can walk along them by index.
  void Run(const std::array<std::vector<Stitch>, 4>& edges, bool has_ear) {
    has_ear_ = has_ear;
    first_on_rim_ = NodeCount();
    for (int edge = 0; edge < footprint_.edge_count(); ++edge) {
      for (size_t k = 0; k + 1 < edges[edge].size(); ++k) {
        const Stitch& stitch = edges[edge][k];
        const Vec3 st = footprint_.OnEdge(edge, stitch.fraction);
        const double step = stitch.fraction * steps_[edge % 2];
        if (step == std::round(step))
          Grid(static_cast<int>(std::lround(st.x * steps_[0])),
               static_cast<int>(std::lround(st.y * steps_[1]))) = NodeCount();
        mesh_.nodes.push_back({stitch.vertex, {face_, st}});
      }
    }
    end_of_rim_ = NodeCount();
    for (int i = 0; i < steps_[0] && !Stopped(steps_[1]); ++i) {
      const int cells = steps_[1] - (footprint_.triangle ? i : 0);
      for (int j = 0; j < cells; ++j) {
        if (!footprint_.triangle) {
          AddCell({{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}});
          continue;
        }
        AddCell({{i, j}, {i + 1, j}, {i, j + 1}});
        if (j + 1 < cells) AddCell({{i + 1, j}, {i + 1, j + 1}, {i, j + 1}});
      }
    }
  }

 private:
  using GridPoint = std::pair<int, int>;

  int NodeCount() const { return static_cast<int>(mesh_.nodes.size()); }
  int& Grid(int i, int j) { return grid_[i * (steps_[1] + 1) + j]; }

  int AddNode(const Vec3& st) {
    mesh_.nodes.push_back(
        {static_cast<int>(mesh_.vertices.size()), {face_, st}});
    mesh_.vertices.push_back(surface_.PointAt({face_, st}));
    return NodeCount() - 1;
  }

  // Returns the node at a grid point, and makes it if there is none yet.
  int NodeAt(GridPoint at) {
    int& node = Grid(at.first, at.second);
    if (node < 0)
      node = AddNode({static_cast<double>(at.first) / steps_[0],
                      static_cast<double>(at.second) / steps_[1]});
    return node;
  }

  // Returns a mask with one bit for each edge of the face that the point is on.
  unsigned EdgesAt(GridPoint at) const {
    const auto [i, j] = at;
    const bool slope = footprint_.triangle && i + j == steps_[0];
    return (i == 0 ? 1 : 0) | (j == 0 ? 2 : 0) | (i == steps_[0] ? 4 : 0) |
           (j == steps_[1] ? 8 : 0) | (slope ? 16 : 0);
  }

  // Triangulates a cell whose corners are given anticlockwise. A side that lies
  // on the face's rim takes in every node of the rim between its ends.
  void AddCell(std::initializer_list<GridPoint> corners) {
    ring_.clear();
    Vec3 centre;
    for (size_t k = 0; k < corners.size(); ++k) {
      const GridPoint from = corners.begin()[k];
      const GridPoint to = corners.begin()[(k + 1) % corners.size()];
      int node = NodeAt(from);
      centre += mesh_.nodes[node].spot.st / static_cast<double>(corners.size());
      do {
        ring_.push_back(node);
        node = node + 1 == end_of_rim_ ? first_on_rim_ : node + 1;
      } while ((EdgesAt(from) & EdgesAt(to)) != 0 && node != NodeAt(to));
    }
    const bool is_corner = std::ranges::any_of(
        corners, [&](GridPoint at) { return std::popcount(EdgesAt(at)) > 1; });
    if (ring_.size() == corners.size() && !(has_ear_ && is_corner)) {
      for (size_t k = 2; k < ring_.size(); ++k)
        AddTriangle(ring_[0], ring_[k - 1], ring_[k]);
      return;
    }
    const int hub = AddNode(centre);
    for (size_t k = 0; k < ring_.size(); ++k)
      AddTriangle(hub, ring_[k], ring_[(k + 1) % ring_.size()]);
  }

  // Adds a triangle, unless two of its corners are one vertex, as at a pole.
  void AddTriangle(int a, int b, int c) {
    const auto same = [&](int p, int q) {
      return mesh_.nodes[p].vertex == mesh_.nodes[q].vertex;
    };
    if (same(a, b) || same(b, c) || same(c, a)) return;
    if (surface_.IsFlipped(face_)) std::swap(b, c);
    mesh_.triangles.push_back({a, b, c});
  }

  const Surface& surface_;
  Footprint footprint_;
  int face_;
  std::array<int, 2> steps_;
  Mesh& mesh_;
  std::vector<int> grid_;
  std::vector<int> ring_;
  int first_on_rim_ = 0;
  int end_of_rim_ = 0;
  bool has_ear_ = false;
};

// Returns the faces that are sewn to one other along two edges that meet, as a
// hull's sides are at the foot of its stem. Cutting off that corner of both
// would give two triangles back to back, so its cell must be a fan.
std::vector<bool> FacesWithEars(const Surface& surface) {
  std::set<std::array<int, 3>> sewn;
  for (const Seam& seam : surface.seams()) {
    sewn.insert({seam.a.face, seam.b.face, seam.a.edge});
    sewn.insert({seam.b.face, seam.a.face, seam.b.edge});
  }
  std::vector<bool> ears(surface.face_count());
  for (const auto& [face, other, edge] : sewn) {
    if (!surface.footprint(face).triangle && other != face &&
        sewn.contains({face, other, (edge + 1) % 4}))
      ears[face] = true;
  }
  return ears;
}

}  // namespace

std::vector<std::array<int, 3>> Mesh::ByVertices() const {
  std::vector<std::array<int, 3>> out = triangles;
  for (std::array<int, 3>& triangle : out) {
    for (int& node : triangle) node = nodes[node].vertex;
  }
  return out;
}

absl::StatusOr<Mesh> MeshSurface(const Surface& surface,
                                 const MeshOptions& options) {
  std::vector<std::array<int, 2>> steps(surface.face_count());
  const MeshGauge gauge(surface);
  // Measuring a face costs as much as meshing it, so that ends once the mesh is
  // known to be too large.
  std::atomic<int64_t> measured = 0;
  const auto most = static_cast<int64_t>(options.most_points);
  ForEachPart(surface.face_count(), 64, [&](int64_t first, int64_t end) {
    for (auto face = static_cast<int>(first);
         face < end && measured / 2 <= most; ++face) {
      steps[face] = MeshSteps(gauge, face, options);
      if (surface.ExactForm(face) == nullptr)
        measured += int64_t{steps[face][0]} * steps[face][1];
    }
  });
  double points = 0;
  for (int face = 0; face < surface.face_count(); ++face) {
    const auto [s, t] = steps[face];
    points +=
        static_cast<double>(s) * t / (surface.footprint(face).triangle ? 2 : 1);
  }
  if (points > static_cast<double>(options.most_points))
    return Error(kLimitExceeded,
                 "a mesh within {:.3g} needs at least {:.3g} points, and the "
                 "limit is {}; allow more tolerance, or raise `max_points`",
                 options.tolerance, points, options.most_points);
  Stitches stitches = StitchFaces(surface, steps);
  const std::vector<bool> ears = FacesWithEars(surface);
  Mesh mesh;
  mesh.vertices = std::move(stitches.vertices);
  for (int face = 0; face < surface.face_count(); ++face) {
    FaceMesher(surface, face, steps[face], mesh)
        .Run(stitches.edges[face], ears[face]);
    RETURN_IF_ERROR(CheckStop());
  }
  return mesh;
}

SurfaceDeviation MeshDeviation(const Surface& surface, const Mesh& mesh) {
  const MeshGauge gauge(surface);
  SurfaceDeviation worst;
  for (const auto& [a, b, c] : mesh.triangles) {
    if (Stopped(4)) break;
    worst.Include(gauge.Measure(
        mesh.nodes[a].spot.face,
        {mesh.nodes[a].spot.st, mesh.nodes[b].spot.st, mesh.nodes[c].spot.st},
        {mesh.PointOf(a), mesh.PointOf(b), mesh.PointOf(c)}));
  }
  return worst;
}

}  // namespace batten::surface
