#include "core/chain/chain.h"

#include <algorithm>

namespace batten::chain {

void Chain::OpenAll() {
  movable = spans = {0, size()};
  while (spans.size() > 0 && nodes[spans.first].width == 0) ++spans.first;
  if (cyclic) spans.first = 0;
  while (!cyclic && spans.size() > 0 && nodes[spans.end - 1].width == 0)
    --spans.end;
}

Jet Piece::At(double s) const {
  Jet jet;
  for (int k = terms - 1; k >= 0; --k) {
    jet.d3 = s * jet.d3 + 3 * jet.d2;
    jet.d2 = s * jet.d2 + 2 * jet.d1;
    jet.d1 = s * jet.d1 + jet.point;
    jet.point = s * jet.point + coefficients[k];
  }
  return jet;
}

Piece& Slopes::Add(int node, int freedom) {
  if (size_ == std::ssize(slopes_)) slopes_.emplace_back();
  Slope& slope = slopes_[size_++];
  slope.node = node;
  slope.freedom = freedom;
  return slope.change;
}

Vec3 Across(const Vec3& tangent, int dimension, int which) {
  if (dimension == 2) return Left(tangent);
  const Vec3 first = Perpendicular(tangent);
  return which == 0 ? first : Cross(tangent, first);
}

Vec3 SkewOf(const Node& start, const Node& end) {
  const Vec3 along = Normalized(end.point - start.point);
  return start.tangent + end.tangent - 2 * Dot(end.tangent, along) * along;
}

Vec3 Model::PointAt(const Chain& chain, int span, double s) const {
  Piece piece;
  return Shape(chain, span, piece) ? piece.PointAt(s) : chain[span].point;
}

double Model::Scale(const Chain& chain, int node) const {
  double least = kInfinity;
  for (const int span : {node - 1, node}) {
    if (chain.Has(span) && chain.Has(span + 1) && chain[span].width > 0)
      least =
          std::min(least, Distance(chain[span].point, chain[span + 1].point));
  }
  return least < kInfinity ? least : 1;
}

bool Model::IsFree(const Chain& chain, int node, int freedom) const {
  if (!chain.movable.Holds(node)) return false;
  const Node& own = chain.nodes[node];
  if (freedom >= kFirstTurn)
    return own.turns && freedom - kFirstTurn < chain.dimension - 1;
  return own.place == Place::kFree
             ? freedom < chain.dimension
             : own.place == Place::kAlongTangent && freedom == 0;
}

void Model::Move(const Step& step, double scale, int dimension,
                 Node& node) const {
  node.point += node.place == Place::kAlongTangent
                    ? scale * step[0] * node.tangent
                    : scale * Vec3{step[0], step[1], step[2]};
  if (step[kFirstTurn] == 0 && step[kFirstTurn + 1] == 0) return;
  node.tangent = Normalized(
      node.tangent + step[kFirstTurn] * Across(node.tangent, dimension, 0) +
      step[kFirstTurn + 1] * Across(node.tangent, dimension, 1));
}

void Model::AddDifference(Chain& chain, int span, const Piece& piece, int node,
                          int freedom, Slopes& slopes) const {
  const Node saved = chain.nodes[node];
  const double scale = Scale(chain, node);
  Piece& change = slopes.Add(node, freedom);
  // Beside the edge of what the model can make, only one way may be open.
  for (const double size : {kDifferenceStep, -kDifferenceStep}) {
    Step step = {};
    step[freedom] = size;
    Move(step, scale, chain.dimension, chain.nodes[node]);
    const bool made = Shape(chain, span, change);
    chain.nodes[node] = saved;
    if (!made) continue;
    const double rate = 1 / size;
    change.bends = {rate * (change.bends[0] - piece.bends[0]),
                    rate * (change.bends[1] - piece.bends[1])};
    change.skew = rate * (change.skew - piece.skew);
    for (int k = 0; k < piece.terms; ++k)
      change.coefficients[k] =
          k < change.terms
              ? rate * (change.coefficients[k] - piece.coefficients[k])
              : Vec3{};
    change.terms = piece.terms;
    return;
  }
  change = {};
  change.terms = piece.terms;
}

void Model::Differentiate(Chain& chain, int span, const Piece& piece,
                          Slopes& slopes) const {
  slopes.Clear();
  for (const int node : {chain.Wrap(span), chain.Wrap(span + 1)}) {
    for (int freedom = 0; freedom < kFreedoms; ++freedom) {
      if (IsFree(chain, node, freedom))
        AddDifference(chain, span, piece, node, freedom, slopes);
    }
  }
}

double Model::Remove(Chain& chain, int node) const {
  const Node gone = chain.nodes[node];
  const double before = Distance(chain[node - 1].point, gone.point);
  const double after = Distance(gone.point, chain[node + 1].point);
  chain.nodes.erase(chain.nodes.begin() + node);
  Piece piece;
  if (!Shape(chain, node - 1, piece)) return kInfinity;
  const Jet jet = piece.At((before - after) / (before + after));
  const Vec3 along = Normalized(jet.d1);
  // A wrong direction at the old joint shows as a miss a little to each side.
  return Norm(Cross(along, gone.point - jet.point)) +
         Norm(Cross(along, gone.tangent)) * (before + after) / 8;
}

void Model::Halve(Chain& chain, int span) const {
  Piece piece;
  if (!Shape(chain, span, piece)) return;
  const Jet middle = piece.At(0);
  const Node& own = chain.nodes[span];
  const Node added = {.point = middle.point,
                      .tangent = Normalized(middle.d1),
                      .alpha = own.alpha,
                      .smooth = true,
                      .first_point = own.first_point};

  chain.nodes.insert(chain.nodes.begin() + span + 1, added);
}

}  // namespace batten::chain
