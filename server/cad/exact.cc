#include "server/cad/exact.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepTools.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GeomConvert.hxx>
#include <GeomConvert_ApproxCurve.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>
#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "server/cad/model.h"

namespace batten::cad {

namespace {

// How far an edge may be from its surface's own, relative to the face's size.
// An edge's own tolerance may raise that to the second figure.
constexpr double kOnBorder = 1e-6;
constexpr double kLoosestBorder = 1e-4;

// The highest degree of Batten's curves.
constexpr int kHighestCurveDegree = 11;

// The least and greatest u, and then v.
using Bounds = std::array<double, 4>;

bool HasExactForm(GeomAbs_CurveType type) {
  return type != GeomAbs_OffsetCurve && type != GeomAbs_OtherCurve;
}

bool HasExactForm(const BRepAdaptor_Surface& surface) {
  const GeomAbs_SurfaceType type = surface.GetType();
  if (type == GeomAbs_SurfaceOfRevolution || type == GeomAbs_SurfaceOfExtrusion)
    return HasExactForm(surface.BasisCurve()->GetType());
  return type != GeomAbs_OffsetSurface && type != GeomAbs_OtherSurface;
}

// Samples of each edge of a face, in its surface's parameters.
using Border = std::vector<std::vector<gp_Pnt2d>>;

Border BorderOf(const TopoDS_Face& face) {
  constexpr int kSteps = 48;
  Border border;
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const BRepAdaptor_Curve2d line(TopoDS::Edge(edges.Current()), face);
    std::vector<gp_Pnt2d>& points = border.emplace_back();
    const double range = line.LastParameter() - line.FirstParameter();
    for (int k = 0; k <= kSteps; ++k)
      points.push_back(line.Value(line.FirstParameter() + range * k / kSteps));
    if (edges.Current().Orientation() == TopAbs_REVERSED)
      std::ranges::reverse(points);
  }
  return border;
}

gp_Pnt2d OntoSide(gp_Pnt2d uv, const Bounds& bounds, int side) {
  uv.SetCoord(side / 2 + 1, bounds[side]);
  return uv;
}

// Returns the rectangle that the border goes round, if it is one. A side is the
// surface's own if it is within `reach` of that.
std::optional<Bounds> RectangleOf(const Border& border,
                                  const Geom_Surface& surface, double reach) {
  Bounds bounds = {HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL};
  double area = 0;
  for (const std::vector<gp_Pnt2d>& points : border) {
    for (size_t k = 0; k < points.size(); ++k) {
      const gp_Pnt2d& p = points[k];
      bounds = {std::min(bounds[0], p.X()), std::max(bounds[1], p.X()),
                std::min(bounds[2], p.Y()), std::max(bounds[3], p.Y())};
      if (k > 0)
        area += (p.X() + points[k - 1].X() - 2 * border[0][0].X()) *
                (p.Y() - points[k - 1].Y()) / 2;
    }
  }
  const std::array ranges = {bounds[1] - bounds[0], bounds[3] - bounds[2]};
  if (!(std::abs(std::abs(area) / (ranges[0] * ranges[1]) - 1) < 1e-2))
    return std::nullopt;
  const auto is_on = [&](const gp_Pnt2d& uv, const Bounds& of, int side) {
    const gp_Pnt2d onto = OntoSide(uv, of, side);
    return uv.Distance(onto) < 1e-2 * ranges[side / 2] &&
           surface.Value(uv.X(), uv.Y())
                   .Distance(surface.Value(onto.X(), onto.Y())) <= reach;
  };
  Bounds own;
  surface.Bounds(own[0], own[1], own[2], own[3]);
  for (int side = 0; side < 4; ++side) {
    const bool is_own =
        std::ranges::all_of(std::array{0.1, 0.5, 0.9}, [&](double t) {
          return is_on(
              OntoSide({bounds[0] + t * ranges[0], bounds[2] + t * ranges[1]},
                       bounds, side),
              own, side);
        });
    if (is_own) bounds[side] = own[side];
  }
  for (const std::vector<gp_Pnt2d>& points : border) {
    for (const gp_Pnt2d& uv : points) {
      if (std::ranges::none_of(std::array{0, 1, 2, 3}, [&](int side) {
            return is_on(uv, bounds, side);
          }))
        return std::nullopt;
    }
  }
  return bounds;
}

ExactFace QuadrilateralOf(const TopoDS_Face& face) {
  std::vector<gp_Pnt> corners;
  for (BRepTools_WireExplorer edges(BRepTools::OuterWire(face), face);
       edges.More(); edges.Next()) {
    if (BRepAdaptor_Curve(edges.Current()).GetType() != GeomAbs_Line) return {};
    corners.push_back(BRep_Tool::Pnt(edges.CurrentVertex()));
  }
  if (corners.size() != 4) return {};
  const auto turn = [&](int k) {
    return gp_Vec(corners[k], corners[(k + 1) % 4])
        .Crossed(gp_Vec(corners[k], corners[(k + 3) % 4]));
  };
  for (int k = 1; k < 4; ++k) {
    if (!(turn(k).Dot(turn(0)) > kOnBorder * turn(0).SquareMagnitude()) ||
        !(turn(k).Dot(turn(0)) > kOnBorder * turn(k).SquareMagnitude()))
      return {};
  }
  TColgp_Array2OfPnt points(1, 2, 1, 2);
  for (int k = 0; k < 4; ++k)
    points(k == 1 || k == 2 ? 2 : 1, k / 2 + 1) = corners[k];
  TColStd_Array1OfReal knots(1, 2);
  TColStd_Array1OfInteger repeats(1, 2);
  knots(1) = 0;
  knots(2) = 1;
  repeats.Init(2);
  gp_Pnt point;
  gp_Vec du;
  gp_Vec dv;
  BRepAdaptor_Surface(face).D1(0, 0, point, du, dv);
  return {new Geom_BSplineSurface(points, knots, knots, repeats, repeats, 1, 1),
          (du.Crossed(dv).Dot(turn(0)) < 0) !=
              (face.Orientation() == TopAbs_REVERSED)};
}

}  // namespace

