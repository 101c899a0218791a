// An arc whose two ends are moved and turned separately is no longer one arc.
// But it is nearly one, and so the joints need only slide and turn a little for
// every span to be one again. The condition is that each span be symmetric.
#include "core/grade/keep_count.h"

#include <algorithm>
#include <utility>

#include "core/chain/joints.h"
#include "core/chain/restore.h"
#include "core/chain/spiral_model.h"
#include "core/measure/deviation.h"

namespace batten::grade {

using chain::Chain;
using chain::Node;
using chain::Place;
using profile::Arc;
using profile::Profile;

namespace {

// The most that a profile may change to save arcs, relative to its size. That
// is under 0.1 mm on an insole, or about a hundredth of one step in its length.
constexpr double kGreatestChange = 3e-4;

// An inflection may slide by this share of its shorter chord.
constexpr double kFurthestSlide = 0.5;

// Arcs whose free joints move in ways that change the shape about equally, so
// that the least change of the freedoms is the least change of shape. Sliding a
// joint along the curve changes little, and moving it across changes much.
class ArcModel final : public chain::Model {
 public:
  // Sets each node's tag, by which the model knows it.
  explicit ArcModel(Chain& chain) {
    const auto curvature = [&](int span) {
      const Vec3 chord = chain[span + 1].point - chain[span].point;
      return 2 * Cross2(chain[span].tangent, chord) / SquaredNorm(chord);
    };
    for (int i = 0; i < chain.size(); ++i) {
      chain[i].tag = i;
      curvatures_.push_back(chain[i].place == Place::kFree
                                ? (curvature(i - 1) + curvature(i)) / 2
                                : 0);
    }
  }

  bool Shape(const Chain& chain, int span, chain::Piece& piece) const override {
    piece.skew = chain::SkewOf(chain[span], chain[span + 1]);
    piece.terms = 0;
    return chain[span].point != chain[span + 1].point;
  }

  void Move(const chain::Step& step, double scale, int dimension,
            Node& node) const override {
    if (node.place != Place::kFree)
      return Model::Move(step, scale, dimension, node);
    const double slide = 1.5 * scale * step[0];
    const double turn = curvatures_[node.tag] * slide;
    const Vec3 across = Left(node.tangent);
    node.point += slide * node.tangent +
                  (slide * turn / 2 + 0.15 * scale * step[1]) * across;
    node.tangent =
        Normalized(node.tangent + (turn + step[chain::kFirstTurn]) * across);
  }

 private:
  std::vector<double> curvatures_;
};

// Returns the chain of the vertices of `graded` that are the base's, in its
// plane. Returns nothing if they are not all there.
std::optional<Chain> ArcChainOf(const Profile& base,
                                const std::vector<Vec3>& moved,
                                const std::set<int>& pinned,
                                const Profile& graded) {
  const double same = kNegligibleLength * curve::Hull(graded).Size();
  const std::vector<Vec3>& vertices = graded.chain().points;
  Affine local = graded.plane().Inverse();
  local.origin = graded.plane().origin;
  Chain all =
      chain::JointsOf(graded, {0, graded.span_count()}, graded.closed(), local);
  Chain chain = {2, graded.closed()};
  int next = 0;
  for (int i = 0; i < all.size(); ++i) {
    Node node = all[i];
    if (next == std::ssize(moved) ||
        Distance(vertices[node.tag], moved[next]) > same)
      continue;
    const bool is_corner =
        node.width == 0 || !all.Has(i - 1) || all[i - 1].width == 0;
    const auto is_line = [&](int span) {
      const int n = graded.span_count();
      return graded.bulges()[(span + n) % n] == 0;
    };
    node.point = Flat(node.point);
    node.smooth = false;
    node.symmetric = node.width > 0;
    // A line keeps its place and direction, and only its length may change.
    node.turns = !(node.width > 0 && is_line(node.tag)) &&
                 !((node.width == 0 || !is_corner) && is_line(node.tag - 1));
    node.place = is_corner || pinned.contains(next) ? Place::kFixed
                 : node.turns                       ? Place::kFree
                                                    : Place::kAlongTangent;
    chain.nodes.push_back(node);
    next += int{node.width > 0 || !all.Has(i + 1)};
  }
  if (next != base.chain().size() || chain.size() < 2) return std::nullopt;
  chain.OpenAll();
  return chain;
}

std::optional<Profile> SettledArcs(Chain chain, const Profile& graded) {
  const ArcModel model(chain);
  if (!chain::Restore(model, chain).settled) return std::nullopt;
  std::vector<Arc> arcs;
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    const Node& start = chain[span];
    const Node& end = chain[span + 1];
    if (start.width == 0) continue;
    const bool is_line =
        !start.turns && !end.turns &&
        AngleBetween(start.tangent, end.tangent) < kNegligibleAngle;
    arcs.push_back(is_line
                       ? Arc{start.point, end.point, 0}
                       : Arc::Leaving(start.point, end.point, start.tangent));
  }
  absl::StatusOr<Profile> made =
      Profile::FromArcs(arcs, graded.closed(), graded.plane());

