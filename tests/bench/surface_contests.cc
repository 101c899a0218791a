// Points and normals on a grid of a surface's parameters.
#include <GeomAdaptor_Surface.hxx>
#include <Geom_BSplineSurface.hxx>
#include <memory>
#include <set>

#include "core/nurbs/nurbs_surface.h"
#include "core/subdivision/subdivision_surface.h"
#include "core/surface/sheet_grid.h"
#include "tests/bench/contest.h"
#include "tests/peers/loop_surface.h"
#include "tests/peers/occt_shapes.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/sheets.h"
#include "tests/support/surfaces.h"

namespace batten {
namespace {

constexpr int kSide = 300;

// Both sides write here.
struct GridSamples {
  std::vector<int> faces = std::vector<int>(kSide * kSide);
  std::vector<Vec3> points = std::vector<Vec3>(kSide * kSide);
  std::vector<Vec3> normals = std::vector<Vec3>(kSide * kSide);
};

Vec3 GridPlace(int index) {
  const int row = index / kSide;
  return Vec3{1.0 * row, 1.0 * (index % kSide)} / (kSide - 1);
}

void AddGrid(Contest contest, const auto& surface,
             const std::function<void(GridSamples&)>& peer,
             Contests& contests) {
  const auto out = std::make_shared<GridSamples>();
  contest.ours = [=] {
    surface::SheetGrid(surface, 0, kSide)
        .Sample(0, out->faces, &out->points[0].x, &out->normals[0].x);
  };
  contest.theirs = [=] { peer(*out); };
  GridSamples expected;
  peer(expected);
  contest.ours();
  double worst = 0;
  for (int i = 0; i < kSide * kSide; ++i)
    worst = MaxOrNan(worst,
                     MaxOrNan(Distance(out->points[i], expected.points[i]) /
                                  surface.hull().Size(),
                              Distance(out->normals[i], expected.normals[i])));
  contest.difference = Agreed(contest.work, worst, 1e-12);
  contest.items = static_cast<double>(
      kSide * kSide -
      std::ranges::count(out->faces, surface::SheetGrid::kOffSheet));
  contests.push_back(contest);
}

// For patches in rows and columns.
Handle(Geom_BSplineSurface) AsOneBSpline(const surface::NetSurface& surface) {
  std::array<std::set<double>, 2> lines = {{{1}, {1}}};
  for (const surface::Face& face : surface.faces()) {
    for (const int axis : {0, 1}) lines[axis].insert(face.chart[0][axis]);
  }
  std::array<TColStd_Array1OfReal, 2> knots;
  std::array<TColStd_Array1OfInteger, 2> repeats;
  for (const int axis : {0, 1}) {
    knots[axis].Resize(1, static_cast<int>(lines[axis].size()), false);
    repeats[axis].Resize(1, knots[axis].Length(), false);
    for (int i = 0; const double line : lines[axis]) {
      knots[axis](++i) = line;
      repeats[axis](i) = line == 0 || line == 1 ? 5 : 4;
    }
  }
  TColgp_Array2OfPnt poles(1, 4 * knots[0].Length() - 3, 1,
                           4 * knots[1].Length() - 3);
  for (const surface::Face& face : surface.faces()) {
    const auto first = [&](int axis) {
      return 1 + 4 * static_cast<int>(
                         std::distance(lines[axis].begin(),
                                       lines[axis].find(face.chart[0][axis])));
    };
    for (int k = 0; k < 25; ++k)
      poles(first(0) + k / 5, first(1) + k % 5) = ToOcct(face.net.points[k]);
  }
  return new Geom_BSplineSurface(poles, knots[0], knots[1], repeats[0],
                                 repeats[1], 4, 4);
}

std::function<void(GridSamples&)> SamplerOf(const Handle(Geom_BSplineSurface) &
                                            spline) {
  return [adaptor =
              std::make_shared<GeomAdaptor_Surface>(spline)](GridSamples& out) {
    gp_Pnt point;
    gp_Vec du;
    gp_Vec dv;
    for (int i = 0; i < kSide * kSide; ++i) {
      const Vec3 uv = GridPlace(i);
      adaptor->D1(uv.x, uv.y, point, du, dv);
      out.points[i] = FromOcct(point);
      out.normals[i] = Normalized(FromOcct(du.Crossed(dv)));
    }
  };
}

void AddNurbs(bool rational, Contests& contests) {
  std::mt19937 random(1);
  const nurbs::Sheet sheet = HillySheet(random, {3, 3}, 10, rational);
  AddGrid({fmt::format(
               "A {} bicubic NURBS point and normal, of 300 × 300 on 100 faces",
               rational ? "rational" : "polynomial"),
           "Open CASCADE", Target::Faster(10)},
          Must(nurbs::NurbsSurface::Create({{sheet}})),
          SamplerOf(ToOcct(sheet)), contests);
}

void AddPatches(const patch::PatchSurface& surface, Contests& contests) {
  AddGrid({fmt::format("A bi-quartic point and normal, of 300 × 300 on {}",
                       surface.face_count() == 1
                           ? "one patch"
                           : fmt::format("{} patches", surface.face_count())),
           "Open CASCADE", Target::Faster(20)},
          surface, SamplerOf(AsOneBSpline(surface)), contests);
}

// The peer is told the face and the place of every sample, which Batten finds.
void AddLattice(Contests& contests) {
  constexpr int kCells = 24;
  std::vector<Vec3> points;
  for (int j = 0; j <= kCells; ++j) {
    for (int i = 0; i + j <= kCells; ++i)
      points.push_back(
          {i + 0.5 * j, 0.87 * j, 3 * std::sin(0.3 * i) * std::cos(0.4 * j)});
  }
  const lattice::Lattice lattice = Must(lattice::Lattice::Create(
      lattice::PlaneLattice{lattice::Planform::kTriangle, {kCells, kCells}},
      points));
  const auto loop = std::make_shared<LoopSurface>(lattice);
  std::vector<std::pair<int, surface::SurfacePoint>> spots;
  for (int i = 0; i < kSide * kSide; ++i) {
    if (const std::optional<surface::SurfacePoint> spot =
            lattice.Locate(0, GridPlace(i)))
      spots.emplace_back(i, *spot);
  }
  AddGrid(
      {"A quartic lattice's point and normal, of 45,150 on 576 triangles",
       "OpenSubdiv", Target::Faster(5)},
      lattice,
      [loop, spots](GridSamples& out) {
        for (const auto& [i, spot] : spots) {
          const auto [point, ds, dt] = loop->At(spot);
          out.points[i] = point;
          out.normals[i] = Normalized(Cross(ds, dt));
        }
      },
      contests);
}

// Nearly every face has three irregular points. Those points themselves are
// left out of the comparison, since the peer is approximate there.
void AddSubdivision(int side, Contests& contests) {
  std::mt19937 random(1);
  const subdivision::Cage cage = WavySheet(5, &random);
  const auto surface = Must(subdivision::SubdivisionSurface::Create(cage));
  const auto loop = std::make_shared<LoopSurface>(cage);
  const auto out = std::make_shared<GridSamples>();
  const auto ours = [=](int face) {
    surface::SheetGrid(surface, face, side)
        .Sample(0, std::span(out->faces).first(side * side), &out->points[0].x,
                &out->normals[0].x);
  };
  const auto theirs = [=](int face, GridSamples& to) {
    for (int i = 0; i < side; ++i) {
      for (int j = 0; i + j < side; ++j) {
        const auto [point, ds, dt] =
            loop->At({face, Vec3{1.0 * i, 1.0 * j} / (side - 1)});
        to.points[i * side + j] = point;
        to.normals[i * side + j] = Normalized(Cross(ds, dt));
      }
    }
  };
  double worst = 0;
  GridSamples expected;
  for (int face = 0; face < surface.face_count(); ++face) {
    ours(face);
    theirs(face, expected);
    for (int k = 1; k < side * (side - 1); ++k) {
      if (k != side - 1)
        worst = MaxOrNan(
            worst, MaxOrNan(Distance(out->points[k], expected.points[k]) /
                                surface.hull().Size(),
                            Distance(out->normals[k], expected.normals[k])));
    }
  }
  const int in_face = side * (side + 1) / 2;
  const std::string work = fmt::format(
      "A subdivision surface's point and normal, of {} on each of 50 triangles",
      in_face);
  const int faces = surface.face_count();
  contests.push_back({work, "OpenSubdiv", Target::Faster(5),
                      Agreed(work, worst, 1e-10),
                      [=] {
                        for (int face = 0; face < faces; ++face) ours(face);
                      },
                      [=] {
                        for (int face = 0; face < faces; ++face)
                          theirs(face, *out);
                      },
                      static_cast<double>(faces * in_face)});
}

}  // namespace

void AddSurfaceContests(Contests& contests) {
  std::mt19937 random(1);
  AddPatches(Wavy(random), contests);
  AddPatches(GridOf(Wigley, 21, 9), contests);
  for (const bool rational : {false, true}) AddNurbs(rational, contests);
  AddLattice(contests);
  for (const int side : {20, 100}) AddSubdivision(side, contests);
}

}  // namespace batten
