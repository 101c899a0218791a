#include "server/server.h"

#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/service_type.h>

#include <algorithm>
#include <climits>
#include <utility>

#include "core/base/error.h"
#include "server/service.h"

namespace batten {

Server::Server(ServerOptions options)
    : options_(std::move(options)), service_(MakeGeometryService(options_)) {}

Server::~Server() {
  if (server_ != nullptr) Stop({});
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(ServerOptions options) {
  std::unique_ptr<Server> self(new Server(std::move(options)));
  const std::string& listen = self->options_.listen;
  grpc::EnableDefaultHealthCheckService(true);
  grpc::ServerBuilder builder;
  builder.RegisterService(self->service_.get());
  // Otherwise a second server would share the port in silence.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // A request a little over the limit gets through, to be refused by name.
  builder.SetMaxReceiveMessageSize(static_cast<int>(
      std::min<size_t>(2 * self->options_.limits.message_bytes(), INT_MAX)));
  if (!listen.empty())
    builder.AddListeningPort(listen, grpc::InsecureServerCredentials(),
                             &self->port_);
  self->server_ = builder.BuildAndStart();
  if (self->server_ == nullptr) {
    return absl::UnavailableError(
        fmt::format("cannot listen on {}: it is in use, or is not a HOST:PORT "
                    "of this machine",
                    Quote(listen)));
  }
  self->server_->GetHealthCheckService()->SetServingStatus(kServiceName, true);
  return self;
}

std::shared_ptr<grpc::Channel> Server::InProcessChannel() {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  return server_->InProcessChannel(arguments);
}

void Server::Stop(std::chrono::milliseconds grace) {
  server_->GetHealthCheckService()->Shutdown();
  // Without a deadline this would wait for ever on an open health watch.
  server_->Shutdown(std::chrono::system_clock::now() + grace);
}

}  // namespace batten
