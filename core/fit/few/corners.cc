// Among sparse points, a corner is a turn far greater than its neighbours'.
//
// Among dense or noisy ones, each peak of the turn is tested. An *arm* of
// points on each side is fitted with a line or a parabola. It is a corner if
// those explain every point, meet at an angle well beyond their own bending,
// and do much better than one smooth curve through both.
#include "core/fit/few/corners.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "core/base/stop.h"
#include "core/fit/few/noise.h"
#include "core/fit/few/slips.h"
#include "core/math/band_squares.h"

namespace batten::fit {

using curve::Knots;

namespace {

constexpr double kLeastCorner = 20 * kPi / 180;

// A lone turn is a corner if it is this many times each of its neighbours.
constexpr double kLoneTurn = 6;

// An arm has at least this many points. No more than the most are fitted.
constexpr int kFewestInArm = 4;
constexpr int kMostInArm = 24;

// A polynomial in `site` that was fitted to points.
struct Trend {
  std::array<Vec3, 5> terms = {};
  double squares = kInfinity;  // Of the misses across it.
  double worst = kInfinity;

  Jet At(double site) const {
    Jet jet;
    for (int k = 4; k >= 0; --k) {
      jet.d1 = site * jet.d1 + jet.point;
      jet.point = site * jet.point + terms[k];
    }
    return jet;
  }
};

Trend FitTrend(const std::vector<Vec3>& points,
               const std::vector<double>& sites, int degree) {
  constexpr std::array kUnknowns = {0, 1, 2, 3, 4};
  const auto unknowns = std::span(kUnknowns).first(degree + 1);
  std::array<std::vector<double>, 3> axes;
  BandSquares squares;
  for (int axis = 0; axis < 3; ++axis) {
    squares.Reset(degree + 1, degree, false);
    for (size_t i = 0; i < points.size(); ++i) {
      const double x = sites[i];
      squares.Add(unknowns, std::array{1.0, x, x * x, x * x * x, x * x * x * x},
                  points[i][axis], 1);
    }
    if (!squares.Solve(0, std::array<double, 5>(), axes[axis])) return {};
  }
  Trend trend = {.squares = 0, .worst = 0};
  for (int k = 0; k <= degree; ++k)
    trend.terms[k] = {axes[0][k], axes[1][k], axes[2][k]};
  for (size_t i = 0; i < points.size(); ++i) {
    const Jet jet = trend.At(sites[i]);
    const double miss = Norm(Cross(points[i] - jet.point, Normalized(jet.d1)));
    trend.squares += miss * miss;
    trend.worst = std::max(trend.worst, miss);
  }
  return trend;
}

// Points that lead away from a gap, measured from the candidate corner. Their
// sites run from 0 to 1 along their chord.
struct Arm {
  std::vector<Vec3> points;
  std::vector<double> sites;
  double length = 0;
  Trend trend;
};

// A corner that lies between the point `after` and the next.
struct Corner {
  int after = 0;
  Vec3 point;
};

class CornerFinder {
 public:
  CornerFinder(const Knots& knots, double tolerance)
      : knots_(knots),
        n_(knots.size()),
        tolerance_(tolerance),
        noise_(std::min(NoiseOf(knots), tolerance)),
        slack_(std::min(std::max(4 * noise_, 0.2 * tolerance), tolerance)) {}

  // Returns the corners, by the index of the point before each.
  std::map<int, Vec3> Find() {
    for (int i = 0; i < n_; ++i) {
      if (IsLoneTurn(i)) corners_[i] = At(i);
    }
    // The curve must visit an outlier, and corners keep the harm of that in one
    // place.
    for (const int outlier : Outliers(knots_, tolerance_)) {
      for (const int i : {outlier - 1, outlier, outlier + 1})
        corners_[Wrap(i)] = At(i);
    }
    // A gentle corner shows only on long arms, and close ones on short arms.
    const double reach = std::max(8 * tolerance_, 60 * noise_);
    for (const double length : {reach, 4 * reach}) {
      for (const int peak : PeaksOfTurn(length)) {
        if (Stopped(256)) break;
        const std::optional<Corner> corner = Test(peak, length);
        if (corner) corners_.emplace(Wrap(corner->after), corner->point);
      }
    }
    return corners_;
  }

