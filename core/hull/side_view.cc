#include "core/hull/side_view.h"

#include "core/hull/fairness.h"
#include "core/math/roots.h"

namespace batten::hull {

namespace {

// Returns where a rising function of a parameter from 0 to 1 is zero, or else
// the nearer end.
double Reach(Function rising) {
  const double first = rising(0);
  const double last = rising(1);
  if (first >= 0 || last <= 0) return first >= 0 ? 0 : 1;
  return FindRoot(rising, 0, first, 1, last);
}

}  // namespace

Vec3 SideView::Sum(const LinearForm& form) const {
  Vec3 sum;
  for (size_t k = 0; k < form.unknowns.size(); ++k)
    sum += form.coefficients[k] * points[form.unknowns[k]];
  return sum;
}

Vec3 SideView::PointAt(const Vec3& uv) const {
  const int a = knots[0].IntervalAt(uv.x);
  const int b = knots[1].IntervalAt(uv.y);
  const curve::KnotVector::Values along = knots[0].Basis(a, uv.x);
  const curve::KnotVector::Values up = knots[1].Basis(b, uv.y);
  Vec3 sum;
  for (int i = 0; i <= kCubic; ++i) {
    for (int j = 0; j <= kCubic; ++j)
      sum += along[i] * up[j] * points[Index(a - kCubic + i, b - kCubic + j)];
  }
  return sum;
}

Stencil SideView::StencilAt(const Vec3& uv) const {
  std::array<std::array<LinearForm, 3>, 2> lines;
  for (int axis = 0; axis < 2; ++axis) {
    for (int order = 0; order < 3; ++order)
      lines[axis][order] = ValueAt(knots[axis], uv[axis], order);
  }
  const auto product = [&](int by_u, int by_v) {
    const LinearForm& a = lines[0][by_u];
    const LinearForm& b = lines[1][by_v];
    LinearForm form;
    for (size_t i = 0; i < a.unknowns.size(); ++i) {
      for (size_t j = 0; j < b.unknowns.size(); ++j) {
        form.unknowns.push_back(Index(a.unknowns[i], b.unknowns[j]));
        form.coefficients.push_back(a.coefficients[i] * b.coefficients[j]);
      }
    }
    return form;
  };
  return {product(0, 0), product(1, 0), product(0, 1),
          product(2, 0), product(1, 1), product(0, 2)};
}

double SideView::UAt(double x, double v) const {
  return Reach([&](double u) { return PointAt({u, v}).x - x; });
}

double SideView::VAt(double z, double u) const {
  return Reach([&](double v) { return PointAt({u, v}).z - z; });
}

Vec3 SideView::Locate(const Vec3& point) const {
  const double u = Reach(
      [&](double at) { return PointAt({at, VAt(point.z, at)}).x - point.x; });
  return {u, VAt(point.z, u)};
}

}  // namespace batten::hull
