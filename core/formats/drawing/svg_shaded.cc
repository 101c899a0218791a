// This is the painter's algorithm. Each surface is meshed into small triangles,
// each of one flat colour. They are sorted by depth together with the lines,
// and drawn from the back, so that near ones cover far ones. Lines are brought
// forward a little, so that the surface they lie on does not hide them.
//
// In the camera's frame x is to the right, y is up and z is toward the eye.
#include <algorithm>
#include <map>
#include <utility>

#include "core/base/stop.h"
#include "core/formats/drawing/surface_colours.h"
#include "core/formats/drawing/svg_page.h"
#include "core/formats/drawing/svg_surface.h"
#include "core/math/tolerances.h"
#include "core/surface/curvature.h"
#include "core/surface/mesh.h"

namespace batten::formats {

using document::Shape;
using surface::Surface;

namespace {

// The tolerance for flattening curves, relative to the scene's size. The pen is
// 1/550 of the picture's width, so this is a small part of a line's width.
constexpr double kShadedCurveTolerance = 2e-4;

// The least width that is scaled to fill the page, relative to the scene's
// size. It keeps the scale finite when something thin is seen end on.
constexpr double kLeastPictureWidth = 1e-3;

// A triangle, or a short line, in the camera's frame.
struct Daub {
  std::vector<Vec3> points;
  double depth;          // Greater is nearer the eye, and is drawn later.
  double light = 1;      // From 0, unlit, to 1, facing the light.
  double value = 0;      // What the colour shows.
  size_t shape = 0;      // For its colour.
  const char* pen = "";  // A line's class.
};

std::string HexColour(const Vec3& colour) {
  const auto byte = [](double part) {
    return std::lround(std::clamp(part, 0.0, 255.0));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", byte(colour.x), byte(colour.y),
                     byte(colour.z));
}

// Returns an RGB colour: blue at -1, pale at 0 and red at 1.
Vec3 Diverging(double value) {
  return Lerp({238, 238, 232},
              value < 0 ? Vec3{38, 96, 184} : Vec3{200, 52, 40},
              std::sqrt(std::min(std::abs(value), 1.0)));
}

// Returns a direction to look from: the side that the surfaces face, and a
// little off square.
Vec3 DefaultEye(const document::Document& document) {
  Vec3 facing;
  double area = 0;
  for (const Shape& shape : document.shapes) {
    const Surface* surface = document::AsSurface(shape.geometry);
    for (int face = 0; surface != nullptr && face < surface->face_count();
         ++face) {
      const surface::SurfaceJet jet =
          surface->Evaluate(face, surface->footprint(face).Centre());
      facing += (surface->IsFlipped(face) ? -1 : 1) * Cross(jet.du, jet.dv);
      area += Norm(Cross(jet.du, jet.dv));
    }
  }
  // Surfaces that face no one way, as closed ones do, or that face up, are seen
  // from above and in front.
  if (Norm(facing) < 0.2 * area || facing.z > 0.7 * Norm(facing))
    return {0.55, -1, 0.75};
  return {0.6, facing.y > 0 ? 1.0 : -1.0,
          facing.z < -0.1 * Norm(facing) ? -0.4 : 0.35};
}

class Painter {
 public:
  Painter(const SvgOptions& svg, const WriteOptions& options, const Vec3& eye,
          double size)
      : svg_(svg),
        options_(options),
        size_(size),
        colours_(svg, size),
        toward_(Normalized(eye)) {
    // z is up in the picture. From straight above or below, x is to the right.
    right_ = Norm(Flat(toward_)) > kNegligibleAngle
                 ? Normalized(Cross({0, 0, 1}, toward_))
                 : Vec3{1};
    up_ = Cross(toward_, right_);
  }

  absl::Status Add(const Shape& shape, size_t index) {
    if (const Surface* surface = document::AsSurface(shape.geometry))
      return AddSurface(*surface, index);
    const curve::Curve* curve = document::AsCurve(shape.geometry);
    if (curve == nullptr) {
      for (const Vec3& point : document::KnotsOf(shape.geometry)->points)
        AddLine(point, point, "dot");
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const curve::Flattened flat,
                     curve::Flatten(*curve, kShadedCurveTolerance * size_,
                                    options_.most_points));
    for (size_t k = 1; k < flat.places.size(); ++k)
      AddLine(curve::PointAt(*curve, flat.places[k - 1].t()),
              curve::PointAt(*curve, flat.places[k].t()), "curve");
    return absl::OkStatus();
  }

