// The tightest bend of a span is at one of its ends, at a zero of the slope of
// curvature, or beside a cusp, where the speed is least. An inflection is a
// change in the sign of the cross product of the first two derivatives. Both
// are found as changes of sign, span by span.
//
// Each search is told how much of its function is rounding, so that a line has
// no inflections and a circle has no peaks of curvature.
#include "core/measure/bending.h"

#include <algorithm>
#include <cmath>

#include "core/base/stop.h"
#include "core/math/quadrature.h"
#include "core/math/roots.h"
#include "core/math/tolerances.h"
#include "core/measure/continuity.h"
#include "core/measure/extent.h"

namespace batten::measure {

using curve::Curve;

namespace {

// The rounding in CurvatureSlope, relative to the size of its terms, which is
// the squared curvature times the eighth power of the speed. The terms cancel
// on a circle, so this is ten times kRoundingNoise.
constexpr double kCurvatureSlopeNoise = 1e-11;

// On a nearly straight span, this multiple of StraightCurvature stands in for
// the curvature in that size, so that the noise does not fall to zero.
constexpr double kStraightMargin = 1e6;

// A rate of change of speed is ignored if it is under this, relative to the
// speed at the span's middle. The search for slow places is only after cusps,
// where the speed changes by as much as itself.
constexpr double kSteadySpeed = 1e-6;

// Returns the curvature under which a span is straight but for rounding.
double StraightCurvature(const Curve& curve, int span) {
  const Box hull = curve.Hull(span);
  const double size = std::max(hull.Size(), kSmallestLength);
  return (kRoundingNoise + 64 * hull.Rounding() / size) / size;
}

// Returns a number with the sign of the derivative of squared curvature. It is
// that derivative times half the eighth power of the speed, so it needs no
// division.
double CurvatureSlope(const Jet& jet) {
  const Vec3 binormal = Cross(jet.d1, jet.d2);
  return Dot(binormal, Cross(jet.d1, jet.d3)) * SquaredNorm(jet.d1) -
         3 * SquaredNorm(binormal) * Dot(jet.d1, jet.d2);
}

// A stretch of curve that turns left (side 1) or right (side -1), up to the
// parameter `end`. Side 0 marks a corner or the start of an open curve, across
// which a change of side is no inflection.
struct Stretch {
  int side;
  double end;
};

// Returns the curve's stretches in order, without the straight ones.
std::vector<Stretch> FindStretches(const Curve& curve, const Vec3& normal) {
  const Box hull = curve::Hull(curve);
  std::vector<Stretch> stretches;
  for (int span = 0; span < curve.span_count() && !Stopped(16); ++span) {
    if (MeasureJoint(curve, span, hull).smoothness == Smoothness::kG0 ||
        (span == 0 && !curve.closed())) {
      stretches.push_back({0, 1.0 * span});
    }
    const auto bend = [&](double u) {
      const Jet jet = curve.At(span, u);
      return Dot(normal, Cross(jet.d1, jet.d2));
    };
    const double noise =
        StraightCurvature(curve, span) * std::pow(curve.Hull(span).Size(), 3);
    double from = 0;
    const auto reach = [&](double to) {
      const double value = bend(0.5 * (from + to));
      if (std::abs(value) > noise)
        stretches.push_back({value > 0 ? 1 : -1, span + to});
      from = to;
    };
    ForEachSignChange(bend, 0, 1, noise, reach);
    reach(1);
  }
  return stretches;
}

// A place where the curvature may turn, or with no value, a corner or an end.
struct Level {
  double t;
  std::optional<double> curvature;
  double noise = 0;
};

// Returns the ends of each span, and the places between them where the slope of
// curvature changes sign.
std::vector<Level> FindLevels(const Curve& curve) {
  // A change is ignored if it is under this share of the curvature. That is a
  // hundred times the jump that a G2 joint may have.
  constexpr double kLeastChange = 100 * kCurvatureJump;
  const Box hull = curve::Hull(curve);
  const std::optional<Vec3> normal = PlaneNormal(curve);
  std::vector<Level> levels;
  for (int span = 0; span < curve.span_count() && !Stopped(32); ++span) {
    if ((span == 0 && !curve.closed()) ||
        MeasureJoint(curve, span, hull).smoothness == Smoothness::kG0)
      levels.push_back({1.0 * span, std::nullopt});
    const double straight = StraightCurvature(curve, span);
    const auto add = [&](double u) {
      const Jet jet = curve::MovingJet(curve, {span, u});
      const Vec3 bend = curve::CurvatureVector(jet);
      levels.push_back(
          {span + u,
           normal ? Dot(*normal, Cross(curve::Tangent(jet), bend)) : Norm(bend),
           kLeastChange * std::max(Norm(bend), 1 / hull.Size()) + straight});
    };
    const Jet middle = curve.At(span, 0.5);
    const double bend =
        Norm(curve::CurvatureVector(middle)) + kStraightMargin * straight;
    add(0);
    // The slope of the square also changes sign at an inflection, which adds a
    // level that is no extremum.
    ForEachSignChange(
        [&](double u) { return CurvatureSlope(curve.At(span, u)); }, 0, 1,
        kCurvatureSlopeNoise * bend * bend *
            std::pow(SquaredNorm(middle.d1), 4),
        add);
    add(1);
  }
  return levels;
}

}  // namespace

std::optional<TightestBend> SmallestRadius(const Curve& curve) {
  double greatest = 0;
  double where = 0;
  for (int span = 0; span < curve.span_count() && !Stopped(32); ++span) {
    const double straight = StraightCurvature(curve, span);
    const auto consider = [&](double u) {
      const double curvature =
          Norm(curve::CurvatureVector(curve::MovingJet(curve, {span, u})));
      if (curvature <= std::max(greatest, straight)) return;
      greatest = curvature;
      where = span + u;
    };
    const Jet middle = curve.At(span, 0.5);
    const double squared_speed = SquaredNorm(middle.d1);
    const double bend =
        Norm(curve::CurvatureVector(middle)) + kStraightMargin * straight;
    consider(0);
    consider(1);
    ForEachSignChange(
        [&](double u) { return CurvatureSlope(curve.At(span, u)); }, 0, 1,
        kCurvatureSlopeNoise * bend * bend * std::pow(squared_speed, 4),
        consider);
    // Near a cusp that slope is lost in rounding, but the speed has a minimum.
    ForEachSignChange(
        [&](double u) {
          const Jet jet = curve.At(span, u);
          return Dot(jet.d1, jet.d2);
        },
        0, 1, kSteadySpeed * squared_speed, consider);
  }
  if (greatest == 0) return std::nullopt;
  return TightestBend{1 / greatest, where};
}

std::vector<double> Inflections(const Curve& curve) {
  const std::optional<Vec3> normal = PlaneNormal(curve);
  if (!normal) return {};
  const std::vector<Stretch> stretches = FindStretches(curve, *normal);
  std::vector<double> found;
  for (size_t i = 0; i < stretches.size(); ++i) {
    if (stretches[i].side * stretches[(i + 1) % stretches.size()].side < 0) {
      found.push_back(std::fmod(stretches[i].end, curve.span_count()));
    }
  }
  std::ranges::sort(found);
  return found;
}

std::vector<double> CurvatureExtrema(const Curve& curve) {
  std::vector<Level> levels = FindLevels(curve);
  if (levels.empty()) return {};
  // A loop is opened at a corner, or else at its greatest curvature, which is
  // an extremum unless the curvature is level all the way round.
  auto start = std::ranges::find_if(
      levels, [](const Level& level) { return !level.curvature; });
  const bool is_loop = start == levels.end();
  if (is_loop) start = std::ranges::max_element(levels, {}, &Level::curvature);
  std::ranges::rotate(levels, start);
  if (is_loop) levels.push_back(levels[0]);
  std::vector<double> found;
  const Level* furthest = nullptr;
  int way = 0;
  for (const Level& level : levels) {
    if (!level.curvature || furthest == nullptr) {
      furthest = level.curvature ? &level : nullptr;
      way = 0;
      continue;
    }
    const double change = *level.curvature - *furthest->curvature;
    if (way * change <= 0) {
      if (std::abs(change) <= level.noise + furthest->noise) continue;
      if (way != 0 || is_loop)
        found.push_back(std::fmod(furthest->t, curve.span_count()));
      way = change > 0 ? 1 : -1;
    }
    furthest = &level;
  }
  std::ranges::sort(found);
  return found;
}

double BendingEnergy(const Curve& curve) {
  double energy = 0;
  for (int span = 0; span < curve.span_count() && !Stopped(16); ++span) {
    const auto density = [&](double u) {
      const Jet jet = curve.At(span, u);
      return SquaredNorm(curve::CurvatureVector(jet)) * Norm(jet.d1);
    };
    const double size = curve.Hull(span).Size();
    const double noise = StraightCurvature(curve, span) * std::sqrt(size);
    const double rough = Gauss(density, 0, 1);
    if (rough > noise * noise)
      energy += Integrate(density, 0, 1, noise * std::sqrt(rough));
  }
  return energy;
}

}  // namespace batten::measure
