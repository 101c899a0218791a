#include "core/edit/drag_refit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/fair_model.h"
#include "core/chain/joints.h"
#include "core/chain/spiral_model.h"
#include "core/curve/fair_edit.h"
#include "core/edit/held_joints.h"
#include "core/measure/continuity.h"

namespace batten::edit {

using chain::Chain;
using chain::Node;
using curve::AestheticCurve;
using curve::Curve;
using curve::FairCurve;

namespace {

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

  absl::StatusOr<Dragged> Whole(const Vec3& delta) const override {
    Warnings warnings;
    ASSIGN_OR_RETURN(const Moved moved, Move(delta, warnings));
    ASSIGN_OR_RETURN(Dragged dragged, Assemble(moved));
    dragged.warnings = std::move(warnings);
    return dragged;
  }

  absl::StatusOr<document::Geometry> Changed(const Vec3& delta) const override {
    Warnings ignored;
    ASSIGN_OR_RETURN(Moved moved, Move(delta, ignored));
    return chain::CurveOfSegments(
        {curve_.dimension(), false, std::move(moved.joints), plane_.z},
        moved.shapes);
  }

 private:
  // The segments that take the place of the range.
  struct Moved {
    std::vector<Vec3> joints;  // With both ends.
    std::vector<curve::SpiralShape> shapes;
    int wraps_at =
        0;  // The joint that is a closed curve's first, if it is inside.
  };

  // Each inflection stays at its joint if it can, and each span keeps its
  // alpha.
  absl::StatusOr<Moved> Move(const Vec3& delta, Warnings& warnings) const {
    if (std::abs(Dot(delta, plane_.z)) > kRoundingNoise * Norm(delta))
      return Error(kNotPlanar,
                   "the move leaves the plane of the aesthetic curve");
    const auto lands = [&](Chain& chain) {
      return joints_.Land(chain::SpiralModel(), Flat(local_.Vector(delta)),
                          chain);
    };
    Chain chain = joints_.chain();
    if (lands(chain)) return SegmentsOf(chain);
    if (std::ranges::any_of(chain.nodes, &Node::flat)) {
      for (Node& node : chain.nodes) node.flat = false;
      if (lands(chain)) return SegmentsOf(chain);
    }
    if (std::ranges::all_of(chain.nodes,
                            [](const Node& node) { return node.alpha == -1; }))
      return TooFar();
    for (Node& node : chain.nodes) node.alpha = -1;
    if (!lands(chain)) return TooFar();
    warnings.emplace_back(
        "the part that moved is now of clothoids, since its alpha could not "
        "follow");
    return SegmentsOf(chain);
  }

  absl::StatusOr<Moved> SegmentsOf(const Chain& chain) const {
    std::optional<chain::Segments> made = chain::SegmentsOf(
        chain, {1, chain.size() - 2}, chain::InflectionsOf(curve_));
    if (!made) return TooFar();
    const curve::PlaneChain& old = curve_.chain();
    const auto point_of = [&](int node) {
      return chain[node].point == joints_.chain()[node].point
                 ? old.points[chain[node].tag % old.size()]
                 : plane_.Point(chain[node].point);
    };
    Moved moved = {{}, std::move(made->shapes)};
    for (int i = 0; i < std::ssize(made->starts); ++i) {
      const int node = made->nodes[i];
      if (node >= 0 && chain[node].tag == curve_.span_count())
        moved.wraps_at = i;
      moved.joints.push_back(node >= 0 ? point_of(node)
                                       : plane_.Point(made->starts[i]));
    }
    moved.joints.push_back(point_of(chain.size() - 2));
    return moved;
  }

  absl::StatusOr<Dragged> Assemble(const Moved& made) const {
    const curve::PlaneChain& old = curve_.chain();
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
    const int wraps_at = made.wraps_at > 0 ? first + made.wraps_at : 0;
    joints.points.insert(joints.points.end(), made.joints.begin(),
                         made.joints.end() - 1);
    shapes.insert(shapes.end(), made.shapes.begin(), made.shapes.end());
    const int end = joints.size();
    keep(spans_.end, n);
    if (!old.closed)
      joints.points.push_back(spans_.end == n ? made.joints.back()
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
