// The heading is a quadratic in s with given end values, so it has one unknown:
// the *twist*, which is its coefficient of s^2. Newton's method finds the twist
// at which the curve ends on the line of its chord (Bertolazzi and Frego,
// 2015). The integrals come from the Taylor series of the direction, whose
// terms follow from a short recurrence.
#include "core/chain/clothoid.h"

#include <cmath>
#include <numbers>

namespace batten::chain {
namespace {

// A term of a series whose sum is about 1 is only rounding below this.
constexpr double kLeastTerm = 1e-17;

// Each of Newton's steps doubles the correct digits. The series is always one
// step behind, so it is the step itself that must be down to rounding. This is
// relative to the angles.
constexpr double kSettledTwist = 2e-15;

// Beyond this, in radians, the series needs more terms than there is room for.
constexpr double kGreatestTwist = 6;

// A span may be this many times as long as its chord.
constexpr double kLongestSpan = 200;

}  // namespace

void Clothoid::Expand() {
  const auto size = [](const Complex& z) {
    return std::abs(z.real()) + std::abs(z.imag());
  };
  series_[0] = 1;
  series_[1] = {0, turn_};
  for (terms_ = 2; terms_ + 1 < series_.size(); ++terms_) {
    const Complex& last = series_[terms_ - 1];
    const Complex& before = series_[terms_ - 2];
    if (size(last) + size(before) < kLeastTerm) break;
    const double inverse = 1 / static_cast<double>(terms_);
    const Complex sum = turn_ * inverse * last + 2 * twist_ * inverse * before;
    series_[terms_] = {-sum.imag(), sum.real()};
  }
}

std::optional<Clothoid> Clothoid::Between(double start, double end) {
  std::optional<Clothoid> result = Clothoid();
  Clothoid& made = *result;
  const double mean = (start + end) / 2;
  made.turn_ = (end - start) / 2;
  // This is right to the second order in the angles.
  made.twist_ = 1.5 * mean * (1 - made.turn_ * made.turn_ / 15);
  double chord = 0;
  bool settled = false;
  for (int round = 0; round < 16 && !settled; ++round) {
    if (!(std::abs(made.twist_) < kGreatestTwist)) return std::nullopt;
    made.Expand();
    Complex whole = 0;
    Complex moment = 0;
    for (size_t k = 0; k < made.terms_; k += 2) {
      whole += made.series_[k] * (1 / static_cast<double>(k + 1));
      moment += made.series_[k] * (1 / static_cast<double>(k + 3));
    }
    const double squared = std::norm(whole);
    const double miss = std::remainder(mean - made.twist_ + std::arg(whole),
                                       2 * std::numbers::pi);
    const double slope =
        (moment.real() * whole.real() + moment.imag() * whole.imag()) /
            squared -
        1;
    chord = std::sqrt(squared);
    made.middle_ = mean - made.twist_;
    settled = std::abs(miss) * chord <=
              kSettledTwist * (std::abs(start) + std::abs(end));
    if (!settled) made.twist_ -= miss / slope;
  }
  if (!settled || !(chord * kLongestSpan > 1)) return std::nullopt;
  made.length_ = 1 / chord;
  // The direction is integrated, from the start of the chord.
  const Complex scale = std::polar(made.length_ / 2, made.middle_);
  Complex origin = 0;
  for (size_t k = made.terms_; k > 0; --k) {
    const Complex term = made.series_[k - 1] * (1 / static_cast<double>(k));
    made.series_[k] = {term.real() * scale.real() - term.imag() * scale.imag(),
                       term.real() * scale.imag() + term.imag() * scale.real()};
    origin += k % 2 == 1 ? made.series_[k] : -made.series_[k];
  }
  made.series_[0] = origin;
  ++made.terms_;
  return result;
}

Clothoid::Complex Clothoid::PointAt(double s) const {
  Complex point = 0;
  for (size_t k = terms_; k > 0; --k) point = s * point + series_[k - 1];
  return point;
}

}  // namespace batten::chain
