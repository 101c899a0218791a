// Small fits, which the sanitizers can afford. Real scans are in tests/e2e.
#include "core/fit/subdivision_fits.h"
#include "core/scan/features.h"
#include "core/scan/noise.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"

namespace batten::scan {
namespace {

mesh::Mesh MeshOf(const subdivision::Cage& cage) {
  return Must(mesh::Mesh::Create(cage.points, cage.triangles));
}

// A sheet that is folded along x = 4, by a right angle.
subdivision::Cage Roof() {
  subdivision::Cage roof = WavySheet(8);
  for (Vec3& point : roof.points) point.z = -std::abs(point.x - 4);
  return roof;
}

TEST(ScanFeatures, AreTheCreasesAndCornersThatOutlastTheDetail) {
  const subdivision::Cage found =
      WithFeatures(MeshOf(Roof()), kUsualCreaseAngle, 0.1);
  EXPECT_EQ(found.creases.size(), 8);
  for (const auto& [a, b] : found.creases)
    EXPECT_EQ(found.points[a].x + found.points[b].x, 8);
  EXPECT_EQ(found.corners, (std::vector{0, 8, 72, 80}));
  std::mt19937 random(1);
  const mesh::Mesh rough = MeshOf(Shaken(WavySheet(20), 0.4, random));
  EXPECT_GT(WithFeatures(rough, kUsualCreaseAngle, 0).creases.size(), 100);
  EXPECT_EQ(WithFeatures(rough, kUsualCreaseAngle, 0.8).creases.size(), 0);
}

TEST(ScanNoise, IsThatWhichWasAddedAndNotTheShapeOfACoarseMesh) {
  std::mt19937 random(1);
  subdivision::Cage sheet = WavySheet(30);
  for (Vec3& point : sheet.points) point.z = point.x * point.y / 200;
  EXPECT_NEAR(NoiseOf(Shaken(sheet, 0.05, random)), 0.05 / std::sqrt(3), 0.006);
  EXPECT_EQ(NoiseOf(Ring(30, 16)), 0);
  EXPECT_TRUE(Fails(fit::SubdivisionNear(MeshOf(Shaken(sheet, 0.05, random)),
                                         {.tolerance = 0.03}),
                    kToleranceNotMet, "below the scan's noise"));
}

TEST(ScanFit, KeepsARoofsCreaseOnFewPoints) {
  const check::Verified made =
      Must(fit::SubdivisionNear(MeshOf(Roof()), {.tolerance = 0.1}));
  const auto& surface =
      std::get<subdivision::SubdivisionSurface>(made.geometry());
  EXPECT_LE(surface.cage().points.size(), 10);
  EXPECT_FALSE(surface.cage().creases.empty());
  double worst = 0;
  for (int face = 0; face < surface.face_count(); ++face) {
    for (const Vec3& st : {Vec3{0, 0}, {0.5, 0}, {0.3, 0.3}, {0.5, 0.5}}) {
      const Vec3 point = surface.PointAt({face, st});
      worst = MaxOrNan(worst, std::abs(point.z + std::abs(point.x - 4)));
    }
  }
  EXPECT_LT(worst, 0.01);
  EXPECT_TRUE(Near(document::BoundsOf(surface).Extent(), {8, 8, 4}, 0.01));
}

TEST(ScanFit, FollowsARingWithTheCountThatItIsGiven) {
  const check::Verified made =
      Must(fit::SubdivisionNear(MeshOf(Ring(40, 20)), {.control_points = 30}));
  const auto& surface =
      std::get<subdivision::SubdivisionSurface>(made.geometry());
  EXPECT_EQ(surface.cage().points.size(), 30);
  EXPECT_EQ(surface.face_count(),
            60);  // As Euler's formula has it for one handle.
  double worst = 0;
  for (int face = 0; face < surface.face_count(); ++face) {
    const Vec3 point = surface.PointAt({face, {0.2, 0.5}});
    worst = MaxOrNan(worst,
                     std::abs(std::hypot(Norm(Flat(point)) - 3, point.z) - 1));
  }
  EXPECT_LT(worst, 0.12);
  EXPECT_TRUE(
      Fails(fit::SubdivisionNear(MeshOf(Ring(12, 8)), {.control_points = 5}),
            kNoSolution, "handles"));
}

}  // namespace
}  // namespace batten::scan
