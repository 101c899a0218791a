#include "core/edit/parts.h"

#include <algorithm>
#include <cmath>

#include "core/curve/fair_edit.h"

namespace batten::edit {

using curve::SpanPart;
using document::Geometry;

std::vector<SpanPart> PartsBetween(const curve::Curve& curve, double from,
                                   double to) {
  const int n = curve.span_count();
  std::vector<SpanPart> parts;
  for (int span = static_cast<int>(std::floor(from)); span < to; ++span) {
    parts.push_back({(span % n + n) % n, std::max(from - span, 0.0),
                     std::min(to - span, 1.0)});
  }
  return parts;
}

absl::StatusOr<Geometry> Reassemble(const Geometry& curve,
                                    const std::vector<SpanPart>& parts,
                                    bool closed) {
  const auto refuse = [&] {
    return Error(kWrongShapeType, "a {} is not made of separate spans",
                 document::TypeName(curve));
  };
  return Match<absl::StatusOr<Geometry>>(
      curve,
      [&](const OneOf<curve::FairCurve, curve::AestheticCurve,
                      profile::Profile> auto& shape) {
        return FromParts(shape, parts, closed);
      },
      [&](const OneOf<curve::Knots, curve::BSpline, mesh::Mesh> auto&) {
        return refuse();
      },
      [&](const surface::Surface&) { return refuse(); });
}

}  // namespace batten::edit
