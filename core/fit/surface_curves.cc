// An iso-curve is exact. Each face that its line of parameters crosses gives
// one Bezier piece, and the pieces are joined in order.
//
// A section is approximate. The slicer gives a polyline within a quarter of the
// tolerance, and a B-spline is fitted to that within most of the rest. Its
// control points are then projected onto the plane, so that it is flat.
#include "core/fit/surface_curves.h"

#include <map>
#include <utility>

#include "core/curve/bspline_approximation.h"
#include "core/curve/bspline_edit.h"
#include "core/math/tolerances.h"
#include "core/measure/deviation.h"

namespace batten::fit {

using curve::BSpline;
using curve::Knots;

namespace {

// Returns the range of the other parameter over which the line where parameter
// `axis` equals `at` crosses a face. If the line misses, the range is empty.
std::pair<double, double> StretchOn(const surface::Chart& face, int axis,
                                    double at) {
  std::pair stretch = {kInfinity, -kInfinity};
  for (int edge = 0; edge < face.footprint.edge_count(); ++edge) {
    const Vec3 a = face.ToSheet(face.footprint.Corner(edge));
    const Vec3 b = face.ToSheet(face.footprint.Corner(edge + 1));
    const double share = (at - a[axis]) / (b[axis] - a[axis]);
    if (!(share >= 0 && share <= 1)) continue;
    const double along = std::lerp(a[1 - axis], b[1 - axis], share);
    stretch = {std::min(stretch.first, along), std::max(stretch.second, along)};
  }
  return stretch;
}

// Returns a face's curve between two places of its sheet, which have the same
// parameter `axis`. On a rational face they must be on its edges.
absl::StatusOr<Bezier> PieceAcross(const surface::Surface& surface, int face,
                                   int axis, const Vec3& from, const Vec3& to) {
  const surface::Chart& chart = surface.chart(face);
  if (const surface::RationalNet* net = surface.RationalForm(face)) {
    if (net->degrees[1 - axis] > kHighestDegree)
      return Error(kWrongShapeType,
                   "its degree is {}, and a curve's is at most {}; take a "
                   "section instead",
                   net->degrees[1 - axis], kHighestDegree);
    return surface::IsoLine(*net, axis, chart.NearestTo(from)[axis]);
  }
  if (const surface::Net* net = surface.ExactForm(face))
    return surface::LineAcross(*net, chart.FromSheet(from),
                               chart.FromSheet(to));
  return Error(
      kWrongShapeType,
      "an exact iso-curve needs polynomial faces; take a section instead");
}

}  // namespace

absl::StatusOr<BSpline> IsoCurve(const surface::Surface& surface, int sheet,
                                 int axis, double at) {
  RETURN_IF_ERROR(surface.CheckSheet(sheet));
  const auto point = [&](double along) {
    return axis == 0 ? Vec3{at, along} : Vec3{along, at};
  };
  std::multimap<std::pair<double, double>, int> stretches;
  for (const int face : surface.FacesIn(sheet, {point(0), point(1)}))
    stretches.emplace(StretchOn(surface.chart(face), axis, at), face);
  std::vector<Bezier> pieces;
  double done = 0;
  for (const auto& [stretch, face] : stretches) {
    const double from = std::max(done, stretch.first);
    if (!(stretch.second - from > kRoundingNoise)) continue;
    done = stretch.second;
    ASSIGN_OR_RETURN(
        pieces.emplace_back(),
        PieceAcross(surface, face, axis, point(from), point(done)));
  }
  Box box;
  for (size_t i = 0; i < pieces.size(); ++i) {
    if (i > 0) pieces[i].front() = pieces[i - 1].back();
    for (const Weighted& each : pieces[i]) box.Add(each.Point());
  }
  if (box.Size() <= surface::SeamTolerance(surface.hull()))
    return Error(kOutOfRange,
                 "{} = {} is outside the sheet, or is a single point of it",
                 "uv"[axis], at);
  // The curve is closed if its ends are this near, relative to its size. That
  // is a hundred times kRoundingNoise, as the ends may come from different
  // faces, yet closing such a gap changes the curve by a negligible length.
  constexpr double kClosingGap = 1e-10;
  const bool closed =
      Distance(pieces.front().front().Point(), pieces.back().back().Point()) <=
      kClosingGap * box.Size();
  if (Weighted& end = pieces.back().back(); closed)
    end = Weighted::Of(pieces.front().front().Point(), end.weight);
  return curve::FromBeziers(pieces, 3, closed);
}

absl::StatusOr<std::vector<ApproximateSpline>> SectionCurves(
    const measure::Slicer& slicer, const measure::Plane& plane,
    double tolerance) {
  ASSIGN_OR_RETURN(std::vector<Knots> pieces, slicer.Cut(plane, tolerance / 4));
  std::vector<ApproximateSpline> curves;
  for (Knots& piece : pieces) {
    // Sharp turns are marked as corners. The edge of a flat area that lies in
    // the plane can have them even where the surface has no crease.
    const int n = piece.size();
    for (int i = piece.closed ? 0 : 1; i < piece.span_count(); ++i) {
      const Vec3& here = piece.points[i];
      if (AngleBetween(here - piece.points[(i + n - 1) % n],
                       piece.points[piece.Next(i)] - here) > 0.3)
        piece.marks[i].corner = true;
    }
    // Points are added along long chords, so that the curve cannot wander
    // there.
    Knots dense = {3, piece.closed};
    const double longest = Box::Around(piece.points).Size() / 200;
    for (int i = 0; i < n; ++i) {
      if (piece.Mark(i).corner) dense.marks[dense.size()].corner = true;
      dense.points.push_back(piece.points[i]);
      if (i == piece.span_count()) break;
      const Vec3& next = piece.points[piece.Next(i)];
      const double steps =
          std::max(2.0, std::ceil(Distance(piece.points[i], next) / longest));
      for (int k = 1; k < steps; ++k)
        dense.points.push_back(Lerp(piece.points[i], next, k / steps));
    }
    Warnings repeats;
    ASSIGN_OR_RETURN(
        BSpline fitted,
        curve::ApproximateBSpline(std::move(dense),
                                  {.tolerance = 0.7 * tolerance}, repeats));
    curve::BSplineData data = fitted.data();
    for (Vec3& point : data.points)
      point = point - Dot(plane.normal, point) * plane.normal +
              plane.offset * plane.normal;
    ASSIGN_OR_RETURN(fitted, BSpline::Create(std::move(data)));
    const curve::CurveDeviation deviation =
        measure::DeviationOfPoints(piece.points, fitted);
    curves.push_back({std::move(fitted), deviation});
  }
  return curves;
}

}  // namespace batten::fit
