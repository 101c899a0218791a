// Subdivision surfaces against OpenSubdiv's Bfr, which ends in approximate
// patches within about 2^-10 of an irregular vertex.
#include "core/subdivision/subdivision_surface.h"
#include "core/surface/curvature.h"
#include "core/surface/sheet_grid.h"
#include "tests/peers/loop_surface.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/surfaces.h"

namespace batten {
namespace {

using subdivision::SubdivisionSurface;

TEST(OpenSubdiv, AgreesOnPointsAndNormalsOfAnyCage) {
  std::mt19937 random(2);
  double points = 0;
  double normals = 0;
  double seconds = 0;
  int compared = 0;
  for (const subdivision::Cage& cage : VariedCages()) {
    const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
    const LoopSurface loop(cage);
    for (int face = 0; face < surface.face_count(); ++face) {
      for (int k = 0; k < 24; ++k) {
        // Places close in on each corner, and some are on its edges.
        const double reach =
            std::ldexp(0.95 - 0.4 * std::abs(Uniform(random)), -k / 3);
        const double across =
            k % 4 == 0 ? k % 8 / 4.0 : std::abs(Uniform(random));
        const surface::Footprint footprint = {true};
        const Vec3 st = footprint.Clamp(
            Lerp(footprint.Corner(k), footprint.OnEdge(k + 1, across), reach));
        const surface::SurfaceJet ours = surface.Evaluate(face, st);
        const surface::SurfaceJet theirs = loop.Jet(face, st);
        points = MaxOrNan(points, Distance(ours.point, theirs.point));
        normals = MaxOrNan(normals,
                           Distance(surface::NormalAt(surface, {face, st}),
                                    Normalized(Cross(theirs.du, theirs.dv))));
        // Second derivatives are compared with differences of its first.
        if (k % 4 != 0) {
          const Vec3 step = 1e-6 * reach * Vec3{1, 2};
          const auto ahead = loop.At({face, st + step});
          const auto behind = loop.At({face, st - step});
          const Vec3 own = step.x * ours.duu + (step.y + step.x) * ours.duv +
                           step.y * ours.dvv;
          const Vec3 change = (ahead[1] + ahead[2] - behind[1] - behind[2]) / 2;
          seconds = MaxOrNan(seconds,
                             Distance(own, change) / (Norm(own) + Norm(step)));
        }
        ++compared;
      }
    }
  }
  RecordProperty("worst", fmt::format("{} {} {} of {}", points, normals,
                                      seconds, compared));
  EXPECT_GT(compared, 10'000);
  EXPECT_LT(points, 1e-10);
  EXPECT_LT(normals, 1e-10);
  EXPECT_LT(seconds, 1e-4);
}

TEST(OpenSubdiv, AgreesAtIrregularVerticesThemselves) {
  for (int waist = 3; waist <= 12; ++waist) {
    const subdivision::Cage cage = Bipyramid(waist);
    const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
    // Its last patch is exact at the vertex, and keeps more digits if it is
    // large.
    const auto [point, du, dv] = LoopSurface(cage, /*depth=*/3).At({0, {0, 0}});
    EXPECT_TRUE(Near(surface.PointAt({0, {0, 0}}), point, 1e-10));
    EXPECT_TRUE(Near(surface::NormalAt(surface, {0, {0, 0}}),
                     Normalized(Cross(du, dv)), 1e-10))
        << waist;
  }
}

TEST(OpenSubdiv, AgreesOnAGridOfSamples) {
  constexpr int kSide = 38;
  std::mt19937 random(3);
  const subdivision::Cage cage =
      Creased(Shaken(WavySheet(3, &random), 0.15, random), random);
  const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
  const LoopSurface loop(cage);
  std::vector<int> faces(kSide * kSide);
  std::vector<Vec3> points(faces.size());
  std::vector<Vec3> normals(faces.size());
  for (int face = 0; face < surface.face_count(); ++face) {
    surface::SheetGrid(surface, face, kSide)
        .Sample(0, faces, &points[0].x, &normals[0].x);
    ASSERT_EQ(std::ranges::count(faces, face), kSide * (kSide + 1) / 2);
    for (int i = 0; i < kSide - 1; ++i) {
      for (int j = i == 0 ? 1 : 0; i + j < kSide && j < kSide - 1; ++j) {
        const auto [point, du, dv] =
            loop.At({face, surface::Footprint{true}.Clamp(
                               Vec3{1.0 * i, 1.0 * j} / (kSide - 1))});
        ASSERT_TRUE(Near(points[i * kSide + j], point, 1e-10));
        ASSERT_TRUE(
            Near(normals[i * kSide + j], Normalized(Cross(du, dv)), 1e-10));
      }
    }
  }
}

}  // namespace
}  // namespace batten
