#include "core/fit/hull_fit.h"

#include <fmt/format.h>

#include "core/curve/flatten.h"

namespace batten::fit {

namespace {

// The tolerance when none is given, relative to the length: a millimetre in ten
// metres, which is the last digit of most tables.
constexpr double kUsualHullTolerance = 1e-4;

// The least tolerance, relative to the size. The linear programmes that fair a
// hull keep about nine digits.
constexpr double kFinestHullTolerance = 1e-7;

absl::Status MarkChine(double z, curve::Knots& offsets) {
  const double noise = kNegligibleLength * Box::Around(offsets.points).Size();
  bool found = false;
  for (int i = 0; i < offsets.size(); ++i) {
    if (!(std::abs(offsets.points[i].z - z) <= noise)) continue;
    found = true;
    if (offsets.points[i].y != 0) offsets.marks[i].corner = true;
  }
  if (found) return absl::OkStatus();
  return Error(kInvalidField,
               "`hull.chines` has {}, and no offset is at that z", z);
}

}  // namespace

absl::StatusOr<check::Verified> HullFrom(curve::Knots offsets,
                                         const std::vector<double>& chines,
                                         hull::HullOptions options,
                                         Warnings& warnings) {
  for (const double z : chines) RETURN_IF_ERROR(MarkChine(z, offsets));
  ASSIGN_OR_RETURN(const hull::Offsets sorted, hull::SortOffsets(offsets));
  if (options.tolerance == 0)
    options.tolerance =
        kUsualHullTolerance * std::max(sorted.length(), sorted.depth());
  const double finest = std::max(kFinestHullTolerance * sorted.bounds.Size(),
                                 1e4 * sorted.bounds.Rounding());
  if (options.tolerance < finest)
    return Error(kInvalidField,
                 "`tolerance` is {}; for this hull it must be at least {:.2g}",
                 options.tolerance, 1.05 * finest);
  const size_t said = warnings.size();
  absl::StatusOr<patch::PatchSurface> hull =
      hull::FitHull(sorted, options, warnings);
  RETURN_IF_ERROR(hull.status());
  absl::StatusOr<check::Verified> verified = check::Verify(
      *std::move(hull),
      check::OfHull{offsets.points, options.tolerance, options.half});
  // A misprint or a guessed chine is the likeliest cause of a failure.
  if (absl::IsFailedPrecondition(verified.status()) && warnings.size() > said)
    return Within(warnings[said], verified.status());
  return verified;
}

}  // namespace batten::fit
