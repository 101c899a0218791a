// Edges are collapsed in the order of their quadric errors: each point
// keeps the sum of the squared distances to the planes of the triangles that
// have been merged into it. Sharp edges add the distance to their lines.
//
// Each pass sorts the edges once, and collapses the cheapest that share no
// point. So an edge is tested only when its turn comes, where OpenMesh's own
// Decimater tests about forty for each collapse.
#include "core/scan/decimate.h"

#include <algorithm>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/scan/half_edges.h"

// It relies on what half_edges.h includes.
#include <OpenMesh/Core/Geometry/QuadricT.hh>

namespace batten::scan {
namespace {

// A collapse also costs as if the scan bent with this curvature everywhere, in
// units of 1 / size. That spreads points evenly over flat parts.
constexpr double kEveningCurvature = 1;

// The weight of a sharp edge's line, as that of a strip this wide beside it,
// relative to the size. It is about half a face of a usual cage.
constexpr double kLineWidth = 0.02;

// A mean error would hide the loss of a small spike or a narrow crevice. So a
// point may be only this share of its error, and of its edge, from what
// replaces it.
constexpr double kLossOfError = 0.7;
constexpr double kLossOfEdge = 0.1;

// A pass removes at most one in this many points, and looks at as many edges as
// there are points, unless that gains too little.
constexpr int kPassDivisor = 8;

// Flips may free points that could not go before them.
constexpr int kMostFlipTurns = 4;

class Decimation {
 public:
  Decimation(const subdivision::Cage& scan, std::vector<float> most_errors)
      : cage_(scan),
        most_errors_(std::move(most_errors)),
        sums_(scan.points.size()),
        count_(static_cast<int>(scan.points.size())) {
    for (const auto side : cage_.mesh().halfedges()) {
      const Vec3 from = cage_.PointOf(side.from());
      const Vec3 along = cage_.PointOf(side.to()) - from;
      Sum& sum = sums_[side.from().idx()];
      if (cage_.IsSharp(side)) {
        const Vec3 across = Perpendicular(along);
        for (const Vec3& normal : {across, Cross(Normalized(along), across)})
          sum.Add(from, normal, kLineWidth * Norm(along) / 2);
      }
      if (side.is_boundary()) continue;
      const Vec3 area = Cross(along, cage_.PointOf(side.next().to()) - from);
      sum.Add(from, Normalized(area), Norm(area) / 6);
    }
  }

  subdivision::Cage Run(int fewest, ScanDistance distance) {
    for (int turn = 0; turn < kMostFlipTurns; ++turn) {
      const int before = count_;
      for (bool tries_all = false; count_ > fewest && !Stopped(count_);) {
        const int wanted = std::min(1 + count_ / kPassDivisor, count_ - fewest);
        const int removed = Pass(wanted, tries_all);
        if (tries_all && removed == 0) break;
        tries_all = 4 * removed < wanted;
      }
      if (count_ == before && turn > 0) break;
      std::vector<Vertex> points;
      for (const Vertex vertex : cage_.mesh().vertices())
        points.push_back(vertex);
      cage_.Improve(std::move(points), distance);
    }
    return cage_.Result().cage;
  }

 private:
  using Quadric = OpenMesh::Geometry::Quadricd;

  struct Sum {
    Quadric quadric = Quadric(0, 0, 0, 0);
    double weight = 0;

    void Add(const Vec3& point, const Vec3& normal, double area) {
      quadric += Quadric(normal.x, normal.y, normal.z, -Dot(normal, point)) *=
          area;
      weight += area;
    }
  };

  // Returns the cost of merging a side's start into its end, if its error
  // allows that.
  std::optional<float> CostOf(HalfEdge side) const {
    const Vertex from = cage_.From(side);
    const Vertex to = cage_.To(side);
    if (!cage_.MayLeaveBy(side)) return std::nullopt;
    const Sum& gone = sums_[from.idx()];
    const Sum& kept = sums_[to.idx()];
    const OpenMesh::Vec3d& point = cage_.mesh().point(to);
    const double weight = gone.weight + kept.weight;
    const double error =
        std::max(gone.quadric(point) + kept.quadric(point), 0.0);
    const double most = most_errors_[from.idx()];
    if (error > most * most * weight) return std::nullopt;
    const double sag =
        kEveningCurvature * (point - cage_.mesh().point(from)).sqrnorm() / 8;
    return static_cast<float>(std::sqrt(error + weight * sag * sag));
  }

  bool Merge(HalfEdge side) {
    const int gone = cage_.From(side).idx();
    const int kept = cage_.To(side).idx();
    const Vec3 end = cage_.PointOf(cage_.To(side));
    const double length = Distance(cage_.PointOf(cage_.From(side)), end);
    if ((length > most_errors_[gone] &&
         cage_.LossOf(side) >
             kLossOfError * most_errors_[gone] + kLossOfEdge * length) ||
        !cage_.Collapse(side, end))
      return false;
    sums_[kept].quadric += sums_[gone].quadric;
    sums_[kept].weight += sums_[gone].weight;
    most_errors_[kept] = std::min(most_errors_[kept], most_errors_[gone]);
    return true;
  }

  // Returns how many points it has removed.
  int Pass(int wanted, bool tries_all) {
    const HalfEdgeMesh& mesh = cage_.mesh();
    using Costs = std::vector<std::pair<float, int>>;
    const auto costs_of = [&](int64_t first, int64_t end) {
      Costs costs;
      for (auto index = static_cast<int>(first); index < end; ++index) {
        if (mesh.status(OpenMesh::EdgeHandle(index / 2)).deleted()) continue;
        if (const std::optional<float> cost = CostOf(HalfEdge(index)))
          costs.emplace_back(*cost, index);
      }
      return costs;
    };
    Costs costs;
    for (const Costs& part :
         MapParts(static_cast<int64_t>(mesh.n_halfedges()), 16384, costs_of))
      costs.insert(costs.end(), part.begin(), part.end());
    if (!tries_all && std::ssize(costs) > count_) {
      std::ranges::nth_element(costs, costs.begin() + count_);
      costs.resize(count_);
    }
    std::ranges::sort(costs);
    std::vector<bool> is_touched(sums_.size());
    const int before = count_;
    for (const auto& [cost, index] : costs) {
      if (before - count_ == wanted || Stopped(4)) break;
      if (mesh.status(OpenMesh::EdgeHandle(index / 2)).deleted()) continue;
      const std::array ends = {cage_.From(HalfEdge(index)).idx(),
                               cage_.To(HalfEdge(index)).idx()};
      if (is_touched[ends[0]] || is_touched[ends[1]] || !Merge(HalfEdge(index)))
        continue;
      is_touched[ends[0]] = is_touched[ends[1]] = true;
      --count_;
    }
    return before - count_;
  }

  HalfEdges cage_;
  std::vector<float> most_errors_;
  std::vector<Sum> sums_;
  int count_;
};

}  // namespace

subdivision::Cage Decimate(const subdivision::Cage& scan, int fewest,
                           std::vector<float> most_errors,
                           ScanDistance distance) {
  return Decimation(scan, std::move(most_errors)).Run(fewest, distance);
}

}  // namespace batten::scan
