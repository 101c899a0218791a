// The clothoid between two points with given tangents. Unlike a curve::Spiral
// it may hold an inflection, and it takes a fraction of a microsecond to find.
#pragma once

#include <array>
#include <complex>
#include <optional>
#include <span>

namespace batten::chain {

// It runs from 0 to 1 in the complex plane, as s runs evenly from -1 to 1.
class Clothoid {
 public:
  using Complex = std::complex<double>;

  // Returns the clothoid whose tangents make these angles with its chord, or
  // nothing if it would curl too far.
  static std::optional<Clothoid> Between(double start, double end);

  double length() const { return length_; }

  double CurvatureAt(double s) const {
    return 2 * (turn_ + 2 * s * twist_) / length_;
  }

  // Returns the point's Taylor series in s, which is exact to rounding.
  std::span<const Complex> series() const { return {series_.data(), terms_}; }
  Complex PointAt(double s) const;

 private:
  Clothoid() = default;

  // Sets the series to that of the direction, without the angle `middle_`.
  void Expand();

  double middle_ = 0;
  double turn_ = 0;
  double twist_ = 0;
  double length_ = 1;
  size_t terms_ = 0;
  std::array<Complex, 80> series_;
};

}  // namespace batten::chain
