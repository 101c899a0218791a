// Paths, combs and evolutes are worked out once, in the document's coordinates.
// Their bounds fix the page, and the pen's width is in proportion to it. They
// are then drawn in one view, or in three if any shape is not level.
//
// The classes and "data-" attributes that are written here are what
// svg_reader.cc uses to read a drawing back, so the two must agree.
#include "core/formats/drawing/svg_writer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/base/stop.h"
#include "core/formats/drawing/svg_decorations.h"
#include "core/formats/drawing/svg_nest.h"
#include "core/formats/drawing/svg_page.h"
#include "core/formats/drawing/svg_path.h"
#include "core/formats/drawing/svg_plots.h"
#include "core/formats/drawing/svg_surface.h"
#include "core/text/escape.h"

namespace batten::formats {

using document::Shape;

namespace {

// The bounds on a page scale that the caller gives. They are wide enough for
// any real drawing, and only keep out zero and values that could overflow.
constexpr double kLeastPageScale = 1e-12;
constexpr double kMostPageScale = 1e12;

// The widest pen for a pattern, in millimetres. A wider one would hide notches.
constexpr double kPatternPen = 0.6;

// Returns length on the page over true length. `true_width` is in millimetres.
// A drawing that needs scaling is brought to between 60 and 600 mm.
double ChoosePageScale(const SvgOptions& svg, double true_width,
                       Warnings& warnings) {
  if (svg.page_scale) return *svg.page_scale;
  if (true_width >= 5 && true_width <= 5000) return 1;
  const double power = std::floor(std::log10(600 / true_width));
  const double factor = std::pow(10, std::abs(power));
  warnings.push_back(
      fmt::format("the shapes are {:.3g} mm across, so the SVG is drawn at {}; "
                  "`svg.page_scale` 1 keeps full size",
                  true_width,
                  power > 0 ? fmt::format("{:g}:1", factor)
                            : fmt::format("1:{:g}", factor)));
  return std::pow(10, power);
}

// What is drawn, worked out once for all the views.
struct Scene {
  const document::Document& document;
  const SvgOptions& svg;
  bool flat;  // Whether every shape is level, so that one view is enough.
  bool is_pattern = flat && HasPieces(document);
  PatternMarks marks = is_pattern || (flat && svg.edges)
                           ? MarkPieces(document, svg.edges)
                           : PatternMarks();
  SizeKey key = SizeKey(document, is_pattern && !marks.is_nest);
  std::vector<SvgPath> paths = {};
  std::vector<Comb> combs = {};
  std::vector<Evolute> evolutes = {};
};

void DrawView(const Scene& scene, const View& view, SvgPage& page) {
  const std::vector<Shape>& shapes = scene.document.shapes;
  for (const Comb& comb : scene.combs) DrawComb(comb, view, page);
  for (const Evolute& evolute : scene.evolutes)
    DrawEvolute(evolute, view, page);
  page.Add(
      fmt::format("<g class=\"batten-shapes\" data-unit=\"{}\" "
                  "data-axes=\"{}{}\" transform=\"matrix({} 0 0 {} {} {})\" "
                  "fill=\"none\" stroke-width=\"{:.4g}\">\n",
                  document::Symbol(scene.document.unit), "xyz"[view.across],
                  "xyz"[view.up], view.scale, -view.scale, view.origin.x,
                  view.origin.y, page.pen() / view.scale));
  std::vector<size_t> order(shapes.size());
  std::iota(order.begin(), order.end(), 0);
  if (scene.is_pattern)
    std::ranges::stable_sort(
        order, {}, [&](size_t i) { return PlotOrder(shapes[i].role); });
  const RoleStyle* group = nullptr;
  for (const size_t i : order) {
    const Shape& shape = shapes[i];
    if (document::IsMarker(shape) || Stopped()) continue;
    if (scene.is_pattern && group != &StyleOf(shape.role)) {
      if (group != nullptr) page.Close();
      group = &StyleOf(shape.role);
      page.Add(fmt::format("<g id=\"{0}\" class=\"{0}\">\n", group->name));
    }
    std::string attributes =
        fmt::format(R"(stroke="{}" data-name="{}")", scene.key.Colour(shape, i),
                    text::EscapeXml(shape.name));
    if (!shape.size.empty())
      attributes +=
          fmt::format(R"( data-size="{}")", text::EscapeXml(shape.size));
    if (!shape.piece.empty() && !document::IsCut(shape.role))
      attributes += fmt::format(R"( stroke-width="{:.4g}")",
                                0.35 * page.pen() / view.scale);
    if (scene.flat && document::DimensionOf(shape.geometry) == 3)
      attributes += fmt::format(R"( data-z="{}")",
                                document::BoundsOf(shape.geometry).min.z);
    if (!shape.layer.empty())
      attributes +=
          fmt::format(R"( data-layer="{}")", text::EscapeXml(shape.layer));
    if (document::AsCurve(shape.geometry) == nullptr)
      attributes += fmt::format(R"( data-type="knots" stroke-opacity="{}")",
                                shape.piece.empty() ? 0.3 : 1);
    page.Path(scene.paths[i].Data(view), attributes);
  }
  if (group != nullptr) page.Close();
  page.Close();
  DrawPatternMarks(scene.marks, scene.key, view, page);
  for (const Shape& shape : shapes) {
    if (document::IsMarker(shape)) {
      if (scene.is_pattern && shape.role != document::Role::kNote) continue;
      DrawMarker(shape, scene.key.Colour(shape, 0), scene.svg.labels, view,
                 page);
      continue;
    }
    if (scene.svg.knots ||
        (document::AsCurve(shape.geometry) == nullptr && shape.piece.empty()))
      DrawKnots(shape.geometry, view, page);
    if (scene.svg.labels) DrawLabels(shape.geometry, view, page);
  }
}

// Lays the views out in third-angle projection. Returns the far corner.
Vec3 DrawViews(const Scene& scene, const Box& box, double scale,
               const Vec3& margin, SvgPage& page) {
  const auto draw = [&](int across, int up, const Vec3& corner,
                        std::string_view caption) {
    DrawView(scene,
             {across, up, scale,
              corner + Vec3{-scale * box.min[across], scale * box.max[up]}},
             page);
    if (caption.empty()) return;
    page.OpenDecoration("caption", R"(fill="#66788a")");
    page.Text(corner - Vec3{0, margin.y - 1.2 * page.text_size()}, "start",
              caption);
    page.Close();
  };
  const Vec3 extent = scale * box.Extent();
  if (scene.flat) {
    draw(0, 1, margin, "");
    return margin + extent;
  }
  const Vec3 side = {2 * margin.x + std::max(extent.x, 6 * page.text_size()),
                     2 * margin.y + extent.y};
  draw(0, 1, margin, "top (x, y)");
  draw(0, 2, {margin.x, side.y}, "front (x, z)");
  draw(1, 2, side, "side (y, z)");
  return side + Vec3{std::max(extent.y, 6 * page.text_size()), extent.z};
}

}  // namespace

namespace {

// Draws each mesh as a surface of flat faces.
absl::StatusOr<Written> DrawWithMeshes(document::Document document,
                                       const SvgOptions& svg,
                                       const WriteOptions& options) {
  constexpr int kMostDrawnTriangles = 100'000;
  if (svg.colouring != Colouring::kPlain &&
      svg.colouring != Colouring::kDeviation)
    return Error(kWrongShapeType, "a mesh has no curvature to colour it by");
  for (Shape& shape : document.shapes) {
    const mesh::Mesh* mesh = document::AsMesh(shape.geometry);
    if (mesh == nullptr) continue;
    if (mesh->triangle_count() > kMostDrawnTriangles)
      return Error(kWrongShapeType,
                   "{} has {} triangles, and a picture holds at most {}; draw "
                   "its sections",
                   document::Describe(shape), mesh->triangle_count(),
                   kMostDrawnTriangles);
    std::vector<surface::Face> faces;
    for (int i = 0; i < mesh->triangle_count(); ++i) {
      if (mesh->AreaOf(i) == Vec3{}) continue;
      const auto [a, b, c] = mesh->CornersOf(i);
      faces.push_back({.sheet = static_cast<int>(faces.size()),
                       .net = {1, true, {a, c, b}}});
    }
    ASSIGN_OR_RETURN(shape.geometry,
                     triangle::TriangleSurface::Create(std::move(faces)));
  }
  ASSIGN_OR_RETURN(Written written, WriteSvg(document, svg, options));
  // They are of this copy's shapes.
  written.approximations.clear();
  return written;
}

}  // namespace

absl::StatusOr<Written> WriteSvg(const document::Document& document,
                                 const SvgOptions& svg,
                                 const WriteOptions& options) {
  if (svg.page_scale && !(*svg.page_scale >= kLeastPageScale &&
                          *svg.page_scale <= kMostPageScale))
    return Error(kInvalidField,
                 "svg.page_scale is {}; it must be from 1e-12 to 1e12",
                 *svg.page_scale);
  if (std::ranges::any_of(document.shapes, document::AsMesh, &Shape::geometry))
    return DrawWithMeshes(document, svg, options);
  if (std::ranges::any_of(document.shapes, document::AsSurface,
                          &Shape::geometry)) {
    if (svg.knots || svg.labels || svg.comb || svg.evolute || svg.plots)
      return Error(kWrongShapeType,
                   "knots, labels, combs and plots are drawn for curves, such "
                   "as a surface's sections");
    return svg.lines_plan ? DrawLinesPlan(document, svg, options)
                          : DrawShaded(document, svg, options);
  }
  if (svg.lines_plan || svg.look_from || svg.colouring != Colouring::kPlain)
    return Error(
        kWrongShapeType,
        "a lines plan, a viewpoint and curvature colours need a surface");
  Written out;
  Scene scene = {document, svg,
                 std::ranges::all_of(document.shapes, [](const Shape& shape) {
                   return document::DimensionOf(shape.geometry) == 2 ||
                          document::BoundsOf(shape.geometry).Extent().z == 0;
                 })};
  Box box;
  std::vector<const curve::Curve*> curves;
  double label_width = 0;
  for (const Shape& shape : document.shapes) {
    box.Add(document::BoundsOf(shape.geometry));
    if (const curve::Curve* curve = document::AsCurve(shape.geometry))
      curves.push_back(curve);
    if (svg.labels)
      label_width = std::max(label_width, LabelWidth(shape.geometry));
    ASSIGN_OR_RETURN(scene.paths.emplace_back(),
                     SvgPath::Of(shape, scene.flat, options, out));
  }
  if (box.empty()) box.Add(Vec3{});
  const double millimetres = document::MillimetresPer(document.unit);
  if (box.Size() < kSmallestLength) box = box.Grown(10 / millimetres);
  const Vec3 extent = box.Extent();
  // A marker is long, and goes to a plotter or a cutter.
  const double page_scale =
      scene.is_pattern
          ? svg.page_scale.value_or(1)
          : ChoosePageScale(
                svg, millimetres * std::max({extent.x, extent.y, extent.z}),
                out.warnings);
  const double scale = page_scale * millimetres;

  const double size = box.Size();
  if (svg.comb) scene.combs = MakeCombs(curves, size);
  for (size_t i = 0; svg.evolute && i < curves.size(); ++i) {
    for (const std::vector<Vec3>& branch :
         scene.evolutes.emplace_back(MakeEvolute(*curves[i], size)).branches)
      box.Add(Box::Around(branch));
  }
  for (size_t i = 0; (svg.knots || svg.labels) && i < document.shapes.size();
       ++i)
    box.Add(Box::Around(GuidePoints(document.shapes[i].geometry).points));
  for (const Comb& comb : scene.combs) box.Add(Box::Around(comb.outline));
  SvgPage page(std::min(scale * box.Size() / 520,
                        scene.is_pattern ? kPatternPen : kInfinity));
  const double text = page.text_size();
  const Vec3 margin = {text * (3 + label_width), text * 4};
  const Vec3 corner = DrawViews(scene, box, scale, margin, page);
  scene.key.Draw({corner.x + margin.x, margin.y}, page);
  const Vec3 key = scene.key.Extent(page);
  const double width =
      std::max(corner.x + margin.x + key.x, (svg.plots ? 80 : 24) * text);
  double height = std::max(corner.y, margin.y + key.y) + margin.y;
  if (svg.plots) {
    DrawCurvaturePlots(curves, document.unit,
                       {{0, height}, {width, height + 28 * text}}, page);
    height += 28 * text;
  }
  // A full-size drawing with no other decoration gets no scale bar, since it
  // may go straight to a cutter.
  if (svg.knots || svg.labels || svg.comb || svg.evolute || svg.plots ||
      page_scale != 1) {
    DrawScaleBar({3 * text, corner.y + 2.8 * text}, width / 4, scale,
                 document.unit, page);
  }
  out.bytes = page.Finish(width, height);
  return out;
}

}  // namespace batten::formats
