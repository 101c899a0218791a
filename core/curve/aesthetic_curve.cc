#include "core/curve/aesthetic_curve.h"

#include <utility>

#include "core/base/stop.h"

namespace batten::curve {

namespace {

// With this change of curvature, each half of a clothoid turns by up to a
// little over a full circle.
constexpr double kGreatestChange = 60;

bool IsInflecting(const SpiralShape& shape) {
  const double change = std::abs(shape.curvature_change);
  return shape.alpha == -1 && shape.log_ratio == 0 &&
         change > 2 * std::abs(shape.turn) && change <= kGreatestChange;
}

}  // namespace

absl::StatusOr<AestheticCurve> AestheticCurve::Create(
    PlaneChain chain, const std::vector<SpiralShape>& shapes) {
  RETURN_IF_ERROR(chain.Validate());
  if (std::ssize(shapes) != chain.span_count()) {
    return Error(kInvalidField, "segments has {}, but the points make {}",
                 shapes.size(), Count(chain.span_count(), "span"));
  }
  // How far short of a full circle a segment's turn must stay, in radians. A
  // segment is scaled to fit its chord, and a full circle has none. At this
  // limit a circular arc is already some 6,000 times as long as its chord.
  constexpr double kShortOfFullTurn = 1e-3;
  AestheticCurve curve(std::move(chain));
  for (int span = 0; span < std::ssize(shapes); ++span) {
    RETURN_IF_ERROR(CheckStop(16));
    const SpiralShape& shape = shapes[span];
    if (!InRange(shape.alpha) || !InRange(shape.log_ratio) ||
        !(std::abs(shape.turn) < 2 * kPi - kShortOfFullTurn)) {
      return Error(kInvalidField,
                   "segments[{}] must have finite numbers, and a turn of less "
                   "than a full circle",
                   span);
    }
    Spiral spiral(shape.inflects() && !IsInflecting(shape) ? SpiralShape()
                                                           : shape);
    if (shape.inflects() &&
        (!IsInflecting(shape) || Norm(spiral.chord()) < kShortOfFullTurn))
      return Error(
          kInvalidField,
          "segments[{}] has a curvature_change, so it needs alpha -1, no "
          "log_radius_ratio, a turn of under half that change, and two ends; "
          "the change may be up to {}",
          span, kGreatestChange);
    // As complex numbers, the segment's `along` is the span's chord divided by
    // the spiral's own chord.
    const Vec3 own = spiral.chord() / SquaredNorm(spiral.chord());
    const Vec3 chord = curve.chain_.Chord(span);
    curve.segments_.push_back(
        {std::move(spiral),
         own.x * chord - own.y * curve.chain_.LeftOf(chord)});
  }
  return curve;
}

std::vector<SpiralShape> AestheticCurve::Shapes() const {
  std::vector<SpiralShape> shapes;
  shapes.reserve(segments_.size());
  for (const Segment& segment : segments_)
    shapes.push_back(segment.spiral.shape());
  return shapes;
}

std::optional<Vec3> AestheticCurve::Apex(int span) const {
  const auto& [spiral, along] = segments_[span];
  const double turn = spiral.shape().turn;
  // The end tangents are parallel at a half turn. This many radians short of
  // it, they cross up to a million chords away.
  constexpr double kShortOfHalfTurn = 1e-6;
  if (std::abs(turn) > kPi - kShortOfHalfTurn || spiral.shape().inflects())
    return std::nullopt;
  const double leg =
      turn == 0 ? 0.5 : spiral.chord().x - spiral.chord().y / std::tan(turn);
  return chain_.points[span] + leg * along;
}

Jet AestheticCurve::At(int span, double u) const {
  const Vec3& along = segments_[span].along;
  const Affine map = {along, chain_.LeftOf(along), {}, chain_.points[span]};
  const Jet jet = spiral(span).At(u);
  return {u == 1 ? chain_.End(span) : map.Point(jet.point), map.Vector(jet.d1),
          map.Vector(jet.d2), map.Vector(jet.d3)};
}

Box AestheticCurve::Hull(int span) const {
  Box box = Box::Around(std::array{chain_.points[span], chain_.End(span)});
  // A span lies inside the triangle of its ends and its apex. That is a good
  // bound unless the turn is so large that the apex is far away.
  if (std::abs(spiral(span).shape().turn) < 2 &&
      !spiral(span).shape().inflects()) {
    box.Add(*Apex(span));
    return box;
  }
  // A curve of this length lies inside the ellipse that has the span's ends as
  // foci. `slack` is half of that ellipse's width.
  const double slack =
      std::sqrt(std::max(1 - SquaredNorm(spiral(span).chord()), 0.0) +
                4 * kEpsilon) *
      Norm(segments_[span].along) / 2;
  box = box.Grown(slack);
  if (dimension() == 2) box.min.z = box.max.z = 0;
  return box;
}

absl::StatusOr<AestheticCurve> FromParts(const AestheticCurve& curve,
                                         const std::vector<SpanPart>& parts,
                                         bool closed) {
  std::vector<SpiralShape> shapes;
  shapes.reserve(parts.size());
  for (const SpanPart& part : parts)
    shapes.push_back(curve.spiral(part.span).Part(part.from, part.to));
  return AestheticCurve::Create(
      ChainOfParts(curve, curve.chain(), parts, closed), shapes);
}

absl::StatusOr<AestheticCurve> Transformed(const AestheticCurve& curve,
                                           const Affine& map) {
  PlaneChain chain = curve.chain();
  bool mirrored = false;
  if (!TransformChain(map, chain, mirrored))
    return Error(kWrongShapeType,
                 "an aesthetic curve cannot be stretched unevenly");
  std::vector<SpiralShape> shapes = curve.Shapes();
  for (SpiralShape& shape : shapes) {
    shape.turn *= mirrored ? -1 : 1;
    shape.curvature_change *= mirrored ? -1 : 1;
  }
  return AestheticCurve::Create(std::move(chain), shapes);
}

}  // namespace batten::curve
