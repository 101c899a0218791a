// A change disturbs only the nodes near it. So each is tried on a *window*: a
// copy of a few nodes that may move, with enough fixed ones round them to make
// their spans. Nodes are tried in order of how little their loss would move the
// curve, and one that failed is tried again after a change beside it.
#include "core/fit/few/thin.h"

#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

#include "core/base/stop.h"

namespace batten::fit {

using chain::Chain;
using chain::Model;
using chain::Node;

namespace {

// A wiggle is several spans long, so this many nodes may move on each side of
// it, for this many steps.
constexpr int kPressRadius = 10;
constexpr int kPressSteps = 60;

constexpr int kMostTries = 2;
constexpr int kFewestRound = 3;  // The fewest nodes of a cyclic chain.

struct Window {
  Chain chain;
  std::vector<int> ids;  // Of each node, in the Ring.
  int centre = 0;
};

// A chain's nodes, linked so that a window is taken out and put back in
// constant time. A node's id is its index in the chain that it came from.
class Ring {
 public:
  Ring(const Model& model, const Chain& chain)
      : model_(model), whole_(chain), count_(chain.size()) {
    for (int i = 0; i < count_; ++i)
      links_.push_back({chain.cyclic ? chain.Wrap(i - 1) : i - 1,
                        chain.Has(i + 1) ? chain.Wrap(i + 1) : -1});
  }

  int count() const { return count_; }

  // Returns the nodes round `id`, of which `radius` on each side may move. With
  // an `extra` span on each side, it shows the slope of curvature beyond them.
  Window Around(int id, int radius, int extra) const {
    const int reach = radius + model_.before() + model_.after() + extra;
    const bool is_whole = whole_.cyclic && count_ <= 2 * reach + 1;
    Window window = {{whole_.dimension, is_whole}, {}};
    for (; window.centre < (is_whole ? count_ / 2 : reach) &&
           links_[id].before >= 0;
         ++window.centre)
      id = links_[id].before;
    const int size = is_whole ? count_ : window.centre + reach + 1;
    for (; id >= 0 && window.chain.size() < size; id = links_[id].after) {
      window.ids.push_back(id);
      window.chain.nodes.push_back(whole_.nodes[id]);
    }
    Chain& chain = window.chain;
    chain.OpenAll();
    if (is_whole) return window;
    chain.movable = {std::max(window.centre - radius, 0),
                     std::min(window.centre + radius + 1, chain.size())};
    chain.spans = {
        std::max(chain.spans.first,
                 chain.movable.first - model_.after() - extra),
        std::min(chain.spans.end, chain.movable.end + model_.before() + extra)};
    return window;
  }

  void Put(const Window& window) {
    for (int i = 0; i < window.chain.size(); ++i)
      whole_.nodes[window.ids[i]] = window.chain.nodes[i];
  }

  void Unlink(int id) {
    Link& link = links_[id];
    links_[link.before].after = link.after;
    links_[link.after].before = link.before;
    link.is_gone = true;
    --count_;
  }

  Chain Take() && {
    std::vector<Node> nodes;
    for (int id = 0; id < whole_.size(); ++id) {
      if (!links_[id].is_gone) nodes.push_back(whole_.nodes[id]);
    }
    whole_.nodes = std::move(nodes);
    whole_.OpenAll();
    return std::move(whole_);
  }

 private:
  struct Link {
    int before;  // An id, or -1 at an open end.
    int after;
    bool is_gone = false;
  };

