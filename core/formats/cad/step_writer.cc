// A surface is written as a boundary representation. Patches and NURBS have one
// face for each sheet (step_sheets.h), and any other kind one for each
// triangle.
//
// Triangles are first stitched, which numbers their shared vertices. Each is
// then a B-spline surface inside a loop of edges. An edge is written by the
// first face to reach it, and the neighbour refers to the same record, which is
// what makes the faces one shell.
//
// Curves and points are written as wireframes.
#include "core/formats/cad/step_writer.h"

#include <map>
#include <utility>

#include "core/base/stop.h"
#include "core/formats/cad/cad_shapes.h"
#include "core/formats/cad/step_sheets.h"
#include "core/nurbs/from_patches.h"
#include "core/surface/stitch.h"

namespace batten::formats {

using surface::Surface;

namespace {

// The faces of each part of a surface, by that part's first face.
using Parts = std::map<int, std::vector<StepId>>;

void AddShells(const Surface& surface, const Parts& parts,
               std::string_view name, StepFile& file) {
  std::vector<StepId> items;
  const bool solid = surface.closed();
  for (const auto& [part, faces] : parts) {
    items.push_back(file.Add("{}_SHELL('',{})",
                             surface.IsPartClosed(part) ? "CLOSED" : "OPEN",
                             StepFile::List(faces)));
    if (solid)
      items.back() = file.Add("MANIFOLD_SOLID_BREP('',{})", items.back());
  }
  if (!solid)
    items = {
        file.Add("SHELL_BASED_SURFACE_MODEL('',{})", StepFile::List(items))};
  file.AddProduct(name, solid ? "ADVANCED_BREP" : "MANIFOLD_SURFACE", items);
}

class ShellWriter {
 public:
  ShellWriter(const surface::NetSurface& surface, StepFile& file)
      : surface_(surface),
        file_(file),
        stitches_(surface::StitchFaces(
            surface, std::vector(surface.face_count(), std::array{1, 1}))) {
    for (const Vec3& vertex : stitches_.vertices)
      vertices_.push_back(file.AddVertex(vertex));
  }

  Parts Write() {
    Parts parts;
    for (int face = 0; face < surface_.face_count() && !Stopped(64); ++face) {
      const std::vector<StepId> loop = AddLoop(face, surface_.net(face));
      if (loop.empty()) continue;
      parts[surface_.PartOf(face)].push_back(file_.AddFace(
          "", loop, file_.AddSurface(nurbs::SheetOfNet(surface_.net(face))),
          surface_.IsFlipped(face)));
    }
    return parts;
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
        return file_.AddOrientedEdge(open_.extract(known).mapped().id, forward);
      }
    }
    const StepId id =
        file_.AddEdge(vertices_[from], vertices_[to], file_.AddCurve(curve));
    open_.insert({{from, to}, {id, Evaluate(curve, 1.0 / 3).point}});
    return file_.AddOrientedEdge(id, true);
  }

  const surface::NetSurface& surface_;
  StepFile& file_;
  surface::Stitches stitches_;
  std::vector<StepId> vertices_;
  std::multimap<std::pair<int, int>, OpenEdge> open_;  // By their ends.
};

absl::Status AddWireframe(const document::Shape& shape, StepFile& file,
                          Written& out) {
  std::vector<StepId> items;
  if (document::AsCurve(shape.geometry) != nullptr) {
    ASSIGN_OR_RETURN(const curve::BSpline spline, AsClampedSpline(shape, out));
    items.push_back(file.AddCurve(spline.data()));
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
  if (document::AsSurface(shape.geometry) == nullptr)
    return AddWireframe(shape, file, out);
  ASSIGN_OR_RETURN(const std::optional<nurbs::NurbsSurface> sheets,
                   AsSheets(shape.geometry, options));
  if (sheets) {
    AddShells(*sheets, AddSheets(*sheets, file), shape.name, file);
    return CheckStop();
  }
  ASSIGN_OR_RETURN(const surface::NetSurface faces,
                   AsFaces(shape, options, out));
  AddShells(faces, ShellWriter(faces, file).Write(), shape.name, file);
  return CheckStop();
}

}  // namespace

absl::StatusOr<Written> WriteStep(const document::Document& document,
                                  const WriteOptions& options) {
  Written out;
  StepFile file(document.unit,
                kCadUncertainty / document::MillimetresPer(document.unit));
  for (const document::Shape& shape : document.shapes) {
    RETURN_IF_ERROR(
        Within(document::Describe(shape), AddShape(shape, options, file, out)));
  }
  out.bytes = file.Finish(document.shapes[0].name);
  return out;
}

}  // namespace batten::formats
