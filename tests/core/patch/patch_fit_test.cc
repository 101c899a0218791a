#include "core/curve/bspline_edit.h"
#include "core/curve/fair_fit.h"
#include "core/edit/transform.h"
#include "core/fit/coons.h"
#include "core/fit/loft.h"
#include "core/fit/surface_curves.h"
#include "core/grade/body.h"
#include "core/measure/arc_length.h"
#include "core/measure/surface_extent.h"
#include "core/measure/surface_projection.h"
#include "core/measure/volume.h"
#include "core/patch/grid_fit.h"
#include "core/patch/offsets_fit.h"
#include "core/patch/patch_drag.h"
#include "core/surface/curvature.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/surfaces.h"

namespace batten::patch {

using curve::BSpline;
using profile::Profile;

namespace {

BSpline BezierCurve(const std::vector<Vec3>& points) {
  return Must(curve::FromBeziers({PolynomialBezier(points)}, 3, false));
}

PatchSurface Dented(PatchSurface surface, int times) {
  std::mt19937 random(1);
  for (int k = 0; k < times; ++k) {
    const surface::SurfacePoint spot =
        *surface.Locate(0, {Uniform(random), Uniform(random, 0.2, 0.8)});
    surface = Must(
        Pulled(surface, Must(StartPull(surface, {.spot = spot, .reach = 0.3})),
               {0.01, 0, 0.01}));
  }
  return surface;
}

absl::StatusOr<PatchSurface> SplineLoft(
    const std::vector<const curve::Curve*>& curves,
    const fit::SkinOptions& options) {
  ASSIGN_OR_RETURN(const fit::Sections sections,
                   fit::MatchSections(curves, {}, options));
  return fit::Loft(sections, patch::Interpolation::kSpline, false);
}

TEST(GridFit, WigleyHullMatchesItsEquationAndVolume) {
  const PatchSurface hull = GridOf(Wigley, 21, 9);
  double worst = 0;
  for (int i = 0; i <= 200; ++i) {
    for (int j = 0; j <= 80; ++j) {
      const Vec3 p = hull.PointAt(*hull.Locate(0, {i / 200.0, j / 80.0}));
      worst = MaxOrNan(
          worst, std::abs(p.y - Wigley(p.x / 100 + 0.5, p.z / 6.25 + 1).y));
    }
  }
  const measure::Solid solid = measure::Enclosed(hull, 0);
  const double miss = 2 * solid.volume / (4 * 100 * 10 * 6.25 / 9) - 1;
  RecordProperty("worst", testing::PrintToString(worst));
  RecordProperty("volume", testing::PrintToString(miss));
  EXPECT_LT(worst, 0.005);
  EXPECT_LT(std::abs(miss), 5e-4);
  EXPECT_NEAR(solid.centroid.z, -6.25 * 3 / 8, 1e-3);
  // Below half the draught lies 5/16 of it.
  EXPECT_NEAR(measure::Enclosed(hull, -3.125).volume / solid.volume, 5.0 / 16,
              1e-4);
}

TEST(GridFit, IsC2AndRefusesRaggedGrids) {
  const PatchSurface hull = GridOf(Wigley, 7, 5);
  for (const surface::Seam& seam : hull.seams()) {
    const surface::SurfaceJet a = hull.At(hull.SpotOn(seam.a, 0.3));
    const surface::SurfaceJet b = hull.At(hull.SpotOn(seam.b, 0.3));
    EXPECT_LT(Distance(a.duu, b.duu) + Distance(a.duv, b.duv) +
                  Distance(a.dvv, b.dvv),
              1e-9);
  }
  EXPECT_TRUE(Fails(FitGrid(std::vector<Vec3>(11), 3, 4, {}), kRaggedGrid,
                    "needs 12 points"));
}

TEST(OffsetsFit, StaysWithinEachCellAndOutOfEmptyOnes) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    std::map<std::pair<int, int>, double> table;
    std::vector<Vec3> points;
    for (int i = 0; i < 8; ++i) {
      for (int j = 0; j < 7; ++j) {
        if (Uniform(random) < 0.08) continue;
        table[{i, j}] = std::clamp(Uniform(random, -1, 4), 0.0, 3.0);
        points.push_back({1.0 * i * i, table[{i, j}], 0.5 * j});
      }
    }
    Warnings warnings;
    const PatchSurface hull =
        Must(FitOffsets(points, Interpolation::kShapePreserving, warnings));
    EXPECT_LT(SlowMeasure(hull).kink, 1e-8);
    if (warnings.empty()) {
      EXPECT_LT(measure::DeviationOfPoints(points, hull).value, 1e-12);
    }
    for (int face = 0; face < hull.face_count(); ++face) {
      if (hull.IsCollapsed(face, 1)) continue;
      const Box box = hull.net(face).Hull();
      const int i = static_cast<int>(std::sqrt(box.Centre().x));
      const int j = static_cast<int>(2 * box.Centre().z);
      const auto [low, high] =
          std::minmax({table.at({i, j}), table.at({i + 1, j}),
                       table.at({i, j + 1}), table.at({i + 1, j + 1})});
      EXPECT_TRUE(box.min.y >= low - 1e-12 && box.max.y <= high + 1e-12);
    }
  }
}

