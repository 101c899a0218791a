// Evaluates one polynomial or rational face on a grid, with a column in each
// SIMD lane. Highway compiles this file once for each instruction set, and
// chooses among them at run time.
//
// A rectangle is first reduced to the Bezier curve of one row. The Bernstein
// polynomials of the columns are tabulated and shared between rows, so a sample
// costs only a few short sums. A triangle's rows may lie any way across it, so
// its basis is computed afresh for each sample.
#include "core/surface/grid_kernel.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surface/grid_kernel.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace batten::HWY_NAMESPACE {

using surface::Chart;
using surface::GridOutput;
using surface::GridRun;
using surface::kHighestNetDegree;
using surface::Net;
using surface::RationalNet;

// In the templates below, a `kDegree` of 0 means that the degree is known only
// at run time. Their derivatives are all divided by the degree, which does not
// change the normal.

// Returns the sample of a run at which the next vector starts, once `done` are
// written. The last vector overlaps the one before it, so that it too is full.
HWY_INLINE int StepStart(const GridRun& run, int done) {
  return std::min(done, std::max(run.count - kLanes, 0));
}

// Stores a face's points in the output, and turns its derivatives into unit
// normals, which it stores in batches.
class RunWriter {
 public:
  RunWriter(const Box& hull, int degree, bool flipped, const GridOutput& out)
      : out_(out), sense_(flipped ? -1 : 1) {
    // Relative to the degree times the squared size, IsRegular asks for an area
    // of at most 2e-9, since no twist of the net exceeds twice its size. This
    // leaves a margin over that.
    constexpr double kSurelyRegular = 3e-9;
    // An area above this passes IsRegular, wherever on the face it is.
    const double size = hull.Size();
    const double area =
        size * (2e4 * hull.Rounding() + kSurelyRegular * degree * size);
    least_squared_ = area * area;
  }

  // Returns the v of each lane, starting `done` samples into the run.
  HWY_INLINE Lanes ColumnsFrom(const GridRun& run, int done) const {
    return CountFrom(static_cast<double>(run.column + done)) /
           Splat(out_.steps);
  }

  HWY_INLINE void Write(const GridRun& run, int done, const Lanes3& point,
                        const Lanes3& ds, const Lanes3& dt) {
    const int64_t at = 3 * (run.slot + done);
    StorePoints(point, 3, run.count - done, out_.points + at);
    if (out_.normals == nullptr) return;
    waiting_[count_++] = {{ds.y * dt.z - ds.z * dt.y, ds.z * dt.x - ds.x * dt.z,
                           ds.x * dt.y - ds.y * dt.x},
                          out_.normals + at,
                          run.count - done};
    if (count_ == std::ssize(waiting_)) Flush();
  }

  // Overwrites the run's last point with `point`, if the run reaches the face's
  // far edge at `v`. That makes the edge as exact as the near one.
  HWY_INLINE void EndWith(const GridRun& run, double v,
                          const Vec3& point) const {
    if (static_cast<double>(run.column + run.count - 1) / out_.steps < v)
      return;
    for (int axis = 0; axis < 3; ++axis)
      out_.points[3 * (run.slot + run.count - 1) + axis] = point[axis];
  }

  // Normalises and writes the waiting normals. Returns whether every normal so
  // far has been regular.
  bool Flush() {
    const Lanes least = Splat(least_squared_);
    const Lanes sense = Splat(sense_);
    auto regular = hn::FirstN(Tag(), kLanes);
    for (const auto& [cross, out, room] : std::span(waiting_, count_)) {
      const Lanes squared =
          cross.x * cross.x + cross.y * cross.y + cross.z * cross.z;
      const auto sound = squared > least;
      regular = hn::And(regular, sound);
      StorePoints(
          Scaled(hn::IfThenElseZero(sound, sense / hn::Sqrt(squared)), cross),
          3, room, out);
    }
    count_ = 0;
    regular_ = regular_ && hn::AllTrue(Tag(), regular);
    return regular_;
  }

 private:
  // A vector of normals that are not yet of unit length. Square roots and
  // divisions are slow, and the processor overlaps them only if they are in a
  // short loop of their own.
  struct Waiting {
    Lanes3 cross;
    double* out;
    int room;
  };

  Waiting waiting_[32];
  int count_ = 0;
  GridOutput out_;
  double sense_;
  double least_squared_ = 0;
  bool regular_ = true;
};

