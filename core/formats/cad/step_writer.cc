// A surface is written as a boundary representation. Its faces are first
// stitched, which numbers their shared vertices and splits edges at
// T-junctions. Each face is then a B-spline surface inside a loop of edges. An
// edge is written by the first face to reach it, and the neighbour refers to
// the same record, which is what makes the faces one shell.
//
// Curves and points are written as wireframes.
#include "core/formats/cad/step_writer.h"

#include <map>
#include <utility>

#include "core/base/stop.h"
#include "core/curve/bezier_form.h"
#include "core/curve/bspline_edit.h"
#include "core/formats/cad/step_file.h"
#include "core/measure/deviation.h"
#include "core/subdivision/tiled.h"
#include "core/surface/stitch.h"

namespace batten::formats {

using surface::Surface;

namespace {

// The distance within which the file tells its reader to take points as one, in
// millimetres whatever the document's unit. It is a margin between the rounding
// at the seams of a part of ordinary size and the smallest feature that could
// be machined.
constexpr double kStepUncertainty = 1e-5;

// The default tolerance for a subdivision surface, relative to its size: 0.01
// mm in a metre.
constexpr double kTiledTolerance = 1e-5;

class ShellWriter {
 public:
  ShellWriter(const Surface& surface, StepFile& file)
      : surface_(surface),
        file_(file),
        stitches_(surface::StitchFaces(
            surface, std::vector(surface.face_count(), std::array{1, 1}))) {
    for (const Vec3& vertex : stitches_.vertices)
      vertices_.push_back(
          file.Add("VERTEX_POINT('',{})", file.AddPoint(vertex)));
  }

  absl::Status Write(std::string_view name) {
    std::map<int, std::vector<StepId>> parts;
    for (int face = 0; face < surface_.face_count(); ++face) {
      RETURN_IF_ERROR(CheckStop(64));
      const surface::Net* net = surface_.ExactForm(face);
      if (net == nullptr)
        return Error(kWrongShapeType,
                     "STEP is written only for polynomial faces; a mesh format "
                     "holds any");
      const std::vector<StepId> loop = AddLoop(face, *net);
      if (loop.empty()) continue;
      const char* sense = surface_.IsFlipped(face) ? ".F." : ".T.";
      const StepId bound =
          file_.Add("FACE_OUTER_BOUND('',{},{})",
                    file_.Add("EDGE_LOOP('',{})", StepFile::List(loop)), sense);
      parts[surface_.PartOf(face)].push_back(
          file_.Add("ADVANCED_FACE('',({}),{},{})", bound,
                    file_.AddSurface(surface::AsRectangle(*net)), sense));
    }
    std::vector<StepId> items;
    const bool solid = surface_.closed();
    for (const auto& [part, faces] : parts) {
      items.push_back(file_.Add("{}_SHELL('',{})",
                                surface_.IsPartClosed(part) ? "CLOSED" : "OPEN",
                                StepFile::List(faces)));
      if (solid)
        items.back() = file_.Add("MANIFOLD_SOLID_BREP('',{})", items.back());
    }
    if (!solid)
      items = {
          file_.Add("SHELL_BASED_SURFACE_MODEL('',{})", StepFile::List(items))};
    file_.AddProduct(name, solid ? "ADVANCED_BREP" : "MANIFOLD_SURFACE", items);
    return absl::OkStatus();
  }

 private:
  // An edge that one face has used, and that its neighbour may.
  struct OpenEdge {
    StepId id;
    Vec3 probe;  // A third of the way along.
  };

  // Returns the oriented edges round a face, leaving out any that has collapsed
  // to a point.
  std::vector<StepId> AddLoop(int face, const surface::Net& net) {
    std::vector<StepId> loop;
    for (int edge = 0; edge < net.edge_count(); ++edge) {
      if (surface_.IsCollapsed(face, edge)) continue;
      const std::vector<surface::Stitch>& stitches =
          stitches_.edges[face][edge];
      for (size_t k = 1; k < stitches.size(); ++k)
        loop.push_back(AddEdge(Segment(net.Edge(edge), stitches[k - 1].fraction,
                                       stitches[k].fraction),
                               stitches[k - 1].vertex, stitches[k].vertex));
    }
    return loop;
  }

