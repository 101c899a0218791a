// A chain of log-aesthetic segments in one plane. Each span is one Spiral, laid
// from a joint to the next, and its parameter is even in arc length.
#pragma once

#include <algorithm>
#include <vector>

#include "core/base/error.h"
#include "core/curve/curve.h"
#include "core/curve/plane_chain.h"
#include "core/curve/spiral.h"

namespace batten::curve {

class AestheticCurve final : public Curve {
 public:
  // Lays one shape on each span of `chain`. Returns InvalidArgument unless the
  // chain is valid, and each shape is finite and turns by less than a full
  // circle, with 0.001 radians to spare.
  static absl::StatusOr<AestheticCurve> Create(
      PlaneChain chain, const std::vector<SpiralShape>& shapes);

  const PlaneChain& chain() const { return chain_; }
  const Spiral& spiral(int span) const { return segments_[span].spiral; }
  std::vector<SpiralShape> Shapes() const;
  bool inflects_in_a_span() const {
    return std::ranges::any_of(Shapes(), &SpiralShape::inflects);
  }

  // Returns the point where a span's end tangents cross, or the middle of a
  // straight span. Returns nothing if the span holds an inflection, or turns by
  // nearly half a circle or more.
  std::optional<Vec3> Apex(int span) const;

  int dimension() const override { return chain_.dimension; }
  bool closed() const override { return chain_.closed; }
  int span_count() const override { return chain_.span_count(); }
  Jet At(int span, double u) const override;
  Box Hull(int span) const override;
  bool evenly_paced() const override { return true; }

 private:
  struct Segment {
    Spiral spiral;
    Vec3 along;  // The start tangent, times the length.
  };

  explicit AestheticCurve(PlaneChain chain) : chain_(std::move(chain)) {}

  PlaneChain chain_;
  std::vector<Segment> segments_;
};

// Returns the curve whose spans are these parts of `curve`. Each part must
// start where the one before it ends.
absl::StatusOr<AestheticCurve> FromParts(const AestheticCurve& curve,
                                         const std::vector<SpanPart>& parts,
                                         bool closed);

// Returns the mapped curve, or InvalidArgument if circles in the curve's plane
// would not stay circles.
absl::StatusOr<AestheticCurve> Transformed(const AestheticCurve& curve,
                                           const Affine& map);

}  // namespace batten::curve
