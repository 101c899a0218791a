// Open CASCADE takes its deflection as an aim. So each triangle is measured
// against its surface, and each side on the border against its edge. The faces
// are meshed again, finer, until those hold the tolerance.
#include "server/cad/facets.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <algorithm>
#include <array>
#include <optional>

#include "server/cad/model.h"

namespace batten::cad {

namespace {

// Returns the distance from a point to a surface, by Newton's method from `uv`.
// It is never less than the true distance, and ends early once it is `enough`.
double DistanceFrom(const gp_XYZ& point, const BRepAdaptor_Surface& surface,
                    gp_XY uv, double enough) {
  double least = HUGE_VAL;
  for (int step = 0; step < 8 && least > enough; ++step) {
    gp_Pnt foot;
    gp_Vec du;
    gp_Vec dv;
    surface.D1(uv.X(), uv.Y(), foot, du, dv);
    const gp_Vec miss(foot, point);
    least = std::min(least, miss.Magnitude());
    const gp_Vec normal = du.Crossed(dv);
    if (normal.SquareMagnitude() == 0) break;
    uv += gp_XY(miss.Crossed(dv).Dot(normal), du.Crossed(miss).Dot(normal)) /
          normal.SquareMagnitude();
    uv = {
        std::clamp(uv.X(), surface.FirstUParameter(), surface.LastUParameter()),
        std::clamp(uv.Y(), surface.FirstVParameter(),
                   surface.LastVParameter())};
  }
  return least;
}

// Returns how far the edges of a face stand off the sides that replace them.
double SagOfEdges(const TopoDS_Face& face,
                  const Handle(Poly_Triangulation) & mesh,
                  const TopLoc_Location& place) {
  double worst = 0;
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    const auto& line = BRep_Tool::PolygonOnTriangulation(edge, mesh, place);
    if (BRep_Tool::Degenerated(edge) || line.IsNull() || !line->HasParameters())
      continue;
    const BRepAdaptor_Curve curve(edge);
    for (int k = 1; k < line->NbNodes(); ++k) {
      const gp_Pnt from = curve.Value(line->Parameter(k));
      const gp_Vec chord(from, curve.Value(line->Parameter(k + 1)));
      const gp_Vec middle(
          from, curve.Value((line->Parameter(k) + line->Parameter(k + 1)) / 2));
      if (chord.SquareMagnitude() > 0)
        worst =
            std::max(worst, middle.CrossMagnitude(chord) / chord.Magnitude());
    }
  }
  return worst;
}

// Returns false if the face has no triangles.
bool AddFace(const TopoDS_Face& face, Facets& out) {
  constexpr std::array<std::array<double, 3>, 4> kProbes = {
      {{0.5, 0.5, 0},
       {0, 0.5, 0.5},
       {0.5, 0, 0.5},
       {1.0 / 3, 1.0 / 3, 1.0 / 3}}};
  TopLoc_Location place;
  const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, place);
  if (mesh.IsNull() || mesh->NbTriangles() == 0) return false;
  const auto node = [&](int k) {
    return mesh->Node(k).Transformed(place.Transformation()).XYZ();
  };
  const int first = static_cast<int>(out.vertices.size() / 3) - 1;
  for (int k = 1; k <= mesh->NbNodes(); ++k)
    out.vertices.insert(out.vertices.end(),
                        {node(k).X(), node(k).Y(), node(k).Z()});
  const BRepAdaptor_Surface surface(face);
  out.deviation = std::max(out.deviation, SagOfEdges(face, mesh, place));
  for (int k = 1; k <= mesh->NbTriangles(); ++k) {
    std::array<int, 3> corners;
    mesh->Triangle(k).Get(corners[0], corners[1], corners[2]);
    if (face.Orientation() == TopAbs_REVERSED)
      std::swap(corners[0], corners[1]);
    for (const int corner : corners) out.triangles.push_back(first + corner);
    for (const std::array<double, 3>& shares : kProbes) {
      gp_XYZ point;
      gp_XY uv;
      for (int c = 0; c < 3; ++c) {
        point += shares[c] * node(corners[c]);
        uv += shares[c] * mesh->UVNode(corners[c]).XY();
      }
      out.deviation = std::max(out.deviation,
                               DistanceFrom(point, surface, uv, out.deviation));
    }
  }
  return true;
}

}  // namespace

std::vector<TopoDS_Face> Sewn(const std::vector<TopoDS_Face>& faces,
                              double gap) {
  BRepBuilderAPI_Sewing sewing(gap);
  for (const TopoDS_Face& face : faces) sewing.Add(face);
  sewing.Perform();
  std::vector<TopoDS_Face> sewn;
  for (TopExp_Explorer each(sewing.SewedShape(), TopAbs_FACE); each.More();
       each.Next())
    sewn.push_back(TopoDS::Face(each.Current()));
  // Sewing drops a face that is narrower than the gap.
  return sewn.size() == faces.size() ? sewn : faces;
}

Facets FacetsOf(const std::vector<TopoDS_Face>& faces, double tolerance,
                int most_tries, size_t most_points) {
  // The probes may miss a triangle's worst place by this share.
  constexpr double kMargin = 0.9;
  // A finer mesh that is not this much nearer has met the file's own looseness.
  constexpr double kLeastGain = 0.95;
  TopoDS_Compound all;
  const BRep_Builder builder;
  builder.MakeCompound(all);
  for (const TopoDS_Face& face : faces) builder.Add(all, face);
  IMeshTools_Parameters fineness;
  fineness.Deflection = tolerance / 2;
  std::optional<Facets> best;
  for (int tries = 0; tries < most_tries; ++tries) {
    BRepTools::Clean(all);
    const BRepMesh_IncrementalMesh mesher(all, fineness);
    Facets out;
    const bool is_whole = std::ranges::all_of(
        faces, [&](const TopoDS_Face& face) { return AddFace(face, out); });
    if (out.vertices.size() / 3 > most_points)
      throw Refusal(
          "the trimmed faces need too many points; raise `tolerance`, or "
          "`max_points`",
          true);
    out.deviation /= kMargin;
    if (is_whole && best && out.deviation > kLeastGain * best->deviation) break;
    if (is_whole) best = std::move(out);
    if (!is_whole && tries > 0) break;
    if (best && best->deviation <= tolerance) break;
    fineness.Deflection /= 3;
    fineness.Angle *= 0.7;
  }
  if (!best)
    throw Refusal(
        "a trimmed face could not be meshed; its border may be damaged");
  return *std::move(best);
}

}  // namespace batten::cad