template <typename Points>
HWY_INLINE Lanes3 Combination(const Lanes* weights, const Points& points,
                              int count) {
  Lanes3 sum = Scaled(weights[0], Splat(points[0]));
  for (int i = 1; i < count; ++i)
    sum = Sum(sum, Scaled(weights[i], Splat(points[i])));
  return sum;
}

// Turns the Bernstein polynomials of one degree lower into those of `degree`.
// `rest` is 1 - t.
HWY_INLINE void Raise(Lanes* values, int degree, Lanes t, Lanes rest) {
  values[degree] = t * values[degree - 1];
  for (int i = degree - 1; i > 0; --i)
    values[i] = rest * values[i] + t * values[i - 1];
  values[0] *= rest;
}

// Gives the control points of a rectangle's curve of constant s, and of the
// derivatives along that curve. Sums start from the nearer edge, which is then
// exact. Each row of the net is stored as one flat list of coordinates, to fill
// the lanes.
template <int kDegree>
class RowCurves {
 public:
  static constexpr int kRoom = (kDegree > 0 ? kDegree : kHighestNetDegree) + 1;

  explicit RowCurves(const Net& net) : degree_(net.degree) {
    const int n = degree();
    for (int j = 0; j <= n; ++j) {
      for (int i = 0; i < n; ++i) {
        legs_[i].Set(j, net(i + 1, j) - net(i, j));
        if (j < n)
          twists_[i].Set(j, net(i + 1, j + 1) - net(i, j + 1) -
                                (net(i + 1, j) - net(i, j)));
      }
      for (const int side : {0, 1}) {
        edges_[side].Set(j, net(side * n, j) - net(side * n, 0));
        if (j < n)
          edge_legs_[side].Set(j, net(side * n, j + 1) - net(side * n, j));
        origins_[side] = net(side * n, 0);
        ends_[side] = net(side * n, n);
      }
    }
  }

  // Sets the public members to describe the curve at `s`.
  HWY_INLINE void MoveTo(double s) {
    const int n = degree();
    double lower[kRoom] = {1};  // The Bernstein polynomials of degree n - 1.
    for (int m = 1; m < n; ++m) {
      for (int i = m; i > 0; --i)
        lower[i] = (1 - s) * lower[i] + s * lower[i - 1];
      lower[0] *= 1 - s;
    }
    // The curve is the nearer edge plus the differences between successive
    // rows. Each difference is weighted by the total weight of the rows beyond
    // it.
    const int side = s > 0.5 ? 1 : 0;
    double beyond[kRoom];
    double sum = 0;
    for (int k = 0; k < n; ++k) {
      const int i = side == 1 ? k : n - 1 - k;
      beyond[i] = side == 1 ? -(sum + (1 - s) * lower[i]) : sum + s * lower[i];
      sum += lower[i];
    }
    origin = origins_[side];
    end = ends_[side];
    for (int i = 0; i < n; ++i) end += beyond[i] * legs_[i][n];
    for (int at = 0; at < 3 * (n + 1); at += kLanes) {
      Lanes point = edges_[side].Get(at);
      Lanes along = Splat(0);
      Lanes across = edge_legs_[side].Get(at);
      for (int i = 0; i < n; ++i) {
        point += Splat(beyond[i]) * legs_[i].Get(at);
        along += Splat(lower[i]) * legs_[i].Get(at);
        across += Splat(beyond[i]) * twists_[i].Get(at);
      }
      hn::StoreU(point, Tag(), points.numbers + at);
      hn::StoreU(along, Tag(), ds.numbers + at);
      hn::StoreU(across, Tag(), dt.numbers + at);
    }
  }

  struct Row {
    Vec3 operator[](int j) const {
      return {numbers[3 * j], numbers[3 * j + 1], numbers[3 * j + 2]};
    }
    void Set(int j, const Vec3& a) {
      for (int axis = 0; axis < 3; ++axis) numbers[3 * j + axis] = a[axis];
    }
    HWY_INLINE Lanes Get(int at) const {
      return hn::LoadU(Tag(), numbers + at);
    }

    double numbers[(3 * kRoom + kLanes - 1) / kLanes * kLanes] = {};
  };

  Vec3 origin;
  Vec3 end;
  Row points;  // Relative to `origin`.
  Row ds;
  Row dt;

