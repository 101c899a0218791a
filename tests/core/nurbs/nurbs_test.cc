#include "core/nurbs/nurbs_drag.h"
#include "core/nurbs/refine.h"
#include "core/nurbs/sew.h"
#include "core/surface/sheet_grid.h"
#include "tests/support/expect.h"
#include "tests/support/sheets.h"
#include "tests/support/surfaces.h"

namespace batten::nurbs {
namespace {

Vec3 AnyPlace(std::mt19937& random) {
  return {Uniform(random, 0, 0.999), Uniform(random, 0, 0.999)};
}

Vec3 PointOf(const NurbsSurface& surface, int sheet, const Vec3& uv) {
  return surface.PointAt(surface.Locate(sheet, uv).value());
}

TEST(Nurbs, HasTheSamePointsAtAnyDegreeHoweverItIsCut) {
  std::mt19937 random(1);
  for (const int degree : {1, 2, 3, 5, 9, 25}) {
    for (const bool rational : {false, true}) {
      SCOPED_TRACE(degree);
      const Sheet sheet = HillySheet(random, {degree, 2}, 3, rational);
      const NurbsSurface whole = Must(NurbsSurface::Create({{sheet}}));
      const NurbsSurface finer = Must(Halved(
          Must(MadeSupple(whole, {true}, 1000)), std::vector<Halving>(), 1000));
      EXPECT_EQ(finer.face_count(), 36);
      for (int k = 0; k < 10; ++k) {
        const Vec3 uv = AnyPlace(random);
        EXPECT_TRUE(Near(PointOf(whole, 0, uv), SlowPoint(sheet, uv), 1e-12));
        EXPECT_TRUE(Near(PointOf(finer, 0, uv), SlowPoint(sheet, uv), 1e-12));
      }
    }
  }
}

TEST(Nurbs, AGridHasThePointsAndNormalsOfTheSheet) {
  constexpr int kSide = 23;
  std::mt19937 random(2);
  for (const int degree : {2, 3, 7}) {
    const Sheet sheet = HillySheet(random, {3, degree}, 4, degree != 3);
    std::vector<int> faces(kSide * kSide);
    std::vector<Vec3> points(faces.size());
    std::vector<Vec3> normals(faces.size());
    surface::SheetGrid(Must(NurbsSurface::Create({{sheet}})), 0, kSide)
        .Sample(0, faces, &points[0].x, &normals[0].x);
    for (int i = 1; i < kSide - 1; i += 2) {
      for (int j = 1; j < kSide - 1; j += 3) {
        const Vec3 uv = Vec3{1.0 * i, 1.0 * j} / (kSide - 1);
        const auto across = [&](const Vec3& step) {
          return SlowPoint(sheet, uv + step) - SlowPoint(sheet, uv - step);
        };
        EXPECT_TRUE(Near(points[i * kSide + j], SlowPoint(sheet, uv), 1e-12));
        EXPECT_TRUE(Near(normals[i * kSide + j],
                         Normalized(Cross(across({1e-6}), across({0, 1e-6}))),
                         1e-7));
      }
    }
  }
}

TEST(Nurbs, ADragKeepsAJoinClosedAndMovesNothingBeyondItsReach) {
  std::mt19937 random(3);
  const Sheet first = HillySheet(random, {3, 2}, 3, true);
  Sheet mirrored = first;
  for (Vec3& point : mirrored.points) point.x = -point.x;
  const NurbsSurface both =
      Must(
          Sew({first, WithDegree(WithKnots(mirrored, 1, {0.45}), 1, 4)}, false))
          .surface;
  ASSERT_EQ(both.data().joins.size(), 1);
  const Vec3 place = {0.03, 0.5};
  const Vec3 held = SlowPoint(first, place);
  const surface::Pull pull = Must(
      StartPull(both, {.spot = both.Locate(0, place).value(), .reach = 3}));
  const NurbsSurface after = Must(Pulled(both, pull, {0, 0, 1}));
  EXPECT_TRUE(
      Near(SlowPoint(after.sheet(0), place), held + Vec3{0, 0, 1}, 1e-12));
  for (int k = 0; k < 100; ++k) {
    const Vec3 uv = AnyPlace(random);
    EXPECT_TRUE(Near(SlowPoint(after.sheet(0), {0, uv.y}),
                     SlowPoint(after.sheet(1), {0, uv.y}), 1e-11));
    const Vec3 before = SlowPoint(both.sheet(k % 2), uv);
    if (Distance(before, held) < 3) continue;
    EXPECT_TRUE(Near(SlowPoint(after.sheet(k % 2), uv), before, 1e-12));
  }
}

}  // namespace
}  // namespace batten::nurbs
