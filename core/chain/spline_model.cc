// A span is found by running the recurrence of Cox and de Boor on polynomials
// in place of numbers. Knots are inserted by Boehm's rule, and removed by
// solving that rule backward, in least squares.
#include "core/chain/spline_model.h"

#include <algorithm>
#include <utility>

namespace batten::chain {
namespace {

constexpr int kOrder = kHighestDegree + 1;

// The knots round the start of a span, measured from it.
class LocalKnots {
 public:
  // It holds the knots from `reach` before the start to `reach` after it.
  LocalKnots(const Chain& chain, int span, int reach) {
    const auto width = [&](int i) { return chain.Has(i) ? chain[i].width : 0; };
    values_[kOrder] = 0;
    for (int k = 1; k <= reach; ++k) {
      values_[kOrder + k] = values_[kOrder + k - 1] + width(span + k - 1);
      values_[kOrder - k] = values_[kOrder - k + 1] - width(span - k);
    }
  }

  double operator[](int k) const { return values_[kOrder + k]; }

 private:
  std::array<double, 2 * kOrder + 1> values_;
};

// The coefficients, in s, of each basis function of a span.
using Basis = std::array<std::array<double, kOrder>, kOrder>;

// It is a template so that a cubic's loops have constant bounds.
template <typename Degree>
inline void FillBasis(const LocalKnots& knots, Degree degree, Basis& basis) {
  const double half = knots[1] / 2;
  basis[0][0] = 1;
  for (int d = 1; d <= degree; ++d) {
    for (int k = 0; k <= d; ++k) basis[d][k] = 0;
    for (int j = d - 1; j >= 0; --j) {
      const double low = knots[j + 1 - d];
      const double inverse = 1 / (knots[j + 1] - low);
      const double middle = (half - low) * inverse;
      const double slope = half * inverse;
      basis[j][d] = 0;
      for (int k = d; k >= 0; --k) {
        const double rising =
            middle * basis[j][k] + (k > 0 ? slope * basis[j][k - 1] : 0);
        basis[j + 1][k] += rising;
        basis[j][k] -= rising;
      }
    }
  }
}

void FindBasis(const Chain& chain, int span, int degree, Basis& basis) {
  const LocalKnots knots(chain, span, degree);
  if (degree == 3)
    return FillBasis(knots, std::integral_constant<int, 3>(), basis);
  FillBasis(knots, degree, basis);
}

}  // namespace

Chain SplineModel::ChainOf(const curve::BSpline& spline,
                           const curve::KnotRun& run) const {
  const curve::BSplineData& data = spline.data();
  Chain chain = {data.dimension, data.knots.periodic};
  for (int i = 0; i < data.knots.count(); ++i) {
    const int interval = i + degree_ - lead();
    chain.nodes.push_back(
        {.point = data.points[i],
         .width = data.knots[interval + 1] - data.knots[interval]});
    chain.nodes[i].kept = chain.nodes[i].width == 0;
  }
  // A periodic curve's first span is that of node 0, as it is in a chain.
  if (chain.cyclic)
    std::ranges::rotate(chain.nodes, chain.nodes.begin() + chain.Wrap(lead()));
  chain.OpenAll();
  if (chain.cyclic) return chain;
  chain.nodes[chain.spans.first].kept = true;
  const auto slide = [&](int i, const std::optional<Vec3>& tangent) {
    if (!tangent || degree_ == 1) return;
    Node& node = chain.nodes[i];
    node.place =
        node.place == Place::kFree ? Place::kAlongTangent : Place::kFixed;
    node.tangent = *tangent;
    node.kept = true;
  };
  slide(1, run.start_tangent);
  slide(chain.size() - 2, run.end_tangent);
  chain.nodes.front().place = chain.nodes.back().place = Place::kFixed;
  return chain;
}

absl::StatusOr<curve::BSpline> SplineModel::CurveOf(const Chain& chain) const {
  std::vector<double> breaks = {0};
  std::vector<Vec3> points;
  for (int i = 0; i < chain.size(); ++i) {
    if (chain[i].width > 0) breaks.push_back(breaks.back() + chain[i].width);
    points.push_back(chain[chain.cyclic ? i - lead() : i].point);
  }
  return curve::BSpline::Create(
      {chain.dimension,
       curve::KnotVector::FromBreaks(degree_, std::move(breaks), chain.cyclic),
       std::move(points),
       {},
       chain.cyclic});
}

bool SplineModel::Shape(const Chain& chain, int span, Piece& piece) const {
  Basis basis;
  FindBasis(chain, span, degree_, basis);
  // Measuring from a near point keeps the digits that a difference needs.
  const Vec3 origin = chain[span].point;
  piece.terms = degree_ + 1;
  std::fill_n(piece.coefficients.begin(), piece.terms, Vec3{});
  for (int j = 0; j <= degree_; ++j) {
    const int i = span - lead() + j;
    const Node& node = chain[i];
    // A point that slides must not pass the end that it gives a tangent to.
    if (node.place == Place::kAlongTangent) {
      for (const int way : {-1, 1}) {
        if (chain.Has(i + way) && chain[i + way].place == Place::kFixed &&
            !(way * Dot(chain[i + way].point - node.point, node.tangent) > 0))
          return false;
      }
    }
    const Vec3 point = node.point - origin;
    for (int k = 0; k <= degree_; ++k)
      piece.coefficients[k] += basis[j][k] * point;
  }
  piece.coefficients[0] += origin;
  return InRange(piece.coefficients[0]);
}

double SplineModel::Scale(const Chain& chain, int node) const {
  for (int away = 0; away <= degree_; ++away) {
    for (const int i : {node + away, node - away}) {
      if (chain.Has(i) && chain[i].width > 0) return chain[i].width;
    }
  }
  return 1;
}

bool SplineModel::IsFree(const Chain& chain, int node, int freedom) const {
  if (freedom < kFirstTurn) return Model::IsFree(chain, node, freedom);
  return freedom == kFirstTurn && degree_ > 1 && chain.movable.Holds(node) &&
         chain.nodes[node].width > 0;
}

void SplineModel::Move(const Step& step, double scale, int dimension,
                       Node& node) const {
  Model::Move({step[0], step[1], step[2]}, scale, dimension, node);
  // This is exp(x) to the second order, and is never far from 1.
  const double x = std::clamp(step[kFirstTurn], -1.0, 1.0);
  node.width *= (2 + x) / (2 - x);
}

void SplineModel::Differentiate(Chain& chain, int span, const Piece& piece,
                                Slopes& slopes) const {
  slopes.Clear();
  Basis basis;
  FindBasis(chain, span, degree_, basis);
  for (int j = 0; j <= degree_; ++j) {
    const int node = chain.Wrap(span - lead() + j);
    for (int axis = 0; axis < chain.dimension; ++axis) {
      if (!IsFree(chain, node, axis)) continue;
      const Node& own = chain.nodes[node];
      const Vec3 way = Scale(chain, node) *
                       (own.place == Place::kAlongTangent
                            ? own.tangent
                            : Vec3{1.0 * int{axis == 0}, 1.0 * int{axis == 1},
                                   1.0 * int{axis == 2}});
      Piece& change = slopes.Add(node, axis);
      change.terms = piece.terms;
      for (int k = 0; k <= degree_; ++k)
        change.coefficients[k] = basis[j][k] * way;
    }
  }
  const int widths =
      chain.cyclic ? std::min(2 * degree_ - 1, chain.size()) : 2 * degree_ - 1;
  for (int i = span + 1 - degree_; i < span + 1 - degree_ + widths; ++i) {
    if (IsFree(chain, chain.Wrap(i), kFirstTurn))
      AddDifference(chain, span, piece, chain.Wrap(i), kFirstTurn, slopes);
  }
}

// Inserting the knot again would give old point j as a blend of new points j
// and j + 1, of which the outer two are known. The rest minimise the misses.
double SplineModel::Remove(Chain& chain, int node) const {
  const int p = degree_;
  const int first = node - lead();
  const LocalKnots knots(chain, node, p);
  std::array<double, kOrder> shares = {};
  std::array<Vec3, kOrder> old;
  for (int j = 0; j < p; ++j) {
    shares[j] = knots[j - p] / (knots[j - p] - knots[j + 1]);
    old[j] = chain[first + j].point;
  }
  std::array<Vec3, kOrder> made;
  made[0] = chain[first - 1].point;
  made[p] = chain[first + p].point;
  // The normal equations are tridiagonal. After elimination, made[j] lacks
  // only carried[j] * made[j + 1].
  std::array<double, kOrder> carried = {};
  for (int j = 1; j < p; ++j) {
    const double a = shares[j - 1];
    const double b = 1 - shares[j];
    const double pivot = a * a + b * b - a * (1 - a) * carried[j - 1];
    carried[j] = b * shares[j] / pivot;
    made[j] = (a * old[j - 1] + b * old[j] - a * (1 - a) * made[j - 1]) / pivot;
  }
  for (int j = p - 1; j > 0; --j) made[j] -= carried[j] * made[j + 1];
  double miss = 0;
  for (int j = 0; j < p; ++j)
    miss =
        std::max(miss, Distance(old[j], Lerp(made[j], made[j + 1], shares[j])));
  for (int i = first, j = 1; j < p; ++i) {
    if (i == node) continue;
    Node& own = chain[i];
    const Vec3 move = made[j++] - own.point;
    if (own.place == Place::kFree) own.point += move;
    if (own.place == Place::kAlongTangent)
      own.point += Dot(move, own.tangent) * own.tangent;
  }
  chain[node - 1].width += chain[node].width;
  chain.nodes.erase(chain.nodes.begin() + node);
  return miss;
}

void SplineModel::Halve(Chain& chain, int span) const {
  const int p = degree_;
  const int first = span - lead();
  const LocalKnots knots(chain, span, p);
  std::array<Vec3, kOrder> made;
  for (int j = 1; j <= p; ++j)
    made[j] = Lerp(chain[first + j - 1].point, chain[first + j].point,
                   (knots[1] / 2 - knots[j - p]) / (knots[j] - knots[j - p]));
  Node& own = chain.nodes[span];
  own.width /= 2;
  chain.nodes.insert(
      chain.nodes.begin() + span + 1,
      {.point = {}, .width = own.width, .first_point = own.first_point});
  for (int j = 1; j <= p; ++j) chain[first + j].point = made[j];
  // The point that slides along the start tangent must stay second.
  if (span == 0 && chain.size() > 4 && chain[2].place == Place::kAlongTangent) {
    std::swap(chain[1].place, chain[2].place);
    std::swap(chain[1].tangent, chain[2].tangent);
    std::swap(chain[1].kept, chain[2].kept);
  }
}

}  // namespace batten::chain
