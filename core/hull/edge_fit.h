// Draws one edge or rail of a hull: a fair cubic B-spline through its clues.
#pragma once

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/curve/knot_vector.h"
#include "core/hull/outline.h"
#include "core/math/banded_programme.h"

namespace batten::hull {

// How a guess is weighed against fairness, in all along a curve. A keel then
// takes about a tenth of the length to come down to its base line.
inline constexpr double kPullOfCurve = 3e4;

class EdgeFit {
 public:
  // The control points stand at `places`. Values are measured from `origin`,
  // and are of about `scale`. The knots must outlive this object.
  EdgeFit(const curve::KnotVector& knots, std::vector<double> places,
          double origin, double scale)
      : knots_(knots),
        places_(std::move(places)),
        origin_(origin),
        scale_(scale),
        programme_(knots.count()) {}

  // Fixes a control value. It must come before any other condition.
  void Hold(int i, double value);

  void Bound(int i, double low, double high,
             double weight = BandedProgramme::kFirm);

  // Asks that the curve's slope, away from its control point `i`, which is at
  // an end, be at most `most` in the direction `way` of its values.
  void LimitSlope(int i, int way, double most);

  // Makes the curve turn back no more than its clues demand.
  void ResistOvershoot();

  // Makes the curve bend only the way that a line through these points, within
  // `slack`, must.
  void KeepBends(const Graph& points, double slack);

  // Returns the control values. `locate` gives the parameter of a clue's place.
  // Values within `noise` of an aim are made that. `missed` gets the parameters
  // at which the spans are too coarse.
  std::optional<std::vector<double>> Solve(
      const std::vector<Clue>& clues, absl::FunctionRef<double(double)> locate,
      double noise, std::vector<double>& missed);

 private:
  // How far a control point stands off its neighbours' chord, the wrong way.
  struct Hollow {
    int control;
    LinearForm depth;
  };

  double Scaled(double value) const { return (value - origin_) / scale_; }

  const curve::KnotVector& knots_;
  std::vector<double> places_;
  double origin_;
  double scale_;
  BandedProgramme programme_;
  std::vector<double> round_values_;
  std::vector<Hollow> hollows_;
  double deepest_hollow_ = 0;
};

}  // namespace batten::hull
