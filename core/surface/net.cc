// Evaluates and divides Bezier nets. A rectangle is a sum over products of
// Bernstein polynomials in s and in t, and is divided one line of control
// points at a time, as curves are. A triangle (Sabin, 1977, section 3.2) is
// evaluated by de Casteljau's algorithm.
//
// Evaluation works relative to the nearest corner, so that corners are exact
// and a face far from the origin keeps the digits of its derivatives. Degree 4,
// which patches and the default lattice have, is compiled as a special case.
#include "core/surface/net.h"

#include <utility>

namespace batten::surface {
namespace {

// In the templates below, a `kDegree` of 0 means that the degree is known only
// at run time.
template <int kDegree>
constexpr int kRowRoom = (kDegree > 0 ? kDegree : kHighestNetDegree) + 1;

// Turns the Bernstein polynomials of one degree lower into those of
// `to_degree`.
template <size_t kRoom>
void RaiseBernsteins(std::array<double, kRoom>& values, int to_degree,
                     double t) {
  values[to_degree] = t * values[to_degree - 1];
  for (int i = to_degree - 1; i > 0; --i)
    values[i] = (1 - t) * values[i] + t * values[i - 1];
  values[0] *= 1 - t;
}

// Returns the Bernstein polynomials of a degree at `t`, then their first
// derivatives, then their second.
template <int kDegree>
auto BernsteinJets(int given_degree, double t) {
  const int degree = kDegree > 0 ? kDegree : given_degree;
  std::array<std::array<double, kRowRoom<kDegree>>, 3> out{};
  const auto differentiate = [](auto& values, int to_degree) {
    for (int i = to_degree; i >= 0; --i)
      values[i] = to_degree * ((i > 0 ? values[i - 1] : 0) - values[i]);
  };
  out[0][0] = 1;
  for (int n = 1; n <= degree; ++n) {
    if (n == degree - 1) out[2] = out[0];
    if (n == degree) out[1] = out[0];
    RaiseBernsteins(out[0], n, t);
  }
  differentiate(out[1], degree);
  differentiate(out[2], degree - 1);
  differentiate(out[2], degree);
  return out;
}

template <int kDegree>
[[gnu::flatten]] SurfaceJet EvaluateRectangle(const Net& net, const Vec3& st) {
  const int n = kDegree > 0 ? kDegree : net.degree;
  const auto s = BernsteinJets<kDegree>(n, st.x);
  const auto t = BernsteinJets<kDegree>(n, st.y);
  // Sums are taken from the nearest corner, which is then exact.
  const Vec3 origin = net(st.x > 0.5 ? n : 0, st.y > 0.5 ? n : 0);
  SurfaceJet jet;
  for (int i = 0; i <= n; ++i) {
    std::array<Vec3, 3> row;
    for (int j = 0; j <= n; ++j) {
      const Vec3 point = net.points[i * (n + 1) + j] - origin;
      for (int order = 0; order < 3; ++order) row[order] += t[order][j] * point;
    }
    jet.point += s[0][i] * row[0];
    jet.du += s[1][i] * row[0];
    jet.dv += s[0][i] * row[1];
    jet.duu += s[2][i] * row[0];
    jet.duv += s[1][i] * row[1];
    jet.dvv += s[0][i] * row[2];
  }
  jet.point += origin;
  return jet;
}

// Runs de Casteljau's algorithm. The differences of its last two levels give
// the derivatives.
template <int kDegree>
[[gnu::flatten]] SurfaceJet EvaluateTriangle(std::span<const Vec3> points,
                                             int degree, const Vec3& st) {
  const int n = kDegree > 0 ? kDegree : degree;
  std::array<Vec3, kRowRoom<kDegree>*(kRowRoom<kDegree> + 1) / 2> work;
  const auto at = [&](int i, int j) -> Vec3& {
    return work[i * (2 * n + 3 - i) / 2 + j];
  };
  const Vec3& origin = st.x > 0.5 ? points.back() : points[st.y > 0.5 ? n : 0];
  for (int i = 0; i < (n + 1) * (n + 2) / 2; ++i) work[i] = points[i] - origin;
  SurfaceJet jet;
  const double rest = 1 - st.x - st.y;
#pragma GCC unroll 4
  for (int level = n; level > 0; --level) {
    if (level == 2) {
      const double factor = n * (n - 1);
      jet.duu = factor * (at(2, 0) - 2 * at(1, 0) + at(0, 0));
      jet.duv = factor * (at(1, 1) - at(1, 0) - at(0, 1) + at(0, 0));
      jet.dvv = factor * (at(0, 2) - 2 * at(0, 1) + at(0, 0));
    } else if (level == 1) {
      jet.du = n * (at(1, 0) - at(0, 0));
      jet.dv = n * (at(0, 1) - at(0, 0));
    }
    for (int i = 0; i < level; ++i) {
      for (int j = 0; i + j < level; ++j)
        at(i, j) = rest * at(i, j) + st.x * at(i + 1, j) + st.y * at(i, j + 1);
    }
  }
  jet.point = origin + work[0];
  return jet;
}

// Returns one line of a rectangle's control points, which runs along s if
// `along` is 0, and otherwise along t.
Bezier LineOf(const Net& net, int along, int line) {
  Bezier bezier;
  bezier.reserve(net.degree + 1);
  for (int k = 0; k <= net.degree; ++k)
    bezier.push_back(Weighted::Of(along == 0 ? net(k, line) : net(line, k)));
  return bezier;
}

void SetLine(Net& net, int along, int line, const Bezier& bezier) {
  for (int k = 0; k <= net.degree; ++k)
    (along == 0 ? net(k, line) : net(line, k)) = bezier[k].Point();
}

}  // namespace

Net Net::Zero(int degree, bool triangle) {
  Net net = {degree, triangle};
  net.points.resize(net.Index(degree, 0) + net.RowSize(degree));
  return net;
}

int Net::EdgeIndex(int edge, int k, int depth) const {
  const int far = degree - depth;
  if (edge == 0) return Index(k, depth);
  if (triangle) return edge == 1 ? Index(far - k, k) : Index(depth, far - k);
  if (edge == 1) return Index(far, k);
  return edge == 2 ? Index(degree - k, far) : Index(depth, degree - k);
}

Bezier Net::Edge(int edge) const {
  Bezier bezier;
  bezier.reserve(degree + 1);
  for (int k = 0; k <= degree; ++k)
    bezier.push_back(Weighted::Of(points[EdgeIndex(edge, k)]));
  return bezier;
}

Box Net::EdgeHull(int edge) const {
  Box box;
  for (int k = 0; k <= degree; ++k) box.Add(points[EdgeIndex(edge, k)]);
  return box;
}

Bernsteins BernsteinsAt(int degree, double t) {
  Bernsteins values = {1};
  for (int n = 1; n <= degree; ++n) RaiseBernsteins(values, n, t);
  return values;
}

std::vector<double> WeightsAt(const Net& net, const Vec3& st) {
  std::vector<double> weights;
  weights.reserve(net.points.size());
  const Bernsteins rows = BernsteinsAt(net.degree, st.x);
  const double t = !net.triangle ? st.y : (st.x < 1 ? st.y / (1 - st.x) : 0);
  for (int i = 0; i <= net.degree; ++i) {
    const Bernsteins row = BernsteinsAt(net.RowSize(i) - 1, t);
    for (int j = 0; j < net.RowSize(i); ++j)
      weights.push_back(rows[i] * row[j]);
  }
  return weights;
}

SurfaceJet Evaluate(const Net& net, const Vec3& st) {
  if (net.degree == 4)
    return net.triangle ? EvaluateTriangle<4>(net.points, 4, st)
                        : EvaluateRectangle<4>(net, st);
  return net.triangle ? EvaluateTriangle<0>(net.points, net.degree, st)
                      : EvaluateRectangle<0>(net, st);
}

SurfaceJet EvaluateQuartic(std::span<const Vec3, 15> points, const Vec3& st) {
  return EvaluateTriangle<4>(points, 4, st);
}

Vec3 PointAt(const Net& net, const Vec3& st) { return Evaluate(net, st).point; }

Net Slice(Net net, int axis, double from, double to) {
  if (from == 0 && to == 1) return net;
  for (int line = 0; line <= net.degree; ++line)
    SetLine(net, axis, line, Segment(LineOf(net, axis, line), from, to));
  return net;
}

Bezier IsoLine(const Net& net, int axis, double at) {
  Bezier bezier;
  for (int line = 0; line <= net.degree; ++line)
    bezier.push_back(
        Weighted::Of(math::Evaluate(LineOf(net, axis, line), at).point));
  return bezier;
}

Bezier LineAcross(const Net& net, const Vec3& from, const Vec3& to) {
  if (!net.triangle) {
    const int along = std::abs(to.x - from.x) > std::abs(to.y - from.y) ? 0 : 1;
    return Segment(IsoLine(net, 1 - along, from[1 - along]), from[along],
                   to[along]);
  }
  Bezier bezier;
  std::vector<Vec3> places(net.degree, from);
  for (int k = 0; k <= net.degree; ++k) {
    if (k > 0) places[k - 1] = to;
    bezier.push_back(Weighted::Of(Blossom(net, places)));
  }
  return bezier;
}

Vec3 Blossom(const Net& triangle, std::span<const Vec3> places) {
  Net work = triangle;
  int level = work.degree;
  for (const Vec3& st : places) {
    for (int i = 0; i < level; ++i) {
      for (int j = 0; i + j < level; ++j)
        work(i, j) = (1 - st.x - st.y) * work(i, j) + st.x * work(i + 1, j) +
                     st.y * work(i, j + 1);
    }
    --level;
  }
  return work(0, 0);
}

Net RaisedRectangle(std::span<const Vec3> points, int degree_s, int degree_t,
                    int degree) {
  Net net = Net::Zero(degree);
  for (int i = 0; i <= degree_s; ++i) {
    const auto row = points.subspan(i * (degree_t + 1), degree_t + 1);
    SetLine(net, 1, i, Elevated(PolynomialBezier(row), degree));
  }
  for (int j = 0; j <= degree; ++j) {
    Bezier column = LineOf(net, 0, j);
    column.resize(degree_s + 1);
    SetLine(net, 0, j, Elevated(std::move(column), degree));
  }
  return net;
}

Net AsRectangle(const Net& net) {
  if (!net.triangle) return net;
  Net out = Net::Zero(net.degree);
  for (int i = 0; i <= net.degree; ++i) {
    Bezier row = PolynomialBezier(
        std::span(net.points).subspan(net.Index(i, 0), net.RowSize(i)));
    if (row.size() == 1) row.push_back(row[0]);
    SetLine(out, 1, i, Elevated(std::move(row), net.degree));
  }
  return out;
}

Vec3 BendBounds(const Net& net) {
  Vec3 most;
  const int n = net.degree;
  const auto has = [&](int i, int j) { return i <= n && j < net.RowSize(i); };
  for (int i = 0; i <= n; ++i) {
    for (int j = 0; j < net.RowSize(i); ++j) {
      const auto from = [&](int di, int dj) {
        return net(i + di, j + dj) - net(i, j);
      };
      if (has(i + 2, j))
        most.x = std::max(most.x, Norm(from(2, 0) - 2 * from(1, 0)));
      if (has(i + 1, j + 1))
        most.y = std::max(most.y, Norm(from(1, 1) - from(1, 0) - from(0, 1)));
      if (has(i, j + 2))
        most.z = std::max(most.z, Norm(from(0, 2) - 2 * from(0, 1)));
    }
  }
  return n * Vec3{(n - 1) * most.x, (net.triangle ? n - 1 : n) * most.y,
                  (n - 1) * most.z};
}

}  // namespace batten::surface
