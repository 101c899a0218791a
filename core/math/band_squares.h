// Linear least squares in which each equation involves only unknowns that are
// near each other, in a row or round a ring. Time is linear in the unknowns.
//
// It keeps its memory between problems, for callers that solve thousands of
// small ones. sparse.h is for systems of any other pattern.
#pragma once

#include <span>
#include <vector>

namespace batten::inline math {

class BandSquares {
 public:
  // Starts a problem in which no equation involves two unknowns that are more
  // than `band` apart. If it is `cyclic`, the last unknown is next to the
  // first.
  void Reset(int unknowns, int band, bool cyclic);

  // Asks that the `unknowns`, multiplied by `row` and summed, equal `value`.
  // The squared error counts `weight` times. An unknown may be listed twice.
  void Add(std::span<const int> unknowns, std::span<const double> row,
           double value, double weight);

  // Adds equations that the caller has already multiplied out. `products` is
  // the lower half of their normal matrix, row by row.
  void AddNormal(std::span<const int> unknowns,
                 std::span<const double> products,
                 std::span<const double> values);

  // Sets `solution` to the unknowns that minimise the errors plus `damping` *
  // `stiffness[i]` times the square of each. Returns false if there are none to
  // be found. It may be called again with another damping.
  bool Solve(double damping, std::span<const double> stiffness,
             std::vector<double>& solution);

  // Solves again with the matrix of the last Solve. `solution` starts as the
  // other side of the normal equations.
  bool SolveAgain(std::vector<double>& solution) const;

 private:
  bool Factor();

  // Row i of the lower half runs from column firsts_[i], and its entry in
  // column j is at offsets_[i] + j.
  std::vector<int> firsts_;
  std::vector<std::ptrdiff_t> offsets_;
  std::vector<double> matrix_;
  std::vector<double> factor_;
  std::vector<double> values_;
};

}  // namespace batten::inline math
