// The puller's knowledge of its points: which span each belongs to, which are
// watched, and whether a curve that suits those is sound.
//
// Only a few points of each span are *watched*: those that stood furthest out
// on each side. A fit that suits them is then tried on all, and any that it
// misses are watched too.
#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/fit/few/pull.h"
#include "core/math/box.h"

namespace batten::fit {

using chain::Chain;
using chain::Range;

namespace {

// A span's points are watched in this many groups.
constexpr int kGroups = 6;

// A bend is a spike if it is this many times as sharp as any that the first
// curve had in the same place.
constexpr double kSpike = 2;

}  // namespace

// The range starts within the trace, and on a cyclic one may pass its end.
Range Puller::PointsOf(const Chain& chain, Range spans) const {
  const int first = chain[spans.first].first_point;
  if (chain.cyclic && spans.size() == chain.size())
    return {first, first + trace_.size()};
  const int end = chain[spans.end].first_point;
  return {first, end < first && trace_.cyclic ? end + trace_.size() : end};
}

double Puller::WorstOn(const Chain& chain, int span) const {
  const Range points = PointsOf(chain, {span, span + 1});
  double worst = 0;
  for (int i = points.first; i < points.end; ++i)
    worst = std::max(worst, Norm(offsets_[Wrapped(i)]) / trace_[i].allowance);
  return worst;
}

bool Puller::Start(Chain& chain) {
  if (!ShapeAll(model_, chain, now_.pieces)) return false;
  points_ = PointsOf(chain, chain.spans);
  all_feet_ = FeetOn(chain);
  Assign(chain);
  Box box;
  for (int i = points_.first; i < points_.end; ++i) {
    offsets_[Wrapped(i)] = all_feet_[Wrapped(i)].offset;
    box.Add(trace_[i].point);
  }
  std::ranges::fill(sharpest_, 1 / box.Size());
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    const double bend = SharpestBend(now_.pieces[span]);
    const Range own = PointsOf(chain, {span, span + 1});
    for (int i = own.first; i <= own.end; ++i) {
      double& limit = sharpest_[trace_.cyclic ? i % trace_.size()
                                              : std::min(i, trace_.size() - 1)];
      limit = std::max(limit, bend);
    }
  }
  return true;
}

// Each span's points are followed from its own start, so that a hairpin which
// loses the follower does no harm beyond itself.
std::vector<Foot> Puller::FeetOn(const Chain& chain) {
  std::vector<Foot> feet(trace_.size());
  if (!ShapeAll(model_, chain, now_.pieces)) return feet;
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    const Range own = PointsOf(chain, {span, span + 1});
    Follower follower(chain, now_.pieces, span, -1);
    for (int i = own.first; i < own.end && !Stopped(); ++i)
      feet[Wrapped(i)] = follower.Next(trace_[i].point, trace_[i].allowance);
  }
  return feet;
}

// Gives each node the first point whose foot is on its span, or after it.
void Puller::Assign(Chain& chain) const {
  const int start =
      chain.cyclic ? all_feet_[Wrapped(points_.first)].span : chain.spans.first;
  const int end = chain.cyclic ? start + chain.size() + 1 : chain.spans.end;
  int point = points_.first;
  for (int span = start + 1; span < end; ++span) {
    while (point < points_.end && all_feet_[Wrapped(point)].span < span)
      ++point;
    chain[span].first_point = trace_.cyclic ? point % trace_.size() : point;
  }
}

Goal Puller::WigglesOf(const Chain& chain, bool with_extrema) {
  if (!ShapeAll(model_, chain, now_.pieces)) return {};
  Goal goal = {wiggles_[0].Count(chain, now_.pieces)};
  if (with_extrema) goal.extrema = wiggles_[1].Count(chain, now_.pieces);
  return goal;
}

