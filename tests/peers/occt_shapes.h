// Batten's values as Open CASCADE's, and back.
#pragma once

#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <map>

#include "core/curve/bspline.h"
#include "core/nurbs/sheet.h"

namespace batten {

inline gp_Pnt ToOcct(const Vec3& point) { return {point.x, point.y, point.z}; }

template <typename Triple>
Vec3 FromOcct(const Triple& triple) {
  return {triple.X(), triple.Y(), triple.Z()};
}

// Returns the distinct knots, and how often each is repeated.
inline std::pair<TColStd_Array1OfReal, TColStd_Array1OfInteger> ToOcct(
    const curve::KnotVector& own) {
  std::map<double, int> repeats;
  for (int i = 0; i <= own.end_interval() + own.degree; ++i) ++repeats[own[i]];
  TColStd_Array1OfReal knots(1, static_cast<int>(repeats.size()));
  TColStd_Array1OfInteger multiplicities(1, knots.Length());
  int i = 0;
  for (const auto& [knot, multiplicity] : repeats) {
    knots(++i) = knot;
    multiplicities(i) = multiplicity;
  }
  return {knots, multiplicities};
}

// A periodic curve goes over unwrapped, which assumes nothing about how Open
// CASCADE numbers the control points of one.
inline Handle(Geom_BSplineCurve) ToOcct(const curve::BSplineData& data) {
  const int count = data.knots.end_interval();
  TColgp_Array1OfPnt points(1, count);
  TColStd_Array1OfReal weights(1, count);
  for (int i = 0; i < count; ++i) {
    points(i + 1) = ToOcct(data.points[i % data.points.size()]);
    weights(i + 1) = data.Weight(i % static_cast<int>(data.points.size()));
  }
  const auto [knots, multiplicities] = ToOcct(data.knots);
  return new Geom_BSplineCurve(points, weights, knots, multiplicities,
                               data.knots.degree);
}

inline Handle(Geom_BSplineSurface) ToOcct(const nurbs::Sheet& sheet) {
  TColgp_Array2OfPnt points(1, sheet.count(0), 1, sheet.count(1));
  TColStd_Array2OfReal weights(1, sheet.count(0), 1, sheet.count(1));
  for (int i = 0; i < sheet.count(0); ++i) {
    for (int j = 0; j < sheet.count(1); ++j) {
      points(i + 1, j + 1) = ToOcct(sheet.points[sheet.Index(i, j)]);
      weights(i + 1, j + 1) = sheet.Weight(sheet.Index(i, j));
    }
  }
  const auto [u, u_repeats] = ToOcct(sheet.knots[0]);
  const auto [v, v_repeats] = ToOcct(sheet.knots[1]);
  return new Geom_BSplineSurface(points, weights, u, v, u_repeats, v_repeats,
                                 sheet.knots[0].degree, sheet.knots[1].degree);
}

}  // namespace batten