 private:
  int Wrap(int i) const { return (i % n_ + n_) % n_; }
  bool Has(int i) const { return knots_.closed || (i >= 0 && i < n_); }
  const Vec3& At(int i) const {
    return knots_.points[i >= 0 && i < n_ ? i : Wrap(i)];
  }
  double Gap(int i) const { return Distance(At(i), At(i + 1)); }
  double TurnAt(int from, int i, int to) const {
    return Has(from) && Has(to) ? AngleBetween(At(i) - At(from), At(to) - At(i))
                                : 0;
  }
  bool IsBreak(int i) const {
    return corners_.contains(Wrap(i)) || knots_.Mark(Wrap(i)).Breaks();
  }

  bool IsLoneTurn(int i) const {
    if (!Has(i - 1) || !Has(i + 1) || (!Has(i - 2) && !Has(i + 2)) ||
        std::min(Gap(i - 1), Gap(i)) < std::max(2 * tolerance_, 40 * noise_) ||
        knots_.Mark(i).Breaks())
      return false;
    const double turn = TurnAt(i - 1, i, i + 1);
    return turn > kLeastCorner &&
           turn > kLoneTurn * std::max(TurnAt(i - 2, i - 1, i),
                                       TurnAt(i, i + 1, i + 2));
  }

  // Returns the points where the turn between chords of about this length is
  // greatest.
  std::vector<int> PeaksOfTurn(double length) const {
    std::vector<double> cosines(n_, 1);
    std::vector<int> reaches(n_);
    for (int i = 0, ahead = 2; i < n_ && !Stopped(); ++i) {
      ahead = std::max(ahead - 1, 2);
      while (4 * ahead < n_ && Has(i + ahead + 1) &&
             SquaredNorm(At(i + ahead) - At(i)) < length * length)
        ++ahead;
      reaches[i] = ahead;
      const int from = knots_.closed ? i - ahead : std::max(i - ahead, 0);
      if (from < i && Has(i + ahead))
        cosines[i] = Dot(Normalized(At(i) - At(from)),
                         Normalized(At(i + ahead) - At(i)));
    }
    std::vector<int> peaks;
    const double gentlest = std::cos(0.7 * kLeastCorner);
    for (int i = 0; i < n_; ++i) {
      bool is_peak = cosines[i] < gentlest;
      for (int k = 1; is_peak && k <= reaches[i] / 2; ++k)
        is_peak = (!Has(i - k) || cosines[Wrap(i - k)] > cosines[i]) &&
                  (!Has(i + k) || cosines[Wrap(i + k)] >= cosines[i]);
      if (is_peak) peaks.push_back(i);
    }
    return peaks;
  }

  // Returns the arm that starts at point `start`, and goes this `way`.
  std::optional<Arm> ArmFrom(int start, int way, double length,
                             const Vec3& origin) const {
    int count = 1;
    while (Has(start + way * count) && 2 * count < n_ &&
           (count < kFewestInArm ||
            Distance(At(start + way * (count - 1)), At(start)) < length) &&
           !IsBreak(start + way * count))
      ++count;
    if (!Has(start) || IsBreak(start) || count < 3) return std::nullopt;
    Arm arm;
    const Vec3 chord = At(start + way * (count - 1)) - At(start);
    arm.length = Norm(chord);
    const int taken = std::min(count, kMostInArm);
    for (int k = 0; k < taken; ++k) {
      const Vec3& point = At(start + way * ((count - 1) * k / (taken - 1)));
      arm.points.push_back(point - origin);
      arm.sites.push_back(Dot(point - At(start), chord) / SquaredNorm(chord));
    }
    arm.trend = FitTrend(arm.points, arm.sites, 1);
    if (taken >= kFewestInArm && !(arm.trend.worst < 2.5 * noise_))
      arm.trend = FitTrend(arm.points, arm.sites, 2);
    if (!(arm.trend.worst <= slack_)) return std::nullopt;
    return arm;
  }

  // Returns whether one smooth curve explains the two arms about as well.
  bool IsSmooth(const Arm& back, const Arm& ahead, const Vec3& corner) const {
    std::vector<Vec3> points;
    std::vector<double> sites;
    for (const Arm* arm : {&back, &ahead}) {
      for (const Vec3& point : arm->points) {
        points.push_back(point);
        sites.push_back((arm == &back ? -1 : 1) * Distance(point, corner) /
                        (back.length + ahead.length));
      }
    }
    const Trend both = FitTrend(points, sites, 4);
    return both.worst < slack_ / 2 ||
           both.squares < 4 * (back.trend.squares + ahead.trend.squares);
  }

