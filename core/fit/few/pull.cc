// Each step is one of Levenberg and Marquardt's, on the points' distances along
// the normals. That leaves the curve free to slide past its points, which is
// how joints find their best places. Sliding is far from linear, so a step that
// disappoints is corrected once, with the same matrix.
//
// The cost is a sum of powers of the distances. The power starts at 2 and
// doubles whenever the steps slow down, so that the fit tends toward the least
// greatest distance.
#include "core/fit/few/pull.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/restore.h"

namespace batten::fit {

using chain::Chain;

namespace {

constexpr int kHighestPower = 32;

// A point whose weight is under this share of the greatest adds no equation.
constexpr double kLeastWeight = 0.002;

// The first step's damping. The curve slides easily, so the equations of that
// are far weaker than 1.
constexpr double kFirstDamping = 1e-4;

// During a search, a chain's conditions may miss by this many radians.
constexpr double kSearchMiss = 1e-10;

constexpr int kMostSlopes = 5 * (kHighestDegree + 1) + 20;

double Squared(double x) { return x * x; }

}  // namespace

Puller::Puller(const chain::Model& model, profile::Trace trace,
               double tolerance)
    : model_(model),
      trace_(std::move(trace)),
      tolerance_(tolerance),
      offsets_(trace_.size()),
      sharpest_(trace_.size()),
      equations_(model) {}

bool Puller::Look(State& state, const Foot& start) const {
  if (!ShapeAll(model_, state.chain, state.pieces)) return false;
  Follower follower(state.chain, state.pieces, start.span, start.s);
  state.feet.resize(watched_.size());
  state.ratios.resize(watched_.size());
  state.worst = 0;
  for (size_t k = 0; k < watched_.size(); ++k) {
    const profile::TracePoint& own = trace_.points[Wrapped(watched_[k])];
    state.feet[k] = follower.Next(own.point, own.allowance);
    state.ratios[k] = Norm(state.feet[k].offset) / own.allowance;
    if (!(state.ratios[k] < kInfinity)) return false;
    state.worst = std::max(state.worst, state.ratios[k]);
  }
  return true;
}

// Gives each watched point the weight that its share of the cost has in least
// squares. Returns the weighted sum of the squared ratios.
double Puller::Weigh() {
  unit_ = std::max(now_.worst, kEpsilon);
  weights_.resize(watched_.size());
  double sum = kEpsilon;
  for (size_t k = 0; k < weights_.size(); ++k) {
    const double squared = Squared(now_.ratios[k] / unit_);
    weights_[k] = 1;
    for (int p = 2; p < power_; p *= 2)
      weights_[k] = Squared(weights_[k]) * squared;
    sum += weights_[k];
  }
  heaviest_ = now_.chain.spans.size() / sum;
  double squares = 0;
  for (size_t k = 0; k < weights_.size(); ++k) {
    weights_[k] *= heaviest_;
    squares += weights_[k] * Squared(now_.ratios[k]);
  }
  return squares;
}

// Returns what a step minimises.
double Puller::Cost(const State& state) const {
  const Chain& chain = state.chain;
  double cost = 0;
  for (const double ratio : state.ratios) {
    double term = ratio / unit_;
    for (int p = 1; p < power_; p *= 2) term *= term;
    cost += term;
  }
  cost *= 2 * heaviest_ * Squared(unit_) / power_;
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    const bool follows = chain.cyclic || span > chain.spans.first;
    const double scale = equations_.scale(span);
    const chain::Misses misses =
        chain::MissesAt(chain, span, scale,
                        follows ? &state.pieces[chain.Wrap(span - 1)] : nullptr,
                        &state.pieces[span]);
    for (int k = 0; k < misses.count; ++k)
      cost += Squared(misses.values[k] * scale / tolerance_);
  }
  for (const int kind : {0, 1}) {
    if (presses_[kind])
      cost += pressure_ * wiggles_[kind].Cost(chain, state.pieces);
  }
  return cost;
}

