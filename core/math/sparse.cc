#include "core/math/sparse.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <utility>

#include "core/base/stop.h"

namespace batten {
namespace {

using Matrix = Eigen::SparseMatrix<double>;

// By rising index.
using SparseLine = std::vector<std::pair<int, double>>;

struct Equation {
  SparseLine terms;
  Vec3 value;
};

std::optional<std::vector<Vec3>> IfFinite(std::vector<Vec3> solution) {
  const auto finite = [](const Vec3& v) {
    return std::isfinite(v.x + v.y + v.z);
  };
  if (std::ranges::all_of(solution, finite)) return solution;
  return std::nullopt;
}

// Takes out the first unknown, which both have.
void Eliminate(const Equation& pivot, Equation& row, SparseLine& scratch) {
  const double factor = row.terms[0].second / pivot.terms[0].second;
  row.value -= factor * pivot.value;
  scratch.clear();
  auto own = row.terms.begin() + 1;
  for (auto other = pivot.terms.begin() + 1; other != pivot.terms.end();
       ++other) {
    while (own != row.terms.end() && own->first < other->first)
      scratch.push_back(*own++);
    const bool shared = own != row.terms.end() && own->first == other->first;
    const double sum = (shared ? (own++)->second : 0) - factor * other->second;
    // The fill of a cyclic band decays, and subnormal numbers are very slow.
    if (std::abs(sum) > 1e-250) scratch.emplace_back(other->first, sum);
  }
  scratch.insert(scratch.end(), own, row.terms.end());
  row.terms.swap(scratch);
}

// L D L^T, a row at a time. A column's first entry is its parent in
// the elimination tree.
class Cholesky {
 public:
  bool Factor(const Matrix& upper) {
    const auto size = static_cast<int>(upper.cols());
    columns_.resize(size);
    std::vector<double> row(size);
    std::vector<int> seen(size, -1);
    std::vector<int> pattern;
    for (int k = 0; k < size; ++k) {
      pattern.clear();
      seen[k] = k;
      for (Matrix::InnerIterator entry(upper, k); entry; ++entry) {
        row[entry.index()] += entry.value();
        const size_t known = pattern.size();
        for (int i = entry.index(); seen[i] != k;
             i = columns_[i].empty() ? k : columns_[i][0].first) {
          seen[i] = k;
          pattern.push_back(i);
        }
        std::reverse(pattern.begin() + known, pattern.end());
      }
      double& pivot = diagonal_.emplace_back(std::exchange(row[k], 0));
      for (auto i = pattern.rbegin(); i != pattern.rend(); ++i) {
        const double value = std::exchange(row[*i], 0);
        for (const auto& [below, factor] : columns_[*i])
          row[below] -= factor * value;
        pivot -=
            columns_[*i].emplace_back(k, value / diagonal_[*i]).second * value;
      }
      if (pivot == 0 || Stopped(static_cast<int>(pattern.size()))) return false;
    }
    return true;
  }

  void Solve(std::vector<Vec3>& values) const {
    for (size_t k = 0; k < values.size(); ++k) {
      for (const auto& [below, factor] : columns_[k])
        values[below] -= factor * values[k];
    }
    for (size_t k = values.size(); k-- > 0;) {
      values[k] = values[k] / diagonal_[k];
      for (const auto& [below, factor] : columns_[k])
        values[k] -= factor * values[below];
    }
  }

 private:
  std::vector<SparseLine> columns_;
  std::vector<double> diagonal_;
};

Matrix Assembled(const std::vector<SparseEntry>& entries, size_t size) {
  Matrix matrix(static_cast<int>(size), static_cast<int>(size));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

std::optional<std::vector<Vec3>> SolveSparse(
    const std::vector<SparseEntry>& matrix, const std::vector<Vec3>& values) {
  const Eigen::SparseMatrix<double, Eigen::RowMajor> rows =
      Assembled(matrix, values.size());
  // Equations wait at their first unknown, and the largest there is its pivot.
  std::vector<std::vector<Equation>> waiting(values.size());
  const auto wait = [&](Equation row) {
    if (!row.terms.empty())
      waiting[row.terms[0].first].push_back(std::move(row));
  };
  for (int i = 0; i < rows.rows() && !Stopped(); ++i) {
    Equation row = {{}, values[i]};
    for (decltype(rows)::InnerIterator entry(rows, i); entry; ++entry)
      row.terms.emplace_back(entry.index(), entry.value());
    wait(std::move(row));
  }
  std::vector<Equation> pivots;
  SparseLine scratch;
  for (std::vector<Equation>& here : waiting) {
    if (here.empty() || Stopped(static_cast<int>(here.size())))
      return std::nullopt;
    std::swap(here.back(),
              *std::ranges::max_element(here, {}, [](const Equation& row) {
                return std::abs(row.terms[0].second);
              }));
    pivots.push_back(std::move(here.back()));
    here.pop_back();
    for (Equation& row : std::exchange(here, {})) {
      Eliminate(pivots.back(), row, scratch);
      wait(std::move(row));
    }
  }
  std::vector<Vec3> solution(values.size());
  for (size_t k = values.size(); k-- > 0;) {
    Vec3 rest = pivots[k].value;
    for (const auto& [index, factor] : pivots[k].terms)
      rest -= factor * solution[index];
    solution[k] = rest / pivots[k].terms[0].second;
  }
  return IfFinite(std::move(solution));
}

std::optional<std::vector<Vec3>> SolvePositive(
    const std::vector<SparseEntry>& matrix, const std::vector<Vec3>& values) {
  if (values.empty()) return values;
  const Matrix lower = Assembled(matrix, values.size());
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  if (Stopped(static_cast<int>(values.size()))) return std::nullopt;
  Eigen::AMDOrdering<int>()(lower.selfadjointView<Eigen::Lower>(), order);
  const Eigen::PermutationMatrix<Eigen::Dynamic> place = order.inverse();
  Matrix upper(lower.rows(), lower.cols());
  upper.selfadjointView<Eigen::Upper>() =
      lower.selfadjointView<Eigen::Lower>().twistedBy(place);
  Cholesky factors;
  if (!factors.Factor(upper)) return std::nullopt;
  std::vector<Vec3> ordered;
  for (const int index : order.indices()) ordered.push_back(values[index]);
  factors.Solve(ordered);
  std::vector<Vec3> solution;
  for (const int index : place.indices()) solution.push_back(ordered[index]);
  return IfFinite(std::move(solution));
}

}  // namespace batten
