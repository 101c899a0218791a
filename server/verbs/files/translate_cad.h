// Runs batten-cad, the program that reads STEP and IGES.
#pragma once

#include <string>
#include <string_view>

#include "batten/v1/files.pb.h"
#include "core/base/error.h"
#include "server/common/limits.h"

namespace batten::verbs {

// Returns the report that core/formats/cad/cad_reader.h describes. `format` is
// "step" or "iges".
absl::StatusOr<std::string> TranslateCad(std::string_view format,
                                         std::string_view bytes,
                                         const v1::ImportRequest& request,
                                         const common::Limits& limits);

}  // namespace batten::verbs
