// A bend is a second difference of control points. Only its part across the
// surface counts, since the rest could be lessened by shrinking the triangles.
//
// In its tangent plane, taken as the complex numbers, a triangle is A times an
// equilateral one plus B times that one's mirror image. |B / A| is 0 for an
// equilateral triangle, and 1 for one with no area. Its square is the energy,
// which no change of size can lessen.
#include "core/scan/fairing.h"

#include <algorithm>
#include <complex>

namespace batten::scan {

using subdivision::PreviousSide;

namespace {

// These are relative to the weight of one link to the scan, of which a face has
// about 25.
constexpr double kBendWeight = 1;
constexpr double kShapeWeight = 3;

// The weight of a triangle's shape grows as it thins, up to this value of |B /
// A|.
constexpr double kThinnest = 0.93;

using Terms = std::span<const std::pair<int, double>>;

// Returns the square of the detail over that of a length. Small triangles count
// as larger, or their pulls would outweigh the scan's.
double Beside(double detail, double squared_length) {
  constexpr double kLeastLength = 12;  // In details.
  return 1 / (squared_length / (detail * detail) + kLeastLength * kLeastLength);
}

}  // namespace

void PullBends(const subdivision::Connectivity& connectivity,
               const std::vector<Vec3>& points, int face, const Vec3& normal,
               double detail, double stiffness, FacePulls& pulls) {
  // The bend counts along `way`, or else across it.
  const auto pull = [&](Terms terms, const Vec3& way, bool is_along) {
    Vec3 bend;
    double squares = 0;
    for (const auto& [point, weight] : terms) {
      bend += weight * points[point];
      squares += SquaredNorm(points[point] - points[terms[0].first]) /
                 static_cast<double>(terms.size() - 1);
    }
    const double weight = kBendWeight * stiffness * Beside(detail, squares);
    pulls.Add(terms,
              Metric::Of(way, is_along ? weight : 0, is_along ? 0 : weight),
              -bend);
  };
  for (int side = 3 * face; side < 3 * face + 3; ++side) {
    const int start = connectivity.StartOf(side);
    const int end = connectivity.EndOf(side);
    const int twin = connectivity.TwinOf(side);
    const subdivision::Connectivity::Fan& fan = connectivity.FanOf(side);
    if (!connectivity.IsSharp(side)) {
      const std::array<std::pair<int, double>, 4> terms = {
          {{start, 1},
           {end, 1},
           {connectivity.StartOf(PreviousSide(side)), -1},
           {connectivity.StartOf(PreviousSide(twin)), -1}}};
      pull(terms, normal, true);
    } else if (fan.shape.rule == subdivision::Rule::kCrease) {
      const int before = connectivity.SpokesOf(fan).back().vertex;
      const std::array<std::pair<int, double>, 3> terms = {
          {{start, -2}, {before, 1}, {end, 1}}};
      pull(terms, Normalized(points[end] - points[before]), false);
    }
  }
}

void PullShape(const subdivision::Connectivity& connectivity,
               const std::vector<Vec3>& points, int face, const Vec3& normal,
               double detail, double stiffness, FacePulls& pulls) {
  using Complex = std::complex<double>;
  constexpr double kSine = std::numbers::sqrt3 / 2;
  constexpr std::array<Complex, 3> kTurns = {
      {{1, 0}, {-0.5, kSine}, {-0.5, -kSine}}};
  const Vec3 x = Perpendicular(normal);
  const Vec3 y = Cross(normal, x);
  std::array<Complex, 3> sides;
  Complex a;
  Complex b;
  for (int k = 0; k < 3; ++k) {
    const Vec3 side = points[connectivity.EndOf(3 * face + k)] -
                      points[connectivity.StartOf(3 * face + k)];
    sides[k] = {Dot(side, x), Dot(side, y)};
    a += sides[k] * std::conj(kTurns[k]) / 3.0;
    b += sides[k] * kTurns[k] / 3.0;
  }
  if (!(std::norm(a) > 0)) return;
  const double thinness =
      std::min(std::norm(b) / std::norm(a), kThinnest * kThinnest);
  const double weight = kShapeWeight * stiffness *
                        Beside(detail, std::norm(a) + std::norm(b)) /
                        (3 * (1 - thinness) * (1 - thinness));
  for (int k = 0; k < 3; ++k) {
    const Complex move = (1 + thinness) * a * kTurns[k] - sides[k];
    const std::array<std::pair<int, double>, 2> terms = {
        {{connectivity.EndOf(3 * face + k), 1},
         {connectivity.StartOf(3 * face + k), -1}}};
    pulls.Add(terms, Metric::Of(normal, 0, weight),
              move.real() * x + move.imag() * y);
  }
}

}  // namespace batten::scan