  // Tries the gap after point `i`. Returns the corner and its squared misses.
  std::optional<std::pair<Vec3, double>> TestGap(int i, double length) const {
    const std::optional<Arm> back = ArmFrom(i, -1, length, At(i));
    const std::optional<Arm> ahead =
        back ? ArmFrom(i + 1, 1, length, At(i)) : std::nullopt;
    if (!ahead) return std::nullopt;
    // Newton's method finds where the arms come nearest to each other.
    double u = 0;
    double v = 0;
    Jet a;
    Jet b;
    for (int round = 0; round < 4; ++round) {
      a = back->trend.At(u);
      b = ahead->trend.At(v);
      const Vec3 normal = Cross(a.d1, b.d1);
      u += Dot(Cross(b.point - a.point, b.d1), normal) / SquaredNorm(normal);
      v += Dot(Cross(b.point - a.point, a.d1), normal) / SquaredNorm(normal);
    }
    const Vec3 corner = Lerp(a.point, b.point, 0.5);
    const double angle = AngleBetween(-a.d1, b.d1);
    const double bending = AngleBetween(a.d1, back->trend.At(1).d1) +
                           AngleBetween(b.d1, ahead->trend.At(1).d1);
    const bool is_corner =
        Distance(a.point, b.point) <= slack_ && u * back->length <= slack_ &&
        v * ahead->length <= slack_ && angle >= kLeastCorner &&
        angle > 2 * bending && Norm(corner) < 3 * Gap(i) + 2 * tolerance_ &&
        !IsSmooth(*back, *ahead, corner);
    if (!is_corner) return std::nullopt;
    return std::pair(At(i) + corner,
                     back->trend.squares + ahead->trend.squares);
  }

  std::optional<Corner> Test(int peak, double length) const {
    // Noise can move the peak this far from the corner.
    const double doubt = length / 8;
    std::optional<Corner> best;
    double least = kInfinity;
    for (const int way : {-1, 1}) {
      for (int k = 0; k < 12 && Has(peak + way * (k + 1)); ++k) {
        const int near = peak + way * k;
        if (IsBreak(near) || IsBreak(near + way)) return std::nullopt;
        if (k > 0 && Distance(At(near), At(peak)) > doubt) break;
        const int after = way > 0 ? near : near - 1;
        const auto found = TestGap(after, length);
        if (!found || found->second >= least) continue;
        least = found->second;
        best = {after, found->first};
      }
    }
    return best;
  }

  const Knots& knots_;
  int n_;
  double tolerance_;
  double noise_;
  double slack_;  // How far a point may be from its arm.
  std::map<int, Vec3> corners_;
};

}  // namespace

Knots WithTrueCorners(Knots knots, double tolerance) {
  if (knots.size() < 4) return knots;
  const std::map<int, Vec3> corners = CornerFinder(knots, tolerance).Find();
  // A corner this near to a point, in tolerances, is that point.
  constexpr double kAtPoint = 0.25;
  std::map<int, Vec3> added;
  for (const auto& [after, corner] : corners) {
    const Vec3& a = knots.points[after];
    const Vec3& b = knots.points[knots.Next(after)];
    const bool is_first = Distance(corner, a) <= Distance(corner, b);
    // A sharp tip far beyond the points would be a guess.
    if (Distance(corner, is_first ? a : b) < kAtPoint * tolerance ||
        DistanceToSegment(corner, a, b) >
            0.54 * Distance(a, b) + 0.8 * tolerance)
      knots.marks[is_first ? after : knots.Next(after)].corner = true;
    else
      added[after] = corner;
  }
  if (added.empty()) return knots;
  Knots longer = {knots.dimension, knots.closed};
  for (int i = 0; i < knots.size(); ++i) {
    if (knots.marks.contains(i)) longer.marks[longer.size()] = knots.marks[i];
    longer.points.push_back(knots.points[i]);
    if (!added.contains(i)) continue;
    longer.marks[longer.size()].corner = true;
    longer.points.push_back(added[i]);
  }
  return longer;
}

}  // namespace batten::fit
