// OpenSubdiv's limit surface of Loop subdivision, on a triangulation or on the
// control points of a quartic plane lattice with no margin.
#pragma once

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <map>
#include <memory>

#include "core/lattice/lattice.h"
#include "core/subdivision/cage.h"

namespace batten {

class LoopSurface {
 public:
  explicit LoopSurface(const lattice::Lattice& lattice)
      : LoopSurface(lattice.points(), CornersOf(lattice)) {}

  explicit LoopSurface(const subdivision::Cage& cage, int depth = 10)
      : LoopSurface(cage.points, CornersOf(cage), cage.creases, cage.corners,
                    depth) {}

  // On any triangulation, with three `corners` for each face.
  LoopSurface(const std::vector<Vec3>& points, std::vector<int> corners,
              const std::vector<std::array<int, 2>>& creases = {},
              const std::vector<int>& tips = {}, int depth = 10)
      : corners_(std::move(corners)),
        limits_(corners_.size() / 3),
        patches_(limits_.size()) {
    const int faces = static_cast<int>(limits_.size());
    namespace osd = OpenSubdiv;
    const std::vector<int> threes(faces, 3);
    osd::Far::TopologyDescriptor mesh;
    mesh.numVertices = static_cast<int>(points.size());
    mesh.numFaces = faces;
    mesh.numVertsPerFace = threes.data();
    mesh.vertIndicesPerFace = corners_.data();
    const std::vector<float> sharpest(creases.size() + tips.size(),
                                      osd::Sdc::Crease::SHARPNESS_INFINITE);
    mesh.numCreases = static_cast<int>(creases.size());
    mesh.creaseVertexIndexPairs = creases.empty() ? nullptr : creases[0].data();
    mesh.numCorners = static_cast<int>(tips.size());
    mesh.cornerVertexIndices = tips.data();
    mesh.creaseWeights = mesh.cornerWeights = sharpest.data();
    osd::Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(
        osd::Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    using Factory =
        osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
    const std::unique_ptr<osd::Far::TopologyRefiner> refiner(
        Factory::Create(mesh, {osd::Sdc::SCHEME_LOOP, rules}));
    // Beside an irregular vertex it ends in a patch whose derivatives are only
    // approximate. A depth of 10 makes that patch as small as it can be.
    osd::Bfr::SurfaceFactory::Options options;
    options.SetApproxLevelSmooth(depth).SetApproxLevelSharp(depth);
    const osd::Bfr::RefinerSurfaceFactory<> factory(*refiner, options);
    for (int face = 0; face < faces; ++face) {
      factory.InitVertexSurface(face, &limits_[face]);
      patches_[face].resize(3 * limits_[face].GetNumPatchPoints());
      limits_[face].PreparePatchPoints(&points[0].x, 3, patches_[face].data(),
                                       3);
    }
  }

  // Three control points for each face.
  const std::vector<int>& corners() const { return corners_; }

  // The point, and its derivatives by s and t.
  std::array<Vec3, 3> At(const surface::SurfacePoint& spot) const {
    std::array<Vec3, 3> out;
    limits_[spot.face].Evaluate(&spot.st.x, patches_[spot.face].data(), 3,
                                &out[0].x, &out[1].x, &out[2].x);
    return out;
  }

  surface::SurfaceJet Jet(int face, const Vec3& st) const {
    surface::SurfaceJet jet;
    limits_[face].Evaluate(&st.x, patches_[face].data(), 3, &jet.point.x,
                           &jet.du.x, &jet.dv.x, &jet.duu.x, &jet.duv.x,
                           &jet.dvv.x);
    return jet;
  }

 private:
  static std::vector<int> CornersOf(const subdivision::Cage& cage) {
    std::vector<int> corners;
    for (const mesh::Triangle& triangle : cage.triangles)
      corners.insert(corners.end(), triangle.begin(), triangle.end());
    return corners;
  }

  static std::vector<int> CornersOf(const lattice::Lattice& lattice) {
    const auto& plane = std::get<lattice::PlaneLattice>(lattice.domain());
    const lattice::LatticePoint extent = plane.Extent();
    std::map<lattice::LatticePoint, int> numbers;
    for (int j = 0; j <= extent.j; ++j) {
      for (int i = 0; i <= extent.i; ++i) {
        if (plane.Holds(lattice::LatticePoint::At(i, j)))
          numbers.emplace(lattice::LatticePoint::At(i, j), numbers.size());
      }
    }
    std::vector<int> corners;
    for (const surface::Face& face : lattice.faces()) {
      for (const Vec3& uv : face.chart)
        corners.push_back(numbers.at(lattice::LatticePoint::At(
            static_cast<int>(std::lround(uv.x * extent.i)),
            static_cast<int>(std::lround(uv.y * extent.j)))));
    }
    return corners;
  }

  std::vector<int> corners_;
  std::vector<OpenSubdiv::Bfr::Surface<double>> limits_;
  std::vector<std::vector<double>> patches_;
};

}  // namespace batten
