#include "client/connection.h"

#include <grpc/support/log.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/client_unary_call.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/support/sync_stream.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "client/progress.h"
#include "core/base/error.h"
#include "grpc/health/v1/health.pb.h"
#include "server/rpc_status.h"
#include "server/server.h"
#include "server/service.h"

namespace batten {
namespace {

using grpc::internal::RpcMethod;

bool IsLoopback(std::string_view target) {
  return target.starts_with("127.") || target.starts_with("localhost:") ||
         target.starts_with("[::1]") || target.starts_with("0.0.0.0:");
}

// Every RPC takes a message named after it.
std::string MethodOf(const Connection::Message& request) {
  const std::string& type = request.GetDescriptor()->name();
  return type.substr(0, type.rfind("Request"));
}

class GrpcConnection final : public Connection {
 public:
  GrpcConnection(const ConnectionOptions& options,
                 std::unique_ptr<Server> local)
      : options_(options), local_(std::move(local)) {
    if (local_ != nullptr) {
      channel_ = local_->InProcessChannel();
      return;
    }
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    // Otherwise http_proxy captures even 127.0.0.1.
    if (IsLoopback(options.server))
      arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    channel_ = grpc::CreateCustomChannel(
        options.server, grpc::InsecureChannelCredentials(), arguments);
  }

  absl::Status Call(const Message& request, Message& response) override {
    const Progress progress(MethodOf(request));
    return Unary(PathOf(request), request, response);
  }

  absl::Status Stream(const Message& request, Message& part,
                      absl::FunctionRef<absl::Status()> on_part) override {
    grpc::ClientContext context;
    Prepare(context);
    const std::string path = PathOf(request);
    const std::unique_ptr<grpc::ClientReader<Message>> reader(
        grpc::internal::ClientReaderFactory<Message>::Create(
            channel_.get(),
            RpcMethod(path.c_str(), RpcMethod::SERVER_STREAMING), &context,
            request));
    absl::Status status;
    while (status.ok() && reader->Read(&part)) status = on_part();
    if (!status.ok()) context.TryCancel();
    status.Update(Explain(reader->Finish()));
    return status;
  }

  absl::Status CheckHealth() override {
    grpc::health::v1::HealthCheckRequest request;
    grpc::health::v1::HealthCheckResponse response;
    request.set_service(kServiceName);
    RETURN_IF_ERROR(Unary("/grpc.health.v1.Health/Check", request, response));
    if (response.status() == grpc::health::v1::HealthCheckResponse::SERVING)
      return absl::OkStatus();
    return absl::UnavailableError(
        fmt::format("the server at {} is not serving", options_.server));
  }

 private:
  static std::string PathOf(const Message& request) {
    return fmt::format("/{}/{}", kServiceName, MethodOf(request));
  }

  // The clock starts at the first call, so waiting for a pipe does not count.
  void Prepare(grpc::ClientContext& context) {
    if (!options_.timeout) return;
    if (!deadline_) {
      deadline_ = std::chrono::system_clock::now() +
                  std::chrono::microseconds(static_cast<int64_t>(
                      1e6 * std::min(*options_.timeout, 1e8)));
    }
    context.set_deadline(*deadline_);
  }

  absl::Status Unary(const std::string& path, const Message& request,
                     Message& response) {
    grpc::ClientContext context;
    Prepare(context);
    return Explain(grpc::internal::BlockingUnaryCall(
        channel_.get(), RpcMethod(path.c_str(), RpcMethod::NORMAL_RPC),
        &context, request, &response));
  }

  // Adds what a user needs to know about a failure of gRPC itself.
  absl::Status Explain(const grpc::Status& rpc) const {
    absl::Status status = FromRpcStatus(rpc);
    if (status.ok() || !ReasonOf(status).empty()) return status;
    switch (status.code()) {
      case absl::StatusCode::kDeadlineExceeded:
        return Error(kDeadlineExceeded,
                     "no answer{} within the --timeout of {} s",
                     local_ != nullptr ? "" : " from " + options_.server,
                     options_.timeout.value_or(0));
      case absl::StatusCode::kResourceExhausted:
        return Error(kLimitExceeded,
                     "{}; the server's --max-message-mib raises that limit",
                     rpc.error_message());
      case absl::StatusCode::kUnimplemented:
      case absl::StatusCode::kNotFound:
        return absl::UnavailableError(
            fmt::format("the server at {} does not offer this call; it may be "
                        "older, or not Batten",
                        options_.server));
      default:
        return absl::UnavailableError(
            fmt::format("cannot reach the server at {}: {}", options_.server,
                        rpc.error_message()));
    }
  }

  ConnectionOptions options_;
  std::unique_ptr<Server> local_;
  std::shared_ptr<grpc::Channel> channel_;
  std::optional<std::chrono::system_clock::time_point> deadline_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(
    const ConnectionOptions& options) {
  if (options.timeout && *options.timeout <= 0)
    return Error(kInvalidField, "--timeout is {}; it must be positive",
                 *options.timeout);
  // Failures reach the user as errors, so gRPC need not log them as well.
  if (std::getenv("GRPC_VERBOSITY") == nullptr)
    gpr_set_log_function([](gpr_log_func_args*) {});
  std::unique_ptr<Server> local;
  if (options.server.empty()) {
    ASSIGN_OR_RETURN(local, Server::Start({.limits = options.limits}));
  }
  return std::make_unique<GrpcConnection>(options, std::move(local));
}

}  // namespace batten
