// Binds the handlers to gRPC, and gives every call the same care: limits on its
// messages, a way to stop, no escaping exception, and a record.
#pragma once

#include <memory>

#include "server/server.h"

namespace batten {

inline constexpr const char* kServiceName = "batten.v1.GeometryService";

// `options` must outlive the service.
std::unique_ptr<grpc::Service> MakeGeometryService(
    const ServerOptions& options);

}  // namespace batten
