// These drags keep the kind of curve by solving it again, over only the spans
// that may change. A fair curve refits an excerpt of its knots, with the old
// tangents held at the excerpt's ends. An aesthetic curve rebuilds each
// affected segment from its new ends and tangents.
#include "core/edit/drag_knot.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/curve/aesthetic_fit.h"
#include "core/curve/fair_fit.h"
#include "core/math/tolerances.h"
#include "core/measure/continuity.h"

namespace batten::edit {

using curve::AestheticCurve;
using curve::FairCurve;
using curve::Knots;
using curve::PlaneChain;

namespace {

class KnotDrag final : public Drag {
 public:
  KnotDrag(const FairCurve& curve, int knot, const Interval& region)
      : Drag(curve.knots().points[knot], region), curve_(curve), knot_(knot) {}

  absl::StatusOr<Dragged> Whole(const Vec3& delta) const override {
    Knots knots = curve_.knots();
    knots.points[knot_] += delta;
    if (delta.z != 0) knots.dimension = 3;
    const int from = static_cast<int>(region().from);
    const int spans = static_cast<int>(region().to) - from;
    const bool whole =
        spans == curve_.span_count() && (!knots.closed || from == 0);
    Warnings dropped;
    ASSIGN_OR_RETURN(
        const curve::FairFit fit,
        curve::FitFairCurve(whole ? knots : Excerpt(knots, from, spans),
                            curve_.options(), dropped));
    if (fit.curve.span_count() != spans)
      return Error(kNoSolution, "knot {} would land on its neighbour", knot_);
    std::vector<curve::SpanSlopes> slopes = curve_.slopes();
    for (int i = 0; i < spans; ++i)
      slopes[(from + i) % curve_.span_count()] = fit.curve.slopes()[i];
    ASSIGN_OR_RETURN(FairCurve moved,
                     FairCurve::Create(std::move(knots), curve_.options(),
                                       std::move(slopes)));
    return Dragged{std::move(moved), region()};
  }

 private:
  // Returns the knots of `spans` spans from `from`. Where the curve continues
  // beyond them, its present tangent is made a given one.
  Knots Excerpt(const Knots& knots, int from, int spans) const {
    Knots excerpt = {.dimension = knots.dimension};
    for (int i = 0; i <= spans; ++i) {
      const int index = (from + i) % knots.size();
      curve::KnotMark mark = knots.Mark(index);
      const bool free_end =
          !knots.closed && (index == 0 || index == knots.size() - 1);
      if ((i == 0 || i == spans) && !free_end && !mark.Breaks())
        mark.arriving = mark.leaving = curve_.slopes()[index].start;
      if (mark.Breaks()) excerpt.marks[i] = mark;
      excerpt.points.push_back(knots.points[index]);
    }
    return excerpt;
  }

  FairCurve curve_;
  int knot_;
};

class AestheticDrag final : public Drag {
 public:
  AestheticDrag(AestheticCurve curve, int index, const Vec3& held,
                const Interval& region)
      : Drag(held, region), curve_(std::move(curve)), index_(index) {}

  absl::StatusOr<Dragged> Whole(const Vec3& delta) const override {
    PlaneChain chain = curve_.chain();
    if (std::abs(Dot(delta, chain.normal)) > kRoundingNoise * Norm(delta))
      return Error(kNotPlanar,
                   "the move leaves the plane of the aesthetic curve");
    const Vec3 moved = held() + delta;
    if (index_ % 2 == 0) chain.points[index_ / 2] = moved;
    const int n = curve_.span_count();
    PlaneChain rebuilt = {
        chain.dimension, chain.closed, {chain.points[0]}, chain.normal};
    std::vector<curve::SpiralShape> shapes;
    std::vector<double> starts;  // Of each old span, and then the end.
    for (int span = 0; span < n; ++span) {
      starts.push_back(static_cast<double>(shapes.size()));
      const curve::SpiralShape& old = curve_.spiral(span).shape();
      if ((span < region().from ? span + n : span) >= region().to) {
        rebuilt.points.push_back(chain.End(span));
        shapes.push_back(old);
        continue;
      }
      const Vec3 leaving = TangentAt(span, 0, moved);
      const Vec3 arriving = TangentAt(span, 1, moved);
      // A lone segment must stay one, but in a chain a span may divide.
      if (n == 1)
        RETURN_IF_ERROR(curve::SolveSegment(chain, chain.Chord(0), leaving,
                                            arriving, {old.alpha})
                            .status());
      curve::AppendSegments(leaving, chain.End(span), arriving, old.alpha,
                            rebuilt, shapes);
    }
    starts.push_back(static_cast<double>(shapes.size()));
    if (rebuilt.closed) rebuilt.points.pop_back();
    ASSIGN_OR_RETURN(AestheticCurve result,
                     AestheticCurve::Create(std::move(rebuilt), shapes));
    const int to = static_cast<int>(region().to);
    return Dragged{std::move(result),
                   {starts[static_cast<int>(region().from)],
                    to > n ? starts[to - n] + starts[n] : starts[to]}};
  }

