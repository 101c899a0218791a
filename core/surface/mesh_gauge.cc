#include "core/surface/mesh_gauge.h"

#include <algorithm>
#include <cmath>

namespace batten::surface {
namespace {

double DistanceToTriangle(const Vec3& p, const std::array<Vec3, 3>& corners) {
  const Vec3 normal =
      Normalized(Cross(corners[1] - corners[0], corners[2] - corners[0]));
  bool over = normal != Vec3{};
  double nearest = kInfinity;
  for (int k = 0; k < 3; ++k) {
    const Vec3& next = corners[(k + 1) % 3];
    over = over && Dot(Cross(next - corners[k], p - corners[k]), normal) >= 0;
    nearest = std::min(nearest, DistanceToSegment(p, corners[k], next));
  }
  return over ? std::abs(Dot(p - corners[0], normal)) : nearest;
}

// Normals with less than this cosine between them show a bend that one triangle
// cannot follow.
constexpr double kTightBendCosine = 0.8;

}  // namespace

MeshGauge::MeshGauge(const Surface& surface)
    : surface_(surface), creased_(surface.face_count()) {
  for (const Seam& seam : surface.seams()) {
    if (seam.smooth) continue;
    for (const EdgePart& part : {seam.a, seam.b})
      creased_[part.face][part.edge] = true;
  }
}

bool MeshGauge::IsOnHardEdge(const SurfacePoint& spot) const {
  const Footprint footprint = surface_.footprint(spot.face);
  for (int edge = 0; edge < footprint.edge_count(); ++edge) {
    if ((creased_[spot.face][edge] || surface_.IsFree(spot.face, edge)) &&
        DistanceToSegment(spot.st, footprint.Corner(edge),
                          footprint.Corner(edge + 1)) <= kDomainSlack)
      return true;
  }
  return false;
}

SurfaceDeviation MeshGauge::Measure(int face, const std::array<Vec3, 3>& places,
                                    const std::array<Vec3, 3>& corners) const {
  const auto middles = [](const std::array<Vec3, 3>& three) {
    const auto& [p, q, r] = three;
    return std::array{(p + q + r) / 3, (p + q) / 2, (q + r) / 2, (r + p) / 2};
  };
  const std::array spots = middles(places);
  const std::array flats = middles(corners);
  std::array<SurfaceJet, 4> jets;
  for (int k = 0; k < 4; ++k) jets[k] = surface_.Evaluate(face, spots[k]);
  const auto normal = [&](int k) {
    return Normalized(Cross(jets[k].du, jets[k].dv));
  };
  bool may_slide = surface_.ExactForm(face) == nullptr;
  for (int k = 1; k < 4 && may_slide; ++k)
    may_slide = Dot(normal(k), normal(0)) > kTightBendCosine;
  SurfaceDeviation worst;
  for (int k = 0; k < 4; ++k) {
    const SurfacePoint spot = {face, spots[k]};
    if (!may_slide || IsOnHardEdge(spot))
      worst.Include({DistanceToTriangle(jets[k].point, corners), spot});
    if (surface_.ExactForm(face) != nullptr) continue;
    // One step toward the flat point's foot takes out the slide.
    const Vec3 gap = flats[k] - jets[k].point;
    const Vec3 step = StepToward(jets[k], gap);
    const double moved =
        Norm(step) < 1
            ? Distance(surface_.PointAt({face, spots[k] + step}), flats[k])
            : kInfinity;
    worst.Include({std::min(moved, Norm(gap)), spot});
  }
  return worst;
}

}  // namespace batten::surface
