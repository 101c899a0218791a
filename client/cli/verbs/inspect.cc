#include <algorithm>

#include "batten/v1/inspect.pb.h"
#include "client/cli/describe.h"
#include "client/cli/verbs/verbs.h"
#include "server/wire/json.h"

namespace batten::cli {
namespace {

std::string Line(std::string_view name, const std::string& value) {
  return fmt::format("  {:<16} {}\n", name, value);
}

// Describes a list: how many items it has, and where the first few are.
template <typename Items, typename Where>
std::string CountAndPlaces(const Items& items, const Where& where) {
  constexpr int kShown = 6;
  std::string text = std::to_string(items.size());
  for (int i = 0; i < std::min(items.size(), kShown); ++i)
    text += (i == 0 ? ", at t = " : ", ") + where(items[i]);
  return items.size() > kShown ? text + ", ..." : text;
}

std::string DescribeCurve(const v1::CurveMeasures& curve,
                          std::string_view unit) {
  const auto parameter = [](const v1::Location& location) {
    return fmt::format("{:.6g}", location.parameters(0));
  };
  std::string text =
      Line("length", fmt::format("{:.9g} {}", curve.length(), unit));
  if (curve.has_area()) {
    const char* sense =
        curve.clockwise() ? ", clockwise" : ", counter-clockwise";
    text += Line("area", fmt::format("{:.9g} {}^2{}", curve.area(), unit,
                                     curve.has_clockwise() ? sense : ""));
  }
  text +=
      Line("smallest radius",
           !curve.has_smallest_radius()
               ? "none: straight"
               : fmt::format("{:.6g} {}, at t = {} {}", curve.smallest_radius(),
                             unit, parameter(curve.tightest()),
                             DescribePoint(curve.tightest().point())));
  text += Line("inflections", CountAndPlaces(curve.inflections(), parameter));
  text += Line("curvature extrema",
               CountAndPlaces(curve.curvature_extrema(), parameter));
  text +=
      Line("self-crossings",
           CountAndPlaces(curve.crossings(), [](const v1::Crossing& crossing) {
             return fmt::format(
                 "{:.6g} and {:.6g} {}", crossing.first_parameter(),
                 crossing.second_parameter(), DescribePoint(crossing.point()));
           }));
  text += Line("bending energy",
               fmt::format("{:.6g} /{}", curve.bending_energy(), unit));
  if (const v1::LogCurvatureGraph& graph = curve.log_curvature_graph();
      graph.has_alpha()) {
    text += Line(
        "aesthetic alpha",
        fmt::format("{:.4f}, scatter {:.4f}", graph.alpha(), graph.scatter()));
  }
  const v1::Continuity& continuity = curve.continuity();
  text += Line("corners", CountAndPlaces(continuity.corners(), parameter));
  return text +
         Line("continuity",
              fmt::format(
                  "{}; jumps: tangent {:.2g} rad, curvature {:.2g} relative",
                  DescribeSmoothness(continuity.between_corners(),
                                     continuity.corners_size(),
                                     curve.spans() - 1),
                  continuity.tangent_jump(),
                  continuity.relative_curvature_jump()));
}

std::string DescribeSurface(const v1::Inspection& shape,
                            std::string_view unit) {
  const v1::SurfaceMeasures& surface = shape.surface();
  const v1::Seams& seams = surface.seams();
  const auto at = [](const v1::Location& place) {
    return place.point().empty() ? "" : ", at " + DescribePoint(place.point());
  };
  std::string text =
      Line("faces", fmt::format("{} on {}", surface.faces(),
                                Count(surface.sheets(), "sheet"))) +
      Line("area", fmt::format("{:.9g} {}^2", surface.area(), unit)) +
      Line("seams", fmt::format("{} smooth, {} creased", seams.smooth(),
                                seams.creases())) +
      Line("worst gap",
           fmt::format("{:.2g} {}{}", seams.gap(), unit, at(seams.widest()))) +
      Line("worst kink",
           fmt::format("{:.2g} rad{}", seams.kink(), at(seams.sharpest())));
  if (surface.has_genus())
    text += Line("parts", fmt::to_string(surface.parts())) +
            Line("rims", fmt::to_string(surface.boundaries())) +
            Line("genus", fmt::to_string(surface.genus()));
  if (seams.creases() > 0)
    text += Line("sharpest crease",
                 fmt::format("{:.4g} rad", seams.crease_angle()));
  if (surface.has_volume()) {
    const bool half =
        !shape.closed() &&
        shape.bounds().min(1) * shape.bounds().max(1) >
            -0.1 * std::pow(shape.bounds().max(1) - shape.bounds().min(1), 2);
    text += Line(
        "volume",
        fmt::format("{:.9g} {}^3{}", surface.volume(), unit,
                    half ? fmt::format(" out from y = 0; {:.9g} for both sides",
                                       2 * surface.volume())
                         : ""));
  }
  if (!surface.centroid().empty())
    text += Line("centroid", DescribePoint(surface.centroid()));
  return text;
}

std::string DescribeMesh(const v1::MeshMeasures& mesh, std::string_view unit) {
  std::string text =
      Line("triangles", fmt::format("{}, on {} vertices", mesh.triangles(),
                                    mesh.vertices())) +
      Line("parts", std::to_string(mesh.parts())) +
      Line("rims", std::to_string(mesh.boundaries()));
  if (mesh.has_genus()) text += Line("genus", std::to_string(mesh.genus()));
  if (mesh.branching_edges() + mesh.pinched_vertices() > 0)
    text += Line("not a manifold",
                 fmt::format("{}; pinched vertices: {}",
                             Count(mesh.branching_edges(), "branching edge"),
                             mesh.pinched_vertices()));
  text += Line("area", fmt::format("{:.9g} {}^2", mesh.area(), unit));
  if (mesh.has_volume())
    text += Line("volume", fmt::format("{:.9g} {}^3", mesh.volume(), unit));
  if (!mesh.centroid().empty())
    text += Line("centroid", DescribePoint(mesh.centroid()));
  return text;
}

std::string DescribeFloating(const v1::Hydrostatics& hull,
                             std::string_view unit) {
  const auto figure = [&](std::string_view name, double value,
                          const std::string& rest = "") {
    return Line(name, fmt::format("{:.5g} {}{}", value, unit, rest));
  };
  std::string text = fmt::format(
      "  afloat {}{}\n",
      hull.has_waterline()
          ? fmt::format("at z = {:.6g}", hull.waterline())
          : fmt::format("at {:g} degrees of heel", hull.heel_degrees()),
      hull.mirrored() ? ", with its other side:" : ":");
  text += figure("displacement", hull.volume(),
                 "^3, at " + DescribePoint(hull.centre_of_buoyancy())) +
          figure("wetted area", hull.wetted_area(), "^2") +
          figure("draught", hull.draught());
  if (hull.has_transverse_bm())
    text +=
        figure("waterplane", hull.waterplane_area(),
               fmt::format("^2, {:.5g} by {:.5g}, at {}",
                           hull.waterline_length(), hull.waterline_beam(),
                           DescribePoint(hull.centre_of_flotation()))) +
        figure("BM", hull.transverse_bm(),
               fmt::format(" across, {:.5g} along", hull.longitudinal_bm())) +
        Line("coefficients",
             fmt::format("block {:.4f}, prismatic {:.4f}, midship {:.4f}, "
                         "waterplane {:.4f}",
                         hull.block_coefficient(), hull.prismatic_coefficient(),
                         hull.midship_coefficient(),
                         hull.waterplane_coefficient()));
  if (hull.has_righting_arm())
    text += figure(
        "righting arm", hull.righting_arm(),
        fmt::format(", with gravity at z = {:.6g}", hull.gravity_height()));
  if (hull.has_righting_arm_at_upright_volume())
    text += figure("", hull.righting_arm_at_upright_volume(),
                   " if it keeps its upright volume");
  return text;
}

std::string AsText(const v1::InspectResponse& response) {
  const std::string_view unit = UnitSymbol(response.unit());
  std::string text;
  for (const v1::Inspection& shape : response.inspections()) {
    std::string type = shape.type();
    std::ranges::replace(type, '_', ' ');
    text += fmt::format("{}: {}, {}D, {}", Quote(shape.shape()), type,
                        shape.dimension(), shape.closed() ? "closed" : "open");
    if (shape.degree() > 0) text += fmt::format(", degree {}", shape.degree());
    if (shape.control_points() > 0)
      text += ", " + Count(shape.control_points(), "control point");
    if (shape.knots() > 0) text += ", " + Count(shape.knots(), "knot");
    text += shape.has_curve()
                ? ", " + Count(shape.curve().spans(), "span") + "\n"
                : "\n";
    if (shape.has_bounds())
      text +=
          Line("bounds",
               fmt::format("{} to {} {}", DescribePoint(shape.bounds().min()),
                           DescribePoint(shape.bounds().max()), unit));
    if (shape.has_curve()) text += DescribeCurve(shape.curve(), unit);
    if (shape.has_surface()) text += DescribeSurface(shape, unit);
    if (shape.has_mesh()) text += DescribeMesh(shape.mesh(), unit);
    if (shape.has_hydrostatics())
      text += DescribeFloating(shape.hydrostatics(), unit);
  }
  return text;
}

absl::Status RunInspect(Session& session, v1::InspectRequest& request) {
  if (request.has_waterline() || request.has_heel_degrees() ||
      request.has_volume())
    session.import_request().set_faces(true);
  RETURN_IF_ERROR(session.Load(request));
  ASSIGN_OR_RETURN(const v1::InspectResponse response,
                   session.Call<v1::InspectResponse>(request));
  std::vector<std::string> contents;
  for (const Destination& destination : session.destinations()) {
    ASSIGN_OR_RETURN(
        contents.emplace_back(),
        destination.format == "json"
            ? wire::WriteJson(response, wire::JsonStyle::kWithZeros)
            : AsText(response));
  }
  RETURN_IF_ERROR(session.WriteAll(contents));
  session.Summarize("inspected " + Count(response.inspections_size(), "shape"));
  return absl::OkStatus();
}

}  // namespace

void AddInspect(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "inspect", "Measure shapes: length, area, radius, continuity and more",
      "  batten inspect insole.json\n"
      "  batten fit wing.dat | batten inspect - --format json\n"
      "  batten inspect hull.json --waterline 2.5");
  const auto request = std::make_shared<v1::InspectRequest>();
  verb.Number("--waterline", "Z",
              "Give a hull's hydrostatics with the water at this height",
              [=](double z) { request->set_waterline(z); });
  verb.Number("--volume", "V", "Give them where the hull displaces this volume",
              [=](double volume) { request->set_volume(volume); });
  verb.Number("--heel", "DEGREES",
              "Heel the hull, and give its righting arm. It keeps its volume, "
              "unless --waterline is given",
              [=](double degrees) { request->set_heel_degrees(degrees); });
  verb.Number("--gravity-height", "Z",
              "The centre of gravity, for the righting arm (default the keel)",
              [=](double z) { request->set_gravity_height(z); });
  session.AddInputFlags(verb);
  session.AddOutputFlags(verb, {"text", "json"});
  session.OnRun(verb,
                [&session, request] { return RunInspect(session, *request); });
}

}  // namespace batten::cli
