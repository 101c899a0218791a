#include "tests/support/oracles.h"

#include <algorithm>
#include <array>

namespace batten {

std::vector<Vec3> DensePoints(const Curve& curve, int steps) {
  std::vector<Vec3> points;
  for (int span = 0; span < curve.span_count(); ++span) {
    for (int i = 0; i < steps; ++i)
      points.push_back(curve.At(span, 1.0 * i / steps).point);
  }
  points.push_back(curve.At(curve.span_count() - 1, 1).point);
  return points;
}

double PolylineLength(const std::vector<Vec3>& points) {
  double length = 0;
  for (size_t i = 1; i < points.size(); ++i)
    length += Distance(points[i - 1], points[i]);
  return length;
}

double DistanceToPolyline(const Vec3& point, const std::vector<Vec3>& points) {
  double least = kInfinity;
  for (size_t i = 1; i < points.size(); ++i)
    least = std::min(least, DistanceToSegment(point, points[i - 1], points[i]));
  return least;
}

double DistanceToCurve(const Vec3& point, const Curve& curve) {
  const int steps = std::max(16, 200 / curve.span_count());
  double least = kInfinity;
  for (int span = 0; span < curve.span_count(); ++span) {
    const auto distance = [&](double u) {
      return Distance(curve.At(span, std::clamp(u, 0.0, 1.0)).point, point);
    };
    const double middle = distance(0.5);
    if (middle >
        least +
            2 * (Distance(curve.At(span, 0).point, curve.At(span, 0.5).point) +
                 Distance(curve.At(span, 1).point, curve.At(span, 0.5).point)))
      continue;
    for (int i = 0; i <= steps; ++i) {
      double low = std::max(0.0, (i - 1.0) / steps);
      double high = std::min(1.0, (i + 1.0) / steps);
      if (distance(1.0 * i / steps) > std::min(distance(low), distance(high)))
        continue;
      for (int step = 0; step < 76; ++step) {
        const double inset = 0.382 * (high - low);
        if (distance(low + inset) < distance(high - inset)) {
          high -= inset;
        } else {
          low += inset;
        }
      }
      least = std::min(least, distance(low));
    }
  }
  return least;
}

namespace {

long double Basis(const KnotVector& u, int i, int p, long double x, int order) {
  if (p == 0) return order == 0 && u[i] <= x && x < u[i + 1] ? 1 : 0;
  if (x < u[i] || x >= u[i + p + 1]) return 0;
  const long double left = static_cast<long double>(u[i + p]) - u[i];
  const long double right = static_cast<long double>(u[i + p + 1]) - u[i + 1];
  const int next = std::max(order - 1, 0);
  return (left > 0
              ? (order > 0 ? p : x - u[i]) / left * Basis(u, i, p - 1, x, next)
              : 0) +
         (right > 0 ? (order > 0 ? -p : u[i + p + 1] - x) / right *
                          Basis(u, i + 1, p - 1, x, next)
                    : 0);
}

}  // namespace

std::array<Vec3, 4> PreciseDerivatives(const BSplineData& data, int interval,
                                       long double knot) {
  std::array<std::array<long double, 4>, 4>
      h{};  // By order, then axis or weight.
  for (int k = 0; k < 4; ++k) {
    for (int i = interval - data.knots.degree; i <= interval; ++i) {
      const int j = i % data.knots.count();
      const long double share =
          data.Weight(j) * Basis(data.knots, i, data.knots.degree, knot, k);
      for (int axis = 0; axis < 4; ++axis)
        h[k][axis] += share * (axis < 3 ? data.points[j][axis] : 1);
    }
  }
  std::array<Vec3, 4> result;
  for (int k = 0; k < 4; ++k) {
    for (int axis = 0; axis < 3; ++axis) {
      for (int j = 1; j <= k; ++j)
        h[k][axis] -= (j == k ? 1 : k) * h[j][3] * h[k - j][axis];
      h[k][axis] /= h[0][3];
    }
    result[k] = {static_cast<double>(h[k][0]), static_cast<double>(h[k][1]),
                 static_cast<double>(h[k][2])};
  }
  return result;
}

Vec3 DeBoor(const BSplineData& data, double knot) {
  const KnotVector& u = data.knots;
  const int p = u.degree;
  int k = p;
  while (u[k + 1] < u.end() && u[k + 1] <= knot) ++k;
  std::array<Vec3, kHighestDegree + 1> d;
  std::array<double, kHighestDegree + 1> w{};
  for (int j = 0; j <= p; ++j) {
    w[j] = data.Weight((j + k - p) % u.count());
    d[j] = w[j] * data.points[(j + k - p) % u.count()];
  }
  for (int r = 1; r <= p; ++r) {
    for (int j = p; j >= r; --j) {
      const double a =
          (knot - u[j + k - p]) / (u[j + 1 + k - r] - u[j + k - p]);
      d[j] = (1 - a) * d[j - 1] + a * d[j];
      w[j] = (1 - a) * w[j - 1] + a * w[j];
    }
  }
  return d[p] / w[p];
}

int CountCrossings(const std::vector<Vec3>& points) {
  const auto straddles = [&](size_t i, size_t j) {
    const Vec3 along = points[i] - points[i - 1];
    return Cross2(along, points[j] - points[i]) *
               Cross2(along, points[j - 1] - points[i]) <
           0;
  };
  int count = 0;
  for (size_t i = 1; i < points.size(); ++i) {
    for (size_t j = i + 2; j < points.size(); ++j) {
      const bool neighbours = i == 1 && j + 1 == points.size() &&
                              Distance(points.front(), points.back()) < 1e-9;
      count += !neighbours && straddles(i, j) && straddles(j, i) ? 1 : 0;
    }
  }
  return count;
}

double WorstCurvatureJump(const Curve& curve) {
  const auto bend = [](const Jet& jet) {
    const double squared = Dot(jet.d1, jet.d1);
    return jet.d2 / squared -
           Dot(jet.d1, jet.d2) / (squared * squared) * jet.d1;
  };
  const int n = curve.span_count();
  const double size = Box::Around(DensePoints(curve, 1)).Size();
  double worst = 0;
  for (int span = curve.closed() ? 0 : 1; span < n; ++span) {
    const Vec3 before = bend(curve.At((span + n - 1) % n, 1));
    const Vec3 after = bend(curve.At(span, 0));
    worst = std::max(
        worst, Distance(before, after) / std::max(Norm(before), 1 / size));
  }
  return worst;
}

std::optional<std::vector<Vec3>> ManningSweep(const Knots& knots,
                                              double alpha) {
  const int n = knots.size();
  const auto p = [&](int i) { return knots.points[(i + n) % n]; };
  std::vector<Vec3> t(n);
  for (int i = 0; i < n; ++i) t[i] = Normalized(p(i + 1) - p(i - 1));
  std::vector<double> l(n);
  std::vector<double> r(n);
  for (int sweep = 0; sweep < 5000; ++sweep) {
    if (!knots.closed) {
      const Vec3 first = Normalized(p(1) - p(0));
      const Vec3 last = Normalized(p(n - 1) - p(n - 2));
      t[0] = 2 * Dot(t[1], first) * first - t[1];
      t[n - 1] = 2 * Dot(t[n - 2], last) * last - t[n - 2];
    }
    for (int i = 0; i < n; ++i) {
      const int j = (i + 1) % n;
      const Vec3 chord = p(j) - p(i);
      l[j] = 2 * Norm(chord) /
             (1 + Dot(alpha * t[i] + (1 - alpha) * t[j], Normalized(chord)));
      r[i] = 2 * Norm(chord) /
             (1 + Dot(alpha * t[j] + (1 - alpha) * t[i], Normalized(chord)));
    }
    std::vector<Vec3> next = t;
    double change = 0;
    for (int i = knots.closed ? 0 : 1; i < (knots.closed ? n : n - 1); ++i) {
      const int h = (i + n - 1) % n;
      const int j = (i + 1) % n;
      next[i] = Normalized(
          3 * (r[i] * r[i] * (p(i) - p(h)) + l[i] * l[i] * (p(j) - p(i))) -
          r[h] * r[i] * r[i] * t[h] - l[i] * l[i] * l[j] * t[j]);
      change = std::max(change, Distance(next[i], t[i]));
    }
    if (change < 1e-13) return t;
    t = next;
  }
  return std::nullopt;
}

}  // namespace batten
