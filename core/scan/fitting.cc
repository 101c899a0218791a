#include "core/scan/fitting.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/stop.h"
#include "core/scan/decimate.h"

namespace batten::scan {

using subdivision::Cage;
using subdivision::Connectivity;

namespace {

// Beside an opposed sheet, decimation may err by this share of the way to it,
// but always by the second share of its usual error. The first nearest points
// are then on the right sheet.
constexpr double kClearanceShare = 0.25;
constexpr double kLeastErrorShare = 0.15;

// The links' grid has the first number of steps, or on a cage of more points
// than the last, the second.
constexpr int kFineSteps = 6;
constexpr int kCoarseSteps = 4;
constexpr int kLargeCage = 700;

// A crossing is the scan's own if it is within this many details of one.
constexpr double kOldCrossingReach = 2;

}  // namespace

absl::Status Fitting::Begin(int fewest, double most_error) {
  std::vector<float> errors(features_.points.size(),
                            static_cast<float>(most_error));
  if (most_error < kInfinity) {
    errors = target_.Clearances();
    for (float& error : errors)
      error = static_cast<float>(std::clamp(
          kClearanceShare * error, kLeastErrorShare * most_error, most_error));
  }
  Cage cage =
      Decimate(features_, fewest, std::move(errors),
               [&](const Vec3& point) { return target_.DistanceFrom(point); });
  const int count = static_cast<int>(cage.points.size());
  steps_ = std::max(count, fewest) > kLargeCage ? kCoarseSteps : kFineSteps;
  puller_.reset();
  return Adopt({std::move(cage), std::vector(count, -1)}, {});
}

// The edited cage's points are on the surface. Those that it has kept get their
// control points back.
absl::Status Fitting::Adopt(EditedCage edited,
                            const std::vector<bool>& was_hot) {
  RETURN_IF_ERROR(CheckStop());
  RETURN_IF_ERROR(surface::CheckFaceCount(
      static_cast<double>(edited.cage.triangles.size()), most_faces_));
  const std::vector<Vec3> on_surface = edited.cage.points;
  for (size_t k = 0; k < on_surface.size(); ++k) {
    if (edited.origins[k] >= 0)
      edited.cage.points[k] = puller_->cage().points[edited.origins[k]];
  }
  absl::StatusOr<Connectivity> connectivity = Connectivity::Of(edited.cage);
  RETURN_IF_ERROR(Within("its cage", connectivity.status()));
  std::vector<bool> hot(edited.cage.triangles.size(), true);
  auto next =
      std::make_unique<Puller>(std::move(edited.cage), *std::move(connectivity),
                               target_, tables_, steps_);
  if (puller_) {
    for (int face = 0; const int old : next->Inherit(*puller_, edited.origins))
      hot[face++] = old < 0 || was_hot[old];
  }
  puller_ = std::move(next);
  faulty_.assign(hot.size(), false);
  puller_->Focus(hot, on_surface);
  return CheckStop();
}

std::array<int, 2> Fitting::FindFaults(bool is_thorough) {
  const int steps = is_thorough ? steps_ + 2 : kCoarseSteps - 1;
  const FaceGrid grid(puller_->connectivity(), steps);
  std::vector<int> faces(faulty_.size());
  std::iota(faces.begin(), faces.end(), 0);
  std::vector<bool> crosses(faces.size());
  std::vector<Vec3> places;
  for (const mesh::Crossing& crossing : mesh::FindCrossings(
           grid.PointsOn(puller_->limit(), std::vector(faces.size(), true)),
           grid.TrianglesOf(faces))) {
    if (!crossed_) crossed_.emplace(target_.mesh());
    if (crossed_->AreNear(crossing.point, kOldCrossingReach * target_.detail()))
      continue;
    places.push_back(crossing.point);
    for (const int triangle : {crossing.side / 3, crossing.other})
      crosses[triangle / (steps * steps)] = true;
  }
  target_.Tighten(places, /*parts_sheets=*/true);
  std::array<int, 2> counts = {};
  for (int face = 0; const FaceError& error : puller_->links().FaceErrors()) {
    faulty_[face] = crosses[face] || error.is_folded;
    if (faulty_[face]) {
      ++counts[crosses[face] ? 0 : 1];
      puller_->Stiffen(face);
    }
    ++face;
  }
  return counts;
}

absl::Status Fitting::Edit(const EditRule& rule, CageEdits edits) {
  RETURN_IF_ERROR(CheckStop());
  const Cage flat = OnSurface(*puller_);
  ChooseEdits(*puller_, flat, faulty_, rule, edits);
  std::vector<bool> hot = faulty_;
  for (int face = 0; const FaceError& error : puller_->links().FaceErrors()) {
    if (error.error > rule.aim) hot[face] = true;
    ++face;
  }
  return Adopt(scan::Edit(flat, edits,
                          [&](const Vec3& point) {
                            return target_.DistanceFrom(point);
                          }),
               hot);
}

absl::Status Fitting::MendAt(const std::vector<Vec3>& misses,
                             const std::vector<Vec3>& tangles) {
  target_.Tighten(misses, /*parts_sheets=*/false);
  target_.Tighten(tangles, /*parts_sheets=*/true);
  const FaceGrid grid(puller_->connectivity(), kFineSteps);
  std::vector<int> faces(faulty_.size());
  std::iota(faces.begin(), faces.end(), 0);
  ASSIGN_OR_RETURN(
      const mesh::Mesh flat,
      mesh::Mesh::Create(
          grid.PointsOn(puller_->limit(), std::vector(faces.size(), true)),
          grid.TrianglesOf(faces)));
  const mesh::MeshProjector projector(flat);
  const auto face_at = [&](const Vec3& place) {
    return projector.Nearest(place).triangle / (kFineSteps * kFineSteps);
  };
  for (const Vec3& place : tangles) faulty_[face_at(place)] = true;
  std::vector<bool> hot = faulty_;
  for (const Vec3& place : misses) hot[face_at(place)] = true;
  for (const int face : faces) {
    if (faulty_[face]) puller_->Stiffen(face);
  }
  puller_->Focus(hot);
  return CheckStop();
}

}  // namespace batten::scan
