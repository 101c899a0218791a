#include "core/formats/drawing/surface_colours.h"

#include <algorithm>

#include "core/formats/drawing/svg_page.h"
#include "core/surface/curvature.h"

namespace batten::formats {
namespace {

// The least that the colours may span, in the size's own power of length. It
// keeps a flat or exact surface pale, where rounding would be coloured as if it
// were shape.
constexpr double kLeastColourRange = 1e-6;

}  // namespace

SurfaceColours::SurfaceColours(const SvgOptions& svg, double size)
    : colouring_(svg.colouring), size_(size) {
  for (const document::Shape& shape : svg.against) {
    if (const mesh::Mesh* mesh = document::AsMesh(shape.geometry))
      meshes_.emplace_back(*mesh);
    if (const surface::Surface* surface = document::AsSurface(shape.geometry))
      surfaces_.emplace_back(surface, *surface);
  }
}

double SurfaceColours::ValueAt(const surface::Surface& surface,
                               const surface::SurfacePoint& spot) const {
  switch (colouring_) {
    case Colouring::kPlain:
      return 0;
    case Colouring::kGaussian:
      return surface::CurvaturesAt(surface, spot).Gaussian();
    case Colouring::kMean:
      return surface::CurvaturesAt(surface, spot).Mean();
    case Colouring::kDeviation:
      break;
  }
  const Vec3 point = surface.PointAt(spot);
  Vec3 gap = {kInfinity};
  const auto offer = [&](const Vec3& foot) {
    if (SquaredNorm(point - foot) < SquaredNorm(gap)) gap = point - foot;
  };
  for (const mesh::MeshProjector& mesh : meshes_)
    offer(mesh.Nearest(point).point);
  for (const auto& [other, projector] : surfaces_)
    offer(other->PointAt(projector.Nearest(point).spot));
  return std::copysign(Norm(gap), Dot(gap, surface::NormalAt(surface, spot)));
}

double SurfaceColours::RangeOf(std::vector<double> values) const {
  for (double& value : values) value = std::abs(value);
  values.push_back(0);
  std::ranges::sort(values);
  if (colouring_ == Colouring::kDeviation) {
    const double greatest = std::max(values.back(), kLeastColourRange * size_);
    const double digit = std::pow(10, std::floor(std::log10(greatest)));
    return std::ceil(greatest / digit) * digit;
  }
  // Curvature is scaled by its 90th percentile, so that a few extreme triangles
  // do not wash out the rest.
  const double floor =
      std::pow(size_, colouring_ == Colouring::kMean ? -1 : -2) *
      kLeastColourRange;
  return RoundStep(std::max(
      1.5 *
          values[std::min(values.size() - 1, 1 + (values.size() - 1) * 9 / 10)],
      floor));
}

std::string SurfaceColours::Caption(document::Unit unit) const {
  if (colouring_ == Colouring::kDeviation)
    return fmt::format("deviation, {}", document::Symbol(unit));
  const bool mean = colouring_ == Colouring::kMean;
  return fmt::format("{} curvature, 1/{}{}", mean ? "mean" : "Gaussian",
                     document::Symbol(unit), mean ? "" : "²");
}

}  // namespace batten::formats
