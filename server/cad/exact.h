// Finds the B-splines that are exactly a face or an edge.
#pragma once

#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

namespace batten::cad {

struct ExactFace {
  Handle(Geom_BSplineSurface) surface;  // Null if the face is trimmed.
  bool reversed = false;                // Whether it faces against du x dv.
};

// A face is untrimmed if its edges are those of a rectangle of its surface's
// parameters. A flat face with four straight sides and no inner corner counts
// too.
ExactFace ExactSheetOf(const TopoDS_Face& face);

// Returns null for an edge that is a point. `is_exact` is cleared if the curve
// had to be approximated within `tolerance`.
Handle(Geom_BSplineCurve)
    SplineOf(const TopoDS_Edge& edge, double tolerance, bool& is_exact);

}  // namespace batten::cad
