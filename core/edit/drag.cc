#include "core/edit/drag.h"

#include <algorithm>
#include <cmath>

#include "core/edit/drag_knot.h"
#include "core/edit/drag_linear.h"
#include "core/edit/drag_profile.h"
#include "core/edit/drag_refit.h"
#include "core/edit/split.h"
#include "core/measure/arc_length.h"

namespace batten::edit {

absl::StatusOr<document::Geometry> Drag::Changed(const Vec3& delta) const {
  ASSIGN_OR_RETURN(const Dragged whole, Whole(delta));
  return Piece(whole.geometry, whole.region.from, whole.region.to);
}

Interval WithinReach(const curve::Curve& curve, double t, double reach) {
  const measure::ArcLength ruler(curve);
  const double total = ruler.total();
  const double length = ruler.LengthAt(curve::Locate(curve, t));
  if (curve.closed()) reach = std::min(reach, total / 2);
  const auto parameter = [&](double target) {
    const double rounds = curve.closed() ? std::floor(target / total) : 0;
    return ruler.PlaceAt(target - rounds * total).t() +
           rounds * curve.span_count();
  };
  return {parameter(length - reach), parameter(length + reach)};
}

Interval Rewound(const curve::Curve& curve, Interval interval) {
  const double n = curve.span_count();
  const double shift = n * std::floor(interval.from / n);
  return {interval.from - shift,
          std::min(interval.to - shift, interval.from - shift + n)};
}

namespace {

using Started = absl::StatusOr<std::unique_ptr<Drag>>;

Started StartSpline(const curve::BSpline& spline, const Grip& grip) {
  ASSIGN_OR_RETURN(std::unique_ptr<Drag> drag, StartBSplineDrag(spline, grip));
  // A spline is C2, whatever its control points, if it has enough of them to
  // spare.
  const curve::KnotVector& knots = spline.data().knots;
  const bool is_c2 =
      knots.degree > 2 &&
      knots.end_interval() - knots.degree == spline.span_count() &&
      knots.periodic == spline.closed();
  return grip.refit && !is_c2 ? KeepingG2(spline, std::move(drag))
                              : std::move(drag);
}

Started StartFair(const curve::FairCurve& fair, const Grip& grip) {
  if (!grip.index)
    return grip.refit ? StartRefit(fair, grip) : StartQuarticDrag(fair, grip);
  if (grip.refit && grip.reach && *grip.index < fair.knots().size())
    return StartRefit(fair, {.t = 1.0 * *grip.index, .reach = grip.reach});
  return StartKnotDrag(fair, *grip.index, grip.reach);
}

Started StartAesthetic(const curve::AestheticCurve& curve, const Grip& grip) {
  if (!grip.index)
    return grip.refit ? StartRefit(curve, grip) : StartQuarticDrag(curve, grip);
  const int joint = *grip.index / 2;
  if (!grip.refit || joint >= curve.chain().size())
    return StartAestheticDrag(curve, *grip.index);
  if (*grip.index % 2 == 1)
    return Error(kInvalidField,
                 "knot {} is a crossing of tangents, and `grip.refit` holds a "
                 "point on the curve; a joint has an even number",
                 *grip.index);
  return StartRefit(curve, {.t = 1.0 * joint, .reach = grip.reach});
}

}  // namespace

absl::StatusOr<std::unique_ptr<Drag>> StartDrag(const document::Geometry& curve,
                                                const Grip& grip) {
  if (grip.reach && !(*grip.reach > 0 && InRange(*grip.reach))) {
    return Error(kInvalidField, "reach is {}; it must be a positive length",
                 *grip.reach);
  }
  if (grip.index && grip.reach &&
      !std::holds_alternative<curve::FairCurve>(curve) &&
      !(grip.refit && std::holds_alternative<curve::AestheticCurve>(curve))) {
    return Error(kInvalidField,
                 "reach does not apply to a defining point of a {}",
                 document::TypeName(curve));
  }
  const auto refuse = [&] {
    return Error(kWrongShapeType, "a {} is not a curve",
                 document::TypeName(curve));
  };
  return Match<Started>(
      curve,
      [&](const curve::BSpline& spline) { return StartSpline(spline, grip); },
      [&](const profile::Profile& profile) {
        return StartProfileDrag(profile, grip);
      },
      [&](const curve::FairCurve& fair) { return StartFair(fair, grip); },
      [&](const curve::AestheticCurve& aesthetic) {
        return StartAesthetic(aesthetic, grip);
      },
      [&](const OneOf<curve::Knots, mesh::Mesh> auto&) { return refuse(); },
      [&](const surface::Surface&) { return refuse(); });
}

}  // namespace batten::edit
