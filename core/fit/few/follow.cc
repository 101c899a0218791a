#include "core/fit/few/follow.h"

#include <algorithm>

namespace batten::fit {

bool ShapeAll(const chain::Model& model, const chain::Chain& chain,
              std::vector<chain::Piece>& pieces) {
  if (std::ssize(pieces) < chain.spans.end) pieces.resize(chain.spans.end);
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    if (!model.Shape(chain, span, pieces[span])) return false;
  }
  return true;
}

Follower::Follower(const chain::Chain& chain,
                   const std::vector<chain::Piece>& pieces, int span, double s)
    : chain_(chain), pieces_(pieces), span_(span), s_(s) {
  Evaluate();
}

void Follower::Evaluate() {
  const chain::Piece& piece = pieces_[chain_.Wrap(span_)];
  Vec3 point = piece.coefficients[piece.terms - 1];
  Vec3 first;
  Vec3 half_second;
  for (int k = piece.terms - 2; k >= 0; --k) {
    half_second = s_ * half_second + first;
    first = s_ * first + point;
    point = s_ * point + piece.coefficients[k];
  }
  point_ = point;
  first_ = first;
  second_ = 2 * half_second;
}

// Steps from one end of the span onto its neighbour, if it has one.
bool Follower::Cross(int way) {
  if (!chain_.cyclic && !chain_.spans.Holds(span_ + way)) return false;
  span_ += way;
  s_ = -way;
  return true;
}

Foot Follower::Next(const Vec3& point, double allowance) {
  // The curve is taken for its tangent over a step that it leaves by under this
  // share of the allowance, if the step is also short in s.
  constexpr double kFootError = 0.002;
  constexpr double kShortStep = 0.1;
  constexpr int kMostRounds = 48;
  int crossed = 0;
  for (int round = 0; round < kMostRounds; ++round) {
    const Vec3 offset = point - point_;
    const double speed = SquaredNorm(first_);
    const double along = Dot(offset, first_);
    const double step = along / speed;
    const double leaves = step * step / (2 * kFootError * allowance);
    if (std::abs(step) < kShortStep &&
        leaves * leaves * SquaredNorm(second_) < 1 && std::abs(s_ + step) <= 1)
      return {span_, s_ + step, offset - step * first_,
              (1 / std::sqrt(speed)) * first_};
    if (!(speed > 0)) break;
    const int way = step > 0 ? 1 : -1;
    if (s_ == way) {
      // A foot that turns straight back is at a kink, or an end.
      if (crossed == -way || !Cross(way)) break;
      crossed = way;
    } else {
      const double newton = along / std::clamp(speed - Dot(offset, second_),
                                               0.7 * speed, 4 * speed);
      s_ = std::clamp(s_ + std::clamp(newton, -0.8, 0.8), -1.0, 1.0);
      crossed = 0;
    }
    Evaluate();
  }
  return {span_, s_, point - point_, Normalized(first_)};
}

}  // namespace batten::fit
