// G2 chains of clothoids, against libspiro.
#include <spiroentrypoints.h>

#include "core/chain/aesthetic_g2.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/oracles.h"
#include "tests/support/shapes.h"

namespace batten {
namespace {

// Returns points along libspiro's curve. Its own drawing is only approximate,
// so each span's heading is integrated here, by Simpson's rule.
std::vector<Vec3> SpiroPoints(const curve::Knots& knots) {
  std::vector<spiro_cp> controls;
  controls.reserve(knots.points.size());
  for (const Vec3& knot : knots.points)
    controls.push_back({knot.x, knot.y, 'c'});
  if (!knots.closed) {
    controls.front().ty = '{';
    controls.back().ty = '}';
  }
  std::array<double, 7> frame = {};
  spiro_seg* spans = run_spiro0(controls.data(), frame.data(), 0, knots.size());
  if (spans == nullptr) return {};
  std::vector<Vec3> points;
  for (int span = 0; span < knots.span_count(); ++span) {
    const auto direction = [&](double s) {
      return std::polar(1.0,
                        s * (spans[span].ks[0] + s * spans[span].ks[1] / 2));
    };
    constexpr int kSteps = 256;
    std::vector<std::complex<double>> sums = {0};
    for (int i = 0; i < kSteps; ++i) {
      const double s = 1.0 * i / kSteps - 0.5;
      sums.push_back(sums.back() + direction(s) +
                     4.0 * direction(s + 0.5 / kSteps) +
                     direction(s + 1.0 / kSteps));
    }
    const Vec3 chord = knots.points[knots.Next(span)] - knots.points[span];
    for (int i = 32; i < kSteps; i += 32) {
      const std::complex<double> z = sums[i] / sums.back();
      points.push_back(knots.points[span] + z.real() * chord +
                       z.imag() * Left(chord));
    }
  }
  free_spiro(spans);
  return points;
}

TEST(Spiro, HasTheSameClothoidsThroughTheSameKnots) {
  Random random(1);
  double worst = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const curve::Knots knots =
        trial == 0 ? InsoleKnots() : GentleKnots(random, 2, random.Chance(0.5));
    Warnings warnings;
    const curve::AestheticCurve ours =
        Must(chain::FitAestheticG2(knots, -1, warnings));
    const std::vector<Vec3> theirs = SpiroPoints(knots);
    ASSERT_FALSE(theirs.empty()) << trial;
    for (const Vec3& point : theirs)
      worst = MaxOrNan(worst, DistanceToCurve(point, ours) /
                                  Box::Around(knots.points).Size());
  }
  std::cout << "worst difference " << worst << " of the size\n";
  EXPECT_LT(worst, 1e-6);
}

}  // namespace
}  // namespace batten
