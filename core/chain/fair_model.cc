#include "core/chain/fair_model.h"

namespace batten::chain {

// The magnitudes are those of equation 9 in Manning (1974).
curve::SpanSlopes FairModel::SlopesOf(const Node& start,
                                      const Node& end) const {
  // A tangent is never allowed to be 40 times as long as its chord.
  constexpr double kLeastDivisor = 0.05;
  const Vec3 chord = end.point - start.point;
  const double length = Norm(chord);
  const double cos_a = Dot(start.tangent, chord) / length;
  const double cos_b = Dot(end.tangent, chord) / length;
  const double shift = alpha_ * (cos_b - cos_a);
  const double a = 1 + cos_a + shift;
  const double b = 1 + cos_b - shift;
  if (!(std::min(a, b) > kLeastDivisor)) return {};
  return {2 * length * start.stretch[0] / a * start.tangent,
          2 * length * start.stretch[1] / b * end.tangent};
}

bool FairModel::Shape(const Chain& chain, int span, Piece& piece) const {
  const Node& start = chain[span];
  const Node& end = chain[span + 1];
  const auto [a, b] = SlopesOf(start, end);
  if (a == Vec3{}) return false;
  const Vec3 chord = end.point - start.point;
  piece.terms = 4;
  piece.coefficients[0] = start.point + (0.5 * chord + 0.125 * (a - b));
  piece.coefficients[1] = 0.75 * chord - 0.125 * (a + b);
  piece.coefficients[2] = 0.125 * (b - a);
  piece.coefficients[3] = 0.125 * (a + b) - 0.25 * chord;
  const auto bend = [](const Vec3& second, const Vec3& first,
                       const Vec3& tangent) {
    return (second - Dot(second, tangent) * tangent) / SquaredNorm(first);
  };
  piece.bends = {bend(6 * chord - 2 * b, a, start.tangent),
                 bend(2 * a - 6 * chord, b, end.tangent)};
  piece.skew = SkewOf(start, end);
  return true;
}

}  // namespace batten::chain
