// A curve is replaced by sampling it densely, fitting another near the
// samples, and measuring that against the curve itself. The fit may
// stray between samples. If it misses the tolerance, the fit is repeated with
// four times as many samples and a tighter aim.
#include "core/fit/approximate.h"

#include <algorithm>
#include <utility>

#include "core/curve/bspline_approximation.h"
#include "core/measure/continuity.h"
#include "core/measure/deviation.h"

namespace batten::fit {

using curve::Curve;
using curve::CurvePoint;
using curve::Knots;

namespace {

// Samples a curve as knots. It is flattened into chords that stay within `sag`
// of it, and `parts` points are taken from the stretch under each chord.
absl::StatusOr<Knots> DenseKnots(const Curve& curve, double sag, int parts,
                                 size_t most_points) {
  ASSIGN_OR_RETURN(const curve::Flattened flat,
                   curve::Flatten(curve, sag, most_points));
  if (flat.places.size() * parts > most_points)
    return curve::TooManyPoints(static_cast<double>(flat.places.size()) * parts,
                                most_points);
  std::vector<CurvePoint> places;
  for (size_t i = 0; i + 1 < flat.places.size(); ++i) {
    const auto [span, from] = flat.places[i];
    const double to =
        flat.places[i + 1].span == span ? flat.places[i + 1].u : 1;
    for (int k = 0; k < parts; ++k)
      places.push_back({span, std::lerp(from, to, 1.0 * k / parts)});
  }
  return KnotsAt(curve, places);
}

}  // namespace

Knots KnotsAt(const Curve& curve, const std::vector<CurvePoint>& places) {
  const std::vector<int> corners = measure::MeasureContinuity(curve).corners;
  const int n = curve.span_count();
  const auto tangent = [&](int span, double u) {
    return curve::Tangent(curve::MovingJet(curve, {span, u}));
  };
  Knots knots = {.dimension = curve.dimension(), .closed = curve.closed()};
  for (const CurvePoint& place : places) {
    if (place.u == 0 && std::ranges::binary_search(corners, place.span))
      knots.marks[knots.size()] = {true, tangent((place.span + n - 1) % n, 1),
                                   tangent(place.span, 0)};
    knots.points.push_back(curve.At(place.span, place.u).point);
  }
  if (!curve.closed()) {
    knots.marks[0] = {false, tangent(0, 0), tangent(0, 0)};
    knots.marks[knots.size()] = {false, tangent(n - 1, 1), tangent(n - 1, 1)};
    knots.points.push_back(curve.At(n - 1, 1).point);
  }
  // A span that stands still has no tangent to give.
  for (auto& [index, mark] : knots.marks) {
    if (mark.arriving == Vec3{}) mark.arriving.reset();
    if (mark.leaving == Vec3{}) mark.leaving.reset();
  }
  return knots;
}

absl::StatusOr<FittedCurve> FitNearSamples(const Curve& curve, int degree,
                                           double tolerance, size_t most_points,
                                           SampleFit fit) {
  const Box hull = curve::Hull(curve);
  // Stands in for the tolerance in choosing the samples when there is none,
  // relative to the curve's size. It gives the first chords a sag of about a
  // ten-thousandth of that size, which is too little to see.
  constexpr double kSmoothingFineness = 1e-5;
  const double fineness =
      tolerance == kInfinity ? kSmoothingFineness * hull.Size() : tolerance;
  RETURN_IF_ERROR(curve::CheckTolerance(fineness, hull));
  // A smooth span is far longer than a chord of the same error, so from degree
  // 2 coarser chords still give each span enough samples.
  const double sag =
      degree < 2 ? fineness
                 : std::max(fineness, 0.03 * std::sqrt(fineness * hull.Size()));
  double best = kInfinity;
  double margin = 0.97;
  for (int parts = 8; parts <= 2048; parts *= 4, margin *= 0.9) {
    ASSIGN_OR_RETURN(Knots knots, DenseKnots(curve, sag, parts, most_points));
    const double aim = curve::CheckTolerance(margin * tolerance, hull).ok()
                           ? margin * tolerance
                           : tolerance;
    ASSIGN_OR_RETURN(document::Geometry made, fit(std::move(knots), aim));
    const curve::CurveDeviation deviation =
        measure::DeviationBetween(*document::AsCurve(made), curve);
    if (deviation.distance <= tolerance)
      return FittedCurve{std::move(made), deviation};
    best = std::min(best, deviation.distance);
  }
  return Error(kToleranceNotMet,
               "the best deviation reached is {:.3g}, over the tolerance of {}",
               best, tolerance);
}

absl::StatusOr<ApproximateSpline> SmoothBSplineNear(const Curve& curve,
                                                    int degree,
                                                    double tolerance,
                                                    double smoothing,
                                                    size_t most_points) {
  const auto fit = [&](Knots samples,
                       double aim) -> absl::StatusOr<document::Geometry> {
    Warnings ignored;
    return curve::ApproximateBSpline(std::move(samples),
                                     {degree, aim, smoothing}, ignored);
  };
  ASSIGN_OR_RETURN(FittedCurve made,
                   FitNearSamples(curve, degree, tolerance, most_points, fit));
  return ApproximateSpline{std::get<curve::BSpline>(std::move(made.geometry)),
                           made.deviation};
}

}  // namespace batten::fit
