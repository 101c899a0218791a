// The scan is decimated to a cage of the same topology. Then each round takes a
// few steps of a Puller, splits edges where the error is greatest, and
// collapses edges where it is least.
//
// For a tolerance, rounds end when it is met. If they stall, the fit starts
// again from a finer cage, whose nearest points are less often the wrong ones.
// For a count, the cage starts with fewer points, grows to that count, and then
// moves points from easy places to hard ones.
#include "core/scan/scan_fit.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/scan/features.h"
#include "core/scan/noise.h"

namespace batten::scan {
namespace {

// The error to expect of n control points is about this over the root of n.
constexpr double kErrorOfOnePoint = 0.04;

// No detail is coarser than this, relative to the size. A cage for it would
// have too few points to keep its sides apart.
constexpr double kCoarsestDetail = 0.02;

// Creases are sought at no coarser detail than this, since they need no more
// points than a tight bend would.
constexpr double kCoarsestFeatures = 0.002;

// A tolerance must be this many standard deviations of the noise. Below it,
// over one vertex in a hundred would need control points of its own.
constexpr double kLeastOverNoise = 2.5;

// The share of the tolerance that the fit's own samples must hold, since the
// true peaks lie between them. Weights aim at the second share of that.
constexpr double kSampledShare = 0.975;
constexpr double kWeighedShare = 0.9;

// The mean error, in details, to which each start decimates the scan. The
// smooth surface comes several times nearer than those flat triangles.
constexpr std::array kDecimations = {1.4, 0.7, 0.3};

// The steps in a round. One that moves only a part of the cage may take more.
constexpr int kUsualSteps = 4;
constexpr int kMostSteps = 16;

// For a tolerance: the most rounds, how many may pass with no fewer bad faces,
// and how many with none but folded ones, which the scan's own folds may cause.
constexpr int kMostRounds = 80;
constexpr int kStalledRounds = 12;
constexpr int kFoldedRounds = 3;

// It also starts again after this many results have been found to be tangled.
constexpr int kRunsToUntangle = 3;

// Stresses, relative to the aim. The one for a split starts high, to give
// weights their chance, and falls by the second each round until it is 1.
constexpr double kFirstHighStress = 1.35;
constexpr double kHighStressFall = 0.04;
constexpr double kLowStress = 0.6;

// Edges are collapsed for the first few rounds, and then for as long as each
// round leaves less than this share of the points.
constexpr int kFewestThinnings = 4;
constexpr double kThinningShare = 0.975;

// A cage may have this many points, or two for each of the scan's if that is
// more.
constexpr int kAlwaysAllowedPoints = 6000;

// For a count: the share of it that the cage starts with, the rounds that trade
// points and those that only polish, and the share that the first of those
// trades.
constexpr double kStartingShare = 0.7;
constexpr int kTradingRounds = 16;
constexpr int kPolishingRounds = 3;
constexpr double kTradedShare = 0.05;
constexpr double kLowShareOfWorst = 0.7;

// Weights then aim at the error that only this share of the faces exceed.
constexpr double kWeighedFaces = 0.2;
constexpr double kPolishedFaces = 0.1;

absl::StatusOr<mesh::Mesh> UnitCopy(const mesh::Mesh& scan) {
  std::vector<int> numbers(scan.vertices().size(), -1);
  std::vector<Vec3> points;
  std::vector<mesh::Triangle> triangles = scan.triangles();
  for (mesh::Triangle& triangle : triangles) {
    for (int& vertex : triangle) {
      if (numbers[vertex] < 0) {
        numbers[vertex] = static_cast<int>(points.size());
        points.push_back((scan.vertices()[vertex] - scan.bounds().Centre()) /
                         scan.bounds().Size());
      }
      vertex = numbers[vertex];
    }
  }
  return mesh::Mesh::Create(std::move(points), std::move(triangles));
}

}  // namespace

absl::Status ScanFit::Start() {
  const mesh::Topology topology = mesh::FindTopology(given_);
  RETURN_IF_ERROR(CheckStop(given_.triangle_count()));
  RETURN_IF_ERROR(mesh::CheckManifold(topology));
  ASSIGN_OR_RETURN(scan_, UnitCopy(given_));
  const std::optional<int> count = options_.control_points;
  detail_ = std::min(count ? kErrorOfOnePoint / std::sqrt(*count)
                           : *options_.tolerance / given_.bounds().Size(),
                     kCoarsestDetail);
  features_ = WithFeatures(*scan_, options_.crease_angle,
                           std::min(detail_, kCoarsestFeatures));
  if (!count) RETURN_IF_ERROR(CheckNoise());
  RETURN_IF_ERROR(CheckStop());
  if (!count) return BeginFiner();
  fitting_.emplace(*scan_, features_, detail_, options_.most_faces);
  RETURN_IF_ERROR(
      fitting_->Begin(static_cast<int>(kStartingShare * *count), kInfinity));
  if (fitting_->point_count() <= *count) return absl::OkStatus();
  return Error(
      kNoSolution,
      "its parts, handles, rims and creases need {} control points, and "
      "`subdivision.control_points` is {}{}",
      fitting_->point_count(), *count,
      features_.creases.empty()
          ? ""
          : "; a greater `subdivision.crease_angle` keeps fewer creases");
}

absl::Status ScanFit::CheckNoise() const {
  const double noise = NoiseOf(features_) * given_.bounds().Size();
  if (*options_.tolerance >= kLeastOverNoise * noise) return absl::OkStatus();
  return Error(kToleranceNotMet,
               "the tolerance of {} is below the scan's noise, whose standard "
               "deviation is about {:.2g}; allow "
               "{:.2g} or more, or give `subdivision.control_points`",
               *options_.tolerance, noise, 2 * kLeastOverNoise * noise);
}

absl::StatusOr<FittedCage> ScanFit::Run() {
  ASSIGN_OR_RETURN(FittedCage fitted,
                   options_.control_points ? RunToCount() : RunToTolerance());
  const Box& bounds = given_.bounds();
  for (Vec3& point : fitted.cage.points)
    point = bounds.Centre() + bounds.Size() * point;
  fitted.error *= bounds.Size();
  return fitted;
}

absl::Status ScanFit::Mend(std::vector<Vec3> misses,
                           std::vector<Vec3> tangles) {
  if (!tangles.empty() && ++tangled_runs_ % kRunsToUntangle == 0 &&
      starts_ < std::ssize(kDecimations))
    return BeginFiner();
  for (std::vector<Vec3>* places : {&misses, &tangles}) {
    for (Vec3& place : *places)
      place = (place - given_.bounds().Centre()) / given_.bounds().Size();
  }
  is_resumed_ = true;
  return fitting_->MendAt(misses, tangles);
}

absl::Status ScanFit::BeginFiner() {
  is_resumed_ = starts_ > 0;
  fitting_.emplace(*scan_, features_, detail_, options_.most_faces);
  return fitting_->Begin(0, kDecimations[starts_++] * detail_);
}

void ScanFit::Settle(double aim) {
  Puller& puller = fitting_->puller();
  const double steps =
      std::min<double>(kUsualSteps / puller.LiveShare(), kMostSteps);
  for (int step = 0;
       step < kUsualSteps || (step + 1 <= steps && fitting_->Distance() > aim);
       ++step) {
    if (step > 0 && step % kUsualSteps == 0) puller.Renew();
    if (step > 0) puller.Reweigh(kWeighedShare * aim);
    puller.Step();
  }
}

// Returns whether it has met the tolerance with no crossing.
absl::StatusOr<bool> ScanFit::ReachTolerance() {
  Fitting& fitting = *fitting_;
  const double aim = kSampledShare * detail_;
  const int most_points = std::max(
      kAlwaysAllowedPoints, 2 * static_cast<int>(scan_->vertices().size()));
  int thinned =
      is_resumed_ ? 0 : kMostRounds;  // The first round that does not thin.
  std::pair<int64_t, int> fewest_bad = {INT64_MAX, 0};  // With its round.
  int folded_rounds = 0;
  for (int round = 0;
       round < kMostRounds && round - fewest_bad.second <= kStalledRounds &&
       fitting.point_count() <= most_points;
       ++round) {
    Settle(aim);
    const bool thins = round < thinned;
    if (!thins && fitting.Distance() <= aim) fitting.puller().Survey();
    const bool is_near = !thins && fitting.Distance() <= aim;
    const auto [crossing, folded] =
        round > 1 || is_near ? fitting.FindFaults(is_near) : std::array{0, 0};
    RETURN_IF_ERROR(CheckStop());
    if (is_near && crossing == 0 &&
        (folded == 0 || ++folded_rounds > kFoldedRounds))
      return true;
    const int64_t bad =
        crossing + std::ranges::count_if(fitting.puller().links().FaceErrors(),
                                         [&](const FaceError& face) {
                                           return face.distance > aim;
                                         });
    if (thins || bad < fewest_bad.first)
      fewest_bad = {thins ? INT64_MAX : bad, round};
    const int before = fitting.point_count();
    const double high = std::max(
        1.0, kFirstHighStress - kHighStressFall * std::max(0, round - thinned));
    RETURN_IF_ERROR(fitting.Edit(
        {aim, high * aim, thins ? kLowStress * aim : 0, detail_},
        {.most_splits = 4 + before / 4, .most_collapses = 1 + before / 8}));
    if (thins && round + 1 >= kFewestThinnings &&
        fitting.point_count() > kThinningShare * before)
      thinned = round + 1;
  }
  return false;
}

absl::StatusOr<FittedCage> ScanFit::RunToTolerance() {
  while (true) {
    ASSIGN_OR_RETURN(const bool is_reached, ReachTolerance());
    const double size = given_.bounds().Size();
    const bool is_last = starts_ == std::ssize(kDecimations);
    if (is_reached || (is_last && fitting_->Distance() <= detail_))
      return FittedCage{fitting_->puller().cage(), fitting_->Distance()};
    if (is_last)
      return Error(kToleranceNotMet,
                   "with {} control points the deviation is still {:.3g}, over "
                   "the tolerance of {}; try another, or another "
                   "`subdivision.crease_angle`",
                   fitting_->point_count(), fitting_->Distance() * size,
                   *options_.tolerance);
    RETURN_IF_ERROR(BeginFiner());
  }
}

// The first step after an edit keeps the old weights, since its errors are the
// edit's.
void ScanFit::StepTowardQuantile(double share, bool is_fresh) {
  Puller& puller = fitting_->puller();
  for (int step = 0; step < kUsualSteps; ++step) {
    std::vector<FaceError> errors = puller.links().FaceErrors();
    const auto rank =
        errors.begin() +
        static_cast<int>(share * static_cast<double>(errors.size()));
    std::ranges::nth_element(errors, rank, std::greater(), &FaceError::error);
    if (step > 0 || !is_fresh)
      puller.Reweigh(std::max(rank->error, kNegligibleLength));
    puller.Step();
  }
}

absl::Status ScanFit::GrowToCount() {
  const int count = *options_.control_points;
  while (fitting_->point_count() < count) {
    StepTowardQuantile(kWeighedFaces, /*is_fresh=*/true);
    // It grows more slowly as it nears the count, and by at least one point.
    const int now = fitting_->point_count();
    RETURN_IF_ERROR(fitting_->Edit(
        {}, {.most_splits = 1 + std::max(now / 12, (count - now) / 4),
             .most_points = count}));
  }
  return absl::OkStatus();
}

absl::StatusOr<FittedCage> ScanFit::RunToCount() {
  RETURN_IF_ERROR(GrowToCount());
  Fitting& fitting = *fitting_;
  const int count = *options_.control_points;
  FittedCage best = {{}, kInfinity};
  bool is_best_tangled = true;
  for (int round = 1; round <= kTradingRounds + kPolishingRounds; ++round) {
    const bool polishes = round > kTradingRounds;
    StepTowardQuantile(polishes ? kPolishedFaces : kWeighedFaces, !polishes);
    const bool is_late = 3 * round > 2 * kTradingRounds;
    const auto [crossing, folded] = fitting.FindFaults(is_late);
    if (is_late) {
      fitting.puller().Survey();
      const std::pair own = {crossing + folded > 0, fitting.Distance()};
      if (own <= std::pair(is_best_tangled, best.error)) {
        best = {fitting.puller().cage(), own.second};
        is_best_tangled = own.first;
      }
    }
    RETURN_IF_ERROR(CheckStop());
    if (round >= kTradingRounds) continue;
    const int trades = static_cast<int>(
        std::ceil(kTradedShare * count * (1 - 1.0 * round / kTradingRounds)));
    RETURN_IF_ERROR(
        fitting.Edit({.low_stress = kLowShareOfWorst * fitting.Distance(),
                      .detail = fitting.Distance() / 2},
                     {.most_splits = trades,
                      .most_collapses = trades,
                      .most_points = count}));
  }
  if (best.cage.points.empty())
    return Error(kNotConverged, "the fit does not settle");
  return best;
}

}  // namespace batten::scan
