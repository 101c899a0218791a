#include "core/scan/normal_equations.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/stop.h"

namespace batten::scan {
namespace {

// A step need not be exact, since the next starts from new nearest points. The
// solver ends when the squared residual has fallen to this share.
constexpr double kSettledResidual = 1e-4;
constexpr int kMostGradientSteps = 25;

// How often the system is solved to bring moves within their limits, and the
// most by which one time multiplies a point's damping.
constexpr int kMostDampings = 4;
constexpr double kMostExcess = 8;

// A point's first damping, relative to its own block along its move.
constexpr double kFirstDamping = 0.3;

// The faces whose sums are held at one time, and that one thread takes.
constexpr int kFacesAtOnce = 1024;
constexpr int kFacesInPart = 32;

Metric Inverse(const Metric& metric) {
  const auto& [xx, yy, zz, xy, xz, yz] = metric.terms;
  Metric out = {{yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy,
                 xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz}};
  const double determinant =
      xx * out.terms[0] + xy * out.terms[3] + xz * out.terms[4];
  for (double& term : out.terms)
    term = determinant > 0 ? term / determinant : 0;
  return out;
}

}  // namespace

Metric Metric::Of(const Vec3& way, double along, double across) {
  const Vec3 more = (along - across) * way;
  return {{across + more.x * way.x, across + more.y * way.y,
           across + more.z * way.z, more.x * way.y, more.x * way.z,
           more.y * way.z}};
}

FacePulls::FacePulls(const subdivision::FaceWeights& face)
    : face_(&face),
      weights_(face.points().size()),
      blocks_(weights_.size() * (weights_.size() + 1) / 2),
      forces_(weights_.size()) {}

void FacePulls::Add(const Vec3& st, const Metric& metric, const Vec3& move) {
  face_->At(st, weights_);
  AddWeights(metric, move);
}

void FacePulls::Add(std::span<const std::pair<int, double>> terms,
                    const Metric& metric, const Vec3& move) {
  const std::vector<int>& points = face_->points();
  std::ranges::fill(weights_, 0);
  for (const auto& [point, weight] : terms)
    weights_[std::ranges::lower_bound(points, point) - points.begin()] +=
        weight;
  AddWeights(metric, move);
}

void FacePulls::AddWeights(const Metric& metric, const Vec3& move) {
  const Vec3 force = metric.Times(move);
  Metric* __restrict row = blocks_.data();
  const double* __restrict weights = weights_.data();
  for (size_t i = 0; i < weights_.size(); row += ++i) {
    if (weights[i] == 0) continue;
    forces_[i] += weights[i] * force;
    Metric scaled = metric;
#pragma GCC unroll 6
    for (double& term : scaled.terms) term *= weights[i];
    for (size_t j = 0; j <= i; ++j) {
      const double weight = weights[j];
#pragma GCC unroll 6
      for (int k = 0; k < 6; ++k) row[j].terms[k] += weight * scaled.terms[k];
    }
  }
}

NormalEquations::NormalEquations(const subdivision::Connectivity& connectivity,
                                 const std::vector<bool>& live,
                                 const std::vector<bool>& free,
                                 subdivision::WeightTables& tables)
    : rows_(connectivity.point_count(), -1) {
  std::vector<std::vector<int>> faces_at(connectivity.point_count());
  for (int face = 0; face < connectivity.face_count(); ++face) {
    if (!live[face]) continue;
    for (const int point :
         faces_.emplace_back(connectivity, face, tables).points())
      faces_at[point].push_back(static_cast<int>(live_faces_.size()));
    live_faces_.push_back(face);
  }
  places_.resize(faces_.size());
  std::vector<int> place_of(connectivity.point_count(), -1);
  for (int point = 0; point < connectivity.point_count(); ++point) {
    if (free[point]) {
      rows_[point] = static_cast<int>(free_points_.size());
      free_points_.push_back(point);
      AddRow(point, faces_at[point], place_of);
    }
    for (const int face : faces_at[point]) {
      for (const int other : faces_[face].points()) {
        if (other <= point)
          places_[face].push_back(free[point] ? place_of[other] : -1);
      }
    }
  }
}

// `place_of` gets the place in this row of each free point that shares a face.
void NormalEquations::AddRow(int point, const std::vector<int>& faces,
                             std::vector<int>& place_of) {
  const int first = static_cast<int>(columns_.size());
  const auto add = [&](int other) {
    place_of[other] = static_cast<int>(columns_.size());
    columns_.push_back(rows_[other]);
  };
  for (const int face : faces) {
    for (const int other : faces_[face].points()) {
      if (other < point && rows_[other] >= 0 && place_of[other] < first)
        add(other);
    }
  }
  add(point);
  row_ends_.push_back(static_cast<int>(columns_.size()));
}

void NormalEquations::Scatter(int face, const FacePulls& pulls,
                              std::vector<Metric>& blocks,
                              std::vector<Vec3>& forces) const {
  for (size_t k = 0; k < pulls.forces_.size(); ++k) {
    if (const int row = rows_[faces_[face].points()[k]]; row >= 0)
      forces[row] += pulls.forces_[k];
  }
  for (size_t k = 0; k < pulls.blocks_.size(); ++k) {
    if (places_[face][k] < 0) continue;
    Metric& block = blocks[places_[face][k]];
#pragma GCC unroll 6
    for (int term = 0; term < 6; ++term)
      block.terms[term] += pulls.blocks_[k].terms[term];
  }
}

std::vector<Vec3> NormalEquations::Solve(
    absl::FunctionRef<void(int, FacePulls&)> pull,
    const std::vector<double>& limits) const {
  const int count = static_cast<int>(row_ends_.size());
  std::vector<Metric> blocks(columns_.size());
  std::vector<Vec3> forces(count);
  for (int face = 0; face < std::ssize(faces_) && !Stopped(kFacesAtOnce);) {
    const auto sum = [&, start = face](int64_t first, int64_t end) {
      std::vector<FacePulls> sums;
      for (auto own = static_cast<int>(start + first); own < start + end; ++own)
        pull(live_faces_[own], sums.emplace_back(faces_[own]));
      return sums;
    };
    for (const std::vector<FacePulls>& part :
         MapParts(std::min<int64_t>(kFacesAtOnce, std::ssize(faces_) - face),
                  kFacesInPart, sum)) {
      for (const FacePulls& pulls : part)
        Scatter(face++, pulls, blocks, forces);
    }
  }
  std::vector<Vec3> moves(count);
  std::vector<double> dampings(count);
  const auto excess_of = [&](int row) {
    return Norm(moves[row]) / limits[free_points_[row]];
  };
  bool is_within = false;
  for (int round = 0; round < kMostDampings && !is_within; ++round) {
    Improve(blocks, forces, moves);
    is_within = true;
    for (int row = 0; row < count; ++row) {
      if (!(excess_of(row) > 1)) continue;
      is_within = false;
      Metric& own = blocks[row_ends_[row] - 1];
      const double along =
          Dot(moves[row], own.Times(moves[row])) / SquaredNorm(moves[row]);
      const double more = std::min(excess_of(row), kMostExcess) *
                          (dampings[row] + kFirstDamping * along);
      for (int axis = 0; axis < 3; ++axis) own.terms[axis] += more;
      dampings[row] += more;
    }
  }
  std::vector<Vec3> of_points(rows_.size());
  for (int row = 0; row < count; ++row)
    of_points[free_points_[row]] = moves[row] / std::max(excess_of(row), 1.0);
  return of_points;
}

void NormalEquations::Multiply(const std::vector<Metric>& blocks,
                               const std::vector<Vec3>& moves,
                               std::vector<Vec3>& forces) const {
  for (int i = 0, place = 0; i < std::ssize(moves); ++i) {
    const Vec3 own = moves[i];
    Vec3 sum;
    for (; place < row_ends_[i] - 1; ++place) {
      sum += blocks[place].Times(moves[columns_[place]]);
      forces[columns_[place]] += blocks[place].Times(own);
    }
    forces[i] = sum + blocks[place++].Times(own);
  }
}

// `residual` starts as the forces, and `moves` as a guess.
void NormalEquations::Improve(const std::vector<Metric>& blocks,
                              std::vector<Vec3> residual,
                              std::vector<Vec3>& moves) const {
  const int count = static_cast<int>(moves.size());
  std::vector<Metric> inverses;
  for (const int end : row_ends_) inverses.push_back(Inverse(blocks[end - 1]));
  std::vector<Vec3> way(count);
  std::vector<Vec3> effect(count);
  Multiply(blocks, moves, effect);
  double first_size = 0;
  for (int i = 0; i < count; ++i) {
    first_size += Dot(residual[i], inverses[i].Times(residual[i]));
    residual[i] -= effect[i];
  }
  double last_size = kInfinity;
  for (int step = 0; step < kMostGradientSteps && !Stopped(count); ++step) {
    double size = 0;
    for (int i = 0; i < count; ++i)
      size += Dot(residual[i], effect[i] = inverses[i].Times(residual[i]));
    if (!(size > kSettledResidual * first_size)) break;
    for (int i = 0; i < count; ++i)
      way[i] = effect[i] + size / last_size * way[i];
    last_size = size;
    Multiply(blocks, way, effect);
    double stiffness = 0;
    for (int i = 0; i < count; ++i) stiffness += Dot(way[i], effect[i]);
    if (!(stiffness > 0)) break;
    for (int i = 0; i < count; ++i) {
      moves[i] += size / stiffness * way[i];
      residual[i] -= size / stiffness * effect[i];
    }
  }
}

}  // namespace batten::scan
