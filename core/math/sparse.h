// Sparse linear systems whose unknowns are points. This is the one door to
// Eigen's sparse solvers, which are slow to compile.
#pragma once

#include <optional>
#include <vector>

#include "core/math/vec3.h"

namespace batten {

// Entries at the same place add up.
struct SparseEntry {
  int i;
  int j;
  double coefficient;

  // The names that Eigen reads them by.
  int row() const { return i; }
  int col() const { return j; }
  double value() const { return coefficient; }
};

// Each returns nothing if the matrix is singular. Time is linear for a band,
// cyclic or not.
std::optional<std::vector<Vec3>> SolveSparse(
    const std::vector<SparseEntry>& matrix, const std::vector<Vec3>& values);

// For a symmetric positive definite matrix, given whole or by its lower half.
std::optional<std::vector<Vec3>> SolvePositive(
    const std::vector<SparseEntry>& matrix, const std::vector<Vec3>& values);

}  // namespace batten