  static bool IsSmooth(const AestheticCurve& curve, int joint) {
    if (!curve.closed() && (joint == 0 || joint == curve.span_count()))
      return false;
    return measure::MeasureJoint(curve, joint % curve.span_count(),
                                 curve::Hull(curve))
               .smoothness != measure::Smoothness::kG0;
  }

 private:
  // Returns the new tangent at the start (`end` 0) or the end (1) of a span.
  Vec3 TangentAt(int span, int end, const Vec3& moved) const {
    const PlaneChain& chain = curve_.chain();
    const int joint = (span + end) % chain.size();
    const int own = index_ / 2;
    if (index_ % 2 == 1 && (span == own || IsSmooth(curve_, joint))) {
      if (joint == own) return moved - chain.points[joint];
      if (joint == (own + 1) % chain.size()) return chain.points[joint] - moved;
    }
    const std::optional<Vec3> apex = curve_.Apex(span);
    if (index_ % 2 == 0 && joint == own && apex && !IsSmooth(curve_, joint))
      return end == 0 ? *apex - moved : moved - *apex;
    return curve_.At(span, end).d1;
  }

  AestheticCurve curve_;
  int index_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Drag>> StartKnotDrag(
    const FairCurve& curve, int knot, std::optional<double> reach) {
  const Knots& knots = curve.knots();
  const int n = knots.size();
  if (knot >= n)
    return Error(kOutOfRange, "knot is {}, but there are {}, counted from 0",
                 knot, Count(n, "knot"));
  Interval limit = knots.closed ? Interval{1.0 * knot - n, 1.0 * knot + n}
                                : Interval{0, n - 1.0};
  if (reach) limit = WithinReach(curve, knot, *reach);
  const auto walk = [&](int step, double end) {
    int i = knot;
    while ((end - i) * step > 0 &&
           (i == knot || !knots.Mark((i + n) % n).Breaks()))
      i += step;
    return 1.0 * i;
  };
  Interval region = {walk(-1, limit.from), walk(1, limit.to)};
  if (region.to - region.from >= curve.span_count())
    region = {0, 1.0 * curve.span_count()};
  return std::make_unique<KnotDrag>(curve, knot, Rewound(curve, region));
}

absl::StatusOr<std::unique_ptr<Drag>> StartAestheticDrag(
    const AestheticCurve& curve, int index) {
  const int n = curve.span_count();
  const int count = curve.chain().size() + n;
  if (index >= count)
    return Error(kOutOfRange,
                 "knot is {}, but there are {} joints and tangent crossings, "
                 "counted in turn from 0",
                 index, count);
  const int own = index / 2;
  const std::optional<Vec3> held =
      index % 2 == 0 ? curve.chain().points[own] : curve.Apex(own);
  if (!held)
    return Error(kNoSolution,
                 "segment {} inflects, or turns too far for its tangents to "
                 "cross; split it first",
                 own);
  Interval region = {own - 1.0, own + 1.0};
  if (index % 2 == 1)
    region = {own - (AestheticDrag::IsSmooth(curve, own) ? 1.0 : 0),
              own + (AestheticDrag::IsSmooth(curve, own + 1) ? 2.0 : 1)};
  if (!curve.closed())
    region = {std::max(region.from, 0.0), std::min(region.to, 1.0 * n)};
  return std::make_unique<AestheticDrag>(curve, index, *held,
                                         Rewound(curve, region));
}

}  // namespace batten::edit
