// The joints in the range are first carried by a smooth bump, which takes the
// held point nearly to its target. chain::Restore then changes them as little
// as it can, so that the point lands and the curvature is continuous again: at
// each of them, and where they meet the rest of the curve. A large move is made
// in several such steps.
#include "core/edit/drag_refit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/fair_model.h"
#include "core/chain/joints.h"
#include "core/chain/restore.h"
#include "core/chain/spiral_model.h"
#include "core/curve/fair_edit.h"
#include "core/edit/refit_range.h"
#include "core/measure/arc_length.h"
#include "core/measure/continuity.h"

namespace batten::edit {

using chain::Chain;
using chain::Node;
using chain::Place;
using curve::AestheticCurve;
using curve::Curve;
using curve::FairCurve;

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

// The joints of a range, in a frame whose origin is the held point. The chain
// has one more node at each end, for Bounded.
class HeldJoints {
 public:
  HeldJoints(const Curve& curve, const RefitRange& range, const Affine& local,
             Chain chain)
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
        local.Vector(curve::CurvatureVector(
            curve.At((range.spans.first + n - 1) % n, 1))),
        local.Vector(curve::CurvatureVector(curve.At(range.spans.end % n, 0)))};
    Bound(curve, range);
  }

  Chain& chain() { return chain_; }
  const Chain& chain() const { return chain_; }

  // Moves a copy of chain(), or returns false.
  bool Land(const chain::Model& inner, const Vec3& delta, Chain& chain) const {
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

 private:
  struct Bump {
    double height = 0;
    double slope = 0;  // By arc length.
  };

  // Returns whether some part has moved across itself far more than the held
  // point has moved, as it can if the joints are barely able to meet the
  // conditions.
  bool Bulges(const chain::Model& model, const Chain& moved,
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

  // Holds the corners, and adds the outer nodes.
  void Bound(const Curve& curve, const RefitRange& range) {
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
    const Node end = {.point = 2 * chain_.nodes.back().point -
                               chain_[chain_.size() - 2].point,
                      .width = 0};
    chain_.nodes.front().flat = false;
    chain_.nodes.back().width = int{holds_end};
    chain_.nodes.insert(chain_.nodes.begin(), start);
    chain_.nodes.push_back(end);
    chain_.spans = {0, chain_.size() - 1};
    chain_.movable = {1 + int{holds_start}, chain_.size() - 1 - int{holds_end}};
  }

  Chain chain_;
  std::vector<Bump> bumps_;
  chain::Landing landing_;
  std::array<Vec3, 2> bends_;
};

absl::Status TooFar() {
  RETURN_IF_ERROR(CheckStop());
  return Error(
      kNoSolution,
      "no smooth curve of this kind was found for so large a move; move "
      "less, give a longer reach, or drag without `grip.refit`");
}

class FairRefit final : public Drag {
 public:
  FairRefit(FairCurve curve, const RefitRange& range, const Vec3& held)
      : Drag(held, range.region),
        curve_(std::move(curve)),
        spans_(range.spans),
        model_(curve_.options().alpha),
        joints_(curve_, range, Affine(), Joints()) {}

  absl::StatusOr<Dragged> Whole(const Vec3& delta) const override {
    Chain chain = joints_.chain();
    if (!joints_.Land(model_, delta, chain)) return TooFar();
    curve::Knots knots = curve_.knots();
    knots.dimension = chain.dimension;
    std::vector<curve::SpanSlopes> slopes = curve_.slopes();
    for (int i = 1; i < chain.size() - 1; ++i) {
      const Node& node = chain[i];
      const int knot = node.tag % knots.size();
      if (node.point != joints_.chain()[i].point)
        knots.points[knot] = held() + node.point;
      if (node.width > 0 && i < chain.size() - 2)
        slopes[knot] = model_.SlopesOf(node, chain[i + 1]);
    }
    ASSIGN_OR_RETURN(FairCurve moved,
                     FairCurve::Create(std::move(knots), curve_.options(),
                                       std::move(slopes)));
    return Dragged{std::move(moved), {1.0 * spans_.first, 1.0 * spans_.end}};
  }

 private:
  // A span that was split or stretched has other magnitudes than Manning's, and
  // keeps its ratios to them.
  Chain Joints() const {
    Chain chain = chain::JointsOf(curve_, spans_, false, Affine::Move(held()));
    for (int i = 0; i < chain.size(); ++i) {
      Node& node = chain[i];
      const int knot = node.tag % curve_.knots().size();
      const curve::KnotMark& mark = curve_.knots().Mark(knot);
      node.turns = !(node.width > 0 ? mark.leaving : mark.arriving);
      node.smooth =
          node.smooth && (node.turns || i == 0 || i == chain.size() - 1);
      if (node.width == 0) continue;
      const curve::SpanSlopes usual = model_.SlopesOf(node, chain[i + 1]);
      const curve::SpanSlopes& own = curve_.slopes()[knot];
      if (usual.start != Vec3{})
        node.stretch = {Norm(own.start) / Norm(usual.start),
                        Norm(own.end) / Norm(usual.end)};
    }
    return chain;
  }

  FairCurve curve_;
  chain::Range spans_;
  chain::FairModel model_;
  HeldJoints joints_;
};

// Returns the map that turns the curve's plane into the xy plane, with the
// point from which JointsOf measures.
Affine LocalFrame(const AestheticCurve& curve, const Vec3& origin) {
  Affine local = Affine::OntoPlane({}, curve.chain().normal).Inverse();
  local.origin = origin;
  return local;
}

// A closed curve keeps its first joint, so that it starts at the same place.
Chain SpiralsOf(const AestheticCurve& curve, chain::Range spans,
                const Vec3& origin) {
  Chain chain = chain::JointsOf(curve, spans, false, LocalFrame(curve, origin));
  chain::AsSpirals(curve, [](int joint) { return joint > 0; }, chain);
  return chain;
}

class AestheticRefit final : public Drag {
 public:
  AestheticRefit(AestheticCurve curve, const RefitRange& range,
                 const Vec3& held)
      : Drag(held, range.region),
        curve_(std::move(curve)),
        spans_(range.spans),
        plane_(Affine::OntoPlane(held, curve_.chain().normal)),
        local_(LocalFrame(curve_, held)),
        joints_(curve_, range, local_, SpiralsOf(curve_, spans_, held)) {}

  // Each inflection stays at its joint if it can, and each span keeps its
  // alpha.
  absl::StatusOr<Dragged> Whole(const Vec3& delta) const override {
    if (std::abs(Dot(delta, plane_.z)) > kRoundingNoise * Norm(delta))
      return Error(kNotPlanar,
                   "the move leaves the plane of the aesthetic curve");
    const auto lands = [&](Chain& chain) {
      return joints_.Land(chain::SpiralModel(), Flat(local_.Vector(delta)),
                          chain);
    };
    Chain chain = joints_.chain();
    if (lands(chain)) return Assemble(chain);
    if (std::ranges::any_of(chain.nodes, &Node::flat)) {
      for (Node& node : chain.nodes) node.flat = false;
      if (lands(chain)) return Assemble(chain);
    }
    if (std::ranges::all_of(chain.nodes,
                            [](const Node& node) { return node.alpha == -1; }))
      return TooFar();
    for (Node& node : chain.nodes) node.alpha = -1;
    if (!lands(chain)) return TooFar();
    ASSIGN_OR_RETURN(Dragged dragged, Assemble(chain));
    dragged.warnings = {
        "the part that moved is now of clothoids, since its alpha could not "
        "follow"};
    return dragged;
  }

 private:
  absl::StatusOr<Dragged> Assemble(const Chain& chain) const {
    const std::optional<chain::Segments> made = chain::SegmentsOf(
        chain, {1, chain.size() - 2}, chain::InflectionsOf(curve_));
    if (!made) return TooFar();
    const curve::PlaneChain& old = curve_.chain();
    const auto point_of = [&](int node) {
      return chain[node].point == joints_.chain()[node].point
                 ? old.points[chain[node].tag % old.size()]
                 : plane_.Point(chain[node].point);
    };
    const int n = curve_.span_count();
    curve::PlaneChain joints = {old.dimension, old.closed, {}, old.normal};
    std::vector<curve::SpiralShape> shapes;
    const auto keep = [&](int from, int to) {
      for (int span = from; span < to; ++span) {
        joints.points.push_back(old.points[span]);
        shapes.push_back(curve_.spiral(span).shape());
      }
    };
    keep(std::max(spans_.end - n, 0), spans_.first);
    const int first = joints.size();
    int wraps_at = 0;
    for (size_t i = 0; i < made->starts.size(); ++i) {
      const int node = made->nodes[i];
      if (node >= 0 && chain[node].tag == n) wraps_at = joints.size();
      joints.points.push_back(node >= 0 ? point_of(node)
                                        : plane_.Point(made->starts[i]));
      shapes.push_back(made->shapes[i]);
    }
    const int end = joints.size();
    keep(spans_.end, n);
    if (!old.closed)
      joints.points.push_back(spans_.end == n ? point_of(chain.size() - 2)
                                              : old.points.back());
    const int shift = wraps_at > 0 ? joints.size() - wraps_at : 0;
    std::ranges::rotate(joints.points, joints.points.begin() + wraps_at);
    std::ranges::rotate(shapes, shapes.begin() + wraps_at);
    ASSIGN_OR_RETURN(AestheticCurve moved,
                     chain::CurveOfSegments(std::move(joints), shapes));
    return Dragged{std::move(moved),
                   {1.0 * (first + shift), 1.0 * (end + shift)}};
  }

  AestheticCurve curve_;
  chain::Range spans_;
  Affine plane_;
  Affine local_;
  HeldJoints joints_;
};

int CountJumps(const Curve& curve) {
  const Box hull = curve::Hull(curve);
  int jumps = 0;
  for (int span = int{!curve.closed()};
       span < curve.span_count() && !Stopped(4); ++span)
    jumps += int{measure::MeasureJoint(curve, span, hull).smoothness !=
                 measure::Smoothness::kG2};
  return jumps;
}

class G2Drag final : public Drag {
 public:
  G2Drag(int jumps, std::unique_ptr<Drag> drag)
      : Drag(drag->held(), drag->region()),
        jumps_(jumps),
        drag_(std::move(drag)) {}

  absl::StatusOr<Dragged> Whole(const Vec3& delta) const override {
    ASSIGN_OR_RETURN(Dragged dragged, drag_->Whole(delta));
    if (CountJumps(*document::AsCurve(dragged.geometry)) <= jumps_)
      return dragged;
    return Error(
        kNoSolution,
        "this B-spline has repeated knots or a low degree, so the drag "
        "would make its curvature jump; fit it first, with a "
        "`tolerance` and a `continuity` of g2");
  }

 private:
  int jumps_;
  std::unique_ptr<Drag> drag_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Drag>> StartRefit(const FairCurve& curve,
                                                 const Grip& grip) {
  const RefitRange range = ChooseRefitRange(
      curve, grip.t, grip.reach, std::vector<bool>(curve.span_count()));
  if (range.spans.size() < 2)
    return Error(kInvalidField, "reach is too short to bend the curve");
  ASSIGN_OR_RETURN(FairCurve split,
                   curve::FromParts(curve, range.parts, curve.closed()));
  return std::make_unique<FairRefit>(std::move(split), range,
                                     curve::PointAt(curve, grip.t));
}

absl::StatusOr<std::unique_ptr<Drag>> StartRefit(const AestheticCurve& curve,
                                                 const Grip& grip) {
  const Vec3 held = curve::PointAt(curve, grip.t);
  std::vector<bool> is_minor(curve.span_count(), true);
  for (const Node& node : SpiralsOf(curve, {0, curve.span_count()}, held).nodes)
    is_minor[node.tag % curve.span_count()] = false;
  const RefitRange range =
      ChooseRefitRange(curve, grip.t, grip.reach, is_minor);
  if (range.spans.size() < 2)
    return Error(kInvalidField, "reach is too short to bend the curve");
  ASSIGN_OR_RETURN(AestheticCurve split,
                   curve::FromParts(curve, range.parts, curve.closed()));
  return std::make_unique<AestheticRefit>(std::move(split), range, held);
}

std::unique_ptr<Drag> KeepingG2(const Curve& curve,
                                std::unique_ptr<Drag> drag) {
  return std::make_unique<G2Drag>(CountJumps(curve), std::move(drag));
}

}  // namespace batten::edit
