// Writes a NURBS surface to a STEP file, with one face for each sheet.
#pragma once

#include <map>

#include "core/formats/cad/step_file.h"
#include "core/nurbs/nurbs_surface.h"

namespace batten::formats {

// Appends the faces, and returns them by the part of the surface that they are
// in. Faces that are joined share their edges and vertices.
std::map<int, std::vector<StepId>> AddSheets(const nurbs::NurbsSurface& surface,
                                             StepFile& file);

}  // namespace batten::formats
