// The service, running: on a port for batten-server, or inside the client.
//
//   absl::StatusOr<std::unique_ptr<Server>> server = Server::Start({});
//   auto stub = v1::GeometryService::NewStub((*server)->InProcessChannel());
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/limits.h"

namespace grpc {
class Channel;
class Server;
class Service;
}  // namespace grpc

namespace batten {

// One finished call, for the log.
struct CallRecord {
  const char* method;
  std::string peer;
  absl::Status status;
  std::chrono::duration<double, std::milli> elapsed;
};

struct ServerOptions {
  std::string listen = {};  // HOST:PORT, or empty for no port at all.
  Limits limits = {};
  std::function<void(const CallRecord&)> on_call = {};
};

class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(ServerOptions options);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  // The port that it listens on, which is news if 0 was asked for.
  int port() const { return port_; }

  std::shared_ptr<grpc::Channel> InProcessChannel();

  // Reports not serving, lets calls finish for `grace`, and cancels the rest.
  void Stop(std::chrono::milliseconds grace);

 private:
  explicit Server(ServerOptions options);

  ServerOptions options_;
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Server> server_;
  int port_ = 0;
};

}  // namespace batten
