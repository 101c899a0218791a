// A graded shape is meant to differ from its base, so no distance between them
// is measured. What is compared is their form, and the size that was asked for.
#include "core/check/verify_grade.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/crossings.h"
#include "core/measure/extent.h"

namespace batten::check {

using curve::Curve;
using document::Shape;

namespace {

// How far a sampled extent may be from its target, relative to the shape's
// size. The samples of a circle fall short by a twentieth of this.
constexpr double kExtentSlack = 5e-3;

// Returns points along the curve: at least 16 to a span, and 256 in all.
std::vector<Vec3> Outline(const Curve& curve) {
  const int count = std::max(256, 16 * curve.span_count());
  std::vector<Vec3> points;
  for (int k = 0; k <= count; ++k)
    points.push_back(
        curve::PointAt(curve, 1.0 * k / count * curve.span_count()));
  return points;
}

// Returns a place to report for a shape that has turned inside out: the middle
// of the first chord that grading turned by over 90 degrees, or else the
// shape's centre.
Vec3 WhereReversed(const Shape& base, const Shape& graded) {
  const std::vector<Vec3>& was = document::DefiningPoints(base.geometry);
  const std::vector<Vec3>& now = document::DefiningPoints(graded.geometry);
  for (size_t i = 1; was.size() == now.size() && i < was.size(); ++i) {
    if (Dot(was[i] - was[i - 1], now[i] - now[i - 1]) < 0)
      return Lerp(now[i - 1], now[i], 0.5);
  }
  return document::BoundsOf(graded.geometry).Centre();
}

// Returns the mean width of the thinner of the two loops at a crossing.
double WidthOfLoop(const Curve& curve, const measure::Crossing& crossing) {
  const double spans = curve.span_count();
  const auto width = [&](double from, double to) {
    double area = 0;
    double length = 0;
    Vec3 last;
    // Every joint is a sample, so that a polygon is measured exactly.
    for (double t = from; t < to;) {
      t = std::min(to, std::floor(8 * t + 1) / 8);
      const Vec3 next =
          curve::PointAt(curve, t > spans ? t - spans : t) - crossing.point;
      area += Cross2(last, next);
      length += Distance(std::exchange(last, next), next);
    }
    return length > 0 ? std::abs(area) / length : 0;
  };
  return std::min(width(crossing.first_t, crossing.second_t),
                  curve.closed()
                      ? width(crossing.second_t, crossing.first_t + spans)
                      : kInfinity);
}

absl::Status CheckEdge(const Shape& base, const Shape& graded, double slit,
                       Warnings& warnings) {
  const Curve& was = *document::AsCurve(base.geometry);
  const Curve& now = *document::AsCurve(graded.geometry);
  const std::vector<measure::Crossing> crossings =
      measure::SelfCrossings(now, slit > 0 ? 256 : 1);
  const bool crossed =
      !crossings.empty() && !measure::SelfCrossings(was, 1).empty();
  for (const measure::Crossing& crossing : crossings) {
    if (crossed && !now.closed()) break;
    const Vec3& at = crossing.point;
    if (!(WidthOfLoop(now, crossing) < (crossed ? 10 : 1) * slit) ||
        Stopped(64))
      return Error(kSelfCrossing, "{} crosses itself at ({:.6g}, {:.6g})",
                   document::Describe(base), at.x, at.y);
    if (&crossing == crossings.data())
      warnings.push_back(
          fmt::format("{} has a slit or a small crossing at ({:.6g}, {:.6g}){}",
                      document::Describe(base), at.x, at.y,
                      crossed ? ", as its base has" : ""));
  }
  if (!now.closed() ||
      Dot(measure::VectorArea(was), measure::VectorArea(now)) > 0)
    return absl::OkStatus();
  const Vec3 place = WhereReversed(base, graded);
  return Error(kSelfCrossing, "{} turns inside out at ({:.6g}, {:.6g})",
               document::Describe(base), place.x, place.y);
}

// Returns a point of `inner` that is outside the loop, seen from above, if
// there is one. A point is inside if a ray from it crosses the loop an odd
// number of times.
std::optional<Vec3> PointOutside(const Curve& inner, const Curve& outer) {
  const std::vector<Vec3> loop = Outline(outer);
  constexpr int kProbes = 64;
  for (int k = 0; k < kProbes && !Stopped(static_cast<int>(loop.size())); ++k) {
    const Vec3 p =
        curve::PointAt(inner, 1.0 * k / kProbes * inner.span_count());
    bool inside = false;
    for (size_t i = 1; i < loop.size(); ++i) {
      const Vec3& a = loop[i - 1];
      const Vec3& b = loop[i];
      if ((a.y > p.y) != (b.y > p.y) &&
          (Cross2(b - a, p - a) > 0) == (b.y > a.y))
        inside = !inside;
    }
    if (!inside) return p;
  }
  return std::nullopt;
}

absl::Status CheckHoles(std::span<const Shape> graded,
                        const GradedFrom& promise) {
  const auto loop = [](const Shape& shape) {
    const Curve* curve = document::AsCurve(shape.geometry);
    return curve != nullptr && curve->closed() && document::IsCut(shape.role)
               ? curve
               : nullptr;
  };
  const Curve* outline = loop(graded[promise.outline]);
  const Curve* old_outline = loop(promise.base[promise.outline]);
  if (outline == nullptr || old_outline == nullptr) return absl::OkStatus();
  for (size_t i = 0; i < graded.size(); ++i) {
    const Curve* hole = loop(graded[i]);
    const Curve* old_hole = loop(promise.base[i]);
    if (i == promise.outline || hole == nullptr || old_hole == nullptr ||
        graded[i].piece != graded[promise.outline].piece)
      continue;
    const std::optional<Vec3> outside = PointOutside(*hole, *outline);
    if (outside && !PointOutside(*old_hole, *old_outline))
      return Error(kSelfCrossing,
                   "{} is a hole, but leaves its outline at ({:.6g}, {:.6g})",
                   document::Describe(promise.base[i]), outside->x, outside->y);
  }
  return absl::OkStatus();
}

absl::Status CheckTarget(std::span<const Shape> graded,
                         const GradedFrom& promise) {
  Box box;
  const Curve* outline = document::AsCurve(graded[promise.outline].geometry);
  if (outline != nullptr) {
    for (const Vec3& point : Outline(*outline))
      box.Add(
          Vec3{Dot(point, promise.axis), Cross2(promise.axis, point), point.z});
  }
  for (const Shape& shape : graded) {
    const surface::Surface* surface = document::AsSurface(shape.geometry);
    if (surface == nullptr) continue;
    const int steps = std::clamp(
        static_cast<int>(std::sqrt(20000 / surface->face_count())), 1, 64);
    for (const surface::SurfacePoint& spot : SpotsOver(*surface, steps))
      box.Add(surface->PointAt(spot));
  }
  const Vec3& target = *promise.target;
  if (box.empty() ||
      Distance(box.Extent(), target) <= kExtentSlack * box.Size())
    return absl::OkStatus();
  return Error(kSelfCheckFailed,
               "it is {:.6g} by {:.6g} by {:.6g}, and should be {:.6g} by "
               "{:.6g} by {:.6g}",
               box.Extent().x, box.Extent().y, box.Extent().z, target.x,
               target.y, target.z);
}

// Returns the flaws of a fair curve, as a curve through its own knots.
absl::StatusOr<Warnings> FlawsOf(const Shape& shape) {
  const auto* fair = std::get_if<curve::FairCurve>(&shape.geometry);
  if (fair == nullptr) return Warnings();
  ASSIGN_OR_RETURN(Measures measures,
                   Check(*fair, AlongPoints{.knots = fair->knots(),
                                            .seeks_crossings = false}));
  return std::move(measures.flaws);
}

}  // namespace

absl::StatusOr<Seal> VerifyGraded(std::span<Shape> graded,
                                  const GradedFrom& promise,
                                  Warnings& warnings) {
  if (graded.size() != promise.base.size())
    return Error(kSelfCheckFailed, "it has {}, and its base has {}",
                 Count(graded.size(), "shape"), promise.base.size());
  for (size_t i = 0; i < graded.size(); ++i) {
    const Shape& base = promise.base[i];
    Spoiler::Apply(graded[i].geometry);
    RETURN_IF_ERROR(Within(document::Describe(base),
                           CheckClosure(document::IsClosed(graded[i].geometry),
                                        document::IsClosed(base.geometry))));
    if (!document::IsCut(base.role) ||
        document::AsCurve(base.geometry) == nullptr ||
        document::AsCurve(graded[i].geometry) == nullptr)
      continue;
    RETURN_IF_ERROR(CheckEdge(base, graded[i],
                              base.piece.empty() ? 0 : promise.slit, warnings));
    ASSIGN_OR_RETURN(const Warnings flaws, FlawsOf(graded[i]));
    if (!flaws.empty() && FlawsOf(base).value_or(Warnings()).empty())
      warnings.push_back(document::Describe(base) + ": " + flaws[0]);
  }
  RETURN_IF_ERROR(CheckHoles(graded, promise));
  if (promise.target) RETURN_IF_ERROR(CheckTarget(graded, promise));
  RETURN_IF_ERROR(CheckStop());
  return Seal();
}

}  // namespace batten::check