 private:
  int degree() const { return kDegree > 0 ? kDegree : degree_; }

  int degree_;
  Vec3 origins_[2];
  Vec3 ends_[2];
  Row edges_[2];
  Row edge_legs_[2];
  Row legs_[kRoom - 1];
  Row twists_[kRoom - 1];
};

// Fills `table` with the Bernstein polynomials of degrees n - 1 and n, for each
// vector of columns in a run. Nearly every row of a face has the same columns,
// and so can reuse the table.
template <int kDegree>
void TabulateColumns(const Chart& chart, int degree, const GridRun& run,
                     const RunWriter& writer, std::vector<double>& table) {
  const int n = kDegree > 0 ? kDegree : degree;
  const Lanes one = Splat(1);
  table.resize(static_cast<size_t>(run.count + kLanes) * (2 * n + 1));
  double* next = table.data();
  const auto add = [&](const Lanes* values, int count) HWY_ATTR {
    for (int i = 0; i < count; ++i, next += kLanes)
      hn::StoreU(values[i], Tag(), next);
  };
  for (int done = 0; done < run.count; done += kLanes) {
    const Lanes t = (writer.ColumnsFrom(run, StepStart(run, done)) -
                     Splat(chart.corners[0].y)) /
                    Splat(chart.corners[2].y - chart.corners[0].y);
    Lanes basis[(kDegree > 0 ? kDegree : surface::kHighestRationalDegree) + 1];
    basis[0] = one;
    for (int m = 1; m < n; ++m) Raise(basis, m, t, one - t);
    add(basis, n);
    Raise(basis, n, t, one - t);
    add(basis, n + 1);
  }
}

template <int kDegree>
void OverRectangle(const Chart& chart, const Net& net,
                   std::span<const GridRun> runs, RunWriter& writer) {
  const int n = kDegree > 0 ? kDegree : net.degree;
  RowCurves<kDegree> row(net);
  std::vector<double> table;
  GridRun tabulated = {};
  for (const GridRun& run : runs) {
    if (run.column != tabulated.column || run.count != tabulated.count)
      TabulateColumns<kDegree>(chart, n, tabulated = run, writer, table);
    row.MoveTo(std::clamp((run.u - chart.corners[0].x) /
                              (chart.corners[1].x - chart.corners[0].x),
                          0.0, 1.0));
    const double* next = table.data();
    for (int done = 0; done < run.count; done += kLanes) {
      Lanes values[2 * RowCurves<kDegree>::kRoom];
      for (int i = 0; i < 2 * n + 1; ++i, next += kLanes)
        values[i] = hn::LoadU(Tag(), next);
      const Lanes* upper = values + n;
      writer.Write(
          run, StepStart(run, done),
          Sum(Splat(row.origin), Combination(upper, row.points, n + 1)),
          Combination(upper, row.ds, n + 1), Combination(values, row.dt, n));
    }
    writer.EndWith(run, chart.corners[2].y, row.end);
  }
}

// The point and both derivatives are sums over the powers s^i t^j w^k of one
// degree less than the triangle's, where w is 1 - s - t.
template <int kDegree>
void OverTriangle(const Chart& chart, const Net& net,
                  std::span<const GridRun> runs, RunWriter& writer) {
  constexpr int kRoom = kDegree > 0 ? kDegree : kHighestNetDegree;
  constexpr int kMostTerms = kRoom * (kRoom + 1) / 2;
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
  const auto [by_u, by_v] = chart.Rates();
  const Lanes one = Splat(1);
  for (const GridRun& run : runs) {
    const Vec3 start = (run.u - chart.corners[0].x) * by_u;
    for (int done = 0; done < run.count; done += kLanes) {
      const int at = StepStart(run, done);
      const Lanes v = writer.ColumnsFrom(run, at) - Splat(chart.corners[0].y);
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
      writer.Write(run, at, point, ds, dt);
    }
  }
}

// A point in homogeneous form, in each lane.
struct Lanes4 {
  Lanes3 scaled;
  Lanes weight;
};

// Sums `count` points, with the vectors from `table` on as their shares.
HWY_INLINE Lanes4 Combination(const double* table, const Weighted* points,
                              int count) {
  Lanes share = hn::LoadU(Tag(), table);
  Lanes4 sum = {Scaled(share, Splat(points[0].scaled)),
                share * Splat(points[0].weight)};
  for (int i = 1; i < count; ++i) {
    share = hn::LoadU(Tag(), table += kLanes);
    sum = {Sum(sum.scaled, Scaled(share, Splat(points[i].scaled))),
           sum.weight + share * Splat(points[i].weight)};
  }
  return sum;
}

