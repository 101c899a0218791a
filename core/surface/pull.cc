#include "core/surface/pull.h"

#include <algorithm>
#include <cstdlib>

namespace batten::surface {

namespace {

// The least part of a move across the centreplane that its mirror image must
// leave. With less, the points round the held one would move far further.
constexpr double kLeastAcross = 0.25;

}  // namespace

void Pull::Cover(const Face& face) {
  if (regions.empty() || regions.back().sheet != face.sheet)
    regions.push_back({face.sheet});
  regions.back().domain.Add(face.Domain());
}

void Pull::Add(const NetSurface& surface, int face,
               std::vector<double> own_shares) {
  replaced.push_back(face);
  Cover(faces.emplace_back(surface.faces()[face]));
  shares.push_back(std::move(own_shares));
}

absl::Status RefuseReach(const SurfaceGrip& grip) {
  if (!grip.reach) return absl::OkStatus();
  return Error(kInvalidField,
               "reach does not apply to triangles or sphere lattices; refine "
               "them to make "
               "a drag more local");
}

absl::Status NoSuchControlPoint(int index, size_t count) {
  return Error(kOutOfRange, "knot is {}, but there are {}, counted from 0",
               index, Count(count, "control point"));
}

std::vector<Face> Pull::Moved(const Vec3& delta) const {
  // The mirror image adds to the held point's move along the centreplane, and
  // takes from its move across.
  const double along = 1 + mirror_share_of_held;
  const double across = 1 - mirror_share_of_held;
  const Vec3 own = {delta.x / along,
                    across > kLeastAcross ? delta.y / across : 0,
                    delta.z / along};
  std::vector<Face> moved = faces;
  for (size_t i = 0; i < moved.size(); ++i) {
    for (size_t k = 0; k < shares[i].size(); ++k)
      moved[i].net.points[k] += shares[i][k] * own;
  }
  for (size_t i = 0; i < mirror_shares.size(); ++i) {
    for (size_t k = 0; k < mirror_shares[i].size(); ++k)
      moved[i].net.points[k] +=
          mirror_shares[i][k] * Vec3{own.x, -own.y, own.z};
  }
  return moved;
}

std::optional<Vec3> Pull::FindFold(const Vec3& delta) const {
  const std::vector<Face> moved = Moved(delta);
  for (size_t i = 0; i < moved.size(); ++i) {
    if (faces[i].net.degree > kHighestNetDegree || faces[i].net.triangle)
      continue;
    for (const double s : {0.1, 0.3, 0.5, 0.7, 0.9}) {
      for (const double t : {0.1, 0.3, 0.5, 0.7, 0.9}) {
        const SurfaceJet was = Evaluate(faces[i].net, {s, t});
        const SurfaceJet now = Evaluate(moved[i].net, {s, t});
        if (Dot(Normalized(Cross(was.du, was.dv)),
                Normalized(Cross(now.du, now.dv))) < -0.9)
          return was.point;
      }
    }
  }
  return std::nullopt;
}

absl::Status Pull::CheckMove(const Vec3& delta) const {
  constexpr int kSteps = 6;
  if (mirror_shares.empty()) return absl::OkStatus();
  if (1 - mirror_share_of_held <= kLeastAcross &&
      std::abs(delta.y) > kNegligibleLength * Norm(delta))
    return Error(
        kNoSolution,
        "the point is too near the centreplane to move in y, since its "
        "mirror image moves too; hold one further out, or give a "
        "shorter `grip.reach`");
  const double noise = kNegligibleLength * Norm(delta);
  const std::vector<Face> moved = Moved(delta);
  for (size_t i = 0; i < moved.size(); ++i) {
    for (int k = 0; k < (kSteps + 1) * (kSteps + 1) && delta.y != 0; ++k) {
      const auto [row, column] = std::div(k, kSteps + 1);
      const Vec3 st = Vec3{1.0 * row, 1.0 * column} / kSteps;
      const Vec3 was = PointAt(faces[i].net, st);
      if (std::abs(was.y) > noise &&
          std::copysign(1, was.y) * PointAt(moved[i].net, st).y < -noise)
        return Error(
            kSelfCrossing,
            "the two sides would pass through each other at x = {:.6g}, "
            "z = {:.6g}; move less, or give a shorter `grip.reach`",
            was.x, was.z);
    }
  }
  return absl::OkStatus();
}

std::vector<Face> WithReplaced(const NetSurface& surface,
                               const std::vector<int>& replaced,
                               std::vector<Face> others) {
  std::vector<Face> faces = surface.faces();
  // The first piece of each replaced face takes that face's index. The other
  // pieces go to the end of their sheet.
  std::vector<bool> waiting(faces.size());
  for (const int face : replaced) waiting[face] = true;
  for (Face& other : others) {
    const int face =
        surface.Locate(other.sheet, other.ToSheet(other.net.Centre()))->face;
    (waiting[face] ? faces[face] : faces.emplace_back()) = std::move(other);
    waiting[face] = false;
  }
  std::ranges::stable_sort(faces, {}, &Face::sheet);
  return faces;
}

}  // namespace batten::surface
