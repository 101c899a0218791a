#include "core/grade/supple.h"

#include <algorithm>
#include <utility>

#include "core/edit/parts.h"

namespace batten::grade {

using document::Geometry;
using document::Shape;

absl::StatusOr<Shape> Supple(const Shape& shape) {
  const auto* profile = std::get_if<profile::Profile>(&shape.geometry);
  if (profile == nullptr) return shape;
  // An arc may exceed a whole number of quarter turns by this fraction of one
  // without another division. That allows for a bulge rounded to seven digits.
  constexpr double kQuarterSlack = 1e-6;
  std::vector<curve::SpanPart> parts;
  for (int span = 0; span < profile->span_count(); ++span) {
    const double quarters =
        8 * std::atan(std::abs(profile->bulges()[span])) / kPi;
    const int count =
        std::max(1, static_cast<int>(std::ceil(quarters - kQuarterSlack)));
    for (int i = 0; i < count; ++i)
      parts.push_back({span, 1.0 * i / count, (i + 1.0) / count});
  }
  ASSIGN_OR_RETURN(profile::Profile divided,
                   profile::FromParts(*profile, parts, profile->closed()));
  return shape.With(std::move(divided));
}

absl::StatusOr<Shape> Divided(const Shape& shape) {
  if (!std::holds_alternative<curve::FairCurve>(shape.geometry) &&
      !std::holds_alternative<curve::AestheticCurve>(shape.geometry))
    return shape;
  const curve::Curve& curve = *document::AsCurve(shape.geometry);
  std::vector<curve::SpanPart> parts;
  for (int span = 0; span < curve.span_count(); ++span) {
    for (int k = 0; k < 3; ++k) parts.push_back({span, k / 3.0, (k + 1) / 3.0});
  }
  ASSIGN_OR_RETURN(Geometry divided,
                   edit::Reassemble(shape.geometry, parts, curve.closed()));
  return shape.With(std::move(divided));
}

}  // namespace batten::grade