// `kDegree` is that in t.
template <int kDegree>
void OverRational(const Chart& chart, const RationalNet& net,
                  std::span<const GridRun> runs, RunWriter& writer) {
  constexpr int kRoom =
      (kDegree > 0 ? kDegree : surface::kHighestRationalDegree) + 1;
  const int m = net.degrees[0];
  const int n = kDegree > 0 ? kDegree : net.degrees[1];
  std::vector<double> table;
  GridRun tabulated = {};
  for (const GridRun& run : runs) {
    if (run.column != tabulated.column || run.count != tabulated.count)
      TabulateColumns<kDegree>(chart, n, tabulated = run, writer, table);
    const double s = std::clamp((run.u - chart.corners[0].x) /
                                    (chart.corners[1].x - chart.corners[0].x),
                                0.0, 1.0);
    // De Casteljau's last two points in each column give the row, and its
    // slope.
    Weighted points[kRoom];
    Weighted by_s[kRoom];
    Weighted by_t[kRoom];
    for (int j = 0; j <= n; ++j) {
      Weighted column[surface::kHighestRationalDegree + 1];
      for (int i = 0; i <= m; ++i) column[i] = net(i, j);
      for (int left = m; left > 1; --left) {
        for (int i = 0; i < left; ++i)
          column[i] = (1 - s) * column[i] + s * column[i + 1];
      }
      points[j] = (1 - s) * column[0] + s * column[1];
      by_s[j] = column[1] - column[0];
      if (j > 0) by_t[j - 1] = points[j] - points[j - 1];
    }
    const double* lower = table.data();
    for (int done = 0; done < run.count; done += kLanes) {
      const double* upper = lower + static_cast<ptrdiff_t>(n) * kLanes;
      const Lanes4 sum = Combination(upper, points, n + 1);
      const Lanes inverse = Splat(1) / sum.weight;
      const Lanes3 point = Scaled(inverse, sum.scaled);
      const auto slope = [&](const Lanes4& change) HWY_ATTR {
        return Scaled(
            inverse, Sum(change.scaled, Scaled(hn::Neg(change.weight), point)));
      };
      writer.Write(run, StepStart(run, done), Sum(Splat(net.origin), point),
                   slope(Combination(upper, by_s, n + 1)),
                   slope(Combination(lower, by_t, n)));
      lower = upper + static_cast<ptrdiff_t>(n + 1) * kLanes;
    }
  }
}

bool RationalRunsInLanes(const Chart& chart, const RationalNet& net,
                         bool flipped, std::span<const GridRun> runs,
                         const GridOutput& out) {
  RunWriter writer(net.Hull(), std::ranges::max(net.degrees), flipped, out);
  (net.degrees[1] == 3 ? OverRational<3> : OverRational<0>)(chart, net, runs,
                                                            writer);
  return writer.Flush();
}

bool RunsInLanes(const Chart& chart, const Net& net, bool flipped,
                 std::span<const GridRun> runs, const GridOutput& out) {
  const bool quartic = net.degree == 4;
  const auto over = net.triangle
                        ? (quartic ? OverTriangle<4> : OverTriangle<0>)
                        : (quartic ? OverRectangle<4> : OverRectangle<0>);
  RunWriter writer(net.Hull(), net.degree, flipped, out);
  over(chart, net, runs, writer);
  return writer.Flush();
}

}  // namespace batten::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace batten::surface {

HWY_EXPORT(RunsInLanes);
HWY_EXPORT(RationalRunsInLanes);

bool EvaluateRuns(const Chart& chart, const RationalNet& net, bool flipped,
                  std::span<const GridRun> runs, const GridOutput& out) {
  return HWY_DYNAMIC_DISPATCH(RationalRunsInLanes)(chart, net, flipped, runs,
                                                   out);
}

bool EvaluateRuns(const Chart& chart, const Net& net, bool flipped,
                  std::span<const GridRun> runs, const GridOutput& out) {
  return HWY_DYNAMIC_DISPATCH(RunsInLanes)(chart, net, flipped, runs, out);
}

}  // namespace batten::surface
#endif