  if (!made.ok() || !(measure::DeviationBetween(*made, graded).distance <=
                      kGreatestChange * curve::Hull(graded).Size()))
    return std::nullopt;
  return *std::move(made);
}

}  // namespace

std::optional<Profile> WithArcsOf(const Profile& base,
                                  const std::vector<Vec3>& moved,
                                  const std::set<int>& pinned,
                                  const Profile& graded) {
  std::optional<Chain> chain = ArcChainOf(base, moved, pinned, graded);
  return chain ? SettledArcs(*std::move(chain), graded) : std::nullopt;
}

std::optional<curve::AestheticCurve> MoveSpirals(
    const curve::AestheticCurve& base, const std::vector<Vec3>& moved,
    const std::set<int>& pinned, const DirectionMap& turn) {
  // The curve is level, but may be seen from below.
  const Affine plane = Affine::OntoPlane(moved[0], base.chain().normal);
  Affine local = plane.Inverse();
  local.origin = base.chain().points[0];
  Chain start =
      chain::JointsOf(base, {0, base.span_count()}, base.closed(), local);
  chain::AsSpirals(
      base, [&](int joint) { return !pinned.contains(joint); }, start);
  for (Node& node : start.nodes) {
    node.point = Flat(local.Vector(moved[node.tag] - moved[0]));
    node.tangent = Normalized(
        Flat(local.Vector(turn(node.tag, plane.Vector(node.tangent)))));
    node.turns = node.smooth;
    node.flat = node.flat && !pinned.contains(node.tag);
    node.place = node.flat ? Place::kAlongTangent : Place::kFixed;
  }
  const chain::SpiralModel model;
  Chain chain = start;
  bool settled = chain::Restore(model, chain).settled;
  for (int i = 0; settled && i < chain.size(); ++i)
    settled = Distance(chain[i].point, start[i].point) <=
              kFurthestSlide * model.Scale(start, i);
  if (!settled) {
    chain = start;
    for (Node& node : chain.nodes) {
      node.flat = false;
      node.place = Place::kFixed;
    }
    if (!chain::Restore(model, chain).settled) return std::nullopt;
  }
  const std::optional<chain::Segments> made =
      chain::SegmentsOf(chain, chain.spans, chain::InflectionsOf(base));
  if (!made) return std::nullopt;
  curve::PlaneChain joints = base.chain();
  joints.points.clear();
  for (size_t i = 0; i < made->starts.size(); ++i) {
    const int node = made->nodes[i];
    joints.points.push_back(node >= 0 && !chain[node].flat
                                ? moved[chain[node].tag]
                                : plane.Point(made->starts[i]));
  }
  if (!base.closed()) joints.points.push_back(moved.back());
  absl::StatusOr<curve::AestheticCurve> curve =
      chain::CurveOfSegments(std::move(joints), made->shapes);
  return curve.ok() ? std::optional(*std::move(curve)) : std::nullopt;
}

}  // namespace batten::grade
