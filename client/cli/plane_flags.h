// Reads the planes that flags give.
#pragma once

#include <string>

#include "batten/v1/evaluate.pb.h"
#include "core/base/error.h"

namespace batten::cli {

// Appends the planes of a text such as "z=2.5", "x=1,2,3" or "1,1,0,5".
absl::Status AddPlanes(std::string_view flag, const std::string& text,
                       google::protobuf::RepeatedPtrField<v1::Plane>& planes);

}  // namespace batten::cli
