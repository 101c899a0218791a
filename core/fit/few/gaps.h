// Guesses where a curve runs between two of its points, so that a fit cannot
// wander there.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/curve/knots.h"
#include "core/profile/trace.h"

namespace batten::fit {

class GapFiller {
 public:
  // The run must outlive it. `noise` is the deviation of its points.
  GapFiller(const curve::KnotRun& run, double tolerance, double noise)
      : run_(run), tolerance_(tolerance), noise_(noise) {}

  // Returns guesses for the gap after point `i`, in order, each with its share
  // of the way across. An allowance is the wider, the less sure its guess is.
  // There are none if the gap is short beside the `span` of a fit there.
  std::vector<std::pair<double, profile::TracePoint>> Fill(int i,
                                                           double span) const;

 private:
  // How far the middle of a gap is from its chord, if it is an arc.
  struct Sag {
    Vec3 offset;
    double doubt = 0;
  };

  bool Has(int i) const {
    return run_.cyclic || (i >= 0 && i < std::ssize(run_.points));
  }
  const Vec3& At(int i) const {
    const auto n = static_cast<int>(run_.points.size());
    return run_.points[(i % n + n) % n];
  }
  bool IsLongBeside(int end, int way) const;
  std::vector<double> SharesOf(int i, double span) const;
  std::optional<int> Beyond(int from, int way) const;
  std::optional<Sag> SuggestedAt(int end, int way) const;

  const curve::KnotRun& run_;
  double tolerance_;
  double noise_;
};

}  // namespace batten::fit
