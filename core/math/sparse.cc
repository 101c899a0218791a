#include "core/math/sparse.h"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>

namespace batten {
namespace {

using Matrix = Eigen::SparseMatrix<double>;

template <typename Solver>
std::optional<std::vector<Vec3>> Solve(const std::vector<SparseEntry>& entries,
                                       const std::vector<Vec3>& values) {
  const auto size = std::ssize(values);
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Solver solver(matrix);
  if (solver.info() != Eigen::Success) return std::nullopt;
  Eigen::MatrixXd columns(size, 3);
  for (int i = 0; i < size; ++i)
    columns.row(i) << values[i].x, values[i].y, values[i].z;
  columns = solver.solve(columns).eval();
  if (!columns.allFinite()) return std::nullopt;
  std::vector<Vec3> solution(size);
  for (int i = 0; i < size; ++i)
    solution[i] = {columns(i, 0), columns(i, 1), columns(i, 2)};
  return solution;
}

}  // namespace

std::optional<std::vector<Vec3>> SolveSparse(
    const std::vector<SparseEntry>& matrix, const std::vector<Vec3>& values) {
  return Solve<Eigen::SparseLU<Matrix>>(matrix, values);
}

std::optional<std::vector<Vec3>> SolvePositive(
    const std::vector<SparseEntry>& matrix, const std::vector<Vec3>& values) {
  return Solve<Eigen::SimplicialLDLT<Matrix>>(matrix, values);
}

}  // namespace batten
