// The joints in the range are first carried by a smooth bump, which takes the
// held point nearly to its target. chain::Restore then changes them as little
// as it can, so that the point lands and the curvature is continuous again: at
// each of them, and where they meet the rest of the curve. A large move is made
// in several such steps.
#include "core/edit/held_joints.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/measure/arc_length.h"
#include "core/measure/continuity.h"

namespace batten::edit {

using chain::Chain;
using chain::Node;
using chain::Place;
using curve::Curve;

namespace {

// A model whose first and last spans stand for the rest of the curve. They have
// no shape, but only the curvature with which that meets the range.
class Bounded final : public chain::Model {
 public:
  Bounded(const Model& inner, const std::array<Vec3, 2>& bends)
      : inner_(inner), bends_(bends) {}

  bool Shape(const Chain& chain, int span, chain::Piece& piece) const override {
    if (span > 0 && span < chain.size() - 2)
      return inner_.Shape(chain, span, piece);
    piece.bends = {bends_[1], bends_[0]};
    piece.terms = 0;
    return true;
  }
  Vec3 PointAt(const Chain& chain, int span, double s) const override {
    return inner_.PointAt(chain, span, s);
  }

 private:
  const Model& inner_;
  std::array<Vec3, 2> bends_;  // Before the range, and after it.
};

}  // namespace

HeldJoints::HeldJoints(const Curve& curve, const RefitRange& range,
                       const Affine& local, Chain chain)
    : chain_(std::move(chain)) {
  const int n = curve.span_count();
  const measure::ArcLength ruler(curve);
  const auto length_at = [&](double t) {
    const double laps = curve.closed() ? std::floor(t / n) : 0;
    return laps * ruler.total() +
           ruler.LengthAt(curve::Locate(curve, t - laps * n));
  };
  const double held = length_at(range.held);
  const double before = held - length_at(range.spans.first);
  const double after = length_at(range.spans.end) - held;
  bumps_ = {{}};
  for (int i = 0; i < chain_.size(); ++i) {
    const Node& node = chain_[i];
    const double along = length_at(node.tag) - held;
    const double side = along < 0 ? (range.moves_start ? after : before)
                                  : (range.moves_end ? before : after);
    const double x = along == 0 ? 0 : std::clamp(along / side, -1.0, 1.0);
    const double rest = 1 - x * x;
    bumps_.push_back(
        {rest * rest * rest, x == 0 ? 0 : -6 * x * rest * rest / side});
    if (node.width == 0 || node.tag > range.held) continue;
    // A span that was merged is even in length, as its halves are.
    const int next = chain_[i + 1].tag;
    const double u = next == node.tag + 1
                         ? range.held - node.tag
                         : along / (length_at(node.tag) - length_at(next));
    landing_ = {i + 1, 2 * u - 1, {}};
  }
  bends_ = {
      local.Vector(
          curve::CurvatureVector(curve.At((range.spans.first + n - 1) % n, 1))),
      local.Vector(curve::CurvatureVector(curve.At(range.spans.end % n, 0)))};
  Bound(curve, range);
}

bool HeldJoints::Land(const chain::Model& inner, const Vec3& delta,
                      Chain& chain) const {
  const Bounded model(inner, bends_);
  if (delta.z != 0) chain.dimension = 3;
  for (const int steps : {1, 4, 16}) {
    Chain trial = chain;
    bool settled = true;
    for (int step = 1; step <= steps && settled; ++step) {
      for (int i = trial.movable.first; i < trial.movable.end; ++i) {
        Node& node = trial.nodes[i];
        node.point += bumps_[i].height / steps * delta;
        if (node.turns)
          node.tangent =
              Normalized(node.tangent + bumps_[i].slope / steps * delta);
      }
      settled = chain::Restore(model, trial,
                               chain::Landing{landing_.span, landing_.s,
                                              1.0 * step / steps * delta})
                    .settled;
    }
    if (!settled || Bulges(inner, trial, Norm(delta))) continue;
    chain = std::move(trial);
    return true;
  }
  return false;
}

bool HeldJoints::Bulges(const chain::Model& model, const Chain& moved,
                        double distance) const {
  constexpr double kMostOvershoot = 1.7;
  for (int span = 1; span < chain_.size() - 2; ++span) {
    if (chain_[span].width == 0) continue;
    const Vec3 chord = chain_[span + 1].point - chain_[span].point;
    const double limit =
        kMostOvershoot * distance + kNegligibleLength * Norm(chord);
    for (const double s : {-0.5, 0.0, 0.5, 1.0}) {
      const Vec3 move =
          model.PointAt(moved, span, s) - model.PointAt(chain_, span, s);
      if (Norm(Cross(move, s == 1 ? chain_[span + 1].tangent
                                  : Normalized(chord))) > limit)
        return true;
    }
  }
  return false;
}

void HeldJoints::Bound(const Curve& curve, const RefitRange& range) {
  const int n = curve.span_count();
  const Box hull = curve::Hull(curve);
  const auto is_corner = [&](int joint) {
    return (!curve.closed() && joint % n == 0) ||
           measure::MeasureJoint(curve, joint % n, hull).smoothness ==
               measure::Smoothness::kG0;
  };
  for (int i = 0; i < chain_.size(); ++i) {
    Node& node = chain_[i];
    if (!is_corner(node.tag)) continue;
    node.place = Place::kFixed;
    // An end that a fit left free is symmetric, and stays so.
    const int span = node.width > 0 ? i : i - 1;
    node.free_end = node.turns && chain_.size() > 2 &&
                    Norm(chain::SkewOf(chain_[span], chain_[span + 1])) <
                        kNegligibleAngle &&
                    !is_corner(chain_[node.width > 0 ? i + 1 : i - 1].tag);
  }
  const bool holds_start = !is_corner(range.spans.first);
  const bool holds_end = !is_corner(range.spans.end);
  const Node start = {.point = 2 * chain_[0].point - chain_[1].point,
                      .width = 1.0 * int{holds_start}};
  const Node end = {
      .point = 2 * chain_.nodes.back().point - chain_[chain_.size() - 2].point,
      .width = 0};
  chain_.nodes.front().flat = false;
  chain_.nodes.back().width = int{holds_end};
  chain_.nodes.insert(chain_.nodes.begin(), start);
  chain_.nodes.push_back(end);
  chain_.spans = {0, chain_.size() - 1};
  chain_.movable = {1 + int{holds_start}, chain_.size() - 1 - int{holds_end}};
}

}  // namespace batten::edit
