// batten-server: serves the API on a port until it is told to stop.
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>

#include "core/base/error.h"
#include "server/flags.h"
#include "server/server.h"

namespace batten {
namespace {

constexpr std::chrono::seconds kGrace(5);

void LogCall(const CallRecord& call) {
  const absl::Status& status = call.status;
  spdlog::log(status.code() == absl::StatusCode::kInternal
                  ? spdlog::level::err
                  : spdlog::level::info,
              "{} {} {:.3f} ms {}{}{}", call.method,
              absl::StatusCodeToString(status.code()), call.elapsed.count(),
              call.peer, status.ok() ? "" : " ", ReasonOf(status));
}

int Main(int argc, char** argv) {
  ServerOptions options = {.listen = "127.0.0.1:50051", .on_call = LogCall};
  CommandLine line(
      "batten-server", "Serves batten.v1.GeometryService over gRPC.",
      "  batten-server\n"
      "  batten-server --listen 127.0.0.1:6000 --max-points 5000000");
  line.root().Text(
      "--listen", "HOST:PORT",
      "Where to listen; port 0 picks one (default " + options.listen + ")",
      [&](const std::string& address) { options.listen = address; });
  AddLimitFlags(line.root().Group("Limits"), options.limits);
  if (const std::optional<int> exit_code = line.Parse(argc, argv))
    return *exit_code;
  spdlog::set_default_logger(spdlog::stderr_logger_mt("batten"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l %v",
                      spdlog::pattern_time_type::utc);
  const size_t colon = options.listen.rfind(':');
  if (colon == std::string::npos) {
    spdlog::error("--listen is {}; it must be HOST:PORT",
                  Quote(options.listen));
    return kUsageExit;
  }

  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);

  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  const absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(options);
  if (!server.ok()) {
    spdlog::error("{}", std::string(server.status().message()));
    return 1;
  }
  spdlog::info("listening on {}:{}", options.listen.substr(0, colon),
               (*server)->port());

  int signal = 0;
  sigwait(&stop_signals, &signal);
  spdlog::info("stopping");
  (*server)->Stop(kGrace);
  spdlog::info("stopped");
  return 0;
}

}  // namespace
}  // namespace batten

int main(int argc, char** argv) { return batten::Main(argc, argv); }
