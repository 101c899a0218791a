// Carries errors, with their reasons, across gRPC in both directions.
#pragma once

#include <grpcpp/support/status.h>

#include "absl/status/status.h"

namespace batten {

// The message is cut short if need be: gRPC turns an error with more than about
// 8 KB of trailers into RESOURCE_EXHAUSTED.
grpc::Status ToRpcStatus(const absl::Status& status);

// An error from gRPC itself has no reason.
absl::Status FromRpcStatus(const grpc::Status& status);

}  // namespace batten
