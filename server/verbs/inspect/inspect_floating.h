// The hydrostatics that Inspect gives of a surface or a mesh.
#pragma once

#include "batten/v1/inspect.pb.h"
#include "core/document/document.h"

namespace batten::verbs {

inline bool AsksForHydrostatics(const v1::InspectRequest& request) {
  return request.has_waterline() || request.has_heel_degrees() ||
         request.has_volume();
}

// Checks the fields that say how the hulls float.
absl::Status CheckFloating(const v1::InspectRequest& request);

// Adds the hydrostatics to an inspection that has its other measures, and makes
// its volume and centroid those of the part under water.
absl::Status InspectFloating(const document::Geometry& hull,
                             const v1::InspectRequest& request,
                             size_t most_points, v1::Inspection& out,
                             Warnings& warnings);

}  // namespace batten::verbs
