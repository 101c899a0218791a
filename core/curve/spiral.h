// One log-aesthetic arc (Yoshida and Saito), apart from its place and size.
//
// The arc has length 1 and starts at the origin along x. Its radius of
// curvature r is such that r^alpha changes evenly with length, and it is fixed
// by its turn and by the log of the ratio of its end radii. Alpha = -1 is the
// clothoid, 0 Nielsen's spiral, 1 the logarithmic spiral and 2 the involute of
// a circle; a ratio of 1 is a circular arc for every alpha.
//
// With x the fraction of that log ratio reached, both the length and the turn
// so far are ratios of expm1, so nothing jumps near alpha = 0 or 1. The points
// are integrals in x, where the integrand is smooth, and are good to 1e-14.
#pragma once

#include <vector>

#include "core/math/bezier.h"

namespace batten::curve {

struct SpiralShape {
  double alpha = -1;
  double turn = 0;       // Radians, positive to the left.
  double log_ratio = 0;  // log(end radius / start radius).
  // Zero unless the arc is a clothoid that holds an inflection, which no ratio
  // of radii describes. It is then the change of curvature times the length,
  // and is over twice the turn in magnitude.
  double curvature_change = 0;

  bool inflects() const { return curvature_change != 0; }

  // Returns the clothoid of length 1 that has these curvatures at its ends.
  static SpiralShape OfClothoid(double start, double end);
};

// A panel is a stretch of x that is integrated by one application of the
// ten-point Gauss rule. That is accurate to rounding if the panel turns by at
// most kPanelTurn radians, and the exponents of length and of turn change
// across it by at most kPanelRate.
inline constexpr double kPanelTurn = 1;
inline constexpr double kPanelRate = 1.5;

// Returns the greatest magnitude of log ratio that a Spiral takes. For alpha <
// 0 one end is then an inflection, and for alpha > 1 a cusp, so a greater ratio
// would not change the shape. From alpha 0 to 1, and just outside, there is no
// such limit in reach, and this is a cap of 1e4.
double GreatestLogRatio(double alpha);

class Spiral {
 public:
  // The log ratio is clamped to GreatestLogRatio, as shape() then shows.
  explicit Spiral(const SpiralShape& shape);

  const SpiralShape& shape() const { return shape_; }
  const Vec3& chord() const { return panels_.back().point; }

  // Returns the angle from the start tangent to the chord.
  double ChordAngle() const;

  // Returns the jet at arc length `u`, from 0 to 1.
  Jet At(double u) const;

  // Returns the shape of the part from length `from` to `to`, which may run
  // backward.
  SpiralShape Part(double from, double to) const;

 private:
  // The end of one panel and the start of the next, and the arc's point there.
  struct Panel {
    double x;
    Vec3 point;
  };

  double TurnAt(double x) const;
  Vec3 Advance(double from, double to) const;
  void AddPanels(double from, double to, int depth);

  SpiralShape shape_;
  double length_rate_;  // The exponents of length and of turn, in x.
  double turn_rate_;
  std::vector<Panel> panels_;
};

struct SpiralSolution {
  SpiralShape shape;
  double miss = 0;  // Radians; zero if the chord angle was reached.
};

// Returns the arc with this alpha and turn whose chord is at `chord_angle` to
// its start tangent, or the one that comes nearest. The two angles must have
// the same sign.
SpiralSolution SolveSpiral(double alpha, double turn, double chord_angle);

struct AlphaRange {
  double least;
  double greatest;
};

// Returns the range of alpha in which an arc has this turn and chord angle. It
// always includes 0 to 1, although for an extremely lopsided arc the cap on the
// log ratio can make SolveSpiral miss even there.
AlphaRange SolvableAlphas(double turn, double chord_angle);

}  // namespace batten::curve
