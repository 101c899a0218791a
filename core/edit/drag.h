// Pulls a point of a curve so that only its neighbourhood moves.
//
//   absl::StatusOr<std::unique_ptr<Drag>> drag = StartDrag(curve, {.t = 3.25});
//   absl::StatusOr<Dragged> result = (*drag)->Whole({0, -4});
//
// A Drag is prepared once and may be moved any number of times. Each result
// depends on that one displacement alone.
#pragma once

#include <memory>
#include <optional>

#include "core/document/document.h"

namespace batten::edit {

// The point of the curve that a drag holds.
struct Grip {
  double t = 0;
  // If set, the drag holds this defining point and not `t`: a knot, control
  // point or vertex. On an aesthetic curve, index 2i is joint i, and 2i + 1 is
  // where the end tangents of span i cross.
  std::optional<int> index = {};
  // The arc length to each side that may move. By default it is about a span.
  std::optional<double> reach = {};
  // Whether the curve must keep its kind, and stay G2 wherever it is.
  bool refit = false;
};

// A range of t. On a closed curve `to` may run past the end, and wraps.
struct Interval {
  double from = 0;
  double to = 0;
};

struct Dragged {
  document::Geometry geometry;
  Interval region;  // On `geometry`. Nothing outside it has moved.
  Warnings warnings = {};
};

class Drag {
 public:
  virtual ~Drag() = default;

  // The point that is held, before it moves.
  const Vec3& held() const { return held_; }

  // The part of the original curve that moves.
  const Interval& region() const { return region_; }

  // Returns the whole curve, with the held point moved by `delta`.
  virtual absl::StatusOr<Dragged> Whole(const Vec3& delta) const = 0;

  // Returns only the open piece that takes the place of region().
  virtual absl::StatusOr<document::Geometry> Changed(const Vec3& delta) const;

 protected:
  Drag(const Vec3& held, const Interval& region)
      : held_(held), region_(region) {}

 private:
  Vec3 held_;
  Interval region_;
};

// Holding a defining point keeps the kind of curve. Holding any other point of
// a fair or aesthetic curve gives a B-spline, unless the grip asks for a refit.
absl::StatusOr<std::unique_ptr<Drag>> StartDrag(const document::Geometry& curve,
                                                const Grip& grip);

// Returns the parameters at an arc length of `reach` to each side of `t`. They
// stop at open ends, and half way round a loop. They are not wrapped.
Interval WithinReach(const curve::Curve& curve, double t, double reach);

// Shifts an interval by whole laps, so that it starts within the curve's range.
Interval Rewound(const curve::Curve& curve, Interval interval);

}  // namespace batten::edit
