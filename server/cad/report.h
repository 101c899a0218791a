// Writes the report that core/formats/cad/cad_reader.h describes.
#pragma once

#include <nlohmann/json.hpp>

#include "server/cad/model.h"

namespace batten::cad {

struct ReportOptions {
  double tolerance = 0;  // In the file's unit. With 0, each part has its own.
  // Whether a part with any trimmed face is meshed whole, and so has no crack.
  bool meshes_whole = false;
  size_t most_points = 0;
  size_t most_depth = 0;
};

nlohmann::json ReportOf(const Model& model, const ReportOptions& options);

}  // namespace batten::cad
