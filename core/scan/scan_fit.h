// Fits a subdivision surface to a scan, with the scan's own topology.
//
//   ScanFit fit(scan, {.tolerance = 0.5});
//   RETURN_IF_ERROR(fit.Start());
//   ASSIGN_OR_RETURN(FittedCage fitted, fit.Run());
//
// The result is measured only at the fit's own samples, so it must be verified.
#pragma once

#include <optional>
#include <vector>

#include "core/scan/fitting.h"

namespace batten::scan {

inline constexpr double kUsualCreaseAngle = 35 * kPi / 180;

// At least one of the first two is set. If both are, the count decides the
// cage.
struct ScanOptions {
  std::optional<double> tolerance = {};
  std::optional<int> control_points = {};
  double crease_angle = kUsualCreaseAngle;
  size_t most_faces = 100'000;
};

struct FittedCage {
  subdivision::Cage cage;
  double error;  // The greatest at the fit's own samples, either way.
};

class ScanFit {
 public:
  // The scan must outlive this object.
  ScanFit(const mesh::Mesh& scan, const ScanOptions& options)
      : given_(scan), options_(options) {}
  ScanFit(const ScanFit&) = delete;
  ScanFit& operator=(const ScanFit&) = delete;

  // Returns NOT_A_MANIFOLD; or TOLERANCE_NOT_MET if the tolerance is below the
  // scan's noise; or NO_SOLUTION if its topology needs more control points.
  absl::Status Start();

  // Returns the best cage that it finds, which may still cross itself.
  absl::StatusOr<FittedCage> Run();

  // Makes the next Run go on from the last, with more care where the result has
  // missed its tolerance, and where it is tangled.
  absl::Status Mend(std::vector<Vec3> misses, std::vector<Vec3> tangles);

 private:
  absl::Status CheckNoise() const;
  absl::Status BeginFiner();
  void Settle(double aim);
  absl::StatusOr<bool> ReachTolerance();
  absl::StatusOr<FittedCage> RunToTolerance();
  absl::StatusOr<FittedCage> RunToCount();
  absl::Status GrowToCount();
  void StepTowardQuantile(double share, bool is_fresh);

  const mesh::Mesh& given_;
  ScanOptions options_;
  std::optional<mesh::Mesh> scan_;  // A copy whose size is 1.
  subdivision::Cage features_;
  double detail_ = 0;
  std::optional<Fitting> fitting_;
  int starts_ = 0;
  int tangled_runs_ = 0;
  bool is_resumed_ = false;
};

}  // namespace batten::scan
