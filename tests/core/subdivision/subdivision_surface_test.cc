#include "core/subdivision/subdivision_surface.h"

#include "core/lattice/lattice.h"
#include "core/measure/seams.h"
#include "core/measure/surface_extent.h"
#include "core/measure/volume.h"
#include "core/subdivision/tiled.h"
#include "core/subdivision/weights.h"
#include "core/surface/curvature.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"

namespace batten::subdivision {
namespace {

constexpr std::array<Vec3, 6> kSomePlaces = {
    {{0.2, 0.3}, {0.7, 0}, {0.01, 0.02}, {0.3, 0.7}, {0.05, 0.9}, {0, 0}}};

// A few of the varied cages, since the sanitizers are slow.
std::vector<Cage> SomeCages() {
  std::vector<Cage> cages;
  for (int k = 0; const Cage& cage : VariedCages()) {
    if (k++ % 5 == 1) cages.push_back(cage);
  }
  return cages;
}

TEST(SubdivisionSurface, OfARegularCageIsThePlaneLattice) {
  constexpr int kCells = 4;
  Cage cage;
  const auto index = [](int i, int j) {
    return j * (kCells + 1) - j * (j - 1) / 2 + i;
  };
  for (int j = 0; j <= kCells; ++j) {
    for (int i = 0; i + j <= kCells; ++i) {
      cage.points.push_back(
          {i + 0.3 * j * j, j + std::sin(i), std::cos(i * j)});
      if (i + j < kCells)
        cage.triangles.push_back(
            {index(i, j), index(i + 1, j), index(i, j + 1)});
    }
  }
  const int upright = static_cast<int>(cage.triangles.size());
  for (int j = 0; j < kCells; ++j) {
    for (int i = 0; i + j + 1 < kCells; ++i)
      cage.triangles.push_back(
          {index(i + 1, j + 1), index(i, j + 1), index(i + 1, j)});
  }
  const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
  const lattice::Lattice plane = Must(lattice::Lattice::Create(
      lattice::PlaneLattice{lattice::Planform::kTriangle, {kCells, kCells}},
      cage.points));
  for (int j = 0; j <= kCells; ++j) {
    for (int i = 0; i + j <= kCells; ++i) {
      for (int face = 0; face < surface.face_count(); ++face) {
        if (cage.triangles[face][0] != index(i, j)) continue;
        for (const Vec3& st : kSomePlaces) {
          const Vec3 uv =
              (Vec3{1.0 * i, 1.0 * j} + (face < upright ? st : -st)) / kCells;
          const Vec3 expected = plane.PointAt(Must(plane.Find(0, uv)));
          EXPECT_TRUE(Near(surface.PointAt({face, st}), expected, 1e-13));
          EXPECT_TRUE(
              Near(surface.limit().Evaluate(face, st).point, expected, 1e-13));
        }
      }
    }
  }
}

TEST(SubdivisionSurface, KeepsItsShapeWhenRefined) {
  for (const Cage& cage : SomeCages()) {
    const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
    const SubdivisionSurface fine = Must(Refined(surface));
    ASSERT_EQ(fine.face_count(), 4 * surface.face_count());
    for (int face = 0; face < fine.face_count(); ++face) {
      const surface::Chart quarter = {0, CornersOfQuarter(face % 4), {true}};
      for (const Vec3& st : kSomePlaces)
        ASSERT_TRUE(Near(fine.PointAt({face, st}),
                         surface.PointAt({face / 4, quarter.ToSheet(st)}),
                         1e-13));
    }
  }
}

TEST(SubdivisionSurface, ComesToItsVerticesFromAnyDepth) {
  for (const Cage& cage : SomeCages()) {
    const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
    for (int face = 0; face < surface.face_count(); ++face) {
      ASSERT_TRUE(Near(surface.PointAt({face, {1e-25, 1e-25}}),
                       surface.PointAt({face, {}}), 1e-13));
      ASSERT_TRUE(Near(surface.PointAt({face, {1e-300, 0}}),
                       surface.PointAt({face, {}}), 1e-13));
    }
    const measure::SeamMeasures seams = measure::MeasureSeams(surface);
    EXPECT_LT(seams.gap.value, 1e-13);
    EXPECT_LT(seams.kink.value, 1e-9);
  }
}

TEST(SubdivisionSurface, LiesInTheHullOfEachPart) {
  const SubdivisionSurface surface =
      Must(SubdivisionSurface::Create(SomeCages().back()));
  for (int face = 0; face < surface.face_count(); face += 7) {
    for (const Box& part :
         {surface::kWholeFace, Box{{0, 0}, {0.01, 0.02}},
          Box{{0.2, 0.4}, {0.7, 0.6}}, Box{{0.9, 0}, {1, 1}}}) {
      const Box hull = surface.Hull(face, part).Grown(1e-13);
      for (int k = 0; k < 16; ++k) {
        const int row = k / 4;
        const double x = std::lerp(part.min.x, part.max.x, row / 3.0);
        const Vec3 point = surface.PointAt(
            {face,
             {x, std::lerp(part.min.y, part.max.y, k % 4 / 3.0) * (1 - x)}});
        ASSERT_EQ(hull.SquaredDistance(point), 0);
      }
    }
  }
}

TEST(SubdivisionSurface, WithEveryEdgeCreasedIsItsCageAndACavitySubtracts) {
  Cage cage;
  for (const double size : {2.0, -1.0}) {
    // A negative size turns the octahedron inside out.
    const int first = static_cast<int>(cage.points.size());
    for (const Vec3& point :
         {Vec3{0, 0, 1}, {0, 0, -1}, {1}, {0, 1}, {-1}, {0, -1}})
      cage.points.push_back(size * point);
    for (const auto& [a, b, c] : Bipyramid(4).triangles) {
      cage.triangles.push_back({first + a, first + b, first + c});
      cage.creases.insert(cage.creases.end(),
                          {{first + a, first + b}, {first + b, first + c}});
    }
  }
  const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
  EXPECT_NEAR(measure::Enclosed(surface, {}).volume, 4.0 / 3 * (8 - 1), 1e-12);
  EXPECT_NEAR(measure::Area(surface), 4 * std::sqrt(3) * (4 + 1), 1e-12);
  EXPECT_TRUE(Near(measure::TightBounds(surface).max, {2, 2, 2}, 1e-12));
}

TEST(SubdivisionSurface, FacesOutwardWhenMirrored) {
  const SubdivisionSurface surface =
      Must(SubdivisionSurface::Create(Bipyramid(5)));
  const SubdivisionSurface mirrored =
      Must(Transformed(surface, Affine::Scale({-1e6, 1e6, 1e6})));
  const Vec3 normal = surface::NormalAt(surface, {0, {0.2, 0.3}});
  EXPECT_GT(normal.z, 0);
  EXPECT_TRUE(Near(surface::NormalAt(mirrored, {0, {0.3, 0.2}}),
                   {-normal.x, normal.y, normal.z}, 1e-13));
}

TEST(SubdivisionSurface, NamesWhatIsWrongWithACage) {
  const auto with = [](const auto& change) {
    Cage cage = Bipyramid(4);
    change(cage);
    return SubdivisionSurface::Create(cage);
  };
  EXPECT_TRUE(Fails(with([](Cage& c) { c.triangles.push_back({2, 3, 4}); }),
                    kNotManifold, "three or more triangles meet"));
  EXPECT_TRUE(Fails(
      with([](Cage& c) { std::swap(c.triangles[0][0], c.triangles[0][1]); }),
      kNotManifold, "agree on a side"));
  EXPECT_TRUE(Fails(with([](Cage& c) { c.triangles[0][0] = 6; }), kInvalidField,
                    "has vertex 6"));
  EXPECT_TRUE(Fails(with([](Cage& c) { c.points.push_back({}); }),
                    kInvalidField, "point 6 is in no triangle"));
  EXPECT_TRUE(Fails(with([](Cage& c) { c.creases.push_back({0, 1}); }),
                    kInvalidField, "no such edge"));
  EXPECT_TRUE(Fails(with([](Cage& c) { c.corners.push_back(9); }),
                    kInvalidField, "point 9 is a corner"));
  EXPECT_TRUE(Fails(SubdivisionSurface::Create(Bipyramid(1001)), kInvalidField,
                    "1001 edges"));
}

TEST(FaceWeights, GiveTheSurfacesPoints) {
  WeightTables tables;
  for (const Cage& cage : SomeCages()) {
    const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
    for (int face = 0; face < surface.face_count(); ++face) {
      const FaceWeights of_face(surface.connectivity(), face, tables);
      std::vector<double> weights(of_face.points().size());
      for (const Vec3& st :
           {Vec3{0.2, 0.3}, {0.7, 0}, {0.05, 0.04}, {0.02, 0.9}, {0, 0}}) {
        of_face.At(st, weights);
        Vec3 sum;
        for (size_t k = 0; k < weights.size(); ++k)
          sum += weights[k] * cage.points[of_face.points()[k]];
        ASSERT_TRUE(Near(sum, surface.PointAt({face, st}), 1e-6));
      }
    }
  }
}

TEST(Tiled, MeetsItselfAndHoldsTheTolerance) {
  constexpr double kTolerance = 2e-3;
  for (const Cage& cage : SomeCages()) {
    const SubdivisionSurface surface = Must(SubdivisionSurface::Create(cage));
    const Tiled tiled = Must(TileWithin(surface, kTolerance, 100'000));
    EXPECT_EQ(tiled.triangles.closed(), surface.closed());
    EXPECT_LT(measure::MeasureSeams(tiled.triangles).gap.value, 1e-13);
    EXPECT_LE(tiled.deviation.value, kTolerance);
    // The tiles' parameters differ from the surface's, so this measures along
    // the normal.
    double worst = 0;
    for (const surface::Face& tile : tiled.triangles.faces()) {
      const surface::SurfacePoint spot = {tile.sheet,
                                          tile.ToSheet({0.3, 0.35})};
      const Vec3 gap =
          surface::PointAt(tile.net, {0.3, 0.35}) - surface.PointAt(spot);
      worst =
          MaxOrNan(worst, std::abs(Dot(gap, surface::NormalAt(surface, spot))));
    }
    EXPECT_LT(worst, kTolerance);
  }
  EXPECT_TRUE(Fails(
      TileWithin(Must(SubdivisionSurface::Create(Bipyramid(7))), 1e-6, 50),
      kLimitExceeded, "over 50 triangles"));
}

}  // namespace
}  // namespace batten::subdivision
