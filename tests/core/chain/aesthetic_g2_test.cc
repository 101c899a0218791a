#include "core/chain/aesthetic_g2.h"

#include <algorithm>

#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/oracles.h"
#include "tests/support/shapes.h"

namespace batten::chain {
namespace {

using curve::AestheticCurve;
using curve::Knots;

absl::StatusOr<AestheticCurve> G2(const Knots& knots, double alpha = -1) {
  Warnings warnings;
  return FitAestheticG2(knots, alpha, warnings);
}

double WorstKink(const AestheticCurve& curve) {
  const int n = curve.span_count();
  double worst = 0;
  for (int span = int{!curve.closed()}; span < n; ++span)
    worst = MaxOrNan(worst, AngleBetween(curve.At((span + n - 1) % n, 1).d1,
                                         curve.At(span, 0).d1));
  return worst;
}

void ExpectSmoothThrough(const AestheticCurve& curve, const Knots& knots) {
  EXPECT_LT(WorstCurvatureJump(curve), 1e-8);
  EXPECT_LT(WorstKink(curve), 1e-8);
  for (const Vec3& knot : knots.points)
    EXPECT_GE(std::ranges::count(curve.chain().points, knot), 1);
}

TEST(AestheticG2, SolvesNearlyAllWildKnotSetsAndNamesAKnotOfTheRest) {
  Random random(2009);
  constexpr int kSets = 3000;
  int solved = 0;
  int helped = 0;
  double worst = 0;
  for (int trial = 0; trial < kSets; ++trial) {
    Knots knots = WildKnots(random);
    while (knots.dimension != 2) knots = WildKnots(random);
    Warnings warnings;
    const absl::StatusOr<AestheticCurve> curve =
        FitAestheticG2(knots, -1, warnings);
    helped += int{!warnings.empty()};
    if (!curve.ok()) {
      EXPECT_TRUE(Fails(curve, kNotConverged, "at knot"));
      continue;
    }
    ++solved;
    ExpectSmoothThrough(*curve, knots);
    worst = MaxOrNan(worst, WorstCurvatureJump(*curve));
  }
  std::cout << solved << " of " << kSets << " solved, " << helped
            << " with added joints; worst jump " << worst << "\n";
  EXPECT_GE(solved, 0.99 * kSets);
}

TEST(AestheticG2, KeepsItsAlphaExceptWhereItWarns) {
  Random random(7);
  for (int trial = 0; trial < 120; ++trial) {
    const double alpha = std::array{-2.0, -0.5, 0.0, 0.5, 1.0, 2.0}[trial % 6];
    const Knots knots =
        trial < 6 ? InsoleKnots() : GentleKnots(random, 2, random.Chance(0.5));
    SCOPED_TRACE(trial);
    Warnings warnings;
    const AestheticCurve curve = Must(FitAestheticG2(knots, alpha, warnings));
    ExpectSmoothThrough(curve, knots);
    const auto own =
        std::ranges::count(curve.Shapes(), alpha, &curve::SpiralShape::alpha);
    EXPECT_EQ(own == curve.span_count(), warnings.empty());
    if (trial < 6) {
      EXPECT_GT(2 * own, knots.size());
    }
  }
}

TEST(AestheticG2, GivesACircleForPointsOnOneAndALineForPointsOnOne) {
  for (const char* text :
       {"5,0 3,4 -4,3 0,-5 z", "5,0 3,4 -4,3", "5,0 -5,0 z"}) {
    for (const Vec3& point : DensePoints(Must(G2(MakeKnots(text))), 16))
      EXPECT_NEAR(Norm(point), 5, 1e-12) << text;
  }
  for (const char* text : {"0,0 1,2 4,8 5,10", "0,0 1,2"}) {
    for (const Vec3& point : DensePoints(Must(G2(MakeKnots(text))), 16))
      EXPECT_NEAR(point.y, 2 * point.x, 1e-12) << text;
  }
}

TEST(AestheticG2, KeepsCornersAndGivenTangents) {
  Knots knots = MakeKnots("0,0 4,3 9,2! 12,6 18,7");
  knots.marks[0].leaving = Vec3{0, 2};
  const AestheticCurve curve = Must(G2(knots));
  EXPECT_TRUE(Near(Normalized(curve.At(0, 0).d1), {0, 1}, 1e-12));
  EXPECT_GT(WorstKink(curve), 1);
}

TEST(AestheticG2, DoesNotDependOnPlaceOrScale) {
  const std::vector<Vec3> plain = DensePoints(Must(G2(InsoleKnots())), 4);
  for (const Similarity& similarity : Similarities()) {
    Knots knots = InsoleKnots();
    std::ranges::transform(knots.points, knots.points.begin(),
                           similarity.apply);
    const std::vector<Vec3> points = DensePoints(Must(G2(knots)), 4);
    ASSERT_EQ(points.size(), plain.size()) << similarity.name;
    for (size_t i = 0; i < points.size(); ++i)
      EXPECT_TRUE(
          Near(points[i], similarity.apply(plain[i]), 1e-7 * similarity.scale))
          << similarity.name;
  }
}

TEST(InflectingSegment, IsTheIntegralOfItsHeadingAndSplitsWithoutChange) {
  constexpr double kTurn = 0.4;
  constexpr double kChange = -9;
  const AestheticCurve curve = Must(AestheticCurve::Create(
      {2, false, {{1, 2}, {11, 5}}}, {{-1, kTurn, 0, kChange}}));
  const Vec3 along = curve.At(0, 0).d1;
  Vec3 point = {1, 2};
  constexpr int kSteps = 20000;
  for (int i = 0; i < kSteps; ++i) {
    const double u = (i + 0.5) / kSteps;
    const double heading = (kTurn - kChange / 2) * u + kChange * u * u / 2;
    point +=
        (std::cos(heading) * along + std::sin(heading) * Left(along)) / kSteps;
    if (i % 1000 != 999) continue;
    EXPECT_TRUE(Near(curve.At(0, (i + 1.0) / kSteps).point, point, 1e-7));
    EXPECT_TRUE(curve.Hull(0).Grown(1e-7).Overlaps({point, point}));
  }
  for (const auto& [from, to] :
       {std::pair(0.1, 0.3), std::pair(0.2, 0.9), std::pair(0.8, 0.0)}) {
    const AestheticCurve part =
        Must(curve::FromParts(curve, {{0, from, to}}, false));
    EXPECT_TRUE(Near(part.At(0, 0.25).point,
                     curve.At(0, std::lerp(from, to, 0.25)).point, 1e-12));
  }
  const AestheticCurve mirrored =
      Must(curve::Transformed(curve, Affine::Scale({1, -1, 1})));
  EXPECT_NEAR(mirrored.At(0, 0.3).point.y, -curve.At(0, 0.3).point.y, 1e-12);
  for (const curve::SpiralShape& bad : {curve::SpiralShape{1, 0, 0, 2},
                                        {-1, 0, 1, 2},
                                        {-1, 1, 0, 1},
                                        {-1, 0, 0, 1e9},
                                        {-1, 0, 0, NAN}})
    EXPECT_TRUE(Fails(AestheticCurve::Create(curve.chain(), {bad}),
                      kInvalidField, "curvature_change"));
}

}  // namespace
}  // namespace batten::chain