// Adds the equations of a span's points, which start at order_[next].
void Puller::AddPoints(int span, size_t& next) {
  const Chain& chain = now_.chain;
  const chain::Slopes& slopes = slopes_[span];
  const int count = slopes.size();
  const int terms = now_.pieces[span].terms;
  const int axes = chain.dimension;
  // The slopes are laid out so that the inner loops run along them.
  std::array<double, kMostSlopes * 3 * (kHighestDegree + 1)> table;
  std::array<int, kMostSlopes> unknowns;
  for (int i = 0; i < count; ++i) {
    unknowns[i] = equations_.UnknownOf(slopes[i]);
    for (int k = 0; k < terms; ++k) {
      for (int axis = 0; axis < axes; ++axis)
        table[(k * axes + axis) * count + i] =
            slopes[i].change.coefficients[k][axis];
    }
  }
  std::array<double, kMostSlopes*(kMostSlopes + 1) / 2> products;
  std::array<double, kMostSlopes> values;
  std::array<double, kMostSlopes> row;
  std::fill_n(products.begin(), count * (count + 1) / 2, 0.0);
  std::fill_n(values.begin(), count, 0.0);
  for (;
       next < order_.size() && chain.Wrap(now_.feet[order_[next]].span) == span;
       ++next) {
    const int k = order_[next];
    const Foot& foot = now_.feet[k];
    const double weight =
        weights_[k] / Squared(trace_.points[Wrapped(watched_[k])].allowance);
    if (weights_[k] < kLeastWeight * heaviest_) continue;
    Vec3 outward =
        Normalized(Cross(Cross(foot.tangent, foot.offset), foot.tangent));
    if (axes == 2 || outward == Vec3{})
      outward = chain::Across(foot.tangent, axes, 0);
    for (int which = 0; which < axes - 1; ++which) {
      const Vec3 normal = which == 0 ? outward : Cross(foot.tangent, outward);
      const double stiffer = which == 0 ? power_ - 1 : 1;
      std::fill_n(row.begin(), count, 0.0);
      const double* entry = table.data();
      double power = 1;
      for (int term = 0; term < terms; ++term, power *= foot.s) {
        for (int axis = 0; axis < axes; ++axis, entry += count) {
          const double factor = power * normal[axis];
          for (int i = 0; i < count; ++i) row[i] += factor * entry[i];
        }
      }
      const double distance = Dot(foot.offset, normal);
      rows_.push_back({k, span, normal, stiffer * weight, entries_.size()});
      entries_.insert(entries_.end(), row.begin(), row.begin() + count);
      double* product = products.data();
      for (int a = 0; a < count; product += ++a) {
        values[a] += weight * row[a] * distance;
        const double scaled = stiffer * weight * row[a];
        for (int b = 0; b <= a; ++b) product[b] += scaled * row[b];
      }
    }
  }
  equations_.squares().AddNormal({unknowns.data(), static_cast<size_t>(count)},
                                 products, values);
}

void Puller::Linearise() {
  Chain& chain = now_.chain;
  equations_.Reset(chain);
  if (std::ssize(slopes_) < chain.spans.end) slopes_.resize(chain.spans.end);
  for (int span = chain.spans.first; span < chain.spans.end; ++span)
    model_.Differentiate(chain, span, now_.pieces[span], slopes_[span]);
  rows_.clear();
  entries_.clear();
  order_.resize(watched_.size());
  std::iota(order_.begin(), order_.end(), 0);
  const auto span_of = [&](int k) { return chain.Wrap(now_.feet[k].span); };
  if (!std::ranges::is_sorted(order_, {}, span_of))
    std::ranges::stable_sort(order_, {}, span_of);
  size_t next = 0;
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    AddPoints(span, next);
    const chain::Equations::Linear own = {&now_.pieces[span], &slopes_[span]};
    chain::Equations::Linear before;
    if (const int last = chain.Wrap(span - 1); chain.spans.Holds(last))
      before = {&now_.pieces[last], &slopes_[last]};
    equations_.AddConditions(chain, span, before, own,
                             Squared(equations_.scale(span) / tolerance_));
    for (const int kind : {0, 1}) {
      if (presses_[kind])
        wiggles_[kind].AddEquations(chain, span, own, pressure_, equations_);
    }
  }
}

// Adds to the step what would undo the part of its effect that was not linear.
bool Puller::Correct() {
  correction_.assign(step_.size(), 0);
  for (const Row& row : rows_) {
    const chain::Slopes& slopes = slopes_[row.span];
    const double* entry = entries_.data() + row.first;
    double surprise =
        Dot(trial_.feet[row.watched].offset - now_.feet[row.watched].offset,
            row.normal);
    for (int i = 0; i < slopes.size(); ++i)
      surprise += entry[i] * step_[equations_.UnknownOf(slopes[i])];
    for (int i = 0; i < slopes.size(); ++i)
      correction_[equations_.UnknownOf(slopes[i])] +=
          row.weight * surprise * entry[i];
  }
  if (!equations_.squares().SolveAgain(correction_)) return false;
  for (size_t i = 0; i < step_.size(); ++i) step_[i] += correction_[i];
  return true;
}

