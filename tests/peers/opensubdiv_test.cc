#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <memory>

#include "core/lattice/lattice.h"
#include "tests/support/expect.h"
#include "tests/support/surfaces.h"

namespace batten {
namespace {

namespace osd = OpenSubdiv;

TEST(OpenSubdiv, TheQuarticLatticeIsLoopsLimitSurface) {
  std::mt19937 random(1);
  for (const Planform region :
       {Planform::kTriangle, Planform::kParallelogram, Planform::kHexagon}) {
    const PlaneLattice plane = {region, {8, 8}};
    std::map<LatticePoint, int> numbers;
    std::vector<Vec3> points;
    for (int k = 0; k < 17 * 17; ++k) {
      if (!plane.Holds({k / 17, k % 17})) continue;
      numbers[{k / 17, k % 17}] = static_cast<int>(points.size());
      points.push_back({Uniform(random), Uniform(random), Uniform(random)});
    }
    const Lattice lattice = Must(Lattice::Create(plane, points));
    std::vector<int> corners;
    std::vector<int> valence(points.size());
    for (const Face& face : lattice.faces()) {
      for (const Vec3& uv : face.chart) {
        corners.push_back(numbers.at(LatticePoint::At(
            static_cast<int>(std::lround(uv.x * plane.Extent().i)),
            static_cast<int>(std::lround(uv.y * plane.Extent().j)))));
        ++valence[corners.back()];
      }
    }
    const std::vector<int> threes(lattice.face_count(), 3);
    osd::Far::TopologyDescriptor mesh;
    mesh.numVertices = static_cast<int>(points.size());
    mesh.numFaces = lattice.face_count();
    mesh.numVertsPerFace = threes.data();
    mesh.vertIndicesPerFace = corners.data();
    osd::Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(
        osd::Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    using Factory =
        osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
    const std::unique_ptr<osd::Far::TopologyRefiner> refiner(
        Factory::Create(mesh, {osd::Sdc::SCHEME_LOOP, rules}));
    const osd::Bfr::RefinerSurfaceFactory<> factory(*refiner);

    // Loop has its own rule at a 120 degree corner, which is no lattice's.
    std::vector<bool> near_obtuse(points.size());
    for (size_t k = 0; k < corners.size(); ++k) {
      for (size_t other = k / 3 * 3;
           other < k / 3 * 3 + 3 && valence[corners[k]] == 2; ++other)
        near_obtuse[corners[other]] = true;
    }
    double worst = 0;
    int compared = 0;
    for (int face = 0; face < lattice.face_count(); ++face) {
      if (std::any_of(&corners[3 * face], &corners[3 * face] + 3,
                      [&](int v) { return near_obtuse[v]; }))
        continue;
      ++compared;
      osd::Bfr::Surface<double> limit;
      factory.InitVertexSurface(face, &limit);
      std::vector<double> patch(3 * limit.GetNumPatchPoints());
      limit.PreparePatchPoints(&points[0].x, 3, patch.data(), 3);
      for (const Vec3& st : {Vec3{0.2, 0.3}, Vec3{0.4, 0}, Vec3{0, 0.7},
                             Vec3{0.5, 0.5}, Vec3{}}) {
        const std::array uv = {st.x, st.y};
        std::array<double, 3> p = {};
        limit.Evaluate(uv.data(), patch.data(), 3, p.data());
        worst = std::max(
            worst, Distance(lattice.PointAt({face, st}), {p[0], p[1], p[2]}));
      }
    }
    RecordProperty(fmt::format("worst{}", static_cast<int>(region)),
                   testing::PrintToString(worst));
    EXPECT_GT(compared, 0.7 * lattice.face_count());
    EXPECT_LT(worst, 1e-12);
  }
}

}  // namespace
}  // namespace batten
