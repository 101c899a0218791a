// The hull's length is along x, its breadth along y and its height along z. It
// is cut by evenly spaced planes across each axis, and drawn in three views,
// one under another. In each, the cuts that show their true shape are in
// colour. The profile and the half-breadth plan also show the other cuts in
// grey, and the hull's edges.
#include <utility>

#include "core/formats/drawing/svg_decorations.h"
#include "core/formats/drawing/svg_page.h"
#include "core/formats/drawing/svg_surface.h"
#include "core/measure/section.h"

namespace batten::formats {

using surface::Surface;

namespace {

// The default tolerance of the sections, relative to the hull's size. The pen
// is 1/750 of that size, so this is well within a line's width even in a body
// plan that is enlarged four times.
constexpr double kLinesPlanTolerance = 2e-5;

using Strokes = std::vector<std::vector<Vec3>>;

// The lines of the plan. The arrays are indexed by the axis that is cut: 0 for
// stations, 1 for buttocks and 2 for waterlines.
struct ShipLines {
  std::array<std::vector<double>, 3> places;
  std::array<Strokes, 3> cuts;
  Strokes edges;
};

constexpr std::array<const char*, 3> kLineColours = {"#17324d", "#c2452d",
                                                     "#2b7bba"};

// Returns the coordinates of the cutting planes on each axis. Stations include
// the hull's two ends. Buttocks and waterlines lie strictly inside it.
std::array<std::vector<double>, 3> ChoosePlaces(const Box& box,
                                                const LinesPlan& plan) {
  std::array<std::vector<double>, 3> places;
  for (int k = 0; k < plan.stations; ++k)
    places[0].push_back(
        std::lerp(box.min.x, box.max.x,
                  plan.stations > 1 ? k / (plan.stations - 1.0) : 0.5));
  // Buttocks are cut on the wider side of the centreplane, or on +y if the
  // sides are equal to within 0.1%.
  const double side = box.max.y >= -0.999 * box.min.y ? box.max.y : box.min.y;
  const double inner = std::clamp(0.0, box.min.y, box.max.y);
  for (int k = 1; k <= plan.buttocks; ++k)
    places[1].push_back(std::lerp(inner, side, k / (plan.buttocks + 1.0)));
  for (int k = 1; k <= plan.waterlines; ++k)
    places[2].push_back(
        std::lerp(box.min.z, box.max.z, k / (plan.waterlines + 1.0)));
  return places;
}

// Adds the surface's free edges and creases: the edges of faces that are not
// mostly covered by smooth seams.
void AddEdges(const Surface& surface, Strokes& edges) {
  std::vector<std::array<double, 4>> smooth(surface.face_count());
  for (const surface::Seam& seam : surface.seams()) {
    for (const surface::EdgePart& part : {seam.a, seam.b})
      smooth[part.face][part.edge] +=
          seam.smooth ? std::abs(part.to - part.from) : 0;
  }
  for (int face = 0; face < surface.face_count(); ++face) {
    for (int edge = 0; edge < surface.footprint(face).edge_count(); ++edge) {
      if (smooth[face][edge] > 0.5) continue;
      std::vector<Vec3>& stroke = edges.emplace_back();
      const int steps = surface.face_count() > 100 ? 6 : 32;
      for (int k = 0; k <= steps; ++k)
        stroke.push_back(
            surface.PointAt(surface.SpotOn({face, edge}, 1.0 * k / steps)));
    }
  }
}

// Adds a point wherever a stroke crosses the centreplane, at which the body
// plan folds it.
std::vector<Vec3> WithCentreplane(const std::vector<Vec3>& stroke) {
  std::vector<Vec3> points;
  for (const Vec3& p : stroke) {
    if (!points.empty() && points.back().y * p.y < 0)
      points.push_back(Lerp(p, points.back(), p.y / (p.y - points.back().y)));
    points.push_back(p);
  }
  return points;
}

absl::Status AddLines(const Surface& surface, double tolerance,
                      size_t most_points, ShipLines& lines) {
  AddEdges(surface, lines.edges);
  ASSIGN_OR_RETURN(const measure::Slicer slicer,
                   measure::Slicer::Create(surface, most_points));
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 normal = std::array<Vec3, 3>{{{1}, {0, 1}, {0, 0, 1}}}[axis];
    for (const double place : lines.places[axis]) {
      ASSIGN_OR_RETURN(std::vector<curve::Knots> pieces,
                       slicer.Cut({normal, place}, tolerance));
      for (curve::Knots& piece : pieces) {
        if (piece.closed) piece.points.push_back(piece.points[0]);
        lines.cuts[axis].push_back(WithCentreplane(piece.points));
      }
    }
  }
  return absl::OkStatus();
}

// Draws the strokes, leaving out points within a pen's width of the last.
// `place(point, first)` takes a point to the page, given the first point of its
// stroke.
template <typename Place>
void DrawStrokes(const Strokes& strokes, std::string_view colour, double width,
                 const Place& place, SvgPage& page) {
  page.OpenDecoration(
      "lines", fmt::format(R"(fill="none" stroke="{}" stroke-width="{:.3g}")",
                           colour, width * page.pen()));
  for (const std::vector<Vec3>& stroke : strokes) {
    std::vector<Vec3> points;
    for (const Vec3& point : stroke) {
      const Vec3 next = place(point, stroke[0]);
      if (points.empty() || &point == &stroke.back() ||
          Distance(points.back(), next) > page.pen())
        points.push_back(next);
    }
    page.Path(page.Polyline(points), "");
  }
  page.Close();
}

}  // namespace

