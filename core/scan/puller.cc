// A link resists moves along itself, and only damps those across it, so that
// the surface may slide over the scan. Rims
// and creases are also pulled to the scan's own. Sliding far on a tight bend
// does harm, so each point has a limit on its move, which falls where a step
// has made things worse.
#include "core/scan/puller.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "core/base/stop.h"
#include "core/scan/fairing.h"

namespace batten::scan {
namespace {

// These are relative to the weight of a link along itself.
constexpr double kSlideDamping = 0.02;
constexpr double kLineWeight = 5;

// A link this much shorter than the detail has no direction of its own.
constexpr double kTouching = 0.01;

// The longest move of a point, relative to its edges.
constexpr double kLongestMove = 0.2;

// A step has made things worse at a point if its energy grows by this factor,
// and this many squares of the detail. The point's next move is then at most
// half as long.
constexpr double kWorseFactor = 1.15;
constexpr double kWorseSquares = 3;
constexpr double kLeastTrust = 0.1;
constexpr double kTrustRegained = 1.3;

// No step makes a triangle less fat than the first, if that loses over the
// second. Its points' moves are halved instead, up to this often.
constexpr double kLeastUpright = 0.15;
constexpr double kUprightSlack = 0.01;
constexpr int kMostHalvings = 8;

// The factors of a point's stiffness when it is in a fold, and at every step.
constexpr double kStiffening = 1.5;
constexpr double kRelaxing = 0.95;
constexpr double kMostStiffness = 100;

}  // namespace

Puller::Puller(subdivision::Cage cage, subdivision::Connectivity connectivity,
               const Target& target, subdivision::WeightTables& tables,
               int steps)
    : cage_(std::move(cage)),
      connectivity_(std::move(connectivity)),
      target_(target),
      tables_(tables),
      limit_(connectivity_, cage_.points),
      links_(connectivity_, target, steps),
      surveyed_(cage_.triangles.size()),
      stiffness_(cage_.points.size(), 1),
      trust_(stiffness_) {}

std::vector<int> Puller::Inherit(const Puller& old,
                                 const std::vector<int>& origins) {
  for (size_t point = 0; point < origins.size(); ++point) {
    if (origins[point] < 0) continue;
    stiffness_[point] = old.stiffness_[origins[point]];
    trust_[point] = old.trust_[origins[point]];
  }
  std::map<mesh::Triangle, int> known;
  for (int face = 0; face < old.connectivity_.face_count(); ++face)
    known[old.cage_.triangles[face]] = face;
  std::vector<int> old_faces;
  for (const auto& [a, b, c] : cage_.triangles) {
    const auto same = known.find({origins[a], origins[b], origins[c]});
    old_faces.push_back(same == known.end() ? -1 : same->second);
  }
  for (size_t face = 0; face < old_faces.size(); ++face)
    surveyed_[face] = old_faces[face] >= 0 && old.surveyed_[old_faces[face]];
  links_.Inherit(old.links_, old_faces);
  return old_faces;
}

void Puller::Focus(const std::vector<bool>& hot,
                   const std::vector<Vec3>& toward) {
  // Returns the points and their neighbours.
  const auto widened = [&](const std::vector<bool>& points) {
    std::vector<bool> wider = points;
    for (const mesh::Triangle& triangle : cage_.triangles) {
      if (std::ranges::none_of(triangle,
                               [&](int point) { return points[point]; }))
        continue;
      for (const int point : triangle) wider[point] = true;
    }
    return wider;
  };
  std::vector<bool> is_free(cage_.points.size());
  for (size_t face = 0; face < hot.size(); ++face) {
    for (const int point : cage_.triangles[face])
      is_free[point] = is_free[point] || hot[face];
  }
  is_free = widened(is_free);
  const std::vector<bool> is_near = widened(is_free);
  live_.clear();
  for (const auto& [a, b, c] : cage_.triangles)
    live_.push_back(is_near[a] || is_near[b] || is_near[c]);
  for (int k = 0; k < std::ssize(toward); ++k) {
    const surface::SurfacePoint& spot = links_.grid().spot(k);
    if (is_free[k])
      cage_.points[k] += toward[k] - limit_.Evaluate(spot.face, spot.st).point;
  }
  limit_ = {connectivity_, cage_.points};
  equations_.emplace(connectivity_, live_, is_free, tables_);
  links_.Measure(limit_, live_);
  links_.Renew(limit_, live_, /*is_thorough=*/false);
}

double Puller::LiveShare() const {
  return static_cast<double>(std::count(live_.begin(), live_.end(), true)) /
         static_cast<double>(live_.size());
}

void Puller::Survey() {
  surveyed_.flip();
  links_.Renew(limit_, surveyed_, /*is_thorough=*/true);
  surveyed_.assign(surveyed_.size(), true);
}

void Puller::Stiffen(int face) {
  for (const int point : cage_.triangles[face])
    stiffness_[point] =
        std::min(kStiffening * stiffness_[point], kMostStiffness);
}

void Puller::PullLink(const Link& link, FacePulls& pulls) const {
  const double length = Norm(link.gap);
  const Vec3 way =
      length > kTouching * target_.detail() ? link.gap / length : link.normal;
  const double weight = link.weight / (link.allowance * link.allowance);
  pulls.Add(link.spot.st, Metric::Of(way, weight, kSlideDamping * weight),
            link.gap);
}

void Puller::PullLines(int face, FacePulls& pulls) const {
  const int steps = links_.grid().steps();
  for (int side = 3 * face; side < 3 * face + 3; ++side) {
    if (!connectivity_.IsSharp(side) || connectivity_.TwinOf(side) > side)
      continue;
    for (int k = 0; k < steps; ++k) {
      const Vec3 st =
          surface::Footprint{true}.OnEdge(side % 3, (k + 0.5) / steps);
      const Vec3 point = limit_.Evaluate(face, st).point;
      const Target::LineFoot foot =
          target_.NearestOnLine(point, connectivity_.TwinOf(side) < 0);
      pulls.Add(
          st,
          Metric::Of(foot.tangent, kSlideDamping * kLineWeight, kLineWeight),
          foot.point - point);
    }
  }
}

void Puller::PullFair(int face, FacePulls& pulls) const {
  const surface::SurfaceJet jet = limit_.Evaluate(face, Vec3{1, 1} / 3);
  const Vec3 normal = Normalized(Cross(jet.du, jet.dv));
  const auto& [a, b, c] = cage_.triangles[face];
  const double stiffness =
      std::max({stiffness_[a], stiffness_[b], stiffness_[c]});
  PullBends(connectivity_, cage_.points, face, normal, target_.detail(),
            stiffness, pulls);
  PullShape(connectivity_, cage_.points, face, normal, target_.detail(),
            stiffness, pulls);
}

std::vector<double> Puller::MoveLimits() const {
  // The harmonic mean of a point's edges is near the shorter ones.
  std::vector<double> limits(cage_.points.size());
  std::vector<int> counts(limits.size());
  for (int edge = 0; edge < connectivity_.edge_count(); ++edge) {
    const int side = connectivity_.SideOfEdge(edge);
    const std::array ends = {connectivity_.StartOf(side),
                             connectivity_.EndOf(side)};
    for (const int end : ends) {
      limits[end] +=
          1 / (Distance(cage_.points[ends[0]], cage_.points[ends[1]]) +
               target_.detail());
      ++counts[end];
    }
  }
  for (size_t k = 0; k < limits.size(); ++k)
    limits[k] = kLongestMove * trust_[k] * counts[k] / limits[k];
  return limits;
}

std::vector<double> Puller::EnergiesAtPoints(
    const std::vector<int>& faces) const {
  std::vector<double> energies(cage_.points.size());
  for (size_t k = 0; k < faces.size(); ++k) {
    if (!live_[faces[k]]) continue;
    const Link& link = links_.all()[k];
    const double energy =
        link.weight * SquaredNorm(link.gap) / (link.allowance * link.allowance);
    for (const int point : cage_.triangles[faces[k]]) energies[point] += energy;
  }
  return energies;
}

void Puller::KeepFacesUpright(std::vector<Vec3>& moves) const {
  std::vector<std::pair<int, Vec3>> normals;
  for (int face = 0; face < connectivity_.face_count(); ++face) {
    if (!live_[face]) continue;
    const surface::SurfaceJet jet = limit_.Evaluate(face, Vec3{1, 1} / 3);
    normals.emplace_back(face, Normalized(Cross(jet.du, jet.dv)));
  }
  // It is 1 for an equilateral triangle in the tangent plane, and negative if
  // that is turned over.
  const auto fatness = [&](int face, const Vec3& normal, double share) {
    std::array<Vec3, 3> p;
    for (int k = 0; k < 3; ++k)
      p[k] = cage_.points[cage_.triangles[face][k]] +
             share * moves[cage_.triangles[face][k]];
    for (Vec3& point : p) point -= Dot(point, normal) * normal;
    return 2 * std::numbers::sqrt3 *
           Dot(Cross(p[1] - p[0], p[2] - p[0]), normal) /
           (SquaredNorm(p[1] - p[0]) + SquaredNorm(p[2] - p[1]) +
            SquaredNorm(p[0] - p[2]));
  };
  bool is_upright = false;
  for (int round = 0; round < kMostHalvings && !is_upright; ++round) {
    is_upright = true;
    for (const auto& [face, normal] : normals) {
      const double after = fatness(face, normal, 1);
      if (after >= kLeastUpright ||
          after >= fatness(face, normal, 0) - kUprightSlack)
        continue;
      is_upright = false;
      for (const int point : cage_.triangles[face])
        moves[point] = moves[point] / 2;
    }
  }
}

void Puller::Step() {
  const std::vector<Link>& links = links_.all();
  std::vector<int> faces;
  std::vector<int> starts(connectivity_.face_count() + 1);
  std::vector<bool> is_folded(connectivity_.face_count());
  for (const Link& link : links) {
    ++starts[faces.emplace_back(link.spot.face)];
    if (link.is_opposed) is_folded[link.spot.face] = true;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> by_face(links.size());
  for (int k = 0; k < std::ssize(links); ++k) by_face[--starts[faces[k]]] = k;
  for (double& stiffness : stiffness_)
    stiffness = std::max(1.0, kRelaxing * stiffness);
  for (int face = 0; face < connectivity_.face_count(); ++face) {
    if (is_folded[face]) Stiffen(face);
    if (live_[face]) surveyed_[face] = false;
  }
  const std::vector<double> limits = MoveLimits();
  std::vector<Vec3> moves = equations_->Solve(
      [&](int face, FacePulls& pulls) {
        for (int k = starts[face]; k < starts[face + 1]; ++k)
          PullLink(links[by_face[k]], pulls);
        PullLines(face, pulls);
        PullFair(face, pulls);
      },
      limits);
  KeepFacesUpright(moves);
  const std::vector<double> before = EnergiesAtPoints(faces);
  for (size_t k = 0; k < moves.size(); ++k) cage_.points[k] += moves[k];
  limit_ = {connectivity_, cage_.points};
  links_.Measure(limit_, live_);
  const std::vector<double> after = EnergiesAtPoints(faces);
  for (size_t k = 0; k < moves.size(); ++k) {
    const bool is_worse =
        after[k] > kWorseFactor * before[k] +
                       kWorseSquares * target_.detail() * target_.detail();
    trust_[k] =
        std::clamp(trust_[k] * (is_worse ? Norm(moves[k]) / limits[k] / 2
                                         : kTrustRegained),
                   kLeastTrust, 1.0);
  }
}

}  // namespace batten::scan
