// An arc whose two ends are moved and turned separately is no longer one arc.
// But it is nearly one, and so the joints need only slide and turn a little for
// every span to be one again. An arc is a clothoid whose span is symmetric, so
// the solver of aesthetic curves serves here too.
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
// is 0.06 mm on an insole, and a hundredth of one step in its length.
constexpr double kGreatestChange = 2e-4;

// An inflection may slide by this share of its shorter chord.
constexpr double kFurthestSlide = 0.5;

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
                                                    : Place::kAlongTangent;
    chain.nodes.push_back(node);
    next += int{node.width > 0 || !all.Has(i + 1)};
  }
  if (next != base.chain().size() || chain.size() < 2) return std::nullopt;
  chain.OpenAll();
  return chain;
}

std::optional<Profile> SettledArcs(Chain chain, const Profile& graded) {
  if (!chain::Restore(chain::SpiralModel(), chain).settled) return std::nullopt;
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
  if (!chain) return std::nullopt;
  // Sliding changes the shape least, but does little between arcs that are
  // alike.
  if (std::optional<Profile> slid = SettledArcs(*chain, graded)) return slid;
  for (Node& node : chain->nodes) {
    if (node.place == Place::kAlongTangent && node.turns)
      node.place = Place::kFree;
  }
  return SettledArcs(*std::move(chain), graded);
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
