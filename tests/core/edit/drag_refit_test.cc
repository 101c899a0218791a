#include "core/chain/aesthetic_g2.h"
#include "core/curve/bezier_form.h"
#include "core/edit/drag.h"
#include "core/fit/few/few_pieces.h"
#include "core/measure/arc_length.h"
#include "core/measure/continuity.h"
#include "tests/support/expect.h"
#include "tests/support/oracles.h"
#include "tests/support/shapes.h"

namespace batten::edit {
namespace {

// Returns a curve that is G2 except at any corner.
document::Geometry SmoothCurve(Random& random, int kind) {
  curve::Knots knots =
      GentleKnots(random, kind == 1 ? 3 : 2, random.Chance(0.6));
  if (random.Chance(0.3)) knots.marks[2].corner = true;
  Warnings warnings;
  if (kind < 2) return Fair(knots);
  if (kind < 4)
    return Must(chain::FitAestheticG2(knots, kind == 2 ? -1 : 1, warnings));
  knots = {2, false, DensePoints(Fair(knots), 12)};
  return Must(fit::FewSegments(knots, -1, {0.2}, warnings));
}

// Expects each point of `from` outside the region to be on `to`.
void ExpectStillOutside(const curve::Curve& from, const Interval& region,
                        const curve::Curve& to) {
  const int n = from.span_count();
  for (int k = 0; k < 3 * n; ++k) {
    const double t = k / 3.0;
    const bool is_inside = (t >= region.from && t <= region.to) ||
                           (from.closed() && t + n <= region.to);
    if (is_inside) continue;
    EXPECT_LT(DistanceToCurve(curve::PointAt(from, t), to), 1e-8) << t;
  }
}

TEST(RefitDrag, LandsKeepsKindAndG2AndMovesNothingOutsideItsRegion) {
  Random random(1970);
  constexpr int kTrials = 200;
  int landed = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    SCOPED_TRACE(trial);
    const document::Geometry before = SmoothCurve(random, trial % 5);
    const curve::Curve& old = *document::AsCurve(before);
    Grip grip = {.t = random.Between(0, old.span_count()), .refit = true};
    if (random.Chance(0.3)) grip.t = std::round(grip.t);
    if (random.Chance(0.4)) grip.reach = random.Between(10, 500);
    const Vec3 delta = random.Point(
        old.dimension(), std::min(grip.reach.value_or(50), 50.0) / 12);
    const std::unique_ptr<Drag> drag = Must(StartDrag(before, grip));
    const absl::StatusOr<Dragged> dragged = drag->Whole(delta);
    if (!dragged.ok()) {
      EXPECT_TRUE(Fails(dragged, kNoSolution, "so large a move"));
      continue;
    }
    ++landed;
    ASSERT_EQ(dragged->geometry.index(), before.index());
    const curve::Curve& now = *document::AsCurve(dragged->geometry);
    EXPECT_EQ(now.closed(), old.closed());
    EXPECT_LT(DistanceToCurve(curve::PointAt(old, grip.t) + delta, now),
              1e-9 * 200);
    const measure::Continuity continuity = measure::MeasureContinuity(now);
    EXPECT_EQ(continuity.corners.size(),
              measure::MeasureContinuity(old).corners.size());
    EXPECT_LT(continuity.worst.relative_curvature_jump, 1e-8);
    if (continuity.corners.empty()) {
      EXPECT_LT(WorstCurvatureJump(now), 1e-8);
    }
    ExpectStillOutside(old, drag->region(), now);
    ExpectStillOutside(now, dragged->region, old);
    for (const Vec3& point : DensePoints(now, 4))
      EXPECT_LT(DistanceToCurve(point, old), 2 * Norm(delta));
    for (const Vec3& point :
         DensePoints(*document::AsCurve(Must(drag->Changed(delta))), 2))
      EXPECT_LT(DistanceToCurve(point, now), 1e-8);
  }
  EXPECT_GE(landed, 0.99 * kTrials);
}

TEST(RefitDrag, ChangesNothingForNoMoveAndStaysWithinItsReach) {
  Warnings warnings;
  for (const document::Geometry& before :
       {document::Geometry(Fair(InsoleKnots())),
        document::Geometry(
            Must(chain::FitAestheticG2(InsoleKnots(), -1, warnings)))}) {
    const curve::Curve& old = *document::AsCurve(before);
    const std::unique_ptr<Drag> drag =
        Must(StartDrag(before, {.t = 6.4, .reach = 8, .refit = true}));
    const measure::ArcLength ruler(old);
    EXPECT_LE(ruler.LengthAt(curve::Locate(old, drag->region().to)) -
                  ruler.LengthAt(curve::Locate(old, drag->region().from)),
              16 + 1e-9);
    for (const Vec3& point :
         DensePoints(*document::AsCurve(Must(drag->Whole({})).geometry), 8))
      EXPECT_LT(DistanceToCurve(point, old), 1e-8);
  }
}

TEST(RefitDrag, RefusesASplineThatWouldLoseItsG2) {
  const document::Geometry spline = Must(curve::ToBSpline(Fair(InsoleKnots())));
  EXPECT_TRUE(
      Fails(Must(StartDrag(spline, {.t = 6.4, .refit = true}))->Whole({0, -4}),
            kNoSolution, "repeated knots"));
}

}  // namespace
}  // namespace batten::edit
