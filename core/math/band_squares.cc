// The normal equations are solved by Cholesky's method, which fills in nothing
// to the left of each row's first entry. On a ring the last rows reach back to
// the first column, and all the others stay within the band.
#include "core/math/band_squares.h"

#include <algorithm>
#include <cmath>

#include "core/base/stop.h"

namespace batten::inline math {

void BandSquares::Reset(int unknowns, int band, bool cyclic) {
  firsts_.resize(unknowns);
  offsets_.resize(unknowns);
  std::ptrdiff_t size = 0;
  for (int i = 0; i < unknowns; ++i) {
    firsts_[i] = cyclic && i >= unknowns - band ? 0 : std::max(i - band, 0);
    offsets_[i] = size - firsts_[i];
    size += i + 1 - firsts_[i];
  }
  matrix_.assign(size, 0);
  values_.assign(unknowns, 0);
}

void BandSquares::Add(std::span<const int> unknowns,
                      std::span<const double> row, double value,
                      double weight) {
  for (size_t a = 0; a < unknowns.size(); ++a) {
    const double scaled = weight * row[a];
    values_[unknowns[a]] += scaled * value;
    for (size_t b = 0; b < unknowns.size(); ++b) {
      if (unknowns[b] <= unknowns[a])
        matrix_[offsets_[unknowns[a]] + unknowns[b]] += scaled * row[b];
    }
  }
}

void BandSquares::AddNormal(std::span<const int> unknowns,
                            std::span<const double> products,
                            std::span<const double> values) {
  const double* product = products.data();
  for (size_t a = 0; a < unknowns.size(); ++a) {
    values_[unknowns[a]] += values[a];
    for (size_t b = 0; b <= a; ++b, ++product) {
      const auto [low, high] = std::minmax(unknowns[a], unknowns[b]);
      matrix_[offsets_[high] + low] +=
          (low == high && a != b ? 2 : 1) * *product;
    }
  }
}

// Leaves the inverse of each pivot on the diagonal.
bool BandSquares::Factor() {
  // On a ring the fill-in decays geometrically, and subnormal numbers are very
  // slow. The product of two entries of this size is still not subnormal.
  constexpr double kVanishedFill = 1e-140;
  for (int i = 0; i < std::ssize(firsts_); ++i) {
    if (i % 1024 == 1023 && Stopped(1024)) return false;
    double* own = factor_.data() + offsets_[i];
    for (int j = firsts_[i]; j <= i; ++j) {
      const double* other = factor_.data() + offsets_[j];
      // Two sums halve the wait for each addition.
      double even = own[j];
      double odd = 0;
      int k = std::max(firsts_[i], firsts_[j]);
      for (; k + 1 < j; k += 2) {
        even -= own[k] * other[k];
        odd -= own[k + 1] * other[k + 1];
      }
      const double sum = even + odd - (k < j ? own[k] * other[k] : 0);
      if (j == i && !(sum > 0)) return false;
      own[j] = j == i                          ? 1 / std::sqrt(sum)
               : std::abs(sum) < kVanishedFill ? 0
                                               : sum * other[j];
    }
  }
  return true;
}

bool BandSquares::Solve(double damping, std::span<const double> stiffness,
                        std::vector<double>& solution) {
  const int n = static_cast<int>(firsts_.size());
  factor_ = matrix_;
  for (int i = 0; i < n; ++i)
    factor_[offsets_[i] + i] += damping * stiffness[i];
  if (!Factor()) return false;
  solution = values_;
  return SolveAgain(solution);
}

bool BandSquares::SolveAgain(std::vector<double>& solution) const {
  const int n = static_cast<int>(firsts_.size());
  for (int i = 0; i < n; ++i) {
    const double* row = factor_.data() + offsets_[i];
    double sum = solution[i];
    for (int k = firsts_[i]; k < i; ++k) sum -= row[k] * solution[k];
    solution[i] = sum * row[i];
  }
  for (int i = n - 1; i >= 0; --i) {
    const double* row = factor_.data() + offsets_[i];
    const double own = solution[i] * row[i];
    if (!std::isfinite(own)) return false;
    solution[i] = own;
    for (int k = firsts_[i]; k < i; ++k) solution[k] -= row[k] * own;
  }
  return true;
}

}  // namespace batten::inline math
