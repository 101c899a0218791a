#include "tests/support/sheets.h"

#include "tests/support/surfaces.h"

namespace batten {
namespace {

std::vector<double> BasisAt(const curve::KnotVector& knots, double t) {
  std::vector<double> basis(knots.count() + knots.degree);
  const int size = static_cast<int>(basis.size());
  for (int i = 0; i < size; ++i)
    basis[i] = knots[i] <= t && t < knots[i + 1] ? 1 : 0;
  const auto share = [&](int from, int to) {
    return knots[to] > knots[from]
               ? (t - knots[from]) / (knots[to] - knots[from])
               : 0;
  };
  for (int degree = 1; degree <= knots.degree; ++degree) {
    for (int i = 0; i + degree < size; ++i)
      basis[i] = share(i, i + degree) * basis[i] +
                 (1 - share(i + 1, i + degree + 1)) * basis[i + 1];
  }
  return basis;
}

}  // namespace

nurbs::Sheet HillySheet(std::mt19937& random, std::array<int, 2> degrees,
                        int spans, bool rational) {
  nurbs::Sheet sheet;
  for (const int axis : {0, 1}) {
    std::vector<double> breaks = {0};
    for (int k = 1; k < spans; ++k)
      breaks.push_back((k + Uniform(random, -0.3, 0.3)) / spans);
    breaks.push_back(1);
    sheet.knots[axis] =
        curve::KnotVector::FromBreaks(degrees[axis], breaks, false);
  }
  for (int i = 0; i < sheet.count(0); ++i) {
    for (int j = 0; j < sheet.count(1); ++j) {
      sheet.points.push_back({10.0 * i / (sheet.count(0) - 1),
                              10.0 * j / (sheet.count(1) - 1),
                              Uniform(random) * 3 / spans});
      if (rational) sheet.weights.push_back(Uniform(random, 0.7, 1.4));
    }
  }
  return sheet;
}

Vec3 SlowPoint(const nurbs::Sheet& sheet, const Vec3& uv) {
  const std::vector<double> u = BasisAt(sheet.knots[0], uv.x);
  const std::vector<double> v = BasisAt(sheet.knots[1], uv.y);
  Vec3 sum;
  double total = 0;
  for (int i = 0; i < sheet.count(0); ++i) {
    for (int j = 0; j < sheet.count(1); ++j) {
      const double share = u[i] * v[j] * sheet.Weight(sheet.Index(i, j));
      sum += share * sheet.points[sheet.Index(i, j)];
      total += share;
    }
  }
  return sum / total;
}

}  // namespace batten
