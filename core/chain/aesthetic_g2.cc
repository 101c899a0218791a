// The unknowns are the tangents at the knots. They fix each span, and so the
// curvature on both sides of each knot, and Restore makes those agree.
//
// Clothoids are solved first, since any two tangents have one. Few and wild
// knots can have several chains or none, so several first guesses are tried.
// If all fail, points of the fair curve are added in its wildest spans.
// Another alpha starts from the clothoids' tangents.
#include "core/chain/aesthetic_g2.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/chain/restore.h"
#include "core/chain/spiral_model.h"
#include "core/curve/fair_fit.h"

namespace batten::chain {

using curve::Knots;

namespace {

// Returns a node for each knot, and two for one that divides the runs. Each
// node's tag is its knot. Only given tangents are set.
Chain ChainThrough(const Knots& knots, const Affine& to_plane) {
  Chain chain = {2, knots.closed};
  for (int i = 0; i < knots.size(); ++i) {
    const curve::KnotMark& mark = knots.Mark(i);
    const bool arrives = knots.closed || i > 0;
    const bool leaves = i < knots.span_count();
    const Node node = {
        .point = Flat(to_plane.Vector(knots.points[i] - knots.points[0])),
        .place = Place::kFixed,
        .tag = i};
    const auto add_end = [&](const std::optional<Vec3>& given, double width) {
      Node& end = chain.nodes.emplace_back(node);
      end.width = width;
      end.free_end = end.turns = !given;
      if (given) end.tangent = Normalized(Flat(to_plane.Vector(*given)));
    };
    if (arrives && leaves && !mark.Breaks()) {
      chain.nodes.emplace_back(node).smooth = true;
      continue;
    }
    if (arrives) add_end(mark.arriving, 0);
    if (leaves) add_end(mark.leaving, 1);
  }
  chain.OpenAll();
  return chain;
}

// Guesses each tangent between its two chords. With a `bias` of 1 it is that of
// the circle through the three knots, and with 0 it is their bisector.
void GuessTangents(double bias, Chain& chain) {
  const auto chord = [&](int span) {
    return chain[span + 1].point - chain[span].point;
  };
  for (int i = 0; i < chain.size(); ++i) {
    Node& node = chain.nodes[i];
    if (node.free_end)
      node.tangent = Normalized(chord(i - int{node.width == 0}));
    if (!node.smooth) continue;
    const Vec3 in = chord(i - 1);
    const double share = 1 / (1 + std::pow(Norm(chord(i)) / Norm(in), bias));
    // A loop of two knots turns straight back at both, and goes round to the
    // left.
    const double angle = share * (in == -chord(i) ? kPi : Turn(in, chord(i)));
    node.tangent =
        Normalized(std::cos(angle) * in + std::sin(angle) * Left(in));
  }
  for (int i = 0; i < chain.size(); ++i) {
    Node& node = chain.nodes[i];
    if (!node.free_end) continue;
    const Vec3& other = chain[node.width == 0 ? i - 1 : i + 1].tangent;
    node.tangent = 2 * Dot(other, node.tangent) * node.tangent - other;
  }
}

// Returns false if the knots have no fair curve.
bool TakeFairTangents(const Knots& knots, const Affine& to_plane,
                      Chain& chain) {
  Warnings ignored;
  const absl::StatusOr<curve::FairFit> fair =
      curve::FitFairCurve(knots, {}, ignored);
  if (!fair.ok()) return false;
  const std::vector<curve::SpanSlopes>& slopes = fair->curve.slopes();
  for (Node& node : chain.nodes) {
    const int before = (node.tag + knots.size() - 1) % knots.size();
    if (node.turns)
      node.tangent = Normalized(Flat(to_plane.Vector(
          node.width > 0 ? slopes[node.tag].start : slopes[before].end)));
  }
  return true;
}

absl::Status SettleClothoids(const Knots& knots, const Affine& to_plane,
                             Chain& chain) {
  const SpiralModel model;
  std::optional<int> worst;
  const auto settles = [&] {
    const Restored restored = Restore(model, chain);
    if (!worst) worst = chain.nodes[restored.worst_node].tag;
    return restored.settled;
  };
  for (const double bias : {1.0, 0.0}) {
    GuessTangents(bias, chain);
    if (settles()) return absl::OkStatus();
  }
  if (TakeFairTangents(knots, to_plane, chain) && settles())
    return absl::OkStatus();
  RETURN_IF_ERROR(CheckStop());
  return Error(kNotConverged,
               "no chain of spirals through these knots was found with "
               "continuous curvature, as they turn too sharply at knot {}; add "
               "a knot near it, or mark it as a corner",
               *worst);
}

// Returns the knots with points of their fair curve added, so that no tangent
// of that is more than `angle` from a chord.
Knots WithMoreJoints(const curve::FairCurve& fair, double angle) {
  constexpr double kShortestPart = 1.0 / 64;
  const Knots& knots = fair.knots();
  Knots more = {knots.dimension, knots.closed};
  for (int i = 0; i < knots.size(); ++i) {
    if (knots.marks.contains(i)) more.marks[more.size()] = knots.Mark(i);
    more.points.push_back(knots.points[i]);
    for (double from = 0, to = 1; i < knots.span_count() && from < 1;) {
      const Jet start = fair.At(i, from);
      const Jet end = fair.At(i, to);
      const Vec3 chord = end.point - start.point;
      if (to - from > kShortestPart &&
          std::max(AngleBetween(start.d1, chord), AngleBetween(chord, end.d1)) >
              angle) {
        to = (from + to) / 2;
        continue;
      }
      if (to < 1) more.points.push_back(end.point);
      from = std::exchange(to, 1);
    }
  }
  return more;
}

// Returns the settled clothoids through the knots, to which it may add.
absl::StatusOr<Chain> ClothoidsThrough(Knots& knots, const Affine& to_plane,
                                       Warnings& warnings) {
  Chain chain = ChainThrough(knots, to_plane);
  absl::Status plain = SettleClothoids(knots, to_plane, chain);
  if (plain.ok()) return chain;
  Warnings ignored;
  const absl::StatusOr<curve::FairFit> fair =
      curve::FitFairCurve(knots, {}, ignored);
  if (!fair.ok()) return plain;
  for (const double angle : {1.5, 1.0, 0.5}) {
    Knots more = WithMoreJoints(fair->curve, angle);
    chain = ChainThrough(more, to_plane);
    if (!SettleClothoids(more, to_plane, chain).ok()) continue;
    warnings.push_back(
        fmt::format("the knots turn too sharply for one spiral between each "
                    "two, so {} of their fair curve were added",
                    Count(more.size() - knots.size(), "point")));
    knots = std::move(more);
    return chain;
  }
  return plain;
}

// Returns whether a span of another alpha holds an inflection that its segments
// cannot quite reach. Their ratio of radii has a limit, which falls with alpha.
bool MissesInflection(const Chain& chain, int span) {
  constexpr double kLeastLogRatio = 26;
  const double alpha = chain[span].alpha;
  if (chain[span].width == 0 || alpha > 0 ||
      curve::GreatestLogRatio(alpha) > kLeastLogRatio)
    return false;
  const std::optional<Segments> made =
      SegmentsOf(chain, {span, span + 1}, Inflections::kAtJoints);
  return made && made->shapes.size() > 1;
}

}  // namespace

int TakeAlpha(double alpha, Chain& chain) {
  if (alpha == -1) return 0;
  const SpiralModel model;
  // A span is less likely to take another alpha the more its curvature varies.
  // Each round leaves as clothoids those whose ends differ by over this ratio.
  for (const double ratio : {kInfinity, 100.0, 10.0, 4.0, 2.0, 1.2, 0.0}) {
    Chain trial = chain;
    int clothoids = 0;
    for (int span = chain.spans.first; span < chain.spans.end && !Stopped(64);
         ++span) {
      Piece piece;
      if (chain[span].width == 0 || !model.Shape(chain, span, piece)) continue;
      const auto [a, b] = piece.bends;
      const Vec3& start = chain[span].tangent;
      const double change =
          Cross2(start, a) / Cross2(chain[span + 1].tangent, b);
      const bool is_mild = ratio == kInfinity || a == b ||
                           (change < ratio && change * ratio > 1);
      trial[span].alpha = alpha;
      if (is_mild && model.Shape(trial, span, piece) &&
          !MissesInflection(trial, span))
        continue;
      trial[span].alpha = -1;
      ++clothoids;
    }
    bool is_sound = Restore(model, trial).settled;
    for (int span = chain.spans.first; is_sound && span < chain.spans.end;
         ++span)
      is_sound = !MissesInflection(trial, span);
    if (!is_sound && ratio > 0) continue;
    chain = std::move(trial);
    return clothoids;
  }
  return 0;
}

void WarnOfClothoids(int count, double alpha, Warnings& warnings) {
  if (count == 0) return;
  warnings.push_back(fmt::format(
      "clothoids were used for {} where the curvature falls to zero, or too "
      "steeply for alpha {}",
      Count(count, "span"), alpha));
}

absl::StatusOr<curve::AestheticCurve> FitAestheticG2(const Knots& given,
                                                     double alpha,
                                                     Warnings& warnings) {
  ASSIGN_OR_RETURN(Knots knots, curve::WithoutRepeats(given, warnings));
  ASSIGN_OR_RETURN(const Affine plane, curve::PlaneOf(knots));
  for (const curve::KnotRun& run : curve::SplitIntoRuns(knots)) {
    if (run.points.size() > 2)
      RETURN_IF_ERROR(curve::CheckNoReversal(run, knots.size()));
  }
  const Affine to_plane = plane.Inverse();
  ASSIGN_OR_RETURN(Chain chain, ClothoidsThrough(knots, to_plane, warnings));
  WarnOfClothoids(TakeAlpha(alpha, chain), alpha, warnings);
  const std::optional<Segments> segments =
      SegmentsOf(chain, chain.spans, Inflections::kAtJoints);
  RETURN_IF_ERROR(CheckStop());
  if (!segments) return Error(kSelfCheckFailed, "a settled span has no shape");
  curve::PlaneChain joints = {knots.dimension, knots.closed, {}, plane.z};
  for (size_t i = 0; i < segments->starts.size(); ++i) {
    const int node = segments->nodes[i];
    joints.points.push_back(node >= 0 ? knots.points[chain[node].tag]
                                      : knots.points[0] +
                                            plane.Vector(segments->starts[i]));
  }
  if (!knots.closed) joints.points.push_back(knots.points.back());
  return CurveOfSegments(std::move(joints), segments->shapes);
}

}  // namespace batten::chain
