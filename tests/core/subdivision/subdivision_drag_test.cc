#include "core/subdivision/subdivision_drag.h"

#include "core/lattice/lattice_drag.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"

namespace batten::subdivision {
namespace {

constexpr Vec3 kLift = {0.1, -0.2, 0.7};

surface::SurfacePoint AfterRefining(surface::SurfacePoint spot,
                                    int refinements) {
  for (int k = 0; k < refinements; ++k)
    spot.face = 4 * spot.face + FindQuarter(spot.st);
  return spot;
}

TEST(SubdivisionDrag, LandsAnyPointAndMovesOnlyTheFacesThatItNames) {
  std::mt19937 random(4);
  const SubdivisionSurface surface =
      Must(SubdivisionSurface::Create(Creased(WavySheet(7, &random), random)));
  for (const Vec3& st : {Vec3{0.2, 0.3}, {0, 0}, {0.01, 0.02}, {0.5, 0.5}}) {
    const surface::SurfacePoint spot = {
        static_cast<int>(random() % surface.face_count()), st};
    const surface::Pull pull = Must(StartPull(surface, {spot}));
    const SubdivisionSurface moved = Must(Pulled(surface, pull, kLift));
    EXPECT_TRUE(
        Near(moved.PointAt(spot), surface.PointAt(spot) + kLift, 1e-13));
    EXPECT_LT(std::ssize(pull.replaced), surface.face_count());
    for (int face = 0; face < surface.face_count(); ++face) {
      if (std::ranges::binary_search(pull.replaced, face)) continue;
      EXPECT_EQ(moved.PointAt({face, {0.3, 0.3}}),
                surface.PointAt({face, {0.3, 0.3}}));
    }
  }
}

// On a sheet this flat, a distance along it is within a few per cent of the
// straight one.
template <typename MoveAt>
void ExpectBumpWithin(const surface::Surface& surface, const Vec3& held,
                      double reach, const MoveAt& move_at) {
  double farthest = 0;
  for (int face = 0; face < surface.face_count(); ++face) {
    for (const Vec3& st :
         {Vec3{0.1, 0.1}, {0.8, 0.1}, {0.1, 0.8}, {0.3, 0.4}}) {
      const double move = move_at(surface::SurfacePoint{face, st});
      ASSERT_LE(move, Norm(kLift) + 1e-12);
      if (move > 1e-12)
        farthest =
            MaxOrNan(farthest, Distance(surface.PointAt({face, st}), held));
    }
  }
  EXPECT_LE(farthest, reach);
  EXPECT_GT(farthest, reach / 2);
}

TEST(SubdivisionDrag, StaysWithinItsReachAndShowsWhatItWillDo) {
  std::mt19937 random(5);
  const SubdivisionSurface surface =
      Must(SubdivisionSurface::Create(WavySheet(8, &random)));
  const surface::SurfacePoint spot = {70, {0.3, 0.2}};
  for (const double reach : {1.5, 3.0, 5.0}) {
    const surface::Pull pull =
        Must(StartPull(surface, {.spot = spot, .reach = reach}));
    const SubdivisionSurface moved = Must(Pulled(surface, pull, kLift));
    const auto after = [&](const surface::SurfacePoint& at) {
      return moved.PointAt(AfterRefining(at, pull.refinements));
    };
    EXPECT_TRUE(Near(after(spot), surface.PointAt(spot) + kLift, 1e-13));
    ExpectBumpWithin(surface, pull.held, reach,
                     [&](const surface::SurfacePoint& at) {
                       return Distance(after(at), surface.PointAt(at));
                     });
    // A corner of a tile is on the true surface, even if the tile is not exact.
    double covered = 0;
    for (const surface::Face& face : pull.Moved(kLift)) {
      ASSERT_TRUE(
          Near(face.net.points[0], after({face.sheet, face.chart[0]}), 1e-12));
      covered +=
          Cross2(face.chart[1] - face.chart[0], face.chart[2] - face.chart[0]);
    }
    EXPECT_EQ(covered, pull.replaced.size());
  }
  EXPECT_TRUE(Fails(
      StartPull(surface, {.spot = spot, .reach = 0.01, .most_faces = 2000}),
      kLimitExceeded, "needs smaller faces"));
}

TEST(SubdivisionDrag, KeepsAPinnedRimStill) {
  const SubdivisionSurface surface =
      Must(SubdivisionSurface::Create(WavySheet(4)));
  for (const std::optional<double> reach :
       {std::optional<double>(), std::optional(9.0)}) {
    const surface::Pull pull = Must(StartPull(
        surface,
        {.spot = {3, {0.3, 0.3}}, .reach = reach, .pin_boundary = true}));
    const SubdivisionSurface moved = Must(Pulled(surface, pull, kLift));
    for (int side = 0; side < 3 * surface.face_count(); ++side) {
      if (!surface.IsFree(side / 3, side % 3)) continue;
      const surface::SurfacePoint spot =
          surface.SpotOn({side / 3, side % 3}, 0.4);
      EXPECT_TRUE(Near(moved.PointAt(AfterRefining(spot, pull.refinements)),
                       surface.PointAt(spot), 1e-13));
    }
    EXPECT_TRUE(Fails(StartPull(surface, {.spot = {0, {0.5, 0}},
                                          .reach = reach,
                                          .pin_boundary = true}),
                      kNoSolution, "pinned edge"));
  }
}

TEST(LatticeDrag, StaysWithinItsReach) {
  const lattice::Lattice plane = Must(lattice::Lattice::Create(
      lattice::PlaneLattice{lattice::Planform::kParallelogram, {8, 8}},
      WavySheet(8).points));
  const surface::SurfacePoint spot = Must(plane.Find(0, {0.45, 0.55}));
  for (const double reach : {1.5, 4.5}) {
    const surface::Pull pull =
        Must(StartPull(plane, {.spot = spot, .reach = reach}));
    const lattice::Lattice moved = Must(Pulled(plane, pull, kLift));
    const auto after = [&](const surface::SurfacePoint& at) {
      return moved.PointAt(Must(moved.Find(0, plane.ParametersOf(at))));
    };
    EXPECT_TRUE(Near(after(spot), plane.PointAt(spot) + kLift, 1e-12));
    ExpectBumpWithin(plane, pull.held, reach,
                     [&](const surface::SurfacePoint& at) {
                       return Distance(after(at), plane.PointAt(at));
                     });
  }
}

}  // namespace
}  // namespace batten::subdivision
