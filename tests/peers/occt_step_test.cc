#include <BRepAdaptor_Curve.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom_Surface.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <fstream>
#include <sstream>

#include "core/fit/hull_fit.h"
#include "core/formats/cad/step_writer.h"
#include "core/formats/table/offsets_reader.h"
#include "core/measure/projection.h"
#include "core/measure/surface_extent.h"
#include "core/measure/volume.h"
#include "core/patch/offsets_fit.h"
#include "core/patch/patch_drag.h"
#include "core/patch/patch_join.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/surfaces.h"

namespace batten {

using document::Geometry;
using document::Unit;

namespace {

// In millimetres.
TopoDS_Shape ThroughStep(const Geometry& geometry, Unit unit) {
  std::istringstream file(
      Must(formats::WriteStep(
               {unit, {{.name = "it's Ω", .geometry = geometry}}}, {}))
          .bytes);
  STEPControl_Reader reader;
  EXPECT_EQ(reader.ReadStream("test", file), IFSelect_RetDone);
  EXPECT_EQ(reader.TransferRoots(), 1);
  EXPECT_TRUE(BRepCheck_Analyzer(reader.OneShape()).IsValid());
  return reader.OneShape();
}

TopTools_IndexedMapOfShape PartsOf(const TopoDS_Shape& shape,
                                   TopAbs_ShapeEnum type) {
  TopTools_IndexedMapOfShape parts;
  TopExp::MapShapes(shape, type, parts);
  return parts;
}

void ExpectSameInOcct(const Geometry& geometry, Unit unit) {
  const auto& surface =
      dynamic_cast<const surface::NetSurface&>(*document::AsSurface(geometry));
  const TopoDS_Shape shape = ThroughStep(geometry, unit);
  const double scale = document::MillimetresPer(unit);
  const TopTools_IndexedMapOfShape faces = PartsOf(shape, TopAbs_FACE);
  const bool has_sheets = std::holds_alternative<patch::PatchSurface>(geometry);
  ASSERT_EQ(faces.Extent(),
            has_sheets ? surface.sheet_count() : surface.face_count());
  EXPECT_EQ(PartsOf(shape, TopAbs_SHELL).Extent(), 1);
  std::vector<Vec3> ours;
  for (const surface::Face& face : surface.faces())
    ours.push_back(SlowPoint(
        surface, face.sheet,
        has_sheets ? Vec3{0.3, 0.6}
                   : face.ToSheet({0.3, face.net.triangle ? 0.42 : 0.6})));
  double worst = 0;
  for (int k = 1; k <= faces.Extent(); ++k) {
    const gp_Pnt p =
        BRep_Tool::Surface(TopoDS::Face(faces(k)))->Value(0.3, 0.6);
    double least = kInfinity;
    for (const Vec3& own : ours)
      least = MinOrNan(least, Distance(own, Vec3{p.X(), p.Y(), p.Z()} / scale));
    worst = MaxOrNan(worst, least);
  }
  testing::Test::RecordProperty("worst", testing::PrintToString(worst));
  EXPECT_LT(worst, 1e-9);
  GProp_GProps measures;
  BRepGProp::SurfaceProperties(shape, measures, 1e-9);
  EXPECT_NEAR(measures.Mass() / (scale * scale) / measure::Area(surface), 1,
              1e-6);
  if (!surface.closed()) return;
  EXPECT_EQ(PartsOf(shape, TopAbs_SOLID).Extent(), 1);
  GProp_GProps solid;
  BRepGProp::VolumeProperties(shape, solid, 1e-9);
  EXPECT_NEAR(
      solid.Mass() / std::pow(scale, 3) / measure::Enclosed(surface, {}).volume,
      1, 1e-6);
}

TEST(OcctStep, ReadsAHullInEveryUnit) {
  for (const Unit unit : {Unit::kMillimetre, Unit::kCentimetre, Unit::kMetre,
                          Unit::kInch, Unit::kFoot})
    ExpectSameInOcct(GridOf(Wigley, 6, 4), unit);
}

TEST(OcctStep, ReadsTJunctionsAndJoinsAsOneShell) {
  std::mt19937 random(1);
  const patch::PatchSurface second = Must(patch::Transformed(
      Wavy(random), Affine::Move({2.1}) * Affine::Scale({-1, 1, 1})));
  const patch::PatchSurface both =
      Must(patch::JoinSheets(Wavy(random), &second, {})).whole;
  const surface::Pull pull =
      Must(patch::StartPull(both, {.spot = {0, {0.9, 0.4}}, .reach = 0.2}));
  ExpectSameInOcct(Must(patch::Pulled(both, pull, {0, 0, 0.1})), Unit::kMetre);
}

TEST(OcctStep, ReadsClosedSurfacesAsSolids) {
  ExpectSameInOcct(Ball(20), Unit::kMillimetre);
  ExpectSameInOcct(Torus(3, 1), Unit::kInch);
}

TEST(OcctStep, ReadsTrianglesAsCollapsedRectangles) {
  for (const lattice::SphereLattice& sphere :
       {lattice::SphereLattice{},
        {lattice::Polyhedron::kTetrahedron},
        {lattice::Polyhedron::kOctahedron, true}})
    ExpectSameInOcct(Must(lattice::Lattice::Create(
                         sphere, lattice::ControlDirections(sphere))),
                     Unit::kMetre);
  std::mt19937 random(2);
  std::vector<Vec3> points;
  for (int k = 0; k < 16; ++k)
    points.push_back({k % 4 * 1.0, std::floor(k / 4.0), Uniform(random)});
  ExpectSameInOcct(Must(lattice::Lattice::Create(
                       lattice::PlaneLattice{.cells = {3, 3}}, points)),
                   Unit::kMillimetre);
}

TEST(OcctStep, ReadsTheGunnerus) {
  const char* folder = std::getenv("BATTEN_TEST_DATA");
  std::ifstream file(std::string(folder != nullptr ? folder : "") +
                     "/hulls/gunnerus-offsets.csv");
  if (!file) GTEST_SKIP() << "BATTEN_TEST_DATA is absent";
  Warnings warnings;
  const document::Document table = Must(formats::ReadOffsets(
      std::string(std::istreambuf_iterator<char>(file), {}), {}, warnings));
  const curve::Knots& offsets = *document::KnotsOf(table.shapes[0].geometry);
  ExpectSameInOcct(
      Must(patch::FitOffsets(offsets.points,
                             patch::Interpolation::kShapePreserving, warnings)),
      Unit::kMetre);
  const check::Verified hull =
      Must(fit::HullFrom(offsets, {}, {.tolerance = 0.02}, warnings));
  EXPECT_TRUE(document::AsSurface(hull.geometry())->closed());
  EXPECT_LE(document::AsSurface(hull.geometry())->sheet_count(), 16);
  ExpectSameInOcct(hull.geometry(), Unit::kMetre);
}

TEST(OcctStep, ReadsCurvesExactly) {
  const std::vector<Vec3> points = {{0, 0}, {4, 0}, {5, 3}, {0, 2}};
  const std::vector<Geometry> curves = {
      Must(profile::Profile::Create({2, true, points}, {0.3, 0, -0.5, 1})),
      Must(curve::BSpline::Create(
          {2, curve::KnotVector::FromBreaks(3, {0, 1, 3, 4, 6}, true),
           points}))};
  for (const Geometry& geometry : curves) {
    const TopTools_IndexedMapOfShape edges =
        PartsOf(ThroughStep(geometry, Unit::kCentimetre), TopAbs_EDGE);
    ASSERT_GE(edges.Extent(), 1);
    const BRepAdaptor_Curve curve(TopoDS::Edge(edges(1)));
    const measure::CurveProjector projector(*document::AsCurve(geometry));
    for (int k = 0; k <= 50; ++k) {
      const gp_Pnt p = curve.Value(
          std::lerp(curve.FirstParameter(), curve.LastParameter(), k / 50.0));
      EXPECT_LT(projector.Nearest(Vec3{p.X(), p.Y(), p.Z()} / 10).distance,
                1e-9);
    }
  }
}

TEST(OcctStep, ReadsASubdivisionSurfaceAsOneValidSolid) {
  subdivision::Cage cage = Bipyramid(7);
  for (const bool creased : {false, true}) {
    if (creased) cage.creases = {{2, 3}, {3, 4}, {0, 3}, {4, 5}};
    const auto surface = Must(subdivision::SubdivisionSurface::Create(cage));
    const TopoDS_Shape shape = ThroughStep(surface, Unit::kMillimetre);
    EXPECT_EQ(PartsOf(shape, TopAbs_SOLID).Extent(), 1);
    GProp_GProps solid;
    BRepGProp::VolumeProperties(shape, solid);
    EXPECT_NEAR(solid.Mass() / measure::Enclosed(surface, {}).volume, 1, 1e-5);
  }
}

}  // namespace
}  // namespace batten
