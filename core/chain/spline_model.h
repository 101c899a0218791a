// A B-spline with single knots, as a chain whose knots are free to move.
#pragma once

#include "core/chain/chain.h"
#include "core/curve/bspline.h"
#include "core/curve/knots.h"

namespace batten::chain {

// A node holds a control point, and the knot interval in the middle of that
// point's support. So on an open curve the first and last few have no span.
class SplineModel final : public Model {
 public:
  explicit SplineModel(int degree) : degree_(degree) {}

  // Returns the chain of a spline that is periodic or clamped, and has single
  // knots and no weights. It is pinned at the run's ends, and its ends keep any
  // given tangents.
  Chain ChainOf(const curve::BSpline& spline, const curve::KnotRun& run) const;
  absl::StatusOr<curve::BSpline> CurveOf(const Chain& chain) const;

  int before() const override { return degree_ - 1; }
  int after() const override { return std::max(degree_ - 1, degree_ - lead()); }
  int radius() const override { return std::max(degree_ - 1, 2); }
  bool Shape(const Chain& chain, int span, Piece& piece) const override;
  double Scale(const Chain& chain, int node) const override;
  bool IsFree(const Chain& chain, int node, int freedom) const override;
  void Move(const Step& step, double scale, int dimension,
            Node& node) const override;
  void Differentiate(Chain& chain, int span, const Piece& piece,
                     Slopes& slopes) const override;
  double Remove(Chain& chain, int node) const override;
  void Halve(Chain& chain, int span) const override;

 private:
  // Span i has the control points of the nodes from i - lead() on.
  int lead() const { return (degree_ - 1) / 2; }

  int degree_;
};

}  // namespace batten::chain
