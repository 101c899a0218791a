#include "core/check/verify_mesh.h"

#include <cstdint>

#include "absl/hash/hash.h"
#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/surface_projection.h"

namespace batten::check {

using surface::Mesh;
using surface::Surface;

namespace {

// Returns whether each edge is used as often one way as the other. A hash of
// each is added, and that of its reverse is subtracted.
bool IsWatertight(const Mesh& mesh) {
  const absl::Hash<std::pair<int, int>> hash;
  uint64_t balance = 0;
  for (const std::array<int, 3>& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const int a = mesh.nodes[triangle[k]].vertex;
      const int b = mesh.nodes[triangle[(k + 1) % 3]].vertex;
      balance += hash({a, b}) - hash({b, a});
    }
  }
  return balance == 0;
}

absl::Status CheckMesh(const Mesh& mesh, const Surface& surface,
                       double tolerance) {
  const double limit = tolerance + RoundingIn(surface.hull());
  std::optional<measure::SurfaceProjector> projector;
  // The point at `spot` is near enough for nearly every point.
  const auto hold = [&](const Vec3& point, const surface::SurfacePoint& spot) {
    if (Distance(point, surface.PointAt(spot)) <= limit) return CheckStop();
    if (!projector) projector.emplace(surface);
    return HoldTo(limit, projector->Nearest(point).distance, {});
  };
  for (const Mesh::Node& node : mesh.nodes)
    RETURN_IF_ERROR(hold(mesh.vertices[node.vertex], node.spot));
  std::vector<bool> covered(surface.face_count());
  for (const std::array<int, 3>& triangle : mesh.triangles) {
    Vec3 middle;
    surface::SurfacePoint spot = {mesh.nodes[triangle[0]].spot.face};
    for (const int node : triangle) {
      middle += mesh.PointOf(node) / 3;
      spot.st += mesh.nodes[node].spot.st / 3;
    }
    covered[spot.face] = true;
    RETURN_IF_ERROR(hold(middle, spot));
  }
  for (int face = 0; face < surface.face_count(); ++face) {
    if (covered[face]) continue;
    const surface::SurfaceJet jet = surface.Evaluate(face, {0.3, 0.4});
    if (Norm(Cross(jet.du, jet.dv)) > limit * (Norm(jet.du) + Norm(jet.dv)))
      return Error(kSelfCheckFailed, "the mesh leaves out face {}", face);
  }
  if (surface.closed() && !IsWatertight(mesh))
    return Error(kSelfCheckFailed,
                 "the surface is closed, and its mesh is not watertight");
  return absl::OkStatus();
}

}  // namespace

absl::Status VerifyMesh(const Mesh& mesh, const document::Geometry& source,
                        double tolerance) {
  if (!Spoiler::IsSet())
    return CheckMesh(mesh, *document::AsSurface(source), tolerance);
  // A spoiler cannot change a mesh, so it changes what the mesh stands for.
  document::Geometry spoiled = source;
  Spoiler::Apply(spoiled);
  return CheckMesh(mesh, *document::AsSurface(spoiled), tolerance);
}

absl::Status VerifyStandIn(const Surface& stand_in,
                           const document::Geometry& source, double tolerance) {
  document::Geometry spoiled = source;
  Spoiler::Apply(spoiled);
  const Surface& surface = *document::AsSurface(spoiled);
  RETURN_IF_ERROR(CheckClosure(stand_in.closed(), surface.closed()));
  const double limit = tolerance + RoundingIn(surface.hull());
  std::optional<measure::SurfaceProjector> to_source;
  std::optional<measure::SurfaceProjector> to_stand_in;
  for (int face = 0; face < stand_in.face_count(); ++face) {
    RETURN_IF_ERROR(CheckStop(8));
    const surface::SurfacePoint own = {face, {0.3, 0.4}};
    ASSIGN_OR_RETURN(
        const surface::SurfacePoint same,
        surface.Find(stand_in.chart(face).sheet, stand_in.ParametersOf(own)));
    // The point at the same parameters is near enough on every exact face.
    if (Distance(stand_in.PointAt(own), surface.PointAt(same)) <= limit)
      continue;
    if (!to_source) to_source.emplace(surface);
    if (!to_stand_in) to_stand_in.emplace(stand_in);
    RETURN_IF_ERROR(
        HoldTo(limit, to_source->Nearest(stand_in.PointAt(own)).distance, {}));
    RETURN_IF_ERROR(HoldTo(
        limit, to_stand_in->Nearest(surface.PointAt(same)).distance, {}));
  }
  return absl::OkStatus();
}

}  // namespace batten::check
