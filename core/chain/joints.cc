#include "core/chain/joints.h"

#include "core/base/stop.h"
#include "core/chain/spiral_model.h"
#include "core/measure/continuity.h"

namespace batten::chain {

using measure::Smoothness;

namespace {

// Two segments are one spiral if the span that replaces them has its inflection
// this near to their joint, relative to its chord.
constexpr double kSameInflection = 1e-7;

// Returns whether one span from `start` to `end` has its inflection at
// `middle`.
bool InflectsAt(const Node& start, const Node& middle, const Node& end) {
  const std::optional<Segments> halves =
      SegmentsOf({2, false, {start, end}}, {0, 1}, Inflections::kAtJoints);
  return halves && halves->starts.size() == 2 &&
         Distance(halves->starts[1], middle.point) <
             kSameInflection * Distance(start.point, end.point);
}

}  // namespace

Chain JointsOf(const curve::Curve& curve, Range spans, bool cyclic,
               const Affine& local) {
  const int n = curve.span_count();
  const Box hull = curve::Hull(curve);
  Chain chain = {curve.dimension(), cyclic};
  for (int joint = spans.first; joint <= spans.end - int{cyclic}; ++joint) {
    const auto add = [&](int span, double u, double width) {
      const Jet jet = curve.At((span + n) % n, u);
      chain.nodes.push_back({.point = local.Vector(jet.point - local.origin),
                             .tangent = local.Vector(curve::Tangent(jet)),
                             .width = width,
                             .tag = joint});
    };
    const bool is_end = !curve.closed() && (joint == 0 || joint == n);
    const Smoothness smoothness =
        is_end ? Smoothness::kG0
               : measure::MeasureJoint(curve, joint % n, hull).smoothness;
    if (joint == spans.end ||
        (smoothness == Smoothness::kG0 && (cyclic || joint > spans.first)))
      add(joint - 1, 1, 0);
    if (joint < spans.end) add(joint, 0, 1);
    chain.nodes.back().smooth = smoothness == Smoothness::kG2;
  }
  chain.OpenAll();
  return chain;
}

void AsSpirals(const curve::AestheticCurve& curve,
               absl::FunctionRef<bool(int joint)> may_merge, Chain& chain) {
  const int n = curve.span_count();
  const double size = curve::Hull(curve).Size();
  chain.dimension = 2;
  for (Node& node : chain.nodes) {
    node.point = Flat(node.point);
    node.tangent = Normalized(Flat(node.tangent));
    node.alpha = curve.spiral(node.tag % n).shape().alpha;
  }
  const bool merges = !curve.inflects_in_a_span();
  std::vector<Node> kept;
  for (int i = 0; i < chain.size() && !Stopped(16); ++i) {
    Node node = chain[i];
    const int joint = node.tag % n;
    const bool is_inner = i > 0 && chain.Has(i + 1) && node.width > 0 &&
                          kept.back().width > 0 &&
                          kept.back().tag + 1 == node.tag;
    if (is_inner && node.alpha < 0 && kept.back().alpha == node.alpha &&
        curve.spiral(joint).shape().turn *
                curve.spiral((joint + n - 1) % n).shape().turn <
            0 &&
        (merges || node.alpha != -1) && may_merge(joint) &&
        InflectsAt(kept.back(), node, chain[i + 1]))
      continue;
    node.flat = node.smooth && node.width > 0 && node.alpha == -1 &&
                Norm(curve::CurvatureVector(curve.At(joint, 0))) * size <
                    measure::kCurvatureJump;
    kept.push_back(node);
  }
  chain.nodes = std::move(kept);
  chain.OpenAll();
}

}  // namespace batten::chain
