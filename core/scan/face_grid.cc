#include "core/scan/face_grid.h"

#include "core/base/parallel.h"
#include "core/base/stop.h"

namespace batten::scan {

using subdivision::Cell;
using surface::SurfaceJet;
using surface::SurfacePoint;

namespace {

constexpr surface::Footprint kTriangle = {true};

// Sliding ends when the next step would be this short beside the distance,
// which it would then change by half a per cent.
constexpr double kSettledSlide = 0.1;
constexpr int kMostSlides = 8;

// Returns the Gauss-Newton step toward `gap` that stays in the triangle. `edge`
// becomes the one that stops it, or -1.
Vec3 StepWithin(const SurfaceJet& jet, const Vec3& st, const Vec3& gap,
                int& edge) {
  const Vec3 to = st + surface::StepToward(jet, gap);
  edge = -1;
  if (to.x >= 0 && to.y >= 0 && to.x + to.y <= 1) return to;
  Vec3 best = st;
  double least = kInfinity;
  const auto moved = [&](const Vec3& place) {
    return (place.x - st.x) * jet.du + (place.y - st.y) * jet.dv;
  };
  const std::array beyond = {to.y < 0, to.x + to.y > 1, to.x < 0};
  for (int k = 0; k < 3; ++k) {
    if (!beyond[k]) continue;
    const Vec3 place =
        kTriangle.OnEdge(k, NearestFraction(gap, moved(kTriangle.Corner(k)),
                                            moved(kTriangle.Corner(k + 1))));
    if (const double miss = SquaredNorm(gap - moved(place)); miss < least) {
      least = miss;
      best = place;
      edge = k;
    }
  }
  return best;
}

}  // namespace

FaceGrid::FaceGrid(const subdivision::Connectivity& connectivity, int steps)
    : links_(connectivity),
      steps_(steps),
      spots_(links_.point_count() + links_.edge_count() * (steps - 1) +
             links_.face_count() * (steps - 1) * (steps - 2) / 2) {
  for (int i = 0; i < steps; ++i) {
    for (int j = 0; i + j < steps; ++j) {
      cells_.push_back({i, j, 1});
      if (i + j + 1 < steps) cells_.push_back({i + 1, j + 1, -1});
    }
  }
  for (int face = 0; face < links_.face_count(); ++face) {
    for (int i = 0; i <= steps; ++i) {
      for (int j = 0; i + j <= steps; ++j)
        spots_[IndexOf(face, i, j)] = {face, Vec3{1.0 * i, 1.0 * j} / steps};
    }
  }
}

int FaceGrid::IndexOf(int face, int i, int j) const {
  const std::array shares = {steps_ - i - j, i, j};
  for (int k = 0; k < 3; ++k) {
    if (shares[k] == steps_) return links_.StartOf(3 * face + k);
  }
  for (int k = 0; k < 3; ++k) {
    if (shares[(k + 2) % 3] != 0) continue;
    const int edge = links_.EdgeOf(3 * face + k);
    const int along = links_.SideOfEdge(edge) == 3 * face + k
                          ? shares[(k + 1) % 3]
                          : shares[k];
    return links_.point_count() + edge * (steps_ - 1) + along - 1;
  }
  const int rows = steps_ - 2;
  return links_.point_count() + links_.edge_count() * (steps_ - 1) +
         face * rows * (rows + 1) / 2 + (i - 1) * rows - (i - 1) * (i - 2) / 2 +
         j - 1;
}

std::vector<mesh::Triangle> FaceGrid::TrianglesOf(
    const std::vector<int>& faces) const {
  std::vector<mesh::Triangle> triangles;
  triangles.reserve(faces.size() * cells_.size());
  for (const int face : faces) {
    for (const auto& [i, j, sign] : cells_)
      triangles.push_back({IndexOf(face, i, j), IndexOf(face, i + sign, j),
                           IndexOf(face, i, j + sign)});
  }
  return triangles;
}

SurfacePoint FaceGrid::SpotIn(const std::vector<int>& faces, int triangle,
                              const Vec3& shares) const {
  const Cell& cell = cells_[triangle % cells_.size()];
  return {
      faces[triangle / cells_.size()],
      kTriangle.Clamp((Vec3{1.0 * cell.i, 1.0 * cell.j} + cell.sign * shares) /
                      steps_)};
}

std::vector<Vec3> FaceGrid::PointsOn(const subdivision::Limit& limit,
                                     const std::vector<bool>& wanted) const {
  std::vector<bool> is_needed(spots_.size());
  for (int face = 0; face < links_.face_count(); ++face) {
    for (int i = 0; i <= steps_ && wanted[face]; ++i) {
      for (int j = 0; i + j <= steps_; ++j)
        is_needed[IndexOf(face, i, j)] = true;
    }
  }
  std::vector<Vec3> points(spots_.size());
  ForEachPart(size(), 1024, [&](int64_t first, int64_t end) {
    for (int64_t k = first; k < end && !Stopped(); ++k) {
      if (is_needed[k])
        points[k] = limit.Evaluate(spots_[k].face, spots_[k].st).point;
    }
  });
  return points;
}

SurfacePoint Slide(const subdivision::Connectivity& connectivity,
                   const subdivision::Limit& limit, const Vec3& point,
                   SurfacePoint spot, SurfaceJet& jet) {
  jet = limit.Evaluate(spot.face, spot.st);
  int left = -1;  // The face that it last came from.
  double caution = 1;
  for (int round = 0; round < kMostSlides; ++round) {
    const Vec3 gap = point - jet.point;
    int edge = -1;
    const Vec3 step = caution * (StepWithin(jet, spot.st, gap, edge) - spot.st);
    SurfacePoint next = {spot.face, spot.st + step};
    const int twin = edge < 0 || caution < 1
                         ? -1
                         : connectivity.TwinOf(3 * spot.face + edge);
    const bool crosses = twin >= 0 && twin / 3 != left;
    if (crosses) {
      const std::array along = {next.st.x, next.st.y, 1 - next.st.y};
      next = {twin / 3, kTriangle.OnEdge(
                            twin % 3, std::clamp(1 - along[edge], 0.0, 1.0))};
    } else if (!(Norm(step.x * jet.du + step.y * jet.dv) >
                 kSettledSlide * Norm(gap) + kNegligibleLength)) {
      break;
    }
    const SurfaceJet there = limit.Evaluate(next.face, next.st);
    if (!(Distance(there.point, point) <= Norm(gap) + kRoundingNoise)) {
      caution /= 3;
      continue;
    }
    if (crosses) left = spot.face;
    caution = 1;
    spot = next;
    jet = there;
  }
  return spot;
}

}  // namespace batten::scan