TEST(Coons, IsTheBlendOfItsBoundariesInAnyOrder) {
  const BSpline bottom =
      BezierCurve({{0, 0}, {1, 0, 1}, {2, -1, 0}, {3, 0, 1}, {4, 0}});
  const BSpline top = BezierCurve({{4, 3}, {2, 4, 2}, {0, 3, 1}});
  const BSpline left = BezierCurve({{0, 0}, {0, 3, 1}});
  const BSpline right = BezierCurve({{4, 3}, {5, 2}, {4, 1, 1}, {4, 0}});
  const PatchSurface patch =
      Must(fit::FitCoons({&bottom, &top, &left, &right}, {1e-6}));
  EXPECT_EQ(patch.face_count(), 1);
  const double u = 0.3;
  const double v = 0.6;
  const Vec3 expected =
      Lerp(curve::PointAt(bottom, u), curve::PointAt(top, 1 - u), v) +
      Lerp(curve::PointAt(left, v), curve::PointAt(right, 1 - v), u) -
      Lerp(Vec3{4 * u, 0}, Vec3{4 * u, 3, 1 - u}, v);
  EXPECT_TRUE(Near(SlowPoint(patch, 0, {u, v}), expected, 1e-14));
  const BSpline astray = BezierCurve({{0, 0}, {0, 2.5, 1}});
  EXPECT_TRUE(Fails(fit::FitCoons({&bottom, &top, &astray, &right}, {1e-6}),
                    kBoundariesApart, "0.5"));
}

TEST(Loft, HoldsClosedSectionsThatStartAndRunAnyWay) {
  std::vector<curve::FairCurve> rings;
  for (int k = 0; k < 4; ++k) {
    curve::Knots knots = {3, true};
    for (int i = 0; i < 7 + k; ++i) {
      const double angle = (k % 2 == 0 ? 2 : -2) * kPi * i / (7 + k) + k;
      knots.points.push_back(
          {(2 + 0.2 * k) * std::cos(angle), std::sin(angle), 1.0 * k});
    }
    Warnings warnings;
    rings.push_back(Must(curve::FitFairCurve(knots, {}, warnings)).curve);
  }
  const PatchSurface tube =
      Must(SplineLoft({rings.data(), &rings[1], &rings[2], &rings[3]}, {1e-5}));
  std::vector<Vec3> samples;
  for (const curve::FairCurve& ring : rings) {
    for (int k = 0; k < 100; ++k)
      samples.push_back(curve::PointAt(ring, 0.01 * k * ring.span_count()));
  }
  EXPECT_LT(measure::DeviationOfPoints(samples, tube).value, 1e-5);
  EXPECT_LT(SlowMeasure(tube).kink, 1e-8);
  EXPECT_NEAR(measure::Enclosed(tube, {}).volume, kPi * 2.3 * 3, 0.6);
}

