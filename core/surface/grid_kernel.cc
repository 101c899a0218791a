#include "core/surface/grid_kernel.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surface/grid_kernel.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace batten::HWY_NAMESPACE {

// In the templates below, a `kDegree` of 0 stands for any. Their derivatives
// are all divided by the degree.

// Takes a face's samples to the output.
class RunWriter {
 public:
  RunWriter(const Net& net, bool flipped, const GridOutput& out)
      : out_(out), sense_(flipped ? -1 : 1) {
    // An area above this passes IsRegular, wherever on the face it is.
    const Box hull = net.Hull();
    const double size = hull.Size();
    const double area =
        size * (2e4 * hull.Rounding() + 3e-9 * net.degree * size);
    least_squared_ = area * area;
  }

  bool regular() const { return regular_; }

  HWY_INLINE Lanes ColumnsFrom(const GridRun& run, int done) const {
    return CountFrom(static_cast<double>(run.column + done)) /
           Splat(out_.steps);
  }

  HWY_INLINE void Write(const GridRun& run, int done, const Lanes3& point,
                        const Lanes3& ds, const Lanes3& dt) {
    const int64_t at = 3 * (run.slot + done);
    StorePoints(point, 3, run.count - done, out_.points + at);
    if (out_.normals == nullptr) return;
    const Lanes3 cross = {ds.y * dt.z - ds.z * dt.y, ds.z * dt.x - ds.x * dt.z,
                          ds.x * dt.y - ds.y * dt.x};
    const Lanes squared =
        cross.x * cross.x + cross.y * cross.y + cross.z * cross.z;
    const auto sound = squared > Splat(least_squared_);
    regular_ = regular_ && hn::AllTrue(Tag(), sound);
    const Lanes scale =
        hn::IfThenElseZero(sound, Splat(sense_) / hn::Sqrt(squared));
    StorePoints(Scaled(scale, cross), 3, run.count - done, out_.normals + at);
  }

 private:
  GridOutput out_;
  double sense_;
  double least_squared_ = 0;
  bool regular_ = true;
};

HWY_INLINE Lanes3 Combination(const Lanes* weights, const Vec3* points,
                              int count) {
  Lanes3 sum = Scaled(weights[0], Splat(points[0]));
  for (int i = 1; i < count; ++i)
    sum = Sum(sum, Scaled(weights[i], Splat(points[i])));
  return sum;
}

// Takes Bernstein polynomials from one degree below `degree` to that.
HWY_INLINE void Raise(Lanes* values, int degree, Lanes t, Lanes rest) {
  values[degree] = t * values[degree - 1];
  for (int i = degree - 1; i > 0; --i)
    values[i] = rest * values[i] + t * values[i - 1];
  values[0] *= rest;
}

// A rectangle's curve of constant s. Sums are taken from the nearer edge, which
// is then exact.
template <int kDegree>
struct RowCurve {
  HWY_INLINE RowCurve(const Net& net, double s) {
    const int n = kDegree > 0 ? kDegree : net.degree;
    double lower[kRoom] = {1};  // The Bernstein polynomials of degree n - 1.
    for (int m = 1; m < n; ++m) {
      for (int i = m; i > 0; --i)
        lower[i] = (1 - s) * lower[i] + s * lower[i - 1];
      lower[0] *= 1 - s;
    }
    // Each difference between rows counts for the weight of all rows beyond it.
    const bool late = s > 0.5;
    double beyond[kRoom];
    double sum = 0;
    for (int k = 0; k < n; ++k) {
      const int i = late ? k : n - 1 - k;
      beyond[i] = late ? -(sum + (1 - s) * lower[i]) : sum + s * lower[i];
      sum += lower[i];
    }
    const Vec3* rows = net.points.data();
    const Vec3* edge = rows + (late ? n * (n + 1) : 0);
    Vec3 rise[kRoom];
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= n; ++j) {
        const Vec3 leg = rows[(i + 1) * (n + 1) + j] - rows[i * (n + 1) + j];
        rise[j] += beyond[i] * leg;
        ds[j] += lower[i] * leg;
      }
    }
    origin = edge[0];
    end = edge[n] + rise[n];
    for (int j = 0; j < n; ++j) {
      points[j] = edge[j] - origin + rise[j];
      dt[j] = edge[j + 1] - edge[j] + (rise[j + 1] - rise[j]);
    }
  }

  static constexpr int kRoom = (kDegree > 0 ? kDegree : kHighestNetDegree) + 1;
  Vec3 origin;
  Vec3 end;
  Vec3 points[kRoom];  // From the origin.
  Vec3 ds[kRoom];
  Vec3 dt[kRoom];
};