  std::string Finish(document::Unit unit) {
    Box box;
    std::vector<double> values;
    for (const Daub& daub : daubs_) {
      box.Add(Box::Around(daub.points));
      if (daub.points.size() == 3) values.push_back(daub.value);
    }
    std::ranges::stable_sort(daubs_, {}, &Daub::depth);
    range_ = colours_.RangeOf(std::move(values));
    const double across =
        std::max({box.Extent().x, box.Extent().y, kLeastPictureWidth * size_});
    const double scale = svg_.page_scale
                             ? *svg_.page_scale * document::MillimetresPer(unit)
                             : 220 / across;
    SvgPage page(scale * across / 550);
    const double margin = 25 * page.pen();
    page.Add(fmt::format(
        "<style>.edge{{stroke:#17324d;stroke-opacity:.55;stroke-width:{0:.3g}}}"
        ".rim{{stroke:#17324d;stroke-width:{1:.3g}}}.curve{{stroke:#c2452d;"
        "stroke-width:{1:.3g}}}"
        ".dot{{stroke:#c2452d;stroke-width:{2:.3g}}}</style>\n",
        0.5 * page.pen(), page.pen(), 2.5 * page.pen()));
    page.OpenDecoration(
        "shaded", fmt::format(R"(stroke-width="{:.3g}")", 0.4 * page.pen()));
    for (Daub& daub : daubs_) {
      if (Stopped(4)) break;
      for (Vec3& p : daub.points)
        p = {margin + scale * (p.x - box.min.x),
             margin + scale * (box.max.y - p.y)};
      if (daub.points.size() == 2) {
        page.Path(page.Polyline(daub.points),
                  fmt::format(R"(class="{}")", daub.pen));
      } else {
        page.Path(
            page.Polyline(daub.points) + "Z",
            fmt::format(R"(fill="{0}" stroke="{0}")", HexColour(Fill(daub))));
      }
    }
    page.Close();
    double height = 2 * margin + scale * box.Extent().y;
    if (svg_.colouring != Colouring::kPlain) {
      DrawKey({margin, height}, unit, page);
      height += 5 * page.text_size();
    }
    return page.Finish(
        2 * margin + std::max(scale * box.Extent().x, 45 * page.text_size()),
        height);
  }

 private:
  // Returns a point or vector in the camera's frame.
  Vec3 Seen(const Vec3& p) const {
    return {math::Dot(p, right_), math::Dot(p, up_), math::Dot(p, toward_)};
  }

  void AddLine(const Vec3& a, const Vec3& b, const char* pen) {
    const double depth = std::max(Seen(a).z, Seen(b).z) + size_ / 60;
    daubs_.push_back(
        {.points = {Seen(a), Seen(b)}, .depth = depth, .pen = pen});
  }

