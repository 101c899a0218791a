// What Offset does with a thickness.
#pragma once

#include "batten/v1/offset.pb.h"
#include "server/common/limits.h"

namespace batten::verbs {

absl::Status ThickenSurfaces(const v1::OffsetRequest& request,
                             const common::Limits& limits,
                             v1::OffsetResponse& response);

}  // namespace batten::verbs
