#include "core/subdivision/cage.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/stop.h"

namespace batten::subdivision {
namespace {

double ComputeRefinedWeight(int neighbours) {
  const double shrink = 3.0 / 8 + std::cos(2 * kPi / neighbours) / 4;
  return (5.0 / 8 - shrink * shrink) / neighbours;
}

}  // namespace

double RefinedWeight(int neighbours) {
  static const auto kUsual = [] {
    std::array<double, 16> weights = {};
    for (int k = 1; k < std::ssize(weights); ++k)
      weights[k] = ComputeRefinedWeight(k);
    weights[6] = 1.0 / 16;
    return weights;
  }();
  return neighbours < std::ssize(kUsual) ? kUsual[neighbours]
                                         : ComputeRefinedWeight(neighbours);
}

double LimitWeight(int neighbours) {
  return 1 / (3 / (8 * RefinedWeight(neighbours)) + neighbours);
}

absl::StatusOr<Connectivity> Connectivity::Of(const Cage& cage) {
  ASSIGN_OR_RETURN(const mesh::Mesh flat,
                   mesh::Mesh::Create(cage.points, cage.triangles));
  const mesh::Topology topology = mesh::FindTopology(flat);
  RETURN_IF_ERROR(CheckStop(flat.triangle_count()));
  RETURN_IF_ERROR(mesh::CheckManifold(topology));
  Connectivity out;
  out.topology_ = topology;
  out.triangles_ = cage.triangles;
  out.twins_ = mesh::FindTwins(cage.triangles, cage.points.size());
  RETURN_IF_ERROR(CheckStop(flat.triangle_count()));
  out.vertex_sides_.assign(cage.points.size(), -1);
  for (int side = 0; side < 3 * out.face_count(); ++side) {
    const int twin = out.twins_[side];
    out.vertex_sides_[out.StartOf(side)] = side;
    out.sharp_.push_back(twin < 0);
    const bool is_new = twin < 0 || twin > side;
    out.edges_.push_back(is_new ? out.edge_count() : out.edges_[twin]);
    if (is_new) out.edge_sides_.push_back(side);
  }
  if (const auto unused = std::ranges::find(out.vertex_sides_, -1);
      unused != out.vertex_sides_.end())
    return Error(kInvalidField, "point {} is in no triangle",
                 unused - out.vertex_sides_.begin());
  RETURN_IF_ERROR(out.MarkCreases(cage));
  RETURN_IF_ERROR(out.FindFans(cage));
  return out;
}

absl::Status Connectivity::MarkCreases(const Cage& cage) {
  std::map<std::pair<int, int>, bool> found;
  for (const auto& [a, b] : cage.creases) found[std::minmax(a, b)] = false;
  for (int side = 0; side < 3 * face_count() && !found.empty(); ++side) {
    const auto crease = found.find(std::minmax({StartOf(side), EndOf(side)}));
    if (crease != found.end()) sharp_[side] = crease->second = true;
  }
  for (const auto& [ends, is_edge] : found) {
    if (!is_edge)
      return Error(kInvalidField,
                   "there is a crease from point {} to {}, but no such edge",
                   static_cast<unsigned>(ends.first),
                   static_cast<unsigned>(ends.second));
  }
  return absl::OkStatus();
}

absl::Status Connectivity::FindFans(const Cage& cage) {
  std::vector<int> sharp_edges(point_count());
  std::vector<int> valences(point_count());
  for (const int side : edge_sides_) {
    for (const int end : {StartOf(side), EndOf(side)}) {
      ++valences[end];
      sharp_edges[end] += int{sharp_[side]};
    }
  }
  std::vector<Rule> rules(point_count());
  for (int vertex = 0; vertex < point_count(); ++vertex) {
    const int sharp = sharp_edges[vertex];
    const bool is_tip = valences[vertex] == 2;
    if (valences[vertex] > kMostSpokes ||
        (is_tip && twins_[vertex_sides_[vertex]] >= 0))
      return Error(
          kInvalidField,
          "point {} has {} edges; it needs from 3 to {}, or 2 on a rim", vertex,
          valences[vertex], kMostSpokes);
    rules[vertex] = sharp > 2 || is_tip ? Rule::kCorner
                    : sharp == 2        ? Rule::kCrease
                                        : Rule::kSmooth;
  }
  for (const int corner : cage.corners) {
    if (corner < 0 || corner >= point_count())
      return Error(kInvalidField,
                   "point {} is a corner, but there are {}, counted from 0",
                   static_cast<unsigned>(corner), point_count());
    rules[corner] = Rule::kCorner;
  }
  fan_of_.resize(sharp_.size());
  spoke_of_.resize(sharp_.size());
  for (int side = 0; side < 3 * face_count(); ++side) {
    const int vertex = StartOf(side);
    if (sharp_[side] ||
        (sharp_edges[vertex] == 0 && vertex_sides_[vertex] == side))
      AddFan(side, rules[vertex]);
  }
  return absl::OkStatus();
}

void Connectivity::AddFan(int first_side, Rule rule) {
  Fan fan = {{.rule = rule, .spokes = 0}, static_cast<int>(spokes_.size())};
  for (int side = first_side;;) {
    fan_of_[side] = static_cast<int>(fans_.size());
    spoke_of_[side] = fan.shape.spokes++;
    spokes_.push_back({EndOf(side), edges_[side]});
    const int back = PreviousSide(side);
    side = twins_[back];
    if (side == first_side) break;
    if (!sharp_[back]) continue;
    spokes_.push_back({StartOf(back), edges_[back]});
    ++fan.shape.spokes;
    fan.shape.closed = false;
    break;
  }
  fan.shape.slit = fan.shape.closed && sharp_[first_side];
  fans_.push_back(fan);
}

bool Connectivity::IsRegular(int face) const {
  return FanOf(3 * face).shape.IsRegular() &&
         FanOf(3 * face + 1).shape.IsRegular() &&
         FanOf(3 * face + 2).shape.IsRegular();
}

std::vector<int> Connectivity::SupportOf(int face) const {
  std::vector<int> points;
  for (int side = 3 * face; side < 3 * face + 3; ++side) {
    for (const Spoke& spoke : SpokesOf(FanOf(side)))
      points.push_back(spoke.vertex);
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

void Connectivity::VisitRefined(int index, TermVisitor visit) const {
  if (index >= point_count()) {
    const int side = edge_sides_[index - point_count()];
    visit(StartOf(side), sharp_[side] ? 0.5 : 3.0 / 8);
    visit(EndOf(side), sharp_[side] ? 0.5 : 3.0 / 8);
    if (sharp_[side]) return;
    visit(StartOf(PreviousSide(side)), 1.0 / 8);
    visit(StartOf(PreviousSide(twins_[side])), 1.0 / 8);
    return;
  }
  const Fan& fan = FanOf(vertex_sides_[index]);
  const std::span<const Spoke> spokes = SpokesOf(fan);
  switch (fan.shape.rule) {
    case Rule::kCorner:
      return visit(index, 1);
    case Rule::kCrease:
      visit(index, 0.75);
      visit(spokes.front().vertex, 1.0 / 8);
      return visit(spokes.back().vertex, 1.0 / 8);
    case Rule::kSmooth: {
      const double weight = RefinedWeight(fan.shape.spokes);
      visit(index, 1 - fan.shape.spokes * weight);
      for (const Spoke& spoke : spokes) visit(spoke.vertex, weight);
    }
  }
}

std::vector<Vec3> Connectivity::RefinedPoints(
    std::span<const Vec3> points) const {
  std::vector<Vec3> refined(point_count() + edge_count());
  for (int index = 0; index < std::ssize(refined); ++index) {
    // Sums start from one of the points, so that a flat cage stays exactly so.
    const Vec3& origin =
        points[index < point_count()
                   ? index
                   : StartOf(edge_sides_[index - point_count()])];
    Vec3 sum;
    VisitRefined(index, [&](int point, double weight) {
      sum += weight * (points[point] - origin);
    });
    refined[index] = origin + sum;
  }
  return refined;
}

Cage Refined(const Cage& cage, const Connectivity& connectivity) {
  Cage fine = {connectivity.RefinedPoints(cage.points), {}, {}, cage.corners};
  const auto middle = [&](int side) {
    return connectivity.point_count() + connectivity.EdgeOf(side);
  };
  for (int first = 0; first < 3 * connectivity.face_count(); first += 3) {
    for (int side = first; side < first + 3; ++side) {
      const int start = connectivity.StartOf(side);
      fine.triangles.push_back(
          {start, middle(side), middle(PreviousSide(side))});
      if (connectivity.IsSharp(side) && connectivity.TwinOf(side) > side) {
        fine.creases.push_back({start, middle(side)});
        fine.creases.push_back({middle(side), connectivity.EndOf(side)});
      }
    }
    fine.triangles.push_back(
        {middle(first + 1), middle(first + 2), middle(first)});
  }
  return fine;
}

std::array<Vec3, 3> CornersOfQuarter(int quarter) {
  constexpr std::array<std::array<Vec3, 3>, 4> kQuarters = {
      {{{{0, 0}, {0.5, 0}, {0, 0.5}}},
       {{{1, 0}, {0.5, 0.5}, {0.5, 0}}},
       {{{0, 1}, {0, 0.5}, {0.5, 0.5}}},
       {{{0.5, 0.5}, {0, 0.5}, {0.5, 0}}}}};
  return kQuarters[quarter];
}

}  // namespace batten::subdivision