  absl::Status AddSurface(const Surface& surface, size_t index) {
    const double longest =
        size_ / (svg_.colouring == Colouring::kPlain ? 40 : 100);
    ASSIGN_OR_RETURN(const surface::Mesh mesh,
                     surface::MeshSurface(
                         surface, {options_.tolerance.value_or(size_ / 2500),
                                   longest, options_.most_points}));
    // Maps the two vertices of a triangle's side to that triangle's face and
    // daub (-1 if hidden), until the triangle across the side is found. The
    // sides left at the end are the surface's rim.
    std::map<std::pair<int, int>, std::array<int, 2>> sides;
    for (const std::array<int, 3>& triangle : mesh.triangles) {
      RETURN_IF_ERROR(CheckStop(8));
      Daub daub = {.points = {}, .depth = 0, .shape = index};
      surface::SurfacePoint centre = {mesh.nodes[triangle[0]].spot.face};
      for (const int node : triangle) {
        daub.depth += daub.points.emplace_back(Seen(mesh.PointOf(node))).z / 3;
        centre.st += mesh.nodes[node].spot.st / 3;
      }
      Vec3 normal = Seen(surface::NormalAt(surface, centre));
      // The back of a closed part cannot be seen. The margin keeps triangles
      // near the outline, which may show although their centres face away.
      const bool hidden = normal.z < -0.3 && surface.IsPartClosed(centre.face);
      if (normal.z < 0) normal = -normal;
      daub.light =
          std::max(0.0, math::Dot(normal, Normalized({-0.4, 0.35, 0.85})));
      if (!hidden) daub.value = colours_.ValueAt(surface, centre);
      const int place = hidden ? -1 : static_cast<int>(daubs_.size());
      if (!hidden) daubs_.push_back(std::move(daub));
      for (int k = 0; k < 3; ++k) {
        const int a = mesh.nodes[triangle[k]].vertex;
        const int b = mesh.nodes[triangle[(k + 1) % 3]].vertex;
        const auto [side, is_new] = sides.try_emplace(
            std::minmax(a, b), std::array{centre.face, place});
        if (is_new) continue;
        // Edges of more faces than this would blot the picture out.
        if (side->second[0] != centre.face && surface.face_count() <= 5000)
          AddEdge(mesh, side->first, {place, side->second[1]}, "edge");
        sides.erase(side);
      }
    }
    for (const auto& [ends, side] : sides)
      AddEdge(mesh, ends, {side[1], side[1]}, "rim");
    return absl::OkStatus();
  }

  // Adds a line between two vertices, just in front of the daubs `between`
  // which it lies. It is left out if either of those is hidden.
  void AddEdge(const surface::Mesh& mesh, std::pair<int, int> ends,
               std::array<int, 2> between, const char* pen) {
    if (std::min(between[0], between[1]) < 0) return;
    const Vec3 a = Seen(mesh.vertices[ends.first]);
    const Vec3 b = Seen(mesh.vertices[ends.second]);
    daubs_.push_back(
        {.points = {a, b},
         .depth = std::max(daubs_[between[0]].depth, daubs_[between[1]].depth) +
                  Distance(a, b) / 2,
         .pen = pen});
  }

  Vec3 Fill(const Daub& daub) const {
    if (svg_.colouring != Colouring::kPlain)
      return (0.8 + 0.2 * daub.light) * Diverging(daub.value / range_);
    constexpr std::array<Vec3, 4> kTints = {
        {{190, 214, 238}, {242, 204, 176}, {188, 226, 200}, {218, 200, 236}}};
    return (0.55 + 0.5 * daub.light) * kTints[daub.shape % kTints.size()];
  }

  void DrawKey(const Vec3& at, document::Unit unit, SvgPage& page) const {
    const double text = page.text_size();
    page.OpenDecoration("key", R"(fill="#17324d")");
    for (int k = -10; k <= 10; ++k) {
      page.Add(fmt::format(R"(<g fill="{}">)", HexColour(Diverging(k / 10.0))));
      page.Square(at + Vec3{(k + 12) * text}, 0.52 * text);
      page.Close();
    }
    for (int k = -1; k <= 1; ++k)
      page.Text(at + Vec3{(12 + 10 * k) * text, 1.6 * text}, "middle",
                fmt::format("{:g}", k * range_));
    page.Text(at + Vec3{24 * text}, "start", colours_.Caption(unit));
    page.Close();
  }

  const SvgOptions& svg_;
  const WriteOptions& options_;
  double size_;
  SurfaceColours colours_;
  Vec3 toward_;
  Vec3 right_;
  Vec3 up_;
  std::vector<Daub> daubs_;
  double range_ = 1;  // The value that gets the strongest colour.
};

}  // namespace

absl::StatusOr<Written> DrawShaded(const document::Document& document,
                                   const SvgOptions& svg,
                                   const WriteOptions& options) {
  Box box;
  for (const Shape& shape : document.shapes)
    box.Add(document::BoundsOf(shape.geometry));
  Painter painter(svg, options,
                  svg.look_from ? *svg.look_from : DefaultEye(document),
                  box.Size());
  for (size_t i = 0; i < document.shapes.size(); ++i)
    RETURN_IF_ERROR(Within(document::Describe(document.shapes[i]),
                           painter.Add(document.shapes[i], i)));
  return Written{painter.Finish(document.unit)};
}

}  // namespace batten::formats
