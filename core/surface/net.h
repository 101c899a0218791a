// Polynomial pieces of surface in Bernstein form: Bezier rectangles, and the
// triangles of Sabin (1977, section 3.2).
//
// Both have parameters s and t from 0 to 1, and on a triangle s + t is at most
// 1. A pair of parameters travels as the x and y of a Vec3.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/math/bezier.h"
#include "core/math/box.h"
#include "core/surface/chart.h"

namespace batten::surface {

inline constexpr int kHighestNetDegree = 10;

// A point, and its derivatives by the first and second parameters.
struct SurfaceJet {
  Vec3 point;
  Vec3 du;
  Vec3 dv;
  Vec3 duu;
  Vec3 duv;
  Vec3 dvv;
};

// Returns the step in the jet's parameters that moves its point most nearly by
// `move`, to first order. It is not finite where the derivatives are parallel.
inline Vec3 StepToward(const SurfaceJet& jet, const Vec3& move) {
  const Vec3 normal = Cross(jet.du, jet.dv);
  return Vec3{Dot(Cross(move, jet.dv), normal),
              Dot(Cross(jet.du, move), normal)} /
         SquaredNorm(normal);
}

// Returns the jet by two other parameters. `rates` says how the jet's own
// change with each of those, and must be constant.
inline SurfaceJet ByOtherParameters(const SurfaceJet& own,
                                    const std::array<Vec3, 2>& rates) {
  const auto& [u, v] = rates;
  const auto second = [&](const Vec3& a, const Vec3& b) {
    return a.x * b.x * own.duu + (a.x * b.y + a.y * b.x) * own.duv +
           a.y * b.y * own.dvv;
  };
  return {own.point,
          u.x * own.du + u.y * own.dv,
          v.x * own.du + v.y * own.dv,
          second(u, u),
          second(u, v),
          second(v, v)};
}

// The control points of one polynomial face. A rectangle has the same degree in
// s and in t.
struct Net {
  int degree = 1;
  bool triangle = false;
  std::vector<Vec3> points = {};  // Row i along s holds every j along t.

  static Net Zero(int degree, bool triangle = false);

  int RowSize(int i) const { return degree + 1 - (triangle ? i : 0); }
  int Index(int i, int j) const {
    return i * (degree + 1) - (triangle ? i * (i - 1) / 2 : 0) + j;
  }
  Vec3& operator()(int i, int j) { return points[Index(i, j)]; }
  const Vec3& operator()(int i, int j) const { return points[Index(i, j)]; }
  bool operator==(const Net&) const = default;

  Footprint footprint() const { return {triangle}; }
  int edge_count() const { return footprint().edge_count(); }
  Vec3 Corner(int corner) const { return footprint().Corner(corner); }
  Vec3 OnEdge(int edge, double fraction) const {
    return footprint().OnEdge(edge, fraction);
  }
  Vec3 Centre() const { return footprint().Centre(); }

  // Returns the index in `points` of the k'th point along an edge, or along the
  // row that is `depth` rows in from that edge.
  int EdgeIndex(int edge, int k, int depth = 0) const;
  Bezier Edge(int edge) const;
  Box EdgeHull(int edge) const;

  Box Hull() const { return Box::Around(points); }
};

// The values of all the Bernstein polynomials of one degree, at one parameter.
using Bernsteins = std::array<double, kHighestNetDegree + 1>;
Bernsteins BernsteinsAt(int degree, double t);

// Returns the weight of each control point in the face's point at `st`, in the
// order of `points`. It uses only the net's degree and footprint.
std::vector<double> WeightsAt(const Net& net, const Vec3& st);

Vec3 PointAt(const Net& net, const Vec3& st);
SurfaceJet Evaluate(const Net& net, const Vec3& st);

// Evaluates a triangle of degree 4 whose points are not held in a Net.
SurfaceJet EvaluateQuartic(std::span<const Vec3, 15> points, const Vec3& st);

// Returns the part of a rectangle between two values of s (axis 0) or of t.
Net Slice(Net net, int axis, double from, double to);

// Returns the curve of a rectangle on which s (axis 0) or t is `at`.
Bezier IsoLine(const Net& net, int axis, double at);

// Returns the curve over a straight line in (s, t). On a rectangle the line
// must run along s or t.
Bezier LineAcross(const Net& net, const Vec3& from, const Vec3& to);

// Evaluates a triangle's polar form, by taking each of de Casteljau's steps at
// its own (s, t). There must be as many `places` as the degree.
Vec3 Blossom(const Net& triangle, std::span<const Vec3> places);

// Returns the rectangle of `degree` that equals one of lower or equal degrees.
// `points` has degree_s + 1 rows, each of degree_t + 1 control points.
Net RaisedRectangle(std::span<const Vec3> points, int degree_s, int degree_t,
                    int degree);

// Returns a rectangle unchanged, or a triangle as a rectangle whose edge s = 1
// is a single point. The result's (s, t) is then the triangle's (s, t (1 - s)).
Net AsRectangle(const Net& net);

// Returns upper bounds on the lengths of the second derivatives by ss, st and
// tt, as x, y and z. They come from the net's second differences.
Vec3 BendBounds(const Net& net);

}  // namespace batten::surface