template <int kDegree>
bool OverRectangle(const Face& face, std::span<const GridRun> runs,
                   RunWriter writer) {
  const int n = kDegree > 0 ? kDegree : face.net.degree;
  const Lanes one = Splat(1);
  const Lanes start = Splat(face.chart[0].y);
  const Lanes width = Splat(face.chart[2].y - face.chart[0].y);
  for (const GridRun& run : runs) {
    const RowCurve<kDegree> row(
        face.net, std::clamp((run.u - face.chart[0].x) /
                                 (face.chart[1].x - face.chart[0].x),
                             0.0, 1.0));
    for (int done = 0; done < run.count; done += kLanes) {
      const Lanes t = (writer.ColumnsFrom(run, done) - start) / width;
      Lanes basis[RowCurve<kDegree>::kRoom];
      basis[0] = one;
      for (int m = 1; m < n; ++m) Raise(basis, m, t, one - t);
      const Lanes3 dt = Combination(basis, row.dt, n);
      const Lanes3 point =
          Sum(Splat(row.origin),
              Sum(Combination(basis, row.points, n), Scaled(t, dt)));
      Raise(basis, n, t, one - t);
      writer.Write(run, done, Choose(t < one, point, Splat(row.end)),
                   Combination(basis, row.ds, n + 1), dt);
    }
  }
  return writer.regular();
}

// The point and both derivatives are sums over the powers s^i t^j w^k of one
// degree less than the triangle's, where w is 1 - s - t.
template <int kDegree>
bool OverTriangle(const Face& face, std::span<const GridRun> runs,
                  RunWriter writer) {
  constexpr int kRoom = kDegree > 0 ? kDegree : kHighestNetDegree;
  constexpr int kMostTerms = kRoom * (kRoom + 1) / 2;
  const Net& net = face.net;
  const int n = kDegree > 0 ? kDegree : net.degree;
  const int terms = n * (n + 1) / 2;
  const Vec3 origin = net(0, 0);
  Vec3 points[kMostTerms];
  Vec3 by_s[kMostTerms];
  Vec3 by_t[kMostTerms];
  double row_ways = 1;
  for (int i = 0, term = 0; i < n; ++i) {
    double ways = row_ways;
    for (int j = 0; i + j < n; ++j, ++term) {
      points[term] = ways * (net(i, j) - origin);
      by_s[term] = ways * (net(i + 1, j) - net(i, j));
      by_t[term] = ways * (net(i, j + 1) - net(i, j));
      ways = ways * (n - 1 - i - j) / (j + 1);
    }
    row_ways = row_ways * (n - 1 - i) / (i + 1);
  }
  const auto [by_u, by_v] = face.Rates();
  const Lanes one = Splat(1);
  for (const GridRun& run : runs) {
    const Vec3 start = (run.u - face.chart[0].x) * by_u;
    for (int done = 0; done < run.count; done += kLanes) {
      const Lanes v = writer.ColumnsFrom(run, done) - Splat(face.chart[0].y);
      const Lanes s = Splat(start.x) + v * Splat(by_v.x);
      const Lanes t = Splat(start.y) + v * Splat(by_v.y);
      Lanes w[kRoom];
      w[0] = one;
      for (int k = 1; k < n; ++k) w[k] = w[k - 1] * (one - s - t);
      Lanes basis[kMostTerms];
      Lanes s_power = one;
      for (int i = 0, term = 0; i < n; ++i, s_power *= s) {
        Lanes both = s_power;
        for (int j = 0; i + j < n; ++j, both *= t)
          basis[term++] = both * w[n - 1 - i - j];
      }
      const Lanes3 ds = Combination(basis, by_s, terms);
      const Lanes3 dt = Combination(basis, by_t, terms);
      const Lanes3 point =
          Sum(Splat(origin), Sum(Combination(basis, points, terms),
                                 Sum(Scaled(s, ds), Scaled(t, dt))));
      writer.Write(run, done, point, ds, dt);
    }
  }
  return writer.regular();
}

bool RunsInLanes(const Face& face, bool flipped, std::span<const GridRun> runs,
                 const GridOutput& out) {
  const bool quartic = face.net.degree == 4;
  const auto over = face.net.triangle
                        ? (quartic ? OverTriangle<4> : OverTriangle<0>)
                        : (quartic ? OverRectangle<4> : OverRectangle<0>);
  return over(face, runs, RunWriter(face.net, flipped, out));
}

}  // namespace batten::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace batten {

HWY_EXPORT(RunsInLanes);

bool EvaluateRuns(const Face& face, bool flipped, std::span<const GridRun> runs,
                  const GridOutput& out) {
  return HWY_DYNAMIC_DISPATCH(RunsInLanes)(face, flipped, runs, out);
}

}  // namespace batten
#endif
