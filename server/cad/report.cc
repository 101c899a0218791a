// Each solid and each shell is a part, named after the nearest thing above it
// that has a name. The loose faces, edges and points under one name are a part
// too.
#include "server/cad/report.h"

#include <fmt/format.h>

#include <BRepBndLib.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

#include "server/cad/exact.h"
#include "server/cad/facets.h"

namespace batten::cad {

using nlohmann::json;

namespace {

// The tolerance when none is given, relative to a part's size: 0.02 mm in 100.
constexpr double kUsualTolerance = 2e-4;

// How often faces are meshed. The usual tolerance is only an aim, and the
// warning gives what was reached.
constexpr int kTriesForAsked = 5;
constexpr int kTriesForUsual = 2;

// The widest gap that is closed between loose faces, relative to their size.
constexpr double kWidestSeam = 5e-5;

struct Part {
  std::string name;
  bool is_loose = false;
  bool has_cavity = false;
  std::vector<TopoDS_Face> faces = {};
  std::vector<std::pair<TopoDS_Edge, std::string>> edges = {};
  std::vector<gp_Pnt> points = {};
};

class Reporter {
 public:
  Reporter(const Model& model, const ReportOptions& options)
      : model_(model), options_(options), warnings_(model.warnings) {}

  json Run() {
    for (const TopoDS_Shape& root : model_.roots) Collect(root, "", 0);
    json parts = json::array();
    for (const Part& part : parts_) parts.push_back(Describe(part));
    if (approximated_ > 0)
      warnings_.push_back(
          fmt::format("{} of the curves are offsets or of degree over 11, so "
                      "they were approximated, within 1e-7 of their size",
                      approximated_));
    return {{"unit", model_.unit},
            {"warnings", warnings_},
            {"parts", std::move(parts)}};
  }

 private:
  // An assembly may repeat its parts, so a small file can hold very many.
  void Spend(size_t points) {
    points_ += points;
    if (points_ > options_.most_points)
      throw Refusal(fmt::format("the file holds more than the limit of {} "
                                "points; `max_points` raises it",
                                options_.most_points),
                    true);
  }

  Part& LoosePart(const std::string& name) {
    const auto [found, is_new] = loose_.try_emplace(name, parts_.size());
    if (is_new) parts_.push_back({name, true});
    return parts_[found->second];
  }

  void Collect(const TopoDS_Shape& shape, const std::string& above,
               size_t depth) {
    if (shape.IsNull()) return;
    if (depth > options_.most_depth)
      throw Refusal(
          "its assemblies nest too deeply; `max_depth` raises the limit", true);
    Spend(1);
    const std::string own = model_.NameOf(shape);
    const std::string& name = own.empty() ? above : own;
    const TopAbs_ShapeEnum type = shape.ShapeType();
    if (type == TopAbs_FACE) {
      LoosePart(above).faces.push_back(TopoDS::Face(shape));
    } else if (type == TopAbs_EDGE) {
      LoosePart(above).edges.emplace_back(TopoDS::Edge(shape), own);
    } else if (type == TopAbs_VERTEX) {
      LoosePart(name).points.push_back(BRep_Tool::Pnt(TopoDS::Vertex(shape)));
    } else if (type == TopAbs_SOLID || type == TopAbs_SHELL) {
      parts_.push_back(
          {name, false, type == TopAbs_SOLID && shape.NbChildren() > 1});
      for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More();
           faces.Next()) {
        parts_.back().faces.push_back(TopoDS::Face(faces.Current()));
        Spend(1);
      }
    } else {
      for (TopoDS_Iterator each(shape); each.More(); each.Next())
        Collect(each.Value(), name, depth + 1);
    }
  }

  void AddPoint(const gp_Pnt& p, json& packed) {
    Spend(1);
    packed.insert(packed.end(), {p.X(), p.Y(), p.Z()});
  }

  static json KnotsOf(const TColStd_Array1OfReal& knots) {
    return std::vector(knots.begin(), knots.end());
  }

  json Describe(const ExactFace& face, const std::string& name) {
    const Geom_BSplineSurface& spline = *face.surface;
    json points = json::array();
    json weights = json::array();
    for (int i = 1; i <= spline.NbUPoles(); ++i) {
      for (int j = 1; j <= spline.NbVPoles(); ++j) {
        AddPoint(spline.Pole(i, j), points);
        if (spline.IsURational() || spline.IsVRational())
          weights.push_back(spline.Weight(i, j));
      }
    }
    return {{"name", name},
            {"degrees", {spline.UDegree(), spline.VDegree()}},
            {"knots", json::array({KnotsOf(spline.UKnotSequence()),
                                   KnotsOf(spline.VKnotSequence())})},
            {"points", std::move(points)},
            {"weights", std::move(weights)},
            {"reversed", face.reversed}};
  }