  const Model& model_;
  Chain whole_;
  std::vector<Link> links_;
  int count_;
};

// With nearly a node for each point, the curve is following noise. A long
// search would then save a small share of a great many.
bool IsCrowded(const Chain& chain, const Puller& puller) {
  return chain.size() > 1000 && 4 * chain.size() > puller.point_count();
}

// Removes the window's centre, and returns the model's estimate of the harm.
double RemoveCentre(const Model& model, Window& window) {
  const double harm = model.Remove(window.chain, window.centre);
  window.ids.erase(window.ids.begin() + window.centre);
  --window.chain.movable.end;
  --window.chain.spans.end;
  return harm;
}

// Removes nodes. If it `holds_extrema`, no removal adds a curvature extremum.
void Thin(const Model& model, Puller& puller, bool holds_extrema,
          Chain& chain) {
  Ring ring(model, chain);
  std::vector<int> versions(chain.size());
  std::vector<int> tries(chain.size());
  // The harm, the id and the version of each node to try.
  using Candidate = std::tuple<double, int, int>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
  const auto is_least = [&] {
    return chain.cyclic && ring.count() <= kFewestRound;
  };
  const bool is_crowded = IsCrowded(chain, puller);
  const auto offer = [&](int id) {
    if (chain.nodes[id].kept || tries[id] >= kMostTries || is_least()) return;
    Window window = ring.Around(id, 0, 0);
    const double harm = RemoveCentre(model, window);
    ++versions[id];
    if (harm < kInfinity) queue.emplace(harm, id, versions[id]);
  };
  for (int id = 0; id < chain.size() && !Stopped(8); ++id) offer(id);
  while (!queue.empty() && !is_least() && !Stopped()) {
    const auto [harm, id, version] = queue.top();
    queue.pop();
    if (version != versions[id]) continue;
    Window window = ring.Around(id, model.radius() + int{holds_extrema},
                                int{holds_extrema});
    Goal goal = puller.WigglesOf(window.chain, holds_extrema);
    if (is_crowded) goal.steps = 2;
    RemoveCentre(model, window);
    if (!puller.Pull(window.chain, goal)) {
      ++tries[id];
      continue;
    }
    ring.Put(window);
    ring.Unlink(id);
    for (int i = window.chain.movable.first; i < window.chain.movable.end; ++i)
      offer(window.ids[i]);
  }
  chain = std::move(ring).Take();
}

// Presses out as many wiggles of one kind as it can.
void Press(const Model& model, Puller& puller, Wiggle kind, Chain& chain) {
  if (IsCrowded(chain, puller)) return;
  const bool of_extrema = kind == Wiggle::kExtremum;
  Ring ring(model, chain);
  for (int id = 0; id < chain.size() && !Stopped(); id += kPressRadius / 2) {
    bool is_whole = false;
    for (bool pressed = true; pressed;) {
      Window window = ring.Around(id, kPressRadius, 1);
      is_whole = window.chain.movable.size() == chain.size();
      Goal goal = puller.WigglesOf(window.chain, of_extrema);
      std::optional<int>& budget = of_extrema ? goal.extrema : goal.inflections;
      if (budget.value_or(0) == 0) break;
      --*budget;
      goal.steps = kPressSteps;
      pressed = puller.Pull(window.chain, goal);
      if (pressed) ring.Put(window);
    }
    if (is_whole) break;
  }
  chain = std::move(ring).Take();
}

// Gives the chain the fewest curvature extrema that it can find.
// More nodes give more ways to be fair, but each halving costs twice the last.
void MakeFairest(const Model& model, Puller& puller, Chain& chain) {
  const auto extrema = [&](const Chain& of) {
    return puller.WigglesOf(of, true).extrema.value_or(0);
  };
  if (IsCrowded(chain, puller)) return;
  Press(model, puller, Wiggle::kExtremum, chain);
  Chain finer = chain;
  for (int round = 0; round < 2 && extrema(chain) > 0; ++round) {
    for (int span = finer.spans.end - 1;
         span >= finer.spans.first && !Stopped(finer.size()); --span)
      model.Halve(finer, span);
    finer.OpenAll();
    if (!puller.Start(finer)) break;
    Press(model, puller, Wiggle::kExtremum, finer);
    Thin(model, puller, true, finer);
    Press(model, puller, Wiggle::kExtremum, finer);
    if (extrema(finer) < extrema(chain)) chain = finer;
  }
}

}  // namespace

void Improve(const Model& model, Puller& puller, bool fairest, Chain& chain) {
  Thin(model, puller, false, chain);
  Press(model, puller, Wiggle::kInflection, chain);
  if (fairest) MakeFairest(model, puller, chain);
}

}  // namespace batten::fit
