// Finds the point of a curve that is nearest to a given point.
//
//   const Projector projector(curve);
//   const Foot foot = projector.Nearest({135, -45});
//
// The result is the global minimum: every span that could hold a nearer point
// is searched for all of its local minima. The curve must outlive this object.
#pragma once

#include "core/curve/curve.h"
#include "core/math/box_tree.h"

namespace batten {

struct Foot {
  Place place;
  double distance = kInfinity;
};

class Projector {
 public:
  explicit Projector(const Curve& curve);

  Foot Nearest(const Vec3& point) const;

 private:
  const Curve& curve_;
  BoxTree spans_;
};

}  // namespace batten
