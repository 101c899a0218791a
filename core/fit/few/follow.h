// Finds the feet of ordered points on a chain, each from the one before.
//
// It never jumps to another part of the curve, however near, so the two sides
// of a thin shape keep their own points.
#pragma once

#include <span>
#include <vector>

#include "core/chain/chain.h"

namespace batten::fit {

struct Foot {
  int span = 0;  // On a cyclic chain it is not wrapped.
  double s = -1;
  Vec3 offset = {};   // From the curve to the point.
  Vec3 tangent = {};  // A unit vector.
};

// Sets `pieces[i]` to span i, for the spans that the chain looks at. Returns
// false if one has no shape.
bool ShapeAll(const chain::Model& model, const chain::Chain& chain,
              std::vector<chain::Piece>& pieces);

class Follower {
 public:
  // The chain and its pieces must outlive it.
  Follower(const chain::Chain& chain, const std::vector<chain::Piece>& pieces,
           int span, double s);

  // Returns the next point's foot. Its distance is good to a small share of
  // `allowance`.
  Foot Next(const Vec3& point, double allowance);

 private:
  void Evaluate();
  bool Cross(int way);

  const chain::Chain& chain_;
  const std::vector<chain::Piece>& pieces_;
  int span_;
  double s_;
  Vec3 point_;
  Vec3 first_;  // The derivatives.
  Vec3 second_;
};

}  // namespace batten::fit