TEST(Loft, MatchesCornerToCorner) {
  const auto rectangle = [](double x, double y, double z) {
    return Must(Profile::Create(
        {3, true, {{-x, -y, z}, {x, -y, z}, {x, y, z}, {-x, y, z}}}, {}));
  };
  const Profile wide = rectangle(2, 1, 0);
  const Profile deep = rectangle(1, 2, 3);
  const PatchSurface duct = Must(SplineLoft({&wide, &deep}, {1e-6}));
  EXPECT_EQ(duct.face_count(), 4);
  EXPECT_NEAR(measure::Enclosed(duct, {}).volume, 3 * (8 + 4 * 9 + 8) / 6.0,
              1e-12);
}

TEST(Loft, GoesRoundARingWithoutTwisting) {
  std::vector<document::Geometry> rings;
  std::vector<const curve::Curve*> sections;
  const Profile circle =
      Must(Profile::Create({2, true, {{4, 0}, {2, 0}}}, {1, 1}));
  for (int k = 0; k <= 4; ++k) {
    Warnings none;
    rings.push_back(Must(
        edit::Transform(circle, Affine::Rotation({0, 1, 0}, 90 * k), none)));
  }
  for (const document::Geometry& ring : rings)
    sections.push_back(document::AsCurve(ring));
  const PatchSurface torus = Must(SplineLoft(sections, {1e-4}));
  EXPECT_TRUE(torus.closed());
  EXPECT_TRUE(Near(SlowPoint(torus, 0, {0.5, 0}), {-4, 0}, 1e-9));
}

TEST(SurfaceMeasures, AgreeWithABallAndATorus) {
  const PatchSurface ball = Ball(2);
  EXPECT_NEAR(measure::Area(ball), 16 * kPi, 5e-3);
  EXPECT_NEAR(measure::Enclosed(ball, {}).volume, 32 * kPi / 3, 5e-3);
  EXPECT_NEAR(measure::Enclosed(ball, -0.7).volume,
              kPi * 1.3 * 1.3 * (6 - 1.3) / 3, 5e-3);
  EXPECT_TRUE(Near(surface::NormalAt(ball, *ball.Locate(0, {0.3, 0})),
                   {0, 0, 1}, 5e-3));
  EXPECT_NEAR(surface::CurvaturesAt(ball, *ball.Locate(0, {0.3, 0.4})).Mean(),
              0.5, 5e-3);
  const PatchSurface torus =
      Must(Transformed(Torus(3, 1), Affine::Rotation({1, 0, 0}, 30)));
  const surface::Curvatures inside =
      surface::CurvaturesAt(torus, *torus.Locate(0, {0.11, 0.5}));
  EXPECT_NEAR(inside.greatest, 1, 0.02);
  EXPECT_NEAR(inside.least, -0.5, 0.01);
  EXPECT_NEAR(measure::TightBounds(torus).max.z, 2.5, 2e-4);
  EXPECT_NEAR(
      measure::Enclosed(torus, 0).volume / measure::Enclosed(torus, {}).volume,
      0.5, 1e-9);
}

TEST(SurfaceMeasures, CurvaturesOfASaddleAreExact) {
  const PatchSurface saddle =
      Must(FromCorners({{0, 0}, {1, 0}, {1, 1, 1}, {0, 1}}));
  const surface::Curvatures bend =
      surface::CurvaturesAt(saddle, {0, {0.3, 0.6}});
  EXPECT_NEAR(bend.Gaussian(), -1 / std::pow(1.45, 2), 1e-13);
  EXPECT_NEAR(bend.Mean(), 0.18 / std::pow(1.45, 1.5), 1e-13);
}

TEST(SurfaceProjection, NoSampleIsNearer) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 10; ++trial) {
    const PatchSurface surface =
        Must(Transformed(Wavy(random), Affine::Scale({1, 1, 4})));
    const measure::SurfaceProjector projector(surface);
    std::vector<Vec3> samples;
    for (int i = 0; i <= 60; ++i) {
      for (int j = 0; j <= 60; ++j)
        samples.push_back(SlowPoint(surface, 0, {i / 60.0, j / 60.0}));
    }
    for (int k = 0; k < 50; ++k) {
      const Vec3 p = {Uniform(random, -1, 2), Uniform(random, -1, 2),
                      Uniform(random, -1, 1)};
      double least = kInfinity;
      for (const Vec3& sample : samples)
        least = MinOrNan(least, Distance(p, sample));
      EXPECT_LE(projector.Nearest(p).distance, least + 1e-12);
    }
  }
}

