// An aesthetic curve in the xy plane, as a chain of joints.
//
// A span may hold an inflection if its alpha is negative. In an AestheticCurve
// that is two segments, or if it is a clothoid, it may be one.
#pragma once

#include "core/chain/chain.h"
#include "core/curve/aesthetic_curve.h"
#include "core/math/affine.h"

namespace batten::chain {

class SpiralModel final : public Model {
 public:
  // A clothoid's Piece follows it to within `precision`, which is a length. A
  // Piece has no polynomial if that is infinite, or for any other alpha.
  explicit SpiralModel(double precision = kInfinity) : precision_(precision) {}

  bool Shape(const Chain& chain, int span, Piece& piece) const override;
  Vec3 PointAt(const Chain& chain, int span, double s) const override;

 private:
  double precision_;
};

// Where the inflections of clothoids are, in a curve that is made from a chain.
enum class Inflections { kAtJoints, kInside };

inline Inflections InflectionsOf(const curve::AestheticCurve& curve) {
  return curve.inflects_in_a_span() ? Inflections::kInside
                                    : Inflections::kAtJoints;
}

// The segments of some spans of a chain, in its own plane.
struct Segments {
  std::vector<Vec3> starts;
  std::vector<curve::SpiralShape> shapes;
  std::vector<int> nodes;  // The node that each starts at, or else -1.
};

// Returns the segments of the spans in `spans`, or nothing if one has no shape.
std::optional<Segments> SegmentsOf(const Chain& chain, Range spans,
                                   Inflections inflections);

// Returns the curve of computed segments. It is a FailedPrecondition if one of
// them turns by a full circle.
absl::StatusOr<curve::AestheticCurve> CurveOfSegments(
    curve::PlaneChain joints, const std::vector<curve::SpiralShape>& shapes);

}  // namespace batten::chain
