// Every verb refuses a result that is spoiled on its way to the verifier.
#include "core/check/verifier.h"

#include "batten/v1/combine.pb.h"
#include "batten/v1/cut.pb.h"
#include "batten/v1/edit.pb.h"
#include "batten/v1/files.pb.h"
#include "batten/v1/fit.pb.h"
#include "batten/v1/grade.pb.h"
#include "batten/v1/layout.pb.h"
#include "batten/v1/offset.pb.h"
#include "core/check/polygon.h"
#include "core/edit/transform.h"
#include "tests/server/verbs/requests.h"

namespace batten::verbs {
namespace {

using document::Geometry;

void Enlarge(Geometry& result, double factor) {
  Warnings ignored;
  result = Must(edit::Transform(result, Affine::Scale({factor, factor, factor}),
                                ignored));
}

// Expects the call to succeed, and to fail once its results are `factor` too
// large.
template <typename Handler>
void ExpectRefusal(Handler handler, const std::string& request,
                   double factor = 1.02) {
  SCOPED_TRACE(
      request.substr(request.size() - std::min<size_t>(request.size(), 90)));
  ASSERT_EQ(Call(handler, request).status(), absl::OkStatus());
  const check::Spoiler spoiler(
      [&](Geometry& result) { Enlarge(result, factor); });
  const std::string reason = ReasonOf(Call(handler, request).status());
  EXPECT_TRUE(reason == kSelfCheckFailed.name ||
              reason == kToleranceNotMet.name)
      << reason;
}

std::string Ring(double z = 0, double radius = 50) {
  std::string numbers;
  for (int i = 0; i < 12; ++i)
    numbers += fmt::format("{}{},{},{}", i > 0 ? "," : "",
                           radius * std::cos(i * kPi / 6),
                           0.6 * radius * std::sin(i * kPi / 6), z);
  return fmt::format(
      "shapes {{ name: 'z{}' knots {{ dimension: 3 closed: true coordinates: "
      "[{}] }} }}",
      z, numbers);
}

std::string Points(int count, Vec3 (*point)(int)) {
  std::string numbers;
  for (int i = 0; i < count; ++i)
    numbers += fmt::format("{}{},{},{}", i > 0 ? "," : "", point(i).x,
                           point(i).y, point(i).z);
  return WithShape("name: 'p' knots { dimension: 3 coordinates: [" + numbers +
                   "] }");
}

Vec3 OnHill(int i) {
  const int row = i / 8;
  return {10.0 * row, 10.0 * (i % 8),
          40 + 3 * std::sin(row / 3.0) + 0.5 * (i % 8)};
}

Vec3 OnBall(int i) {
  const double z = (i + 0.5) / 50 - 1;
  return 30 * Vec3{std::sqrt(1 - z * z) * std::cos(2.4 * i),
                   std::sqrt(1 - z * z) * std::sin(2.4 * i), z};
}

std::string Oval() { return "document { " + Ring() + " } "; }
std::string FairOval() { return DocumentOf(Call(HandleFit, Oval())); }
std::string Hill() {
  return DocumentOf(
      Call(HandleFit,
           Points(64, OnHill) + "patches { grid { rows: 8 columns: 8 } }"));
}

TEST(Verifier, RefusesASpoiledFitOfEveryMethod) {
  for (const char* method :
       {"fair {}", "bspline {}", "bspline {} tolerance: 0.1",
        "bspline { smoothing: 1 }", "aesthetic {}", "profile {}",
        "arc_spline {}", "biarcs {}", "arcs {} tolerance: 0.1",
        "arcs { smooth: true } tolerance: 0.1",
        "approximate: true tolerance: 0.1",
        "bspline {} fairest: true tolerance: 0.1",
        "aesthetic {} continuity: SMOOTHNESS_G2",
        "aesthetic {} approximate: true tolerance: 0.1"})
    ExpectRefusal(HandleFit, Oval() + method);
  for (const char* method :
       {"bspline {}", "bspline {} tolerance: 0.1", "arcs {} tolerance: 0.1",
        "approximate: true tolerance: 0.1",
        "aesthetic {} approximate: true tolerance: 0.1"})
    ExpectRefusal(HandleFit, FairOval() + method);
  ExpectRefusal(HandleFit, Oval() + "bspline { guides: true }", 3);
  ExpectRefusal(HandleFit, Oval() + "aesthetic { guides: true nearest: true }",
                3);
  ExpectRefusal(HandleFit,
                Points(64, OnHill) + "patches { grid { rows: 8 columns: 8 } }");
  ExpectRefusal(HandleFit, Points(64, OnHill) + "lattice {} tolerance: 0.2");
  ExpectRefusal(HandleFit, Points(100, OnBall) + "sphere {} tolerance: 1", 1.1);
  ExpectRefusal(HandleFit, Points(10, OnBall) + "triangles {}", 3);
  ExpectRefusal(HandleFit,
                DocumentOf(Call(HandleFit, Points(100, OnBall) + "sphere {}")) +
                    "patches {}");
  ExpectRefusal(HandleFit, "document { " + Ring() + Ring(80, 30) +
                               " } patches { loft {} }");
  std::string sides;
  for (const char* ends : {"1,1, 9,1", "9,1, 9,9", "9,9, 1,9", "1,9, 1,1"})
    sides += fmt::format(
        "shapes {{ name: '{0}' knots {{ coordinates: [{0}] }} }}", ends);
  ExpectRefusal(HandleFit, "document { " + sides + " } patches { coons {} }");
}

TEST(Verifier, RefusesASpoiledOffsetGradeOrFile) {
  ExpectRefusal(HandleOffset, FairOval() + "distance: 3");
  ExpectRefusal(HandleOffset, FairOval() + "fillet: 3");
  const char* steps =
      "base: '1' sizes: '2' steps { length_step: 5 width_step: 2 }";
  ExpectRefusal(HandleGrade, Oval() + steps);
  ExpectRefusal(HandleGrade, Hill() + steps);
  const std::string spirals =
      DocumentOf(Call(HandleFit, Oval() + "aesthetic {}"));
  for (const char* format : {"GCODE", "CSV", "SVG", "DXF", "STEP"})
    ExpectRefusal(HandleExport, spirals + "format: FORMAT_" + format);
  for (const char* format : {"OBJ", "STL", "GLB"})
    ExpectRefusal(HandleExport, Hill() + "format: FORMAT_" + format);
}

TEST(Verifier, RefusesASpoiledScanLastOrSolid) {
  const std::string octahedron = WithShape(
      "name: 'm' mesh { coordinates: [0,0,9, 0,0,-9, 40,0,0, 0,20,0, -40,0,0, "
      "0,-20,0] "
      "triangles: [0,2,3, 0,3,4, 0,4,5, 0,5,2, 1,3,2, 1,4,3, 1,5,4, 1,2,5] }");
  ExpectRefusal(HandleFit, octahedron + "subdivision {} tolerance: 0.3");
  ExpectRefusal(HandleFit, octahedron + "subdivision { guides: true }", 9);
  const std::string last =
      DocumentOf(Call(HandleFit, octahedron + "subdivision { guides: true }"));
  ExpectRefusal(
      HandleGrade,
      last + "base: '1' sizes: '2' steps { length_step: 5 girth_step: 2 }");
  ExpectRefusal(HandleExport, last + "format: FORMAT_STEP");
  ExpectRefusal(HandleOffset, Hill() + "thickness: 2");
}

Vec3 OnHull(int i) {
  const int station = i / 4;
  return {10.0 * station,
          (4 - 0.2 * (station - 2) * (station - 2)) * std::sqrt(i % 4 / 3.0),
          1.0 * (i % 4)};
}

TEST(Verifier, RefusesASpoiledHullCapFillOrBridge) {
  ExpectRefusal(HandleFit, Points(20, OnHull) + "hull {}");
  ExpectRefusal(HandleFit, "document { " + Ring() + Ring(80, 30) +
                               " } patches { loft {} caps: true }");
  std::string sides;
  for (const char* ends : {"1,1, 9,1", "9,1, 9,9", "9,9, 1,1"})
    sides += fmt::format(
        "shapes {{ name: '{0}' knots {{ coordinates: [{0}] }} }}", ends);
  ExpectRefusal(HandleFit, "document { " + sides + " } patches { fill {} }");
  std::string plates;
  for (const char* corners :
       {"0,0,0, 0,9,0, 9,0,0, 9,9,0", "12,0,3, 12,9,3, 12,0,9, 12,9,9"})
    plates += fmt::format(
        "shapes {{ name: '{0}' nurbs_surface {{ sheets {{ degree_u: 1 "
        "degree_v: 1 knots_u: [0,0,1,1] knots_v: [0,0,1,1] coordinates: [{0}] "
        "}} }} }}",
        corners);
  ExpectRefusal(HandleJoin, "document { " + plates + " } bridge: true");
  ExpectRefusal(HandleExport,
                DocumentOf(Call(HandleFit, Oval() + "aesthetic {}")) +
                    "format: FORMAT_IGES");
}

TEST(Verifier, RefusesASpoiledRegionOrToolpath) {
  const std::string disc =
      "shapes { profile { closed: true coordinates: [30,0, 70,0] bulges: "
      "[1,1] } }";
  ExpectRefusal(HandleCombine, FairOval() + "other {" + disc + "}");
  ExpectRefusal(HandleCombine, "document {" + disc + "} other {" + disc + "}");
  for (const char* machine : {"mill {} gcode { depth: 1 }", "laser {}",
                              "plasma {}", "laser {} engrave: 'z0'"})
    ExpectRefusal(HandleCut, FairOval() + "kerf: 1 " + machine);
}

TEST(Verifier, RefusesASpoiledAllowanceMarkerOrPlot) {
  const std::string piece = WithShape(
      "name: 'P' piece: 'P' role: ROLE_OUTLINE profile { closed: true "
      "coordinates: [0,0, 200,0, 200,300, 0,300] }");
  ExpectRefusal(HandleOffset, piece + "distance: 10");
  ExpectRefusal(HandleLayout, piece + "width: 300 quantities { as_drawn: 2 }");
  ExpectRefusal(HandleLayout, piece + "width: 400 quantities { as_drawn: 2 }");
  for (const char* format : {"HPGL", "PDF"})
    ExpectRefusal(HandleExport, FairOval() + "format: FORMAT_" + format);
}

TEST(Verifier, RefusesASpoiledWeld) {
  std::string program = "G21\\nG0 X10 Y0 Z0\\nG1 F100\\n";
  for (int i = 1; i < 20; ++i)
    program += fmt::format("X{:.3f} Y{:.3f}\\n", 10 * std::cos(i / 10.0),
                           10 * std::sin(i / 10.0));
  ExpectRefusal(HandleFit,
                DocumentOf(Call(HandleImport, "content: '" + program + "'")) +
                    "arcs {} tolerance: 0.05");
}

// These results pass through every point, so a measure one way finds nothing
// wrong.
TEST(Verifier, MeasuresFromTheResultBackToThePoints) {
  const curve::Knots line = {.points = {{0, 0}, {10, 0}, {20, 0}, {30, 0}}};
  curve::Knots detour = line;
  detour.points.insert(detour.points.begin() + 2, {15, 40});
  using enum check::AlongPoints::Manner;
  EXPECT_TRUE(Fails(check::Verify(Must(check::PolygonThrough(detour)),
                                  check::AlongPoints{line, kNear, {0.1}}),
                    kSelfCheckFailed, "between knots 1 and 2"));
  const check::Verified asked = Must(check::Verify(
      Must(check::PolygonThrough(detour)), check::AlongPoints{line, kThrough}));
  EXPECT_NEAR(asked.measures().reverse->distance, 40 - 0.55 * 10, 1e-9);
  EXPECT_EQ(asked.measures().flaws.size(), 1);
  detour = line;
  detour.closed = true;
  EXPECT_TRUE(Fails(check::Verify(Must(check::PolygonThrough(detour)),
                                  check::AlongPoints{line}),
                    kSelfCheckFailed, "closed"));
}

TEST(Verifier, RefusesAnOffsetOnTheWrongSide) {
  const std::string circle = WithShape(
      "name: 'c' profile { closed: true coordinates: [10,0, -10,0] bulges: "
      "[1,1] }");
  // The circle of radius 9 is as far from the source as that of radius 11.
  const check::Spoiler spoiler(
      [](Geometry& result) { Enlarge(result, 9.0 / 11); });
  EXPECT_TRUE(Fails(Call(HandleOffset, circle + "distance: 1"),
                    kSelfCheckFailed, "wrong side"));
}

TEST(BadShapes, AreAllListedOrLeftOut) {
  const auto dot = [](const char* name) {
    return fmt::format(
        "shapes {{ name: '{}' knots {{ coordinates: [0,0, 1,0, 0,0] }} }}",
        name);
  };
  const std::string request = "document { " + dot("first") + Ring() +
                              dot("last") + " } closure: CLOSURE_OPEN ";
  EXPECT_TRUE(Fails(Call(HandleFit, request), kDoublesBack,
                    "2 shapes failed: shape \"first\""));
  EXPECT_TRUE(Fails(Call(HandleFit, request), kDoublesBack, "shape \"last\""));
  const v1::FitResponse rest =
      Must(Call(HandleFit, request + "keep_going: true"));
  ASSERT_EQ(rest.document().shapes_size(), 1);
  EXPECT_EQ(rest.document().shapes(0).name(), "z0");
  ASSERT_EQ(rest.errors_size(), 2);
  EXPECT_EQ(rest.errors(1).shape(), "last");
  EXPECT_EQ(rest.errors(1).error().details(0).value().reason(),
            kDoublesBack.name);
}

}  // namespace
}  // namespace batten::verbs
