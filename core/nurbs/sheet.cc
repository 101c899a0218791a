// Every rewriting is one operation. A control point on any finer knots is the
// old spline's blossom at the knots that it spans (Ramshaw, 1989). One degree
// higher, it is the mean of the blossoms that each leave out one of those.
#include "core/nurbs/sheet.h"

#include <algorithm>

#include "core/base/stop.h"

namespace batten::nurbs {

using curve::KnotVector;

namespace {

// Knots that are closer than this, in a range of 1, are made the same. That
// moves the surface by no more than rounding in a CAD file's last digit.
constexpr double kSameKnot = 1e-11;

// The greatest ratio of two weights. Beyond it, a face's points crowd into a
// part of its parameters that is too small to sample.
constexpr double kWidestWeights = 1e6;

// Returns the shares of an interval's control points in a blossom. Taking the
// arguments in ascending order keeps every step between its two points.
std::vector<double> BlossomShares(const KnotVector& knots, int interval,
                                  std::span<const double> arguments) {
  std::vector<double> shares = {1};
  for (int d = 1; d <= knots.degree; ++d) {
    double carried = 0;
    for (int j = 0; j < d; ++j) {
      const double low = knots[interval + j + 1 - d];
      const double high = knots[interval + j + 1];
      const double part = shares[j] * ((arguments[d - 1] - low) / (high - low));
      shares[j] = carried + (shares[j] - part);
      carried = part;
    }
    shares.push_back(carried);
  }
  return shares;
}

// Returns the first old control point that new point `j` is made of, and the
// shares of it and of those after it.
std::pair<int, std::vector<double>> SharesOf(const KnotVector& from,
                                             const KnotVector& to, int j) {
  const int interval = from.IntervalAt(std::max(to[j], to.start()));
  const std::span<const double> spanned(&to.values[j + 1], to.degree);
  if (to.degree == from.degree)
    return {interval - from.degree, BlossomShares(from, interval, spanned)};
  std::vector<double> mean(from.degree + 1);
  for (int left_out = 0; left_out < to.degree; ++left_out) {
    std::vector<double> others(spanned.begin(), spanned.end());
    others.erase(others.begin() + left_out);
    const std::vector<double> shares = BlossomShares(from, interval, others);
    for (size_t k = 0; k < mean.size(); ++k) mean[k] += shares[k] / to.degree;
  }
  return {interval - from.degree, std::move(mean)};
}

// Returns the knots from `from` to `to`, clamped at both.
KnotVector ClampedTo(const KnotVector& knots, double from, double to) {
  std::vector<double> breaks = {from};
  std::ranges::copy_if(
      knots.values, std::back_inserter(breaks),
      [&](double value) { return value > from && value < to; });
  breaks.push_back(to);
  return KnotVector::FromBreaks(knots.degree, std::move(breaks), false);
}

absl::Status NormaliseKnots(KnotVector& knots, char name) {
  if (knots.degree < 1 || knots.degree > surface::kHighestRationalDegree)
    return Error(kInvalidField, "degree_{} is {}; it must be from 1 to {}",
                 name, knots.degree, surface::kHighestRationalDegree);
  std::vector<double>& values = knots.values;
  if (knots.count() <= knots.degree || !std::ranges::is_sorted(values) ||
      !std::ranges::all_of(values, [](double knot) { return InRange(knot); }) ||
      !(knots.end() - knots.start() > kSmallestLength))
    return Error(kInvalidField,
                 "knots_{} must be at least {} finite numbers that never fall, "
                 "and that leave the sheet a range",
                 name, 2 * knots.degree + 2);
  const double start = knots.start();
  const double range = knots.end() - start;
  for (size_t k = 0; k < values.size(); ++k) {
    values[k] = (values[k] - start) / range;
    for (const double same : {k > 0 ? values[k - 1] : 0, 0.0, 1.0}) {
      if (std::abs(values[k] - same) < kSameKnot) values[k] = same;
    }
  }
  for (const double value : BreaksOf(knots)) {
    if (value > 0 && value < 1 && MultiplicityOf(knots, value) > knots.degree)
      return Error(kInvalidField,
                   "knots_{} repeats {} more often than the degree, which "
                   "breaks the sheet in two",
                   name, start + value * range);
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<double> BreaksOf(const KnotVector& knots) {
  std::vector<double> breaks(knots.values.begin() + knots.degree,
                             knots.values.end() - knots.degree);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  return breaks;
}

int MultiplicityOf(const KnotVector& knots, double value) {
  return static_cast<int>(std::ranges::equal_range(knots.values, value).size());
}

absl::StatusOr<Sheet> Normalised(Sheet sheet) {
  RETURN_IF_ERROR(NormaliseKnots(sheet.knots[0], 'u'));
  RETURN_IF_ERROR(NormaliseKnots(sheet.knots[1], 'v'));
  const size_t count = static_cast<size_t>(sheet.count(0)) * sheet.count(1);
  if (sheet.points.size() != count ||
      (!sheet.weights.empty() && sheet.weights.size() != count))
    return Error(
        kInvalidField,
        "there are {} and {}, but the knots and degrees need {} rows of {}",
        Count(sheet.points.size(), "point"),
        Count(sheet.weights.size(), "weight"), sheet.count(0), sheet.count(1));
  if (!std::ranges::all_of(sheet.points,
                           [](const Vec3& p) { return InRange(p); }))
    return Error(kInvalidField, "a coordinate is not under {:g}",
                 kLargestLength);
  if (!sheet.weights.empty()) {
    const auto [least, most] = std::ranges::minmax(sheet.weights);
    if (!std::ranges::all_of(sheet.weights,
                             [](double w) { return InRange(w); }) ||
        !(least > kSmallestLength && most <= kWidestWeights * least))
      return Error(kInvalidField,
                   "weights run from {} to {}; they must be positive, and "
                   "within a factor of {:g}",
                   least, most, kWidestWeights);
    if (least == most) sheet.weights.clear();
  }
  for (int axis = 0; axis < 2; ++axis) {
    if (KnotVector clamped = ClampedTo(sheet.knots[axis], 0, 1);
        clamped.values != sheet.knots[axis].values)
      sheet = OnKnots(sheet, axis, std::move(clamped));
  }
  return sheet;
}

Sheet OnKnots(const Sheet& sheet, int axis, KnotVector knots) {
  Sheet out = {sheet.knots, {}, {}, sheet.name};
  out.knots[axis] = std::move(knots);
  out.points.resize(static_cast<size_t>(out.count(0)) * out.count(1));
  if (!sheet.weights.empty()) out.weights.resize(out.points.size(), 1);
  const auto index = [&](const Sheet& of, int k, int line) {
    return axis == 0 ? of.Index(k, line) : of.Index(line, k);
  };
  for (int j = 0; j < out.count(axis) && !Stopped(out.count(1 - axis)); ++j) {
    const auto [first, shares] =
        SharesOf(sheet.knots[axis], out.knots[axis], j);
    // Summing from the chief point keeps it exact when it is the only one.
    const int chief =
        first +
        static_cast<int>(std::ranges::max_element(shares) - shares.begin());
    for (int line = 0; line < out.count(1 - axis); ++line) {
      const Vec3& origin = sheet.points[index(sheet, chief, line)];
      Weighted sum;
      for (int k = 0; k < std::ssize(shares); ++k) {
        const int old = index(sheet, first + k, line);
        sum = sum + Weighted::Of(sheet.points[old] - origin,
                                 shares[k] * sheet.Weight(old));
      }
      out.points[index(out, j, line)] = origin + sum.Point();
      if (!out.weights.empty()) out.weights[index(out, j, line)] = sum.weight;
    }
  }
  return out;
}

Sheet WithKnots(const Sheet& sheet, int axis,
                const std::vector<double>& values) {
  if (values.empty()) return sheet;
  KnotVector knots = sheet.knots[axis];
  knots.values.insert(knots.values.end(), values.begin(), values.end());
  std::ranges::sort(knots.values);
  return OnKnots(sheet, axis, std::move(knots));
}

Sheet WithDegree(Sheet sheet, int axis, int degree) {
  while (sheet.knots[axis].degree < degree) {
    KnotVector knots = sheet.knots[axis];
    std::ranges::copy(BreaksOf(sheet.knots[axis]),
                      std::back_inserter(knots.values));
    std::ranges::sort(knots.values);
    ++knots.degree;
    sheet = OnKnots(sheet, axis, std::move(knots));
  }
  return sheet;
}

std::vector<surface::RationalNet> CellsOf(const Sheet& sheet) {
  Sheet cut = sheet;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> more;
    for (const double value : BreaksOf(sheet.knots[axis])) {
      for (int k = MultiplicityOf(sheet.knots[axis], value);
           k < sheet.knots[axis].degree; ++k)
        more.push_back(value);
    }
    cut = WithKnots(cut, axis, more);
  }
  const std::array degrees = {sheet.knots[0].degree, sheet.knots[1].degree};
  std::vector<surface::RationalNet> cells;
  for (int a = 0; a + 1 < cut.count(0); a += degrees[0]) {
    for (int b = 0; b + 1 < cut.count(1); b += degrees[1]) {
      surface::RationalNet& net = cells.emplace_back(
          surface::RationalNet{degrees, cut.points[cut.Index(a, b)]});
      for (int i = 0; i <= degrees[0]; ++i) {
        for (int j = 0; j <= degrees[1]; ++j) {
          const int index = cut.Index(a + i, b + j);
          net.points.push_back(
              Weighted::Of(cut.points[index] - net.origin, cut.Weight(index)));
        }
      }
    }
  }
  return cells;
}

curve::BSplineData EdgeOf(const Sheet& sheet, int axis, double at, double from,
                          double to) {
  // A sheet that is one control point wide holds just the edge.
  Sheet line = {{sheet.knots[1 - axis], KnotVector{0, {0, 1}}}};
  const int across = at == 0 ? 0 : sheet.count(axis) - 1;
  for (int k = 0; k < line.count(0); ++k) {
    const int index =
        axis == 0 ? sheet.Index(across, k) : sheet.Index(k, across);
    line.points.push_back(sheet.points[index]);
    if (!sheet.weights.empty()) line.weights.push_back(sheet.weights[index]);
  }
  // An end that only rounding parts from a knot would leave a span of nothing.
  for (double* end : {&from, &to}) {
    const auto near =
        std::ranges::lower_bound(line.knots[0].values, *end - kSameKnot);
    if (*near < *end + kSameKnot) *end = *near;
  }
  line = OnKnots(line, 0, ClampedTo(line.knots[0], from, to));
  return {3, line.knots[0], std::move(line.points), std::move(line.weights)};
}

}  // namespace batten::nurbs
