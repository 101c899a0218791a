// Converts NURBS surfaces between the API and the core.
#pragma once

#include "batten/v1/surface.pb.h"
#include "core/nurbs/nurbs_surface.h"

namespace batten::wire {

absl::StatusOr<nurbs::NurbsSurface> FromWire(const v1::NurbsSurface& wire);
void ToWire(const nurbs::NurbsSurface& surface, v1::NurbsSurface* out);

// Returns how many faces it counts as against the limit, without building any.
// A face of high degree counts as several.
double FacesIn(const v1::NurbsSurface& wire);

}  // namespace batten::wire
