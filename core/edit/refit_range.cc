#include "core/edit/refit_range.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/measure/continuity.h"

namespace batten::edit {

using curve::Curve;

namespace {

// A corner or an end moves with a held point that is within this much of a span
// from it. Holding it still would take a violent bend.
constexpr double kCarried = 0.25;

// With a reach, the range ends at a joint if one is this much of the way there.
constexpr double kNearlyReached = 0.7;

// A new joint is never this near to an old one, in t.
constexpr double kSameJoint = 1e-6;

class RangeFinder {
 public:
  RangeFinder(const Curve& curve, double t, const std::vector<bool>& is_minor)
      : curve_(curve), t_(t), is_minor_(is_minor), hull_(curve::Hull(curve)) {}

  bool IsCorner(double t) const {
    const int n = curve_.span_count();
    const auto joint = static_cast<int>(t);
    if (joint != t) return false;
    if (!curve_.closed() && joint % n == 0) return true;
    return measure::MeasureJoint(curve_, Wrap(joint), hull_).smoothness ==
           measure::Smoothness::kG0;
  }

  // Returns the end of the range on one side, which is no further than `limit`.
  // Without a reach, it is the third joint.
  double EndOn(int way, double limit, bool has_reach) const {
    double end = t_;
    int passed = 0;
    for (auto joint =
             static_cast<int>(way > 0 ? std::floor(t_) + 1 : std::ceil(t_) - 1);
         way * (limit - joint) > -kSameJoint; joint += way) {
      if (is_minor_[Wrap(joint)]) continue;
      end = joint;
      ++passed;
      const bool is_carried =
          way * (joint - t_) < kCarried * std::min(1.0, way * (limit - t_));
      if ((IsCorner(joint) && !is_carried) || (!has_reach && passed == 3))
        return end;
    }
    return way * (end - t_) >= kNearlyReached * way * (limit - t_) ? end
                                                                   : limit;
  }

  // Returns the joints from `from` to `to`, with enough more that a bump can
  // rise and settle between them, on each side of any corner.
  std::set<double> JointsBetween(double from, double to) const {
    std::set<double> joints;
    double start = from;
    for (auto joint = static_cast<int>(std::floor(from)) + 1; joint < to;
         ++joint) {
      if (IsCorner(joint))
        joints.merge(JointsOfRun(std::exchange(start, joint), joint));
    }
    joints.merge(JointsOfRun(start, to));
    return joints;
  }

 private:
  std::set<double> JointsOfRun(double from, double to) const {
    std::set<double> joints = {from, to};
    int spans = 1;
    for (auto joint = static_cast<int>(std::floor(from)) + 1; joint < to;
         ++joint) {
      if (!is_minor_[Wrap(joint)]) joints.insert(joint);
      spans += int{!is_minor_[Wrap(joint)]};
    }
    for (; spans < 4 - int{IsCorner(from)} - int{IsCorner(to)}; ++spans) {
      std::pair<double, double> longest = {-1, 0};
      for (auto a = joints.begin(), b = std::next(a); b != joints.end();
           a = b++)
        longest = std::max(longest,
                           {Distance(PointAt(*a), PointAt(*b)), (*a + *b) / 2});
      const double whole = std::round(longest.second);
      // The middle of a span with an inflection may be that inflection.
      joints.insert(std::abs(longest.second - whole) < kSameJoint
                        ? whole + 0.25
                        : longest.second);
    }
    return joints;
  }

  int Wrap(int joint) const {
    const int n = curve_.span_count();
    return (joint % n + n) % n;
  }
  Vec3 PointAt(double t) const {
    const double n = curve_.span_count();
    return curve::PointAt(curve_,
                          curve_.closed() ? t - n * std::floor(t / n) : t);
  }

  const Curve& curve_;
  double t_;
  const std::vector<bool>& is_minor_;
  Box hull_;
};

}  // namespace

RefitRange ChooseRefitRange(const Curve& curve, double t,
                            std::optional<double> reach,
                            const std::vector<bool>& is_minor) {
  const int n = curve.span_count();
  if (std::abs(t - std::round(t)) < kRoundingNoise) t = std::round(t);
  const RangeFinder finder(curve, t, is_minor);
  const double opposite = std::round(t - n / 2.0);
  Interval limit =
      curve.closed() ? Interval{opposite, opposite + n} : Interval{0, 1.0 * n};
  if (reach) {
    const Interval within = WithinReach(curve, t, *reach);
    limit = {within.from, std::min(within.to, within.from + n)};
  }
  const double from = finder.EndOn(-1, limit.from, reach.has_value());
  const double to = finder.EndOn(1, limit.to, reach.has_value());
  RefitRange range = {
      .region = Rewound(curve, {from, to}), .parts = {}, .spans = {}};
  const double shift = range.region.from - from;
  const double carried = kCarried * std::min(1.0, std::max(t - from, to - t));
  range.moves_start = !curve.closed() && from == 0 && t < carried;
  range.moves_end = !curve.closed() && to == n && n - t < carried;

  // A point that is near a still end of the range would need its span to swing
  // far past it, so it becomes a joint.
  std::set<double> joints = finder.JointsBetween(from, to);
  if ((!range.moves_start && t > from &&
       t - from < (*std::next(joints.begin()) - from) / 2) ||
      (!range.moves_end && t < to &&
       to - t < (to - *std::next(joints.rbegin())) / 2))
    joints.insert(t);
  // A side that ends in a smooth joint needs two spans to settle in.
  const bool is_bare_before = *std::next(joints.begin()) > t - kSameJoint;
  const bool is_bare_after = *std::next(joints.rbegin()) < t + kSameJoint;
  if (is_bare_before && !finder.IsCorner(from))
    joints.insert(std::lerp(from, t, 0.45));
  if (is_bare_after && !finder.IsCorner(to))
    joints.insert(std::lerp(to, t, 0.45));
  std::vector<double> cuts;
  for (const double joint : joints)
    cuts.push_back(joint - n * std::floor(joint / n));
  for (int joint = 0; joint <= n; ++joint) cuts.push_back(joint);
  std::ranges::sort(cuts);
  // The two ends of a whole loop are one joint.
  cuts.erase(
      std::unique(cuts.begin(), cuts.end(),
                  [](double a, double b) { return b - a < kRoundingNoise; }),
      cuts.end());
  for (size_t i = 1; i < cuts.size(); ++i) {
    const auto span = static_cast<int>(cuts[i - 1]);
    range.parts.push_back({span, cuts[i - 1] - span, cuts[i] - span});
  }
  const auto renumbered = [&](double old) {
    const double laps = curve.closed() ? std::floor(old / n) : 0;
    old -= laps * n;
    const auto after = std::upper_bound(cuts.begin() + 1, cuts.end() - 1, old);
    return laps * static_cast<double>(range.parts.size()) +
           static_cast<double>(after - cuts.begin() - 1) +
           (old - after[-1]) / (after[0] - after[-1]);
  };
  range.spans = {static_cast<int>(std::lround(renumbered(from + shift))),
                 static_cast<int>(std::lround(renumbered(to + shift)))};
  range.held = renumbered(t + shift);
  return range;
}

}  // namespace batten::edit
