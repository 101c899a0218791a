#include "core/lattice/lattice.h"

#include "core/fit/scatter_fit.h"
#include "core/lattice/lattice_drag.h"
#include "core/lattice/least_squares.h"
#include "core/measure/surface_projection.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/surfaces.h"

namespace batten::lattice {

using surface::Face;

namespace {

constexpr std::array kRegions = {Planform::kParallelogram, Planform::kTriangle,
                                 Planform::kHexagon};

std::vector<PlaneBasis> SomeBases() {
  return {{Family::kPyramid, {0, 0, 0}},     {Family::kPyramid, {1, 1, 1}},
          {Family::kPyramid, {2, 2, 2}},     {Family::kPyramid, {1, 0, 0}},
          {Family::kPyramid, {2, 1, 0}},     {Family::kPyramid, {3, 3, 3}},
          {Family::kPlateau, {1, 1, 1}},     {Family::kPlateau, {2, 2, 2}},
          {Family::kPlateau, {0, 1, 1}},     {Family::kPlateau, {1, 3, 1}},
          {Family::kBothPlateaus, {1, 1, 1}}};
}

Lattice RandomLattice(const LatticeDomain& domain, std::mt19937& random) {
  std::vector<Vec3> points(Must(FormOf(domain)).count);
  for (Vec3& point : points)
    point = {Uniform(random), Uniform(random), Uniform(random)};
  return Must(Lattice::Create(domain, points));
}

// The function of one control point, in x.
Lattice FunctionOf(const PlaneLattice& lattice, int index) {
  std::vector<Vec3> points(FormOf(lattice).count);
  points[index].x = 1;
  return Must(Lattice::Create(lattice, points));
}

// The coefficients along v = 0, times 24.
std::vector<int> AlongFirstEdge(const Lattice& lattice) {
  std::vector<int> values;
  for (const Face& face : lattice.faces()) {
    if (face.chart[0].y != 0) continue;
    for (int k = values.empty() ? 0 : 1; k <= 4; ++k)
      values.push_back(static_cast<int>(std::lround(24 * face.net(k, 0).x)));
  }
  return values;
}

double Franke(double x, double y) {
  const auto square = [](double a) { return a * a; };
  return 0.75 * std::exp(-(square(9 * x - 2) + square(9 * y - 2)) / 4) +
         0.75 * std::exp(-square(9 * x + 1) / 49 - (9 * y + 1) / 10) +
         0.5 * std::exp(-(square(9 * x - 7) + square(9 * y - 3)) / 4) -
         0.2 * std::exp(-square(9 * x - 4) - square(9 * y - 7));
}

std::vector<Vec3> Scattered(int count, double noise, std::mt19937& random) {
  std::vector<Vec3> points = {{0, 0, Franke(0, 0)}, {1, 1, Franke(1, 1)}};
  while (std::ssize(points) < count) {
    const Vec3 p = {Uniform(random), Uniform(random)};
    points.push_back(
        {p.x, p.y, Franke(p.x, p.y) + Uniform(random, -noise, noise)});
  }
  return points;
}

TEST(PlaneBasis, GeneratedNetsAreThoseOfTheThesis) {
  const Mode quartic = GenerateMode({});
  EXPECT_EQ(quartic.divisor, 24);
  EXPECT_EQ(quartic.nets.size(), 24);
  EXPECT_EQ(
      quartic.nets.at({}),
      (std::vector<int64_t>{12, 12, 8, 4, 2, 12, 10, 6, 3, 8, 6, 4, 4, 3, 2}));
  const Mode cubic = GenerateMode({Family::kPlateau});
  EXPECT_EQ(cubic.divisor, 6);
  EXPECT_EQ(cubic.nets.at({}),
            (std::vector<int64_t>{1, 2, 2, 1, 2, 3, 2, 2, 2, 1}));
  EXPECT_EQ(GenerateMode({Family::kPyramid, {2, 2, 2}}).degree, 7);

  const PlaneLattice triangle = {Planform::kTriangle, {6, 6}};
  EXPECT_EQ(AlongFirstEdge(FunctionOf(triangle, 3)),
            (std::vector{0,  0,  0, 0, 0, 0, 0, 1, 4, 7, 12, 16, 16,
                         16, 12, 7, 4, 1, 0, 0, 0, 0, 0, 0,  0}));
  std::vector<int> corner = AlongFirstEdge(FunctionOf(triangle, 0));
  corner.resize(9);
  EXPECT_EQ(corner, (std::vector{24, 18, 12, 7, 4, 1, 0, 0, 0}));
}

TEST(PlaneBasis, EveryOneSumsToOneAndIsNowhereNegative) {
  for (const PlaneBasis& basis : SomeBases()) {
    for (const Planform region : kRegions) {
      for (int n = 1; n <= (basis == PlaneBasis() ? 5 : 1); ++n) {
        const LatticeForm form = FormOf(PlaneLattice{region, {n, n}, basis});
        const surface::NetSurface ones =
            form.Build(std::vector<Vec3>(form.count, {1}), false);
        EXPECT_NEAR(ones.hull().min.x, 1, 1e-14);
        EXPECT_NEAR(ones.hull().max.x, 1, 1e-14);
        for (int k = 0; k < form.count; ++k) {
          std::vector<Vec3> points(form.count);
          points[k].x = 1;
          EXPECT_GE(form.Build(points, false).hull().min.x, -1e-15)
              << static_cast<int>(region) << " " << n << " " << k;
        }
      }
    }
  }
}

// The jump in a derivative across a seam, from the lines that cross it.
double JumpAcross(const surface::NetSurface& surface, const surface::Seam& seam,
                  int order) {
  const Vec3 at = surface.ParametersOf(surface.SpotOn(seam.a, 0.37));
  Vec3 jump;
  for (const surface::EdgePart& part : {seam.a, seam.b}) {
    const Face& face = surface.faces()[part.face];
    Bezier line = surface::LineAcross(face.net, face.FromSheet(at),
                                      face.FromSheet(at + Vec3{0.2, 0.13}));
    for (int k = 0; k < order; ++k) {
      for (size_t i = 0; i + 1 < line.size(); ++i)
        line[i] = line[i + 1] - line[i];
    }
    jump = line[0].scaled - jump;
  }
  return Norm(jump);
}

TEST(PlaneBasis, HasThePromisedContinuityAndNoMore) {
  std::mt19937 random(1);
  for (const PlaneBasis& basis : SomeBases()) {
    const Lattice lattice =
        RandomLattice(PlaneLattice{Planform::kHexagon, {2, 2}, basis}, random);
    std::array<double, 3> beyond = {};
    for (const surface::Seam& seam : lattice.seams()) {
      const auto& [a, b, c] = basis.steps;
      const int promised = std::array{b + c, c + a, a + b}[seam.a.edge] -
                           (basis.family == Family::kPyramid ? 0 : 1);
      for (int order = 0; order <= promised; ++order)
        EXPECT_LT(JumpAcross(lattice, seam, order), 1e-12);
      beyond[seam.a.edge] = MaxOrNan(beyond[seam.a.edge],
                                     JumpAcross(lattice, seam, promised + 1));
    }
    EXPECT_GT(MinOrNan(beyond), 1e-8);
  }
}

TEST(PlaneBasis, IsChosenByTheContinuityWanted) {
  EXPECT_EQ(Must(BasisWithContinuity({2, 2, 2})), PlaneBasis());
  EXPECT_EQ(Must(BasisWithContinuity({1, 1, 1})),
            (PlaneBasis{Family::kPlateau}));
  EXPECT_EQ(Must(BasisWithContinuity({1, 2, 3})),
            (PlaneBasis{Family::kPyramid, {2, 1, 0}}));
  EXPECT_TRUE(
      Fails(BasisWithContinuity({7, 7, 7}), kInvalidField, "degree over 10"));
}

TEST(Lattice, TheBoundaryIsTheCubicBSplineOfItsEdgePoints) {
  std::mt19937 random(2);
  const Lattice lattice =
      RandomLattice(PlaneLattice{Planform::kTriangle, {5, 5}}, random);
  std::vector<Vec3> p(lattice.points().begin(), lattice.points().begin() + 6);
  p.push_back(2 * p[5] - p[4]);
  p.insert(p.begin(), 2 * p[0] - p[1]);
  for (int k = 0; k < 5; ++k) {
    const double t = Uniform(random);
    const Vec3 expected = (std::pow(1 - t, 3) * p[k] +
                           (3 * t * t * t - 6 * t * t + 4) * p[k + 1] +
                           (-3 * t * t * t + 3 * t * t + 3 * t + 1) * p[k + 2] +
                           t * t * t * p[k + 3]) /
                          6;
    EXPECT_TRUE(Near(SlowPoint(lattice, 0, {(k + t) / 5, 0}), expected, 1e-14));
  }
}

TEST(Lattice, RefinesExactly) {
  std::mt19937 random(3);
  for (const PlaneBasis& basis : SomeBases()) {
    for (const Planform region : kRegions) {
      const PlaneLattice plane = {
          region, {3, region == Planform::kParallelogram ? 2 : 3}, basis};
      const Lattice coarse = RandomLattice(plane, random);
      const auto finer = Halved(plane, coarse.points());
      ASSERT_EQ(finer.has_value(), basis.family == Family::kPyramid);
      if (!finer) continue;
      const Lattice fine = Must(Lattice::Create(finer->first, finer->second));
      for (const Face& face : fine.faces()) {
        const Vec3 uv = face.ToSheet({0.2, 0.3});
        ASSERT_TRUE(Near(surface::PointAt(face.net, {0.2, 0.3}),
                         SlowPoint(coarse, 0, uv), 1e-13));
      }
    }
  }
}

TEST(Lattice, PassesThroughValuesAtItsModeCentres) {
  std::mt19937 random(4);
  std::vector<LatticeDomain> domains = {
      SphereLattice{}, SphereLattice{Polyhedron::kTetrahedron},
      SphereLattice{Polyhedron::kOctahedron, true}};
  for (const Planform region : kRegions) {
    for (const PlaneBasis& basis :
         {PlaneBasis(), {Family::kPlateau}, {Family::kPyramid, {2, 1, 2}}})
      domains.emplace_back(PlaneLattice{region, {4, 4}, basis});
  }
  for (const LatticeDomain& domain : domains) {
    std::vector<surface::SurfacePoint> spots;
    std::vector<Vec3> values;
    for (const std::optional<surface::SurfacePoint>& centre :
         Must(FormOf(domain)).centres) {
      if (!centre) continue;
      spots.push_back(*centre);
      values.push_back({Uniform(random), Uniform(random), Uniform(random)});
    }
    const Lattice lattice = Must(InterpolateLattice(domain, values));
    for (size_t k = 0; k < spots.size(); ++k)
      EXPECT_TRUE(Near(lattice.PointAt(spots[k]), values[k], 1e-12));
  }
}

TEST(Lattice, ADragLandsByTheLeastMoveAndNamesItsTriangles) {
  std::mt19937 random(5);
  const PlaneLattice plane = {Planform::kHexagon, {4, 4}};
  const Lattice before = RandomLattice(plane, random);
  for (const Vec3& uv : {Vec3{0.45, 0.52}, Vec3{0.7, 0}, Vec3{0.5, 0}}) {
    const surface::Pull pull =
        Must(StartPull(before, {Must(before.Find(0, uv))}));
    const Lattice after = Must(Pulled(before, pull, {0, 0, 2}));
    EXPECT_TRUE(Near(SlowPoint(after, 0, uv),
                     SlowPoint(before, 0, uv) + Vec3{0, 0, 2}, 1e-13));
    for (int face = 0; face < before.face_count(); ++face)
      EXPECT_EQ(before.net(face) == after.net(face),
                std::ranges::count(pull.replaced, face) == 0);
    // The least move is in proportion to each function's value there.
    double moved = 0;
    double weights = 0;
    for (int k = 0; k < before.form().count; ++k) {
      moved += SquaredNorm(after.points()[k] - before.points()[k]);
      weights += SquaredNorm(SlowPoint(FunctionOf(plane, k), 0, uv));
    }
    EXPECT_NEAR(moved, 4 / weights, 1e-11);
  }
}

TEST(SphereLattice, RandomControlPointsGiveASmoothWatertightSurface) {
  std::mt19937 random(6);
  for (const Polyhedron solid :
       {Polyhedron::kTetrahedron, Polyhedron::kOctahedron,
        Polyhedron::kIcosahedron}) {
    for (const bool faceted : {false, true}) {
      const Lattice lattice =
          RandomLattice(SphereLattice{solid, faceted}, random);
      EXPECT_TRUE(lattice.closed());
      EXPECT_EQ(lattice.seams()[0].smooth, !faceted);
      EXPECT_LT(SlowMeasure(lattice).kink, 1e-9);
      EXPECT_LT(SlowMeasure(lattice).gap, 1e-14);
      const surface::Mesh mesh =
          Must(surface::MeshSurface(lattice, {.tolerance = 1e-3}));
      EXPECT_EQ(OpenSides(mesh), 0);
      const LatticeForm& form = lattice.form();
      for (int k = 0; k < 200; ++k) {
        const double s = Uniform(random);
        double sum = 0;
        for (const auto& [index, weight] : form.TermsAt(
                 {k % lattice.face_count(), {s, (1 - s) * Uniform(random)}})) {
          EXPECT_GE(weight, 0);
          sum += weight;
        }
        EXPECT_NEAR(sum, 1, 1e-14);
      }
    }
  }
}

TEST(ScatterFit, FrankesErrorFallsSixteenTimesForEachHalving) {
  std::mt19937 random(7);
  const std::vector<Vec3> points = Scattered(60'000, 0, random);
  std::vector<double> errors;
  for (const int n : {16, 32, 64}) {
    const Lattice fit = Must(
        fit::FitHeights(points, {.lattice = {.cells = {n, n}}, .sized = true}));
    double sum = 0;
    for (int k = 0; k < 10'000; ++k) {
      const Vec3 p =
          fit.PointAt(*fit.Locate(0, {Uniform(random), Uniform(random)}));
      sum += std::pow(p.z - Franke(p.x, p.y), 2);
    }
    errors.push_back(std::sqrt(sum / 10'000));
  }
  RecordProperty("errors", testing::PrintToString(errors));
  // Coarse lattices gain faster, while they first resolve its peaks.
  EXPECT_GT(errors[0] / errors[1], 14);
  EXPECT_GT(errors[1] / errors[2], 14);
  EXPECT_LT(errors[1] / errors[2], 24);
}

TEST(ScatterFit, RefinesToTheToleranceAndBridgesAGap) {
  std::mt19937 random(8);
  std::vector<Vec3> points = Scattered(4000, 0.001, random);
  std::erase_if(points, [](const Vec3& p) {
    return Distance(Flat(p), {0.75, 0.7}) < 0.12;
  });
  for (const Planform region : kRegions) {
    const Lattice fit = Must(
        fit::FitHeights(points, {.lattice = {region}, .tolerance = 0.004}));
    EXPECT_LT(measure::DeviationOfPoints(points, fit).value, 0.004);
    EXPECT_LT(measure::SurfaceProjector(fit)
                  .Nearest({0.75, 0.7, Franke(0.75, 0.7)})
                  .distance,
              0.02);
  }
}

TEST(ScatterFit, RefusesWhatItCannotFit) {
  std::mt19937 random(9);
  EXPECT_TRUE(Fails(
      fit::FitHeights(Scattered(3000, 0.05, random), {.tolerance = 0.001}),
      kToleranceNotMet, "best deviation reached is 0.0"));
  EXPECT_TRUE(
      Fails(fit::FitHeights({{0, 0, 1}, {1, 2, 0}, {2, 4, 5}, {3, 6, 1}}, {}),
            kDegenerate, "one line"));
  EXPECT_TRUE(
      Fails(fit::FitCloud(std::vector<Vec3>{{0, 0}, {1, 0}, {0, 1}, {2, 3}},
                          {Polyhedron::kTetrahedron}),
            kDegenerate, "one plane"));
  EXPECT_TRUE(Fails(Lattice::Create(SphereLattice{}, std::vector<Vec3>(12)),
                    kWrongCount, "needs 20"));
}

TEST(ScatterFit, ASphereLatticeFindsACloudThatItCanHold) {
  std::mt19937 random(10);
  std::vector<Vec3> controls = ControlDirections({});
  for (Vec3& p : controls)
    p = Uniform(random, 0.85, 1.15) * Vec3{3 * p.x + p.y * p.y, 2 * p.y, p.z};
  const Lattice blob = Must(Lattice::Create(SphereLattice{}, controls));
  std::vector<Vec3> cloud;
  for (int k = 0; k < 800; ++k) {
    const double s = 1 - std::sqrt(Uniform(random));
    cloud.push_back(blob.PointAt({k % 20, {s, (1 - s) * Uniform(random)}}));
  }
  const double miss =
      measure::DeviationOfPoints(cloud, Must(fit::FitCloud(cloud, {}))).value;
  RecordProperty("miss", testing::PrintToString(miss));
  EXPECT_LT(miss, 0.005 * blob.hull().Size());
}

}  // namespace
}  // namespace batten::lattice
