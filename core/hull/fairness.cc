#include "core/hull/fairness.h"

#include <optional>

namespace batten::hull {

LinearForm ValueAt(const curve::KnotVector& knots, double t, int order) {
  const int interval = knots.IntervalAt(t);
  const curve::KnotVector::Values basis = knots.Basis(interval, t, order);
  LinearForm form;
  for (int k = 0; k <= kCubic; ++k) form.Add(interval - kCubic + k, basis[k]);
  return form;
}

std::vector<double> Grevilles(const curve::KnotVector& knots) {
  std::vector<double> places(knots.count());
  for (int i = 0; i < knots.count(); ++i) places[i] = knots.Greville(i);
  return places;
}

// The second derivative of a cubic spline is a polygon, whose values are second
// differences of the control values. So its variation is an exact finite sum.
void AddFairness(const curve::KnotVector& knots, std::span<const double> places,
                 absl::FunctionRef<LinearForm(int)> control, double weight,
                 BandedProgramme& programme) {
  // The weight of the total turning, against that of the variation. It only
  // breaks ties, as when two offsets leave a parabola free.
  constexpr double kStraightness = 0.01;
  std::optional<LinearForm> previous;
  for (int i = 0; i + 2 < knots.count(); ++i) {
    const double before = places[i + 1] - places[i];
    const double after = places[i + 2] - places[i + 1];
    const double width = (knots[i + 4] - knots[i + 2]) / 2 * (before + after) /
                         (knots.Greville(i + 2) - knots.Greville(i));
    if (!(std::min({before, after, width}) > kNegligibleLength)) {
      previous.reset();
      continue;
    }
    LinearForm bend;
    bend.Add(control(i), 1 / (before * width));
    bend.Add(control(i + 1), -(1 / before + 1 / after) / width);
    bend.Add(control(i + 2), 1 / (after * width));
    programme.Keep(bend, 0, 0, kStraightness * weight * width);
    if (previous) {
      previous->Add(bend, -1);
      programme.Keep(*previous, 0, 0, weight);
    }
    previous = std::move(bend);
  }
}

}  // namespace batten::hull
