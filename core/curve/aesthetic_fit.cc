// A log-aesthetic segment of a given alpha is fixed by the angles that its end
// tangents make with its chord (Yoshida and Saito). SolveSpiral finds its shape
// from those angles, and this file chooses the chords and the tangents: from
// the legs of a guide polygon, or from the fair curve through the knots.
//
// One segment cannot inflect, nor can it be very lopsided unless alpha is from
// 0 to 1. So a span between knots is tried in three ways:
//
// 1. As one segment.
// 2. As two that meet at an inflection, each of which may fall back on step 3.
// 3. As a biarc, since a circular arc is log-aesthetic for every alpha.
#include "core/curve/aesthetic_fit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stop.h"
#include "core/curve/fair_fit.h"
#include "core/math/roots.h"

namespace batten::curve {
namespace {

// A span is straight if both of its tangents are within this many radians of
// its chord. Such angles are rounding, and their signs mean nothing.
constexpr double kStraight = 1e-12;

Vec3 Turned(const PlaneChain& chain, const Vec3& v, double angle) {
  return std::cos(angle) * v + std::sin(angle) * chain.LeftOf(v);
}

absl::StatusOr<PlaneChain> EmptyChainFor(const Knots& knots) {
  ASSIGN_OR_RETURN(const Affine plane, PlaneOf(knots));
  return PlaneChain{.dimension = knots.dimension, .normal = plane.z};
}

// Makes the result from a chain that lists the end of every segment, so that a
// closed one repeats its first point. Warns if `miss` is positive.
absl::StatusOr<AestheticFit> Finish(PlaneChain chain,
                                    const std::vector<SpiralShape>& shapes,
                                    bool closed, double miss,
                                    Warnings& warnings) {
  if (closed) chain.points.pop_back();
  chain.closed = closed;
  if (miss > 0)
    warnings.push_back(fmt::format(
        "this is only the nearest segment: its tangents miss by {:.3g} degrees",
        miss * 180 / kPi));
  ASSIGN_OR_RETURN(AestheticCurve curve,
                   AestheticCurve::Create(std::move(chain), shapes));
  return AestheticFit{std::move(curve), miss};
}

}  // namespace

// Each half runs from the inflection with the greatest log ratio, and its
// length is in proportion to its turn to the power alpha / (alpha - 1). So the
// only unknown is the direction at the inflection, which must make the halves'
// chords add up to a vector along the span's.
std::optional<SpanJoint> FindInflection(double alpha, double start,
                                        double end) {
  const auto halves = [&](double direction) {
    const auto half = [&](double other) {
      const Vec3 chord =
          Spiral({alpha, other - direction, -GreatestLogRatio(alpha)}).chord();
      return std::pow(std::abs(other - direction), alpha / (alpha - 1)) *
             (std::cos(direction) * chord + std::sin(direction) * Left(chord));
    };
    return std::pair(half(start), half(end));
  };
  const auto lean = [&](double direction) {
    const auto [first, second] = halves(direction);
    return Normalized(first + second).y;
  };
  // The search starts where one half turns by this fraction of |start + end|.
  // It is above rounding and otherwise negligible. At zero, both halves would
  // vanish if the two angles were equal.
  constexpr double kLeastHalfTurn = 1e-9;
  // The middle must head to the other side of the chord from the ends.
  const double sense = start + end > 0 ? -1 : 1;
  const double near =
      (sense < 0 ? std::min(start, end) : std::max(start, end)) +
      sense * kLeastHalfTurn * std::abs(start + end);
  const double far = near + sense * std::min(3 * std::abs(start + end), 2.5);
  const double at_near = lean(near);
  const double at_far = lean(far);
  if (!(at_near * at_far < 0)) return std::nullopt;
  const double direction = FindRoot(lean, near, at_near, far, at_far);
  const auto [first, second] = halves(direction);
  const double whole = (first + second).x;
  // The shortest half worth making, relative to the span's chord. A smaller
  // value would follow the spiral in more cases, but leave slivers of segments.
  constexpr double kShortestHalf = 1e-4;
  if (std::min(Norm(first), Norm(second)) < kShortestHalf * whole || whole <= 0)
    return std::nullopt;
  return SpanJoint{first / whole, direction};
}

namespace {

// Returns the joint of a biarc whose ends make the angles `start` and `end`
// with its chord. If the span turns one way and is not too lopsided, that is
// the incentre of the triangle of its chord and tangents. Otherwise it is
// equally far from both ends.
SpanJoint BiarcJoint(double start, double end) {
  // The least ratio of the smaller end angle to the larger at which the
  // incentre is used. The shorter arc takes about this share of the chord, so
  // below it that arc would be a sliver.
  constexpr double kLeastAngleRatio = 1e-3;
  const double direction =
      start * end < 0 && std::min(-start / end, -end / start) > kLeastAngleRatio
          ? 0
          : -(start + end) / 2;
  const double first = (start + direction) / 2;
  const double second = (end + direction) / 2;
  const double length = direction == 0
                            ? std::sin(second) / std::sin(second - first)
                            : 0.5 / std::cos(first);
  return {length * Vec3{std::cos(first), std::sin(first)}, direction};
}

// Does the work of AppendSegments. `depth` is 0 for a whole span, 1 for one
// side of an inflection, and 2 for one arc of a biarc, which is not divided
// again.
//
// The chord is passed beside the end, and is never taken from the rounded
// joints. So each choice is the same however far the span is from the origin.
void AppendSpan(const Vec3& leaving, const Vec3& chord, const Vec3& end,
                const Vec3& arriving, double alpha, int depth,
                PlaneChain& chain, std::vector<SpiralShape>& shapes) {
  absl::StatusOr<SpiralSolution> one =
      SolveSegment(chain, chord, leaving, arriving, {alpha, true});
  // A segment whose tangents miss by less than this many radians is kept whole.
  // It lies between kRoundingNoise and kNegligibleAngle, so rounding divides no
  // span, and the kink that is left does not count as a corner.
  constexpr double kHarmlessMiss = 1e-11;
  if ((one.ok() && one->miss < kHarmlessMiss) || depth == 2) {
    chain.points.push_back(end);
    shapes.push_back(one.ok() ? one->shape : SpiralShape{alpha});
    return;
  }
  const double a = chain.TurnOf(chord, leaving);
  const double b = chain.TurnOf(chord, arriving);
  std::optional<SpanJoint> joint;
  if (depth == 0 && (alpha < 0 || a * b >= 0))
    joint = FindInflection(alpha < 0 ? alpha : -1, a, b);
  const int next = joint ? 1 : 2;
  if (!joint) joint = BiarcJoint(a, b);
  const Vec3 tangent = Turned(chain, chord, joint->direction);
  const Vec3 first =
      joint->offset.x * chord + joint->offset.y * chain.LeftOf(chord);
  AppendSpan(leaving, first, chain.points.back() + first, tangent, alpha, next,
             chain, shapes);
  AppendSpan(tangent, chord - first, end, arriving, alpha, next, chain, shapes);
}

// Returns the log of the standard form's radius where it has this direction,
// which must be within its bounds.
double LogRadius(double alpha, double direction) {
  if (alpha == 1) return direction;
  return std::log1p(std::max(-1.0, (alpha - 1) * direction)) / (alpha - 1);
}

// Returns the standard form's signed arc length from the origin to where it has
// this direction.
double LengthTo(double alpha, double direction) {
  const double log_radius = LogRadius(alpha, direction);
  return alpha == 0 ? log_radius : std::expm1(alpha * log_radius) / alpha;
}

}  // namespace

absl::StatusOr<SpiralSolution> SolveSegment(const PlaneChain& chain,
                                            const Vec3& chord,
                                            const Vec3& leaving,
                                            const Vec3& arriving,
                                            const AestheticOptions& options) {
  const double first = chain.TurnOf(leaving, chord);
  const double second = chain.TurnOf(chord, arriving);
  if (std::max(std::abs(first), std::abs(second)) < kStraight)
    return SpiralSolution{{options.alpha}};
  if (first * second <= 0 || std::abs(first + second) > 2 * kPi - 0.01 ||
      chord == Vec3{}) {
    return Error(kNoSolution,
                 "no one segment has these tangents at any alpha: they must "
                 "lean to opposite sides of the chord, as an arc's do");
  }
  SpiralSolution solution = SolveSpiral(options.alpha, first + second, first);
  if (solution.miss == 0 || options.nearest) return solution;
  // The message rounds the range to six figures, which can move an end by 5e-6
  // of itself. So that the figures shown do work, each end is first moved
  // toward 0 or 1 by twice that fraction of its distance. Near 1 that is too
  // little, so the upper end also loses half a unit of its sixth figure.
  constexpr double kInwardShare = 1e-5;
  constexpr double kHalfLastFigure = 5e-6;
  const AlphaRange range = SolvableAlphas(first + second, first);
  return Error(
      kNoSolution,
      "no segment with alpha {} has these ends and tangents; alpha from {:.6g} "
      "to {:.6g} would work, and `aesthetic.nearest` gives the nearest segment",
      options.alpha, range.least * (1 - kInwardShare),
      1 + (range.greatest - 1) * (1 - kInwardShare) -
          (range.greatest > 1.00001 ? kHalfLastFigure : 0));
}

void AppendSegments(const Vec3& leaving, const Vec3& end, const Vec3& arriving,
                    double alpha, PlaneChain& chain,
                    std::vector<SpiralShape>& shapes) {
  AppendSpan(leaving, end - chain.points.back(), end, arriving, alpha, 0, chain,
             shapes);
}

absl::StatusOr<AestheticFit> FitAestheticToGuides(
    const Knots& guides, const AestheticOptions& options, Warnings& warnings) {
  ASSIGN_OR_RETURN(const Knots knots, WithoutRepeats(guides, warnings));
  const int n = knots.size();
  if (n < 3)
    return Error(kTooFewPoints,
                 "a segment needs 3 distinct points: start, crossing of the "
                 "tangents, and end");
  ASSIGN_OR_RETURN(PlaneChain chain, EmptyChainFor(knots));
  const auto point = [&](int i) { return knots.points[i % n]; };
  chain.points = {knots.closed ? Lerp(point(0), point(1), 0.5) : point(0)};
  std::vector<SpiralShape> shapes;
  double miss = 0;
  for (int apex = 1; apex <= (knots.closed ? n : n - 2); ++apex) {
    RETURN_IF_ERROR(CheckStop(256));
    const Vec3 start = chain.points.back();
    const Vec3 end = !knots.closed && apex == n - 2
                         ? point(n - 1)
                         : Lerp(point(apex), point(apex + 1), 0.5);
    const absl::StatusOr<SpiralSolution> solution = SolveSegment(
        chain, end - start, point(apex) - start, end - point(apex), options);
    RETURN_IF_ERROR(n > 3 ? Within(fmt::format("at guide point {}", apex % n),
                                   solution.status())
                          : solution.status());
    chain.points.push_back(end);
    shapes.push_back(solution->shape);
    miss = std::max(miss, solution->miss);
  }
  return Finish(std::move(chain), shapes, knots.closed, miss, warnings);
}

absl::StatusOr<AestheticFit> FitAestheticThrough(
    const Knots& knots, const AestheticOptions& options, Warnings& warnings) {
  ASSIGN_OR_RETURN(PlaneChain chain, EmptyChainFor(knots));
  ASSIGN_OR_RETURN(const FairFit fair, FitFairCurve(knots, {}, warnings));
  const Knots& kept = fair.curve.knots();
  chain.points = {kept.points[0]};
  std::vector<SpiralShape> shapes;
  const Vec3 chord = kept.points[1] - kept.points[0];
  const auto& [leaving, arriving] = fair.curve.slopes()[0];
  if (kept.span_count() == 1 &&
      chain.TurnOf(leaving, chord) * chain.TurnOf(chord, arriving) > 0) {
    ASSIGN_OR_RETURN(const SpiralSolution solution,
                     SolveSegment(chain, chord, leaving, arriving, options));
    chain.points.push_back(kept.points[1]);
    return Finish(std::move(chain), {solution.shape}, false, solution.miss,
                  warnings);
  }
  for (int span = 0; span < kept.span_count(); ++span) {
    RETURN_IF_ERROR(CheckStop(256));
    const SpanSlopes& slopes = fair.curve.slopes()[span];
    AppendSegments(slopes.start, kept.points[kept.Next(span)], slopes.end,
                   options.alpha, chain, shapes);
  }
  return Finish(std::move(chain), shapes, kept.closed, 0, warnings);
}

AestheticBounds BoundsOfAlpha(double alpha) {
  AestheticBounds bounds;
  if (alpha != 1)
    (alpha < 1 ? bounds.greatest_direction : bounds.least_direction) =
        1 / (1 - alpha);
  if (alpha != 0)
    (alpha < 0 ? bounds.greatest_length : bounds.least_length) = -1 / alpha;
  return bounds;
}

absl::StatusOr<AestheticCurve> WholeAestheticCurve(double alpha,
                                                   std::optional<double> from,
                                                   std::optional<double> to) {
  const AestheticBounds bounds = BoundsOfAlpha(alpha);
  const auto direction_at = [&](double radius) {
    return alpha == 1
               ? std::log(radius)
               : std::expm1((alpha - 1) * std::log(radius)) / (alpha - 1);
  };
  // The radii at which the curve ends by default, relative to the radius of 1
  // at the origin. They only choose how much of an endless curve is shown:
  // beyond them it is too small to see, or dwarfs the rest.
  constexpr double kTightestRadius = 1e-4;
  constexpr double kWidestRadius = 50;
  // Start at a cusp only if the curve turns little between it and the tightest
  // radius. Otherwise the extra turns would be too small to have a shape.
  const double tight = direction_at(kTightestRadius);
  const double first = from.value_or(std::max(
      tight < bounds.least_direction + 0.5 ? bounds.least_direction : tight,
      -4 * kPi));
  const double last =
      to.value_or(alpha < 0 ? bounds.greatest_direction
                            : std::min(direction_at(kWidestRadius), 4 * kPi));
  // How many radians a direction may pass a bound that the curve reaches. It
  // allows for rounding, as in converting the bound from degrees.
  constexpr double kBoundSlack = 1e-12;
  // From alpha 0 to 1 the greatest direction is reached only at infinity, so
  // the end must stay this many radians short of it: well clear of rounding.
  constexpr double kShortOfBound = 1e-9;
  if (!(first < last) || first < bounds.least_direction - kBoundSlack ||
      last > bounds.greatest_direction +
                 (alpha < 0 ? kBoundSlack : -kShortOfBound) ||
      last - first > 2000 * kPi) {
    return Error(
        kOutOfRange,
        "directions are {:.6g} to {:.6g} degrees; they must rise, by at most "
        "1000 turns, and for alpha {} stay within {:.6g} to {:.6g}",
        first * 180 / kPi, last * 180 / kPi, alpha,
        bounds.least_direction * 180 / kPi,
        bounds.greatest_direction * 180 / kPi);
  }
  // Put a joint at every quarter turn, except close to an end. The walk along
  // them always includes direction 0, even if the result does not, because that
  // anchors the curve to the origin.
  std::vector<double> directions = {first, last, 0};
  for (double d = std::floor(std::min(first, 0.0) / (kPi / 2)) + 1;
       d * kPi / 2 < std::max(last, 0.0) && directions.size() < 8000; ++d) {
    if (d != 0 && std::abs(d * kPi / 2 - first) > 0.5 &&
        std::abs(d * kPi / 2 - last) > 0.5)
      directions.push_back(d * kPi / 2);
  }
  std::ranges::sort(directions);
  directions.erase(std::unique(directions.begin(), directions.end()),
                   directions.end());
  PlaneChain chain;
  std::vector<SpiralShape> shapes;
  Vec3 point;
  Vec3 origin;
  for (size_t i = 0; i < directions.size(); ++i) {
    const double d = directions[i];
    if (d == 0) origin = point;
    if (d >= first && d <= last) chain.points.push_back(point);
    if (i + 1 == directions.size()) break;
    const Spiral spiral(
        {alpha, directions[i + 1] - d,
         LogRadius(alpha, directions[i + 1]) - LogRadius(alpha, d)});
    if (d >= first && d < last) shapes.push_back(spiral.shape());
    point += (LengthTo(alpha, directions[i + 1]) - LengthTo(alpha, d)) *
             Turned(chain, spiral.chord(), d);
  }
  for (Vec3& joint : chain.points) joint -= origin;
  absl::StatusOr<AestheticCurve> curve =
      AestheticCurve::Create(std::move(chain), shapes);
  if (curve.ok()) return curve;
  return Error(kOutOfRange,
               "between directions {} and {} the radius changes by more than "
               "numbers can hold",
               first, last);
}

}  // namespace batten::curve
