#include "core/fit/hull_fit.h"
#include "tests/support/expect.h"
#include "tests/support/surfaces.h"

namespace batten::fit {
namespace {

curve::Knots WigleyOffsets() {
  curve::Knots offsets = {.dimension = 3};
  for (int i = 0; i <= 6; ++i) {
    for (int j = 0; j <= 4; ++j)
      offsets.points.push_back(Wigley(i / 6.0, j / 4.0));
  }
  return offsets;
}

TEST(Hull, WigleysIsWatertightAndHasItsVolume) {
  Warnings warnings;
  const check::Verified hull =
      Must(HullFrom(WigleyOffsets(), {}, {.tolerance = 0.001}, warnings));
  const auto& surface = std::get<patch::PatchSurface>(hull.geometry());
  EXPECT_LT(SlowMeasure(surface).gap, 1e-12);
  EXPECT_LT(SlowMeasure(surface).kink, 1e-9);
  const surface::Mesh mesh = Must(surface::MeshSurface(surface, {0.01}));
  EXPECT_EQ(OpenSides(mesh), 0);
  EXPECT_NEAR(SignedVolume(mesh) / (4.0 / 9 * 100 * 10 * 6.25), 1, 0.005);
}

TEST(Hull, SpoiledOffsetsGiveAClosedHullOrARefusal) {
  std::mt19937 random(4);
  int fitted = 0;
  for (int trial = 0; trial < 8; ++trial) {
    curve::Knots offsets = WigleyOffsets();
    offsets.points[random() % offsets.points.size()].y *= Uniform(random, 0, 2);
    offsets.points.erase(offsets.points.begin() + trial * 4);
    Warnings warnings;
    const absl::StatusOr<check::Verified> hull =
        HullFrom(offsets, {}, {.tolerance = 0.05}, warnings);
    EXPECT_FALSE(absl::IsInternal(hull.status())) << hull.status();
    if (!hull.ok()) continue;
    ++fitted;
    EXPECT_TRUE(document::AsSurface(hull->geometry())->closed());
  }
  EXPECT_GE(fitted, 4);
}

}  // namespace
}  // namespace batten::fit
