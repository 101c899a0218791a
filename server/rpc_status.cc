#include "server/rpc_status.h"

#include <string>

#include "batten/v1/error.pb.h"
#include "core/base/error.h"

namespace batten {

grpc::Status ToRpcStatus(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  // It travels twice, once percent-encoded and once in base 64.
  constexpr size_t kLongest = 1200;
  const std::string whole(status.message());
  v1::ErrorStatus wire;
  wire.set_code(status.raw_code());
  wire.set_message(std::string(Truncate(whole, kLongest)));
  v1::ErrorDetail* detail = wire.add_details();
  detail->set_type_url("type.googleapis.com/google.rpc.ErrorInfo");
  detail->mutable_value()->set_reason(ReasonOf(status));
  detail->mutable_value()->set_domain("batten");
  return {static_cast<grpc::StatusCode>(status.code()), wire.message(),
          wire.SerializeAsString()};
}

absl::Status FromRpcStatus(const grpc::Status& status) {
  if (status.ok()) return absl::OkStatus();
  v1::ErrorStatus wire;
  const bool detailed =
      wire.ParseFromString(status.error_details()) && wire.details_size() > 0;
  const std::string reason = detailed ? wire.details(0).value().reason() : "";
  return MakeError(
      {static_cast<absl::StatusCode>(status.error_code()), reason.c_str()},
      status.error_message());
}

}  // namespace batten
