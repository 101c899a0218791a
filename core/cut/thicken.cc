// The surface is meshed, and each vertex is copied along its true normal. The
// far side bends more than the near one in places, so the mesh is made finer
// until both hold the tolerance. Walls then join the two rims.
#include "core/cut/thicken.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/mesh/topology.h"
#include "core/surface/curvature.h"
#include "core/surface/mesh.h"

namespace batten::cut {
namespace {

constexpr double kSolidTolerance = 1e-4;  // Relative to the surface's size.
constexpr int kMostSolidMeshes = 4;

// A mitre reaches at most this many thicknesses, as at a crease of 150 degrees.
constexpr double kLongestSolidMitre = 4;

// Returns the way from each vertex that is 1 above all the planes that meet
// there.
std::vector<Vec3> MitresOf(const surface::Surface& surface,
                           const surface::Mesh& mesh) {
  std::vector<Vec3> normals;
  std::vector<Vec3> mitres(mesh.vertices.size());
  for (const surface::Mesh::Node& node : mesh.nodes)
    normals.push_back(Stopped(2) ? Vec3{}
                                 : surface::NormalAt(surface, node.spot));
  // Moving onto each plane in turn converges on the point that is in them all.
  constexpr int kMitreSweeps = 50;
  for (int sweep = 0;
       sweep < kMitreSweeps && !Stopped(static_cast<int>(normals.size()));
       ++sweep) {
    for (size_t k = 0; k < normals.size(); ++k) {
      Vec3& mitre = mitres[mesh.nodes[k].vertex];
      mitre += (1 - Dot(mitre, normals[k])) * normals[k];
    }
  }
  for (Vec3& mitre : mitres)
    mitre = std::min(Norm(mitre), kLongestSolidMitre) * Normalized(mitre);
  return mitres;
}

// Returns the greatest distance along the normals from the true far side to its
// mesh, where that side is not near to folding.
double FarSideSag(const surface::Surface& surface, const surface::Mesh& mesh,
                  const std::vector<Vec3>& far, double thickness) {
  double worst = 0;
  for (const std::array<int, 3>& triangle : mesh.triangles) {
    const auto& [a, b, c] = triangle;
    const auto at = [&](int node) { return far[mesh.nodes[node].vertex]; };
    const Vec3 area = Cross(at(b) - at(a), at(c) - at(a));
    const Vec3 near = Cross(mesh.PointOf(b) - mesh.PointOf(a),
                            mesh.PointOf(c) - mesh.PointOf(a));
    if (Stopped(8) || Dot(area, near) < SquaredNorm(near) / 4) continue;
    for (int k = 0; k < 3; ++k) {
      const surface::SurfacePoint spot = {
          mesh.nodes[a].spot.face,
          Lerp(mesh.nodes[triangle[k]].spot.st,
               mesh.nodes[triangle[(k + 1) % 3]].spot.st, 0.5)};
      const Vec3 normal = surface::NormalAt(surface, spot);
      const Vec3 flat = Lerp(at(triangle[k]), at(triangle[(k + 1) % 3]), 0.5);
      worst = std::max(
          worst,
          std::abs(Dot(surface.PointAt(spot) - flat, normal) - thickness));
    }
  }
  return worst;
}

absl::StatusOr<mesh::Mesh> Solid(const surface::Mesh& near,
                                 const std::vector<Vec3>& far, bool is_behind) {
  const std::vector<mesh::Triangle> front = near.ByVertices();
  const int count = static_cast<int>(far.size());
  std::vector<mesh::Triangle> triangles = front;
  for (const auto& [a, b, c] : front)
    triangles.push_back({a + count, c + count, b + count});
  const std::vector<int> twins = mesh::FindTwins(front, count);
  for (int side = 0; side < std::ssize(twins); ++side) {
    if (twins[side] != mesh::kNoTwin) continue;
    const int a = mesh::StartOf(front, side);
    const int b = mesh::EndOf(front, side);
    triangles.push_back({b, a, a + count});
    triangles.push_back({b, a + count, b + count});
  }
  std::vector<Vec3> vertices = near.vertices;
  vertices.insert(vertices.end(), far.begin(), far.end());
  ASSIGN_OR_RETURN(mesh::Mesh solid, mesh::Mesh::Create(std::move(vertices),
                                                        std::move(triangles)));
  return is_behind ? solid : mesh::Reversed(solid);
}

}  // namespace

absl::StatusOr<check::Verified> Thicken(const surface::Surface& surface,
                                        const Thickness& options) {
  if (surface.closed())
    return Error(kWrongShapeType,
                 "it is closed, and so a solid already; `thickness` is for an "
                 "open surface");
  const double size = surface.hull().Size();
  const double tolerance = options.tolerance.value_or(
      std::min(kSolidTolerance * size, std::abs(options.thickness) / 10));
  if (tolerance > std::abs(options.thickness) / 2)
    return Error(kInvalidField,
                 "`tolerance` is {}; it may be at most half of the `thickness`",
                 tolerance);
  if (std::abs(options.thickness) > size)
    return Error(kInvalidField,
                 "`thickness` is {}, and the surface is only {:.4g} across",
                 options.thickness, size);
  double fineness = tolerance / 2;
  for (int tries = 1;; ++tries, fineness /= 3) {
    ASSIGN_OR_RETURN(const surface::Mesh near,
                     surface::MeshSurface(
                         surface, {.tolerance = fineness,
                                   .most_points = options.most_points / 2}));
    std::vector<Vec3> far = MitresOf(surface, near);
    for (size_t k = 0; k < far.size(); ++k)
      far[k] = near.vertices[k] - options.thickness * far[k];
    if (tries < kMostSolidMeshes &&
        FarSideSag(surface, near, far, options.thickness) > 0.8 * tolerance)
      continue;
    ASSIGN_OR_RETURN(mesh::Mesh solid, Solid(near, far, options.thickness > 0));
    absl::StatusOr<check::Verified> made = check::Verify(
        std::move(solid),
        check::SolidBehind{surface, options.thickness, tolerance});
    if (ReasonOf(made.status()) != kToleranceNotMet.name) return made;
    return Error(kToleranceNotMet,
                 "the thickness cannot be held within {:.3g}; a crease that "
                 "bends by over 150 degrees has no mitre, "
                 "nor has the tip of a cone or most corners of four faces",
                 tolerance);
  }
}

}  // namespace batten::cut