void Puller::Watch(const Chain& chain) {
  watched_.clear();
  for (int span = chain.spans.first, first = points_.first;
       span < chain.spans.end; ++span) {
    const int size =
        std::min(PointsOf(chain, {span, span + 1}).size(), points_.end - first);
    const int groups = std::min(size, kGroups);
    for (int group = 0; group < groups; ++group) {
      const int from = first + static_cast<int>(int64_t{size} * group / groups);
      const int to =
          first + static_cast<int>(int64_t{size} * (group + 1) / groups);
      const auto furthest = [&](const auto& measure) {
        std::pair<double, int> best = {0, -1};
        for (int i = from; i < to; ++i) {
          const double value = measure(offsets_[Wrapped(i)]) /
                               std::pow(trace_.points[Wrapped(i)].allowance, 2);
          if (value > best.first) best = {value, i};
        }
        return best.second;
      };
      const int out = std::max(from, furthest(SquaredNorm));
      const Vec3 away = -offsets_[Wrapped(out)];
      const int in = furthest([&](const Vec3& v) { return Dot(v, away); });
      if (in >= 0) watched_.push_back(std::min(in, out));
      watched_.push_back(std::max(in, out));
    }
    first += size;
  }
}

// Watches the worst point of each row of points that the last FollowAll missed.
void Puller::WatchMisses() {
  const auto ratio = [&](int i) {
    return Norm(all_feet_[Wrapped(i)].offset) / trace_[i].allowance;
  };
  for (int i = points_.first; i < points_.end; ++i) {
    int worst = i;
    if (!(ratio(i) > 1)) continue;
    for (; i < points_.end && ratio(i) > 1; ++i) {
      if (ratio(i) > ratio(worst)) worst = i;
    }
    const auto place = std::ranges::lower_bound(watched_, worst);
    if (place == watched_.end() || *place != worst)
      watched_.insert(place, worst);
  }
}

// Finds the feet of all of the points, and returns the worst ratio.
double Puller::FollowAll(const State& state) {
  all_feet_.resize(trace_.size());
  Follower follower(state.chain, state.pieces, state.feet[0].span,
                    state.feet[0].s);
  double worst = 0;
  for (int i = points_.first; i < points_.end; ++i) {
    const profile::TracePoint& own = trace_.points[Wrapped(i)];
    const Foot& foot = all_feet_[Wrapped(i)] =
        follower.Next(own.point, own.allowance);
    const double ratio = SquaredNorm(foot.offset) / std::pow(own.allowance, 2);
    if (!(ratio <= worst)) worst = ratio < kInfinity ? ratio : kInfinity;
  }
  return std::sqrt(worst);
}

bool Puller::HasSpike(const State& state) const {
  const Chain& chain = state.chain;
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    const Range own = PointsOf(chain, {span, span + 1});
    const double bend = SharpestBend(state.pieces[span]) / kSpike;
    bool allowed = false;
    for (int i = own.first - 1; i <= own.end && !allowed; ++i) {
      const int point = trace_.cyclic ? (i + trace_.size()) % trace_.size()
                                      : std::clamp(i, 0, trace_.size() - 1);
      allowed = bend <= sharpest_[point];
    }
    if (!allowed) return true;
  }
  return false;
}

// Returns whether the curve leaves the chord between two points by more than
// the turns at those points account for. It follows a FollowAll.
bool Puller::Wanders(const State& state) const {
  // A curve is sampled at this step in s. Over less, it cannot wander.
  constexpr double kStep = 0.25;
  const Chain& chain = state.chain;
  const auto turn_at = [&](int i) {
    if (!trace_.cyclic && (i == 0 || i == trace_.size() - 1)) return 0.0;
    return AngleBetween(trace_[i].point - trace_[i - 1].point,
                        trace_[i + 1].point - trace_[i].point);
  };
  for (int i = points_.first; i + 1 < points_.end + int{chain.cyclic}; ++i) {
    const Foot& start = all_feet_[Wrapped(i)];
    const bool is_last = i + 1 == points_.end;
    const Foot& end = all_feet_[Wrapped(is_last ? points_.first : i + 1)];
    const double way =
        2 * (end.span + (is_last ? chain.size() : 0) - start.span) + end.s -
        start.s;
    if (way < 2 * kStep) continue;
    const profile::TracePoint& a = trace_[i];
    const profile::TracePoint& b = trace_[i + 1];
    const double limit =
        1.25 * std::max(a.allowance, b.allowance) +
        Distance(a.point, b.point) * std::max(turn_at(i), turn_at(i + 1)) / 4;
    for (int k = 1; k * kStep < way; ++k) {
      const double along = start.s + 1 + k * kStep;
      const int spans = static_cast<int>(along / 2);
      const Vec3 point = state.pieces[chain.Wrap(start.span + spans)].PointAt(
          along - 2 * spans - 1);
      if (DistanceToSegment(point, a.point, b.point) > limit) return true;
    }
  }
  return false;
}

}  // namespace batten::fit
