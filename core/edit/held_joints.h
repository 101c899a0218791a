// The joints that a refitting drag moves.
#pragma once

#include <array>
#include <vector>

#include "core/chain/restore.h"
#include "core/edit/refit_range.h"

namespace batten::edit {

// The joints of a range, in a frame whose origin is the held point. The chain
// has one more node at each end, which stands for the rest of the curve.
class HeldJoints {
 public:
  HeldJoints(const curve::Curve& curve, const RefitRange& range,
             const Affine& local, chain::Chain chain);

  const chain::Chain& chain() const { return chain_; }

  // Moves a copy of chain(), or returns false.
  bool Land(const chain::Model& inner, const Vec3& delta,
            chain::Chain& chain) const;

 private:
  struct Bump {
    double height = 0;
    double slope = 0;  // By arc length.
  };

  // Returns whether some part has moved across itself far more than the held
  // point has moved, as it can if the joints are barely able to meet the
  // conditions.
  bool Bulges(const chain::Model& model, const chain::Chain& moved,
              double distance) const;

  // Holds the corners, and adds the outer nodes.
  void Bound(const curve::Curve& curve, const RefitRange& range);

  chain::Chain chain_;
  std::vector<Bump> bumps_;
  chain::Landing landing_;
  std::array<Vec3, 2> bends_;
};

}  // namespace batten::edit