absl::StatusOr<Written> DrawLinesPlan(const document::Document& document,
                                      const SvgOptions& svg,
                                      const WriteOptions& options) {
  Written out;
  std::vector<const Surface*> surfaces;
  Box box;
  for (const document::Shape& shape : document.shapes) {
    if (const Surface* surface = document::AsSurface(shape.geometry)) {
      surfaces.push_back(surface);
      box.Add(document::BoundsOf(shape.geometry));
    } else {
      out.warnings.push_back(document::Describe(shape) +
                             " is no surface, so it is not in the lines plan");
    }
  }
  ShipLines lines = {ChoosePlaces(box, *svg.lines_plan), {}, {}};
  for (const Surface* surface : surfaces)
    RETURN_IF_ERROR(AddLines(
        *surface, options.tolerance.value_or(kLinesPlanTolerance * box.Size()),
        options.most_points, lines));
  const double scale =
      svg.page_scale ? *svg.page_scale * document::MillimetresPer(document.unit)
                     : 360 / box.Size();
  SvgPage page(scale * box.Size() / 750);
  const double text = page.text_size();
  const double half = std::max(box.max.y, -box.min.y);
  const Vec3 size = scale * box.Extent();
  double top = 0;
  // Draws the view along an axis, in which that axis's cuts show their shape.
  const auto draw = [&](int axis, std::string_view caption, double height,
                        const auto& flat) {
    page.OpenDecoration("caption", R"(fill="#66788a")");
    page.Text({3 * text, top + 2 * text}, "start", caption);
    page.Close();
    top += 3.5 * text;
    const auto place = [&](const Vec3& p, const Vec3& first) {
      return Vec3{3 * text, top} + flat(p, first);
    };
    for (int other = 0; other < 3 && axis != 0; ++other) {
      if (other != axis)
        DrawStrokes(lines.cuts[other], "#aab4be", 0.4, place, page);
    }
    DrawStrokes(lines.cuts[axis], kLineColours[axis], 0.8, place, page);
    if (axis != 0) DrawStrokes(lines.edges, "#17324d", 1, place, page);
    top += height;
  };
  draw(1, "profile: buttocks", size.z, [&](const Vec3& p, const Vec3&) {
    return scale * Vec3{p.x - box.min.x, box.max.z - p.z};
  });
  draw(2, "half-breadths: waterlines", size.y, [&](const Vec3& p, const Vec3&) {
    return scale * Vec3{p.x - box.min.x, box.max.y - p.y};
  });
  // The body plan is enlarged by a whole factor, up to 4, that keeps it about
  // as wide as the other views at most.
  const double zoom = std::clamp(
      std::floor(0.42 * box.Size() / std::max(half, box.Extent().z)), 1.0, 4.0);
  draw(0,
       fmt::format("body plan: stations, aft on the left, enlarged {:g}:1",
                   zoom),
       zoom * size.z, [&](const Vec3& p, const Vec3& first) {
         const double side = first.x < box.Centre().x ? -1 : 1;
         return zoom * scale *
                Vec3{half + side * std::abs(p.y), box.max.z - p.z};
       });
  const double width =
      6 * text + std::max({size.x, 2 * zoom * scale * half, 32 * text});
  DrawScaleBar({3 * text, top + 2.8 * text}, width / 4, scale, document.unit,
               page);
  out.bytes = page.Finish(width, top + 5 * text);
  return out;
}

}  // namespace batten::formats