  static double SizeOf(const auto& shapes) {
    Bnd_Box box;
    for (const TopoDS_Shape& shape : shapes) BRepBndLib::Add(shape, box, false);
    return box.IsVoid() ? 0 : std::sqrt(box.SquareExtent());
  }

  void AddCurve(const TopoDS_Edge& edge, const std::string& name,
                json& curves) {
    bool is_exact = true;
    const Handle(Geom_BSplineCurve) spline =
        SplineOf(edge, 1e-7 * SizeOf(std::array{edge}), is_exact);
    if (spline.IsNull()) return;
    approximated_ += is_exact ? 0 : 1;
    json points = json::array();
    json weights = json::array();
    for (int k = 1; k <= spline->NbPoles(); ++k) {
      AddPoint(spline->Pole(k), points);
      if (spline->IsRational()) weights.push_back(spline->Weight(k));
    }
    curves.push_back({{"name", name},
                      {"degree", spline->Degree()},
                      {"knots", KnotsOf(spline->KnotSequence())},
                      {"points", std::move(points)},
                      {"weights", std::move(weights)}});
  }

  json Describe(const Part& part) {
    json out = {{"name", part.name},
                {"is_loose", part.is_loose},
                {"sheets", json::array()},
                {"curves", json::array()},
                {"points", json::array()}};
    for (const auto& [edge, name] : part.edges)
      AddCurve(edge, name, out["curves"]);
    for (const gp_Pnt& point : part.points) AddPoint(point, out["points"]);
    std::vector<TopoDS_Face> trimmed;
    for (const TopoDS_Face& face : part.faces) {
      if (const ExactFace exact =
              part.has_cavity ? ExactFace() : ExactSheetOf(face);
          exact.surface.IsNull()) {
        trimmed.push_back(face);
      } else {
        out["sheets"].push_back(Describe(exact, model_.NameOf(face)));
      }
    }
    if (trimmed.empty()) return out;
    if (options_.meshes_whole && trimmed.size() < part.faces.size()) {
      try {
        out["mesh"] = MeshOf(part, part.faces, "some are trimmed");
        out["sheets"].clear();
        return out;
      } catch (const Refusal& refusal) {
        if (refusal.is_limit) throw;
        warnings_.emplace_back(
            "a part could not be meshed whole, so its mesh will have cracks "
            "beside its untrimmed faces");
      }
    }
    out["mesh"] = MeshOf(part, trimmed,
                         part.has_cavity      ? "the solid has a cavity"
                         : trimmed.size() > 1 ? "they are trimmed"
                                              : "it is trimmed");
    return out;
  }

  json MeshOf(const Part& part, const std::vector<TopoDS_Face>& faces,
              const char* why) {
    const bool is_asked = options_.tolerance > 0;
    const double size = SizeOf(part.faces);
    const double tolerance =
        is_asked ? options_.tolerance * model_.unit : kUsualTolerance * size;
    const Facets facets = FacetsOf(
        part.is_loose ? Sewn(faces, std::min(tolerance / 4, kWidestSeam * size))
                      : faces,
        tolerance, is_asked ? kTriesForAsked : kTriesForUsual,
        options_.most_points - points_);
    if (is_asked && facets.deviation > tolerance)
      throw Refusal(fmt::format(
          "its trimmed faces come no nearer than {:.2g} as a mesh, and "
          "`tolerance` is {:.2g}; the file's own edges may be that loose",
          facets.deviation / model_.unit, options_.tolerance));
    Spend(facets.vertices.size() / 3);
    return {{"faces", faces.size()},
            {"why", why},
            {"vertices", facets.vertices},
            {"triangles", facets.triangles},
            {"deviation", facets.deviation}};
  }

  const Model& model_;
  const ReportOptions& options_;
  std::vector<std::string> warnings_;
  std::vector<Part> parts_;
  std::map<std::string, size_t> loose_;  // Indices into `parts_`, by name.
  size_t points_ = 0;
  int approximated_ = 0;
};

}  // namespace

json ReportOf(const Model& model, const ReportOptions& options) {
  return Reporter(model, options).Run();
}

}  // namespace batten::cad