// Takes one step from a state that has this cost, and updates both arguments.
// Returns false if no step helps.
bool Puller::Step(double& damping, double& cost) {
  const auto take = [&] {
    trial_.chain = now_.chain;
    equations_.Take(step_, trial_.chain);
    return Look(trial_, now_.feet[0]) ? Cost(trial_) : kInfinity;
  };
  for (int attempt = 0; attempt < 5; ++attempt, damping *= 8) {
    if (!equations_.Solve(damping, tolerance_, step_)) continue;
    double next = take();
    if (next > 0.7 * cost && next < kInfinity && trial_.worst > 1 && Correct())
      next = take();
    if (!(next < cost)) continue;
    std::swap(now_, trial_);
    damping /= 4;
    cost = next;
    return true;
  }
  return false;
}

// Takes one step, and chooses the power for the next. Returns false if the
// allowances are out of reach.
bool Puller::Advance(double& damping) {
  const double squares = Weigh();
  Linearise();
  const double before = Cost(now_);
  double cost = before;
  const bool moved = Step(damping, cost);
  const double gain = before - cost;
  // The weights add up to the number of spans. So if their sum of squares is
  // over that at its least, some ratio must be over 1.
  const double excess = squares * (1 - 2.0 / power_) + before -
                        gain * power_ / 2 - now_.chain.spans.size();
  if (excess > 4 * gain || (!moved && power_ == kHighestPower)) return false;
  if (gain < 0.35 * before && power_ < kHighestPower && now_.worst > 0.9)
    power_ *= 2;
  return true;
}

// Counts the wiggles, and plans to press out any over the goal. Once a kind has
// been pressed, it is held down for the rest of the pull. Returns false if the
// goal is impossible.
bool Puller::Plan(const Goal& goal, bool& is_met) {
  is_met = true;
  for (const int kind : {0, 1}) {
    const std::optional<int> budget =
        kind == 0 ? goal.inflections : goal.extrema;
    if (!budget) continue;
    const bool over = wiggles_[kind].Count(now_.chain, now_.pieces) > *budget;
    is_met = is_met && !over;
    presses_[kind] = presses_[kind] || over;
    if (presses_[kind] && !wiggles_[kind].Plan(now_.chain, *budget, tolerance_))
      return false;
  }
  return true;
}

// Makes the conditions exact, and tries the result on every point. Returns
// whether the pull has succeeded, or nothing if it should go on.
std::optional<bool> Puller::Finish(const Goal& goal) {
  const bool has_conditions =
      std::ranges::any_of(now_.chain.nodes, [](const chain::Node& node) {
        return node.smooth || node.flat || node.free_end;
      });
  if (has_conditions) {
    bool is_met = false;
    if (!chain::Restore(model_, now_.chain, {}, kSearchMiss).settled ||
        !Look(now_, Foot(now_.feet[0])) || !Plan(goal, is_met))
      return false;
    if (!is_met || now_.worst > 1) return std::nullopt;
  }
  if (FollowAll(now_) > 1) {
    const size_t before = watched_.size();
    WatchMisses();
    if (watched_.size() == before || !Look(now_, Foot(now_.feet[0])))
      return false;
    return std::nullopt;
  }
  Assign(now_.chain);
  return !HasSpike(now_) && !Wanders(now_);
}

bool Puller::Pull(Chain& chain, const Goal& goal) {
  points_ = PointsOf(chain, chain.spans);
  Watch(chain);
  now_.chain = chain;
  presses_ = {};
  pressure_ = 1;
  power_ = 2;
  if (watched_.empty() || !Look(now_, {chain.spans.first})) return false;
  double damping = kFirstDamping;
  for (int step = 0; !Stopped(static_cast<int>(watched_.size())); ++step) {
    bool is_met = true;
    // Inflections come and go while the curve is still far from its points.
    if ((now_.worst < 1.3 || presses_[0] || goal.extrema) &&
        !Plan(goal, is_met))
      return false;
    const std::optional<bool> done =
        now_.worst <= 1 && is_met ? Finish(goal) : std::nullopt;
    if (done == true) {
      for (int i = points_.first; i < points_.end; ++i)
        offsets_[Wrapped(i)] = all_feet_[Wrapped(i)].offset;
      chain = now_.chain;
    }
    if (done) return *done;
    if (!is_met) pressure_ *= 2;
    if (step == goal.steps || !Advance(damping)) break;
  }
  return false;
}

}  // namespace batten::fit
