#include "core/math/banded_programme.h"

#include "tests/support/expect.h"
#include "tests/support/shapes.h"

namespace batten {
namespace {

TEST(BandedProgramme, TheLeastSumOfDistancesIsAtTheMedian) {
  Random random(1);
  BandedProgramme programme(1);
  std::vector<double> values(21);
  for (double& value : values) {
    value = random.Between(-1, 1);
    programme.Keep({{0}, {1}}, value, value, 1);
  }
  std::ranges::sort(values);
  EXPECT_NEAR(programme.Solve().value()[0], values[10], 1e-6);
}

// With its ends held at 0, and its middle kept at 1 or more, the string that
// turns least in all has slopes of a tenth at its ends.
TEST(BandedProgramme, AStringIsDrawnTautOverAPost) {
  BandedProgramme programme(21);
  programme.Hold(0, 0);
  programme.Hold(20, 0);
  programme.Keep({{10}, {1}}, 1, kInfinity, BandedProgramme::kFirm);
  for (int k = 1; k < 20; ++k)
    programme.Keep({{k - 1, k, k + 1}, {1, -2, 1}}, 0, 0, 1);
  const std::vector<double> heights = programme.Solve().value();
  for (int k = 0; k <= 20; ++k)
    EXPECT_NEAR(heights[k], 1 - std::abs(k - 10) / 10.0, 1e-5);
}

}  // namespace
}  // namespace batten
