#include "core/document/document.h"

#include <array>
#include <type_traits>

#include "core/measure/extent.h"

namespace batten {

const Curve* AsCurve(const Geometry& geometry) {
  return std::visit(
      []<typename T>(const T& shape) -> const Curve* {
        if constexpr (std::is_base_of_v<Curve, T>) {
          return &shape;
        } else {
          return nullptr;
        }
      },
      geometry);
}

const Knots* KnotsOf(const Geometry& geometry) {
  if (const auto* fair = std::get_if<FairCurve>(&geometry))
    return &fair->knots();
  return std::get_if<Knots>(&geometry);
}

std::string_view TypeName(const Geometry& geometry) {
  constexpr auto kNames =
      std::to_array<std::string_view>({"knots", "fair_curve"});
  static_assert(kNames.size() == std::variant_size_v<Geometry>);
  return kNames[geometry.index()];
}

int DimensionOf(const Geometry& geometry) {
  const Curve* curve = AsCurve(geometry);
  return curve != nullptr ? curve->dimension()
                          : std::get<Knots>(geometry).dimension;
}

Box BoundsOf(const Geometry& geometry) {
  const Curve* curve = AsCurve(geometry);
  return curve != nullptr ? TightBounds(*curve)
                          : Box::Around(std::get<Knots>(geometry).points);
}

std::string Describe(const Shape& shape) {
  return "shape " + Quote(shape.name);
}

}  // namespace batten
