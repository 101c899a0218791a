// Let L be the log ratio, and let x run from 0 to 1 as the log of the radius
// changes by L. The length so far is then Rise(alpha L, x), and the share of
// the turn so far is Rise((alpha - 1) L, x). A point is the integral of the
// heading over the length. A Spiral divides x into panels on which one Gauss
// rule is enough, and stores the point at the end of each.
//
// To fit a chord, Yoshida and Saito search along a standard curve by bisection
// (section 4). SolveSpiral searches for L instead, which is equivalent and
// better conditioned. It tries Newton's method, and if that fails, doubles L
// until the root is bracketed or L reaches its limit.
#include "core/curve/spiral.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/curve/spiral_kernel.h"
#include "core/math/quadrature.h"
#include "core/math/roots.h"

namespace batten::curve {
namespace {

// An exponent so large that exp(-kFar), about 4e-18, is below rounding beside
// 1.
constexpr double kFar = 40;

// For a rate k smaller than this, Rise(k, x) differs from x by less than
// rounding. Taking it as x avoids 0 / 0.
constexpr double kLinearRate = 1e-17;

// Returns expm1(k x) / expm1(k), which rises from 0 to 1 as x does. It does not
// overflow for a large k.
double Rise(double k, double x) {
  if (std::abs(k) < kLinearRate) return x;
  if (k < 0) return std::expm1(k * x) / std::expm1(k);
  return std::exp(k * (x - 1)) * std::expm1(-k * x) / std::expm1(-k);
}

// Returns the log of the derivative of Rise(k, x) with respect to x.
double LogSlope(double k, double x) {
  if (std::abs(k) < kLinearRate) return 0;
  return std::log(-std::abs(k) / std::expm1(-std::abs(k))) +
         k * (k > 0 ? x - 1 : x);
}

// Returns the x, from 0 to 1, at which Rise(k, x) equals `u`.
double Unrise(double k, double u) {
  if (u <= 0 || u >= 1 || std::abs(k) < kLinearRate)
    return std::clamp(u, 0.0, 1.0);
  if (std::abs(k) < 1) return std::log1p(u * std::expm1(k)) / k;
  return std::clamp(k > 0 ? 1 + std::log(u + (1 - u) * std::exp(-k)) / k
                          : std::log(1 - u + u * std::exp(k)) / k,
                    0.0, 1.0);
}

Vec3 Heading(double angle) { return {std::cos(angle), std::sin(angle)}; }

// Returns the log ratio at which `shape`, a left turn, has this chord angle,
// starting from the ratio that it has. Returns nothing if the steps go astray
// or do not settle, or the ratio is too great for MeasureChordMiss.
std::optional<double> SolveByNewton(SpiralShape shape, double chord_angle) {
  const double rate =
      std::max(std::abs(shape.alpha), std::abs(shape.alpha - 1));
  for (int round = 0; round < 12; ++round) {
    const std::optional<ChordMiss> miss = MeasureChordMiss(shape, chord_angle);
    if (!miss || !(miss->slope > 0)) break;
    const double step = miss->angle / miss->slope;
    shape.log_ratio -= step;
    if (shape.log_ratio < 0) break;
    // The step times `rate` is the change in the faster exponent. Each step
    // doubles the correct digits, so after one this small only rounding is
    // left.
    constexpr double kSettledExponent = 1e-8;
    if (std::abs(step) * rate < kSettledExponent) return shape.log_ratio;
  }
  return std::nullopt;
}

}  // namespace

double GreatestLogRatio(double alpha) {
  return kFar / std::max({-alpha, alpha - 1, kFar / 1e4});
}

SpiralShape SpiralShape::OfClothoid(double start, double end) {
  const double turn = (start + end) / 2;
  if (std::abs(end - start) > 2 * std::abs(turn))
    return {-1, turn, 0, end - start};
  const double far = GreatestLogRatio(-1);
  return {-1, turn,
          start == end
              ? 0
              : std::clamp(std::log(std::abs(start / end)), -far, far)};
}

Spiral::Spiral(const SpiralShape& shape) : shape_(shape) {
  const double greatest = GreatestLogRatio(shape.alpha);
  shape_.log_ratio = std::clamp(shape.log_ratio, -greatest, greatest);
  length_rate_ = shape_.alpha * shape_.log_ratio;
  turn_rate_ = (shape_.alpha - 1) * shape_.log_ratio;
  panels_ = {{0, {}}};
  AddPanels(0, 1, 0);
}

double Spiral::TurnAt(double x) const {
  // On a clothoid that inflects, x is the length.
  if (shape_.inflects())
    return x * (shape_.turn + shape_.curvature_change * (x - 1) / 2);
  return shape_.turn * Rise(turn_rate_, x);
}

// Returns the vector between the points at x = `from` and `to`. The straight
// step along the first heading is taken exactly, and only the bend is
// integrated, so a panel that hardly turns may be of any width.
Vec3 Spiral::Advance(double from, double to) const {
  const Vec3 heading = Heading(TurnAt(from));
  const double log_slope = LogSlope(length_rate_, from);
  const Vec3 bend = Gauss(
      [&](double x) {
        return std::exp(log_slope + length_rate_ * (x - from)) *
               (Heading(TurnAt(x)) - heading);
      },
      from, to);
  return (Rise(length_rate_, to) - Rise(length_rate_, from)) * heading + bend;
}

void Spiral::AddPanels(double from, double to, int depth) {
  const double turn =
      std::abs(TurnAt(to) - TurnAt(from)) +
      std::abs(shape_.curvature_change) * (to - from) * (to - from);
  // A panel's turn times its length bounds how far its bend moves its end. This
  // much, relative to the arc's length of 1, is below rounding.
  constexpr double kNegligibleBend = 1e-17;
  const bool negligible =
      turn * (Rise(length_rate_, to) - Rise(length_rate_, from)) <
      kNegligibleBend;
  const bool gentle =
      turn <= kPanelTurn &&
      std::max(std::abs(length_rate_), std::abs(turn_rate_)) * (to - from) <=
          kPanelRate;
  if (negligible || gentle || depth == 40) {
    panels_.push_back({to, panels_.back().point + Advance(from, to)});
    return;
  }
  AddPanels(from, 0.5 * (from + to), depth + 1);
  AddPanels(0.5 * (from + to), to, depth + 1);
}

double Spiral::ChordAngle() const {
  // Measuring from the middle direction keeps the angle from wrapping at pi.
  return shape_.turn / 2 + Turn(Heading(shape_.turn / 2), chord());
}

Jet Spiral::At(double u) const {
  const double x = Unrise(length_rate_, u);
  const Panel& panel =
      *std::prev(std::ranges::upper_bound(panels_, x, {}, &Panel::x));
  const Vec3 tangent = Heading(TurnAt(x));
  // The curvature and its rate of change can be unbounded at a cusp or an
  // inflection, so their exponents are capped.
  const double log_slope = LogSlope(length_rate_, x);
  const double log_curvature =
      std::min(LogSlope(turn_rate_, x) - log_slope, kFar);
  const double curvature = shape_.turn * std::exp(log_curvature) +
                           shape_.curvature_change * (x - 0.5);
  const double change =
      shape_.curvature_change -
      shape_.log_ratio * shape_.turn *
          std::exp(std::min(log_curvature - log_slope, 2 * kFar));
  return {x == panel.x ? panel.point : panel.point + Advance(panel.x, x),
          tangent, curvature * Left(tangent),
          change * Left(tangent) - curvature * curvature * tangent};
}

SpiralShape Spiral::Part(double from, double to) const {
  if (shape_.inflects()) {
    const auto curvature = [&](double u) {
      return (to - from) * (shape_.turn + shape_.curvature_change * (u - 0.5));
    };
    return SpiralShape::OfClothoid(curvature(from), curvature(to));
  }
  const double a = Unrise(length_rate_, from);
  const double b = Unrise(length_rate_, to);
  return {shape_.alpha, TurnAt(b) - TurnAt(a), shape_.log_ratio * (b - a)};
}

SpiralSolution SolveSpiral(double alpha, double turn, double chord_angle) {
  // `lean` is how far the chord angle is from a circular arc's, as a share of
  // the turn. By symmetry it is enough to solve for a left turn with a growing
  // radius.
  const double lean = turn == 0 ? 0 : chord_angle / turn - 0.5;
  if (std::abs(lean) < 4 * kEpsilon) return {{alpha, turn, 0}};
  const double size = std::abs(turn);
  // A gentle arc's log ratio is 12 times its lean.
  if (const std::optional<double> log_ratio = SolveByNewton(
          {alpha, size, 12 * std::abs(lean)}, size * (0.5 + std::abs(lean))))
    return {{alpha, turn, std::copysign(*log_ratio, lean)}};
  const auto excess = [&](double log_ratio) {
    return Spiral({alpha, size, log_ratio}).ChordAngle() / size - 0.5 -
           std::abs(lean);
  };
  const double greatest = GreatestLogRatio(alpha);
  double low = 0;
  double at_low = -std::abs(lean);
  double high = std::min(13 * std::abs(lean), greatest);
  double at_high = excess(high);
  while (at_high < 0 && high < greatest) {
    low = high;
    at_low = at_high;
    high = std::min(2 * high, greatest);
    at_high = excess(high);
  }
  const double log_ratio =
      at_high < 0 ? greatest : FindRoot(excess, low, at_low, high, at_high);
  // A miss of up to this many radians is reported as none. It is ten times the
  // error in the arc's points, from which the angle is measured.
  constexpr double kLeastChordMiss = 1e-13;
  const double miss = -at_high * size;
  return {{alpha, turn, std::copysign(log_ratio, lean)},
          miss > kLeastChordMiss ? miss : 0};
}

AlphaRange SolvableAlphas(double turn, double chord_angle) {
  const double wanted = std::abs(chord_angle / turn - 0.5);
  // Each end of the range is the alpha at which the most lopsided arc only just
  // leans far enough. The search goes outward from 0 or 1, in the log of the
  // distance, since the end may be very near or very far.
  const auto limit = [&](double nearest, double sense) {
    const auto alpha_at = [&](double log_distance) {
      return nearest + sense * std::exp(log_distance);
    };
    const auto spare = [&](double log_distance) {
      const double alpha = alpha_at(log_distance);
      return Spiral({alpha, turn, GreatestLogRatio(alpha)}).ChordAngle() /
                 turn -
             0.5 - wanted;
    };
    constexpr double kReach = 30;
    const double near = spare(-kReach);
    const double far = spare(kReach);
    if (near <= 0) return nearest;
    return far >= 0 ? sense * kInfinity
                    : alpha_at(FindRoot(spare, -kReach, near, kReach, far));
  };
  return {limit(0, -1), limit(1, 1)};
}

}  // namespace batten::curve
