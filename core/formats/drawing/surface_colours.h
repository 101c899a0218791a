// The quantity that a shaded picture shows in colour.
#pragma once

#include <string>
#include <vector>

#include "core/formats/drawing/svg_writer.h"
#include "core/measure/surface_projection.h"
#include "core/mesh/measures.h"

namespace batten::formats {

class SurfaceColours {
 public:
  // The options must outlive this object. `size` is the scene's.
  SurfaceColours(const SvgOptions& svg, double size);

  double ValueAt(const surface::Surface& surface,
                 const surface::SurfacePoint& spot) const;

  // Returns the value that is to get the strongest colour, given all the
  // values.
  double RangeOf(std::vector<double> values) const;

  std::string Caption(document::Unit unit) const;

 private:
  Colouring colouring_;
  double size_;
  std::vector<mesh::MeshProjector> meshes_;
  std::vector<std::pair<const surface::Surface*, measure::SurfaceProjector>>
      surfaces_;
};

}  // namespace batten::formats