  // Returns an oriented edge along `curve`, between two vertices. It shares a
  // neighbour's edge if there is one, in either direction. Different edges may
  // have the same two ends, so a point off their middle must agree as well.
  StepId AddEdge(const Bezier& curve, int from, int to) {
    for (const bool forward : {false, true}) {
      const Vec3 probe = Evaluate(curve, forward ? 1.0 / 3 : 2.0 / 3).point;
      auto [known, end] = open_.equal_range(forward ? std::pair(from, to)
                                                    : std::pair(to, from));
      for (; known != end; ++known) {
        if (Distance(known->second.probe, probe) >
            surface::SeamTolerance(surface_.hull()))
          continue;
        const StepId id = open_.extract(known).mapped().id;
        return file_.Add("ORIENTED_EDGE('',*,*,{},{})", id,
                         forward ? ".T." : ".F.");
      }
    }
    const StepId id = file_.Add("EDGE_CURVE('',{},{},{},.T.)", vertices_[from],
                                vertices_[to], file_.AddCurve(curve));
    open_.insert({{from, to}, {id, Evaluate(curve, 1.0 / 3).point}});
    return file_.Add("ORIENTED_EDGE('',*,*,{},.T.)", id);
  }

  const Surface& surface_;
  StepFile& file_;
  surface::Stitches stitches_;
  std::vector<StepId> vertices_;
  std::multimap<std::pair<int, int>, OpenEdge> open_;  // By their ends.
};

absl::Status AddWireframe(const document::Shape& shape, StepFile& file,
                          Written& out) {
  std::vector<StepId> items;
  if (const curve::Curve* curve = document::AsCurve(shape.geometry)) {
    const auto* own = std::get_if<curve::BSpline>(&shape.geometry);
    ASSIGN_OR_RETURN(curve::BSpline spline,
                     own != nullptr ? *own : curve::ToBSpline(*curve));
    ASSIGN_OR_RETURN(spline, curve::Trim(spline, 0, spline.span_count()));
    items.push_back(file.AddCurve(spline.data()));
    if (!curve::HasExactForm(*curve))
      RETURN_IF_ERROR(out.Add(Approximation::OfCurve(
          shape, spline, {{}, measure::DeviationBetween(*curve, spline)},
          spline.span_count())));
  } else {
    for (const Vec3& point : document::KnotsOf(shape.geometry)->points)
      items.push_back(file.AddPoint(point));
  }
  if (items.empty()) return Error(kTooFewPoints, "it has no points");
  file.AddProduct(
      shape.name, "GEOMETRICALLY_BOUNDED_WIREFRAME",
      {file.Add("GEOMETRIC_CURVE_SET('',{})", StepFile::List(items))});
  return CheckStop(64);
}

absl::Status AddShape(const document::Shape& shape, const WriteOptions& options,
                      StepFile& file, Written& out) {
  const Surface* surface = document::AsSurface(shape.geometry);
  if (surface == nullptr) return AddWireframe(shape, file, out);
  const auto* whole =
      std::get_if<subdivision::SubdivisionSurface>(&shape.geometry);
  if (whole == nullptr) return ShellWriter(*surface, file).Write(shape.name);
  // A face of the file is about as large as ten points of a mesh.
  const double tolerance =
      options.tolerance.value_or(kTiledTolerance * surface->hull().Size());
  ASSIGN_OR_RETURN(
      const subdivision::Tiled tiled,
      subdivision::TileWithin(*whole, tolerance, options.most_points / 10));
  for (int face = 0; face < tiled.triangles.face_count(); ++face) {
    // A closed part of those has been turned outward, if it was not so already.
    if (tiled.triangles.IsFlipped(face))
      return Error(kWrongShapeType,
                   "it has a cavity or is inside out, which is not written as "
                   "STEP; a mesh format holds it");
  }
  RETURN_IF_ERROR(out.Add(Approximation::OfSurface(
      shape, tiled.triangles, tiled.deviation, tolerance)));
  return ShellWriter(tiled.triangles, file).Write(shape.name);
}

}  // namespace

absl::StatusOr<Written> WriteStep(const document::Document& document,
                                  const WriteOptions& options) {
  Written out;
  StepFile file(document.unit,
                kStepUncertainty / document::MillimetresPer(document.unit));
  for (const document::Shape& shape : document.shapes) {
    RETURN_IF_ERROR(
        Within(document::Describe(shape), AddShape(shape, options, file, out)));
  }
  out.bytes = file.Finish(document.shapes[0].name);
  return out;
}

}  // namespace batten::formats