ExactFace ExactSheetOf(const TopoDS_Face& face) {
  const BRepAdaptor_Surface adaptor(face, false);
  int wires = 0;
  for (TopExp_Explorer each(face, TopAbs_WIRE); each.More(); each.Next())
    ++wires;
  if (wires != 1 || !HasExactForm(adaptor)) return {};
  if (adaptor.GetType() == GeomAbs_Plane) {
    if (ExactFace flat = QuadrilateralOf(face); !flat.surface.IsNull())
      return flat;
  }
  Bnd_Box box;
  BRepBndLib::Add(face, box, false);
  const double size = std::sqrt(box.SquareExtent());
  const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
  const std::optional<Bounds> bounds =
      RectangleOf(BorderOf(face), *surface,
                  std::clamp(2 * BRep_Tool::MaxTolerance(face, TopAbs_EDGE),
                             kOnBorder * size, kLoosestBorder * size));
  if (!bounds) return {};
  Bounds own;
  surface->Bounds(own[0], own[1], own[2], own[3]);
  Handle(Geom_BSplineSurface) spline =
      Handle(Geom_BSplineSurface)::DownCast(surface->Copy());
  if (spline.IsNull() || *bounds != own) {
    const auto [u0, u1, v0, v1] = *bounds;
    const bool u_turns = surface->IsUPeriodic();
    const bool v_turns = surface->IsVPeriodic();
    // A face may run past the seam of a surface that is closed but not
    // periodic.
    const double slack = kOnBorder * (u1 - u0 + v1 - v0);
    if ((!u_turns && (u0 < own[0] - slack || u1 > own[1] + slack)) ||
        (!v_turns && (v0 < own[2] - slack || v1 > own[3] + slack)))
      return {};
    spline =
        GeomConvert::SurfaceToBSplineSurface(new Geom_RectangularTrimmedSurface(
            surface, u_turns ? u0 : std::max(u0, own[0]),
            std::min(u1, u_turns ? u0 + surface->UPeriod() : own[1]),
            v_turns ? v0 : std::max(v0, own[2]),
            std::min(v1, v_turns ? v0 + surface->VPeriod() : own[3])));
  }
  if (spline->IsUPeriodic()) spline->SetUNotPeriodic();
  if (spline->IsVPeriodic()) spline->SetVNotPeriodic();
  return {spline, face.Orientation() == TopAbs_REVERSED};
}

Handle(Geom_BSplineCurve)
    SplineOf(const TopoDS_Edge& edge, double tolerance, bool& is_exact) {
  constexpr int kMostSpans = 1000;
  double first = 0;
  double last = 0;
  const Handle(Geom_Curve) whole = BRep_Tool::Curve(edge, first, last);
  if (BRep_Tool::Degenerated(edge) || whole.IsNull()) return {};
  if (Precision::IsInfinite(first) || Precision::IsInfinite(last))
    throw Refusal("the file has a line with no end");
  const Handle(Geom_Curve) curve = new Geom_TrimmedCurve(whole, first, last);
  Handle(Geom_BSplineCurve) spline;
  if (HasExactForm(BRepAdaptor_Curve(edge).GetType()))
    spline = GeomConvert::CurveToBSplineCurve(curve);
  if (spline.IsNull() || spline->Degree() > kHighestCurveDegree) {
    is_exact = false;
    const GeomConvert_ApproxCurve near(curve, tolerance, GeomAbs_C1, kMostSpans,
                                       kHighestCurveDegree);
    if (!near.HasResult() || near.MaxError() > tolerance)
      throw Refusal("a curve of the file has no B-spline within the tolerance");
    spline = near.Curve();
  }
  if (spline->IsPeriodic()) spline->SetNotPeriodic();
  if (edge.Orientation() == TopAbs_REVERSED) spline->Reverse();
  return spline;
}

}  // namespace batten::cad