TEST(SurfaceMesh, ClosedSurfacesAreWatertightOutwardAndWithinTolerance) {
  for (const PatchSurface& surface :
       {Dented(Ball(1), 10), Dented(Torus(2, 0.7), 10),
        Must(Transformed(Ball(1), Affine::Scale({1, -1, 1})))}) {
    const surface::Mesh mesh =
        Must(surface::MeshSurface(surface, {.tolerance = 3e-3}));
    EXPECT_EQ(OpenSides(mesh), 0);
    EXPECT_NEAR(SignedVolume(mesh), measure::Enclosed(surface, {}).volume,
                3e-3 * measure::Area(surface));
    std::vector<Vec3> centres;
    for (const auto& [a, b, c] : mesh.triangles)
      centres.push_back((mesh.PointOf(a) + mesh.PointOf(b) + mesh.PointOf(c)) /
                        3);
    EXPECT_LT(measure::DeviationOfPoints(centres, surface).value, 3e-3);
  }
  EXPECT_TRUE(Fails(surface::MeshSurface(Ball(1), {.tolerance = 1e-300}),
                    kLimitExceeded, "`max_points`"));
}

TEST(Sections, OfATorusAreTwoCirclesOnItsSurface) {
  const PatchSurface torus = Torus(3, 1);
  const measure::Slicer slicer =
      Must(measure::Slicer::Create(torus, 1'000'000));
  for (const double z : {0.0, 0.6}) {
    const std::vector<fit::ApproximateSpline> rings =
        Must(fit::SectionCurves(slicer, {{0, 0, 1}, z}, 1e-5));
    ASSERT_EQ(rings.size(), 2);
    EXPECT_NEAR(measure::ArcLength(rings[0].spline).total() +
                    measure::ArcLength(rings[1].spline).total(),
                12 * kPi, 2e-3);
    std::vector<Vec3> samples;
    for (const fit::ApproximateSpline& ring : rings) {
      EXPECT_TRUE(ring.spline.closed());
      for (int k = 0; k < 500; ++k)
        samples.push_back(
            curve::PointAt(ring.spline, 0.002 * k * ring.spline.span_count()));
    }
    EXPECT_LT(measure::DeviationOfPoints(samples, torus).value, 1e-5);
  }
  const BSpline line = Must(fit::IsoCurve(torus, 0, 0, 0.3));
  EXPECT_TRUE(line.closed());
  EXPECT_TRUE(Near(curve::PointAt(line, 4.5),
                   SlowPoint(torus, 0, {0.3, 4.5 / 16}), 1e-13));
}

TEST(GradeBody, AZoneLengthensTheMiddleAndKeepsEverySeam) {
  const PatchSurface hull = Dented(GridOf(Wigley, 11, 5), 10);
  const grade::Steps steps = {
      .length = 10, .width = 0.5, .depth = 0.25, .zones = {{0.4, 0.6, 1}}};
  const grade::GradedBody body = Must(grade::GradeBody(
      {{.name = "hull", .geometry = hull}}, steps, 2, 100'000));
  const auto& graded = std::get<PatchSurface>(body.shapes[0].geometry);
  EXPECT_TRUE(Near(measure::TightBounds(graded).Extent(),
                   measure::TightBounds(hull).Extent() + Vec3{20, 1, 0.5},
                   1e-7));
  EXPECT_NEAR(SlowPoint(graded, 0, {0.2, 0.5}).x,
              SlowPoint(hull, 0, {0.2, 0.5}).x, 1e-7);
  EXPECT_NEAR(SlowPoint(graded, 0, {0.8, 0.5}).x,
              SlowPoint(hull, 0, {0.8, 0.5}).x + 20, 1e-7);
  EXPECT_LT(SlowMeasure(graded).kink, 1e-8);
  EXPECT_LT(SlowMeasure(graded).gap, 1e-10);
  EXPECT_TRUE(Fails(grade::GradeBody({{.name = "hull", .geometry = hull}},
                                     steps, -3, 100'000),
                    kSelfCrossing, "fold"));
}

}  // namespace
}  // namespace batten::patch
