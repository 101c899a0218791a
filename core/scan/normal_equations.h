// The least-squares step of a cage's control points.
//
// A *pull* asks one point of the surface to move, and cares more about some
// directions than others. That couples x, y and z, so the matrix has 3 by 3
// blocks. It is solved by conjugate gradients, whose time is linear in the
// size.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/subdivision/weights.h"

namespace batten::scan {

// A symmetric matrix: xx, yy, zz, xy, xz and yz.
struct Metric {
  std::array<double, 6> terms = {};

  // Weighs moves along a unit vector by `along`, and those across it by
  // `across`.
  static Metric Of(const Vec3& way, double along, double across);

  Vec3 Times(const Vec3& v) const {
    return {terms[0] * v.x + terms[3] * v.y + terms[4] * v.z,
            terms[3] * v.x + terms[1] * v.y + terms[5] * v.z,
            terms[4] * v.x + terms[5] * v.y + terms[2] * v.z};
  }
};

// The pulls on one face, summed.
class FacePulls {
 public:
  explicit FacePulls(const subdivision::FaceWeights& face);

  // Pulls the face's point at `st`.
  void Add(const Vec3& st, const Metric& metric, const Vec3& move);

  // Pulls a sum of control points that shape the face.
  void Add(std::span<const std::pair<int, double>> terms, const Metric& metric,
           const Vec3& move);

 private:
  friend class NormalEquations;

  void AddWeights(const Metric& metric, const Vec3& move);

  const subdivision::FaceWeights* face_;
  std::vector<double> weights_;
  std::vector<Metric> blocks_;  // The lower half, by rows.
  std::vector<Vec3> forces_;
};

class NormalEquations {
 public:
  // Only the points that are `free` move. The faces that they shape must be
  // `live`.
  NormalEquations(const subdivision::Connectivity& connectivity,
                  const std::vector<bool>& live, const std::vector<bool>& free,
                  subdivision::WeightTables& tables);

  // Returns the moves of the control points that best satisfy the pulls. `pull`
  // adds those of one face, and is called from several threads.
  //
  // A point that would move further than its `limit` is damped until it does
  // not.
  std::vector<Vec3> Solve(absl::FunctionRef<void(int face, FacePulls&)> pull,
                          const std::vector<double>& limits) const;

 private:
  void AddRow(int point, const std::vector<int>& faces,
              std::vector<int>& place_of);
  void Scatter(int face, const FacePulls& pulls, std::vector<Metric>& blocks,
               std::vector<Vec3>& forces) const;
  void Multiply(const std::vector<Metric>& blocks,
                const std::vector<Vec3>& moves,
                std::vector<Vec3>& forces) const;
  void Improve(const std::vector<Metric>& blocks, std::vector<Vec3> residual,
               std::vector<Vec3>& moves) const;

  std::vector<int> live_faces_;
  std::vector<subdivision::FaceWeights> faces_;  // For each of those.
  std::vector<int> rows_;         // Of each point, or -1 if it is not free.
  std::vector<int> free_points_;  // For each row.
  // The lower half of the matrix. Each row's last block is on the diagonal.
  std::vector<int> row_ends_;
  std::vector<int> columns_;
  std::vector<std::vector<int>> places_;  // Of each face's blocks, or -1.
};

}  // namespace batten::scan
