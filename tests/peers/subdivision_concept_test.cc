// The generic algorithms on a subdivision surface with irregular vertices,
// which OpenSubdiv evaluates. The oracle is a sum over a dense grid of its
// points.
#include <gtest/gtest.h>

#include "core/measure/section.h"
#include "core/measure/surface_extent.h"
#include "core/measure/surface_projection.h"
#include "core/measure/volume.h"
#include "core/subdivision/subdivision_surface.h"
#include "core/surface/mesh.h"
#include "tests/peers/loop_surface.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/formula_surface.h"

namespace batten {
namespace {

constexpr int kWaist = 7;

struct DenseSums {
  static constexpr double kLevel = 0.7;

  double area = 0;
  double volume = 0;
  double girth = 0;  // Of the section at z = kLevel.
  Box bounds;

  explicit DenseSums(const LoopSurface& loop) {
    constexpr int kSteps = 64;
    for (int face = 0; face < 2 * kWaist; ++face) {
      const auto at = [&](int i, int j) {
        return loop.At({face, Vec3{1.0 * i, 1.0 * j} / kSteps})[0];
      };
      for (int i = 0; i < kSteps; ++i) {
        for (int j = 0; i + j < kSteps; ++j) {
          Add({at(i, j), at(i + 1, j), at(i, j + 1)});
          if (i + j + 1 < kSteps)
            Add({at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
        }
      }
    }
  }

  void Add(const std::array<Vec3, 3>& p) {
    area += Norm(Cross(p[1] - p[0], p[2] - p[0])) / 2;
    volume += Dot(p[0], Cross(p[1], p[2])) / 6;
    bounds.Add(Box::Around(p));
    std::vector<Vec3> cut;
    for (int k = 0; k < 3; ++k) {
      const Vec3& next = p[(k + 1) % 3];
      if ((p[k].z > kLevel) != (next.z > kLevel))
        cut.push_back(Lerp(p[k], next, (kLevel - p[k].z) / (next.z - p[k].z)));
    }
    if (cut.size() == 2) girth += Distance(cut[0], cut[1]);
  }
};

TEST(OpenSubdiv, ItsSurfaceIsMeasuredCutAndMeshedLikeAnyOther) {
  const LoopSurface loop(Bipyramid(kWaist));
  const FormulaSurface surface(
      2 * kWaist, {.triangle = true},
      [&](int face, const Vec3& st) { return loop.Jet(face, st); });
  ASSERT_TRUE(surface.closed());

  // The dense grid is itself short by a few parts in ten thousand.
  const DenseSums dense(loop);
  EXPECT_NEAR(measure::Area(surface) / dense.area, 1, 5e-4);
  EXPECT_NEAR(measure::Enclosed(surface, {}).volume / dense.volume, 1, 5e-4);
  const Box bounds = measure::TightBounds(surface);
  EXPECT_TRUE(Near(bounds.min, dense.bounds.min, 5e-4));
  EXPECT_TRUE(Near(bounds.max, dense.bounds.max, 5e-4));

  const std::vector<curve::Knots> cut =
      Must(Must(measure::Slicer::Create(surface, 1'000'000))
               .Cut({{0, 0, 1}, DenseSums::kLevel}, 1e-5));
  ASSERT_EQ(cut.size(), 1U);
  ASSERT_TRUE(cut[0].closed);
  double girth = 0;
  for (int i = 0; i < cut[0].size(); ++i)
    girth += Distance(cut[0].points[i], cut[0].points[cut[0].Next(i)]);
  EXPECT_NEAR(girth / dense.girth, 1, 5e-4);

  const surface::Mesh mesh =
      Must(surface::MeshSurface(surface, {.tolerance = 0.01}));
  EXPECT_EQ(2 * mesh.vertices.size() - mesh.triangles.size(), 4U);  // Euler.
  const measure::SurfaceProjector projector(surface);
  for (const auto& [a, b, c] : mesh.triangles) {
    const Vec3 inside =
        0.2 * mesh.PointOf(a) + 0.3 * mesh.PointOf(b) + 0.5 * mesh.PointOf(c);
    ASSERT_LE(projector.Nearest(inside).distance, 0.01);
  }
}

TEST(OpenSubdiv, GivesTheMeasuresThatTilesGive) {
  const DenseSums dense(LoopSurface(Bipyramid(kWaist)));
  const auto surface =
      Must(subdivision::SubdivisionSurface::Create(Bipyramid(kWaist)));
  EXPECT_NEAR(measure::Area(surface) / dense.area, 1, 5e-4);
  EXPECT_NEAR(measure::Enclosed(surface, {}).volume / dense.volume, 1, 5e-4);
  EXPECT_TRUE(Near(measure::TightBounds(surface).min, dense.bounds.min, 5e-4));
  EXPECT_TRUE(Near(measure::TightBounds(surface).max, dense.bounds.max, 5e-4));
}

}  // namespace
}  // namespace batten
