// What a deployment sees: calls a second, and the time to start.
#include <fmt/format.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/client_unary_call.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <future>
#include <latch>
#include <thread>

#include "grpc/health/v1/health.pb.h"
#include "tests/bench/child.h"
#include "tests/bench/contest.h"
#include "tests/bench/parts.h"
#include "tests/bench/workloads.h"

namespace batten {
namespace {

void PrintLoad(const Loopback& server, int clients) {
  constexpr int kSeconds = 3;
  const v1::FitRequest request = InsoleFit().fit();
  std::latch connected(clients + 1);
  std::atomic<bool> over = false;
  const auto client = [&] {
    const std::shared_ptr<grpc::Channel> channel = server.Connect();
    channel->WaitForConnected(std::chrono::system_clock::now() +
                              std::chrono::seconds(10));
    Stub stub(channel);
    v1::FitResponse response;
    std::vector<double> calls;
    connected.arrive_and_wait();
    while (!over) {
      calls.push_back(SecondsOf([&] {
        grpc::ClientContext context;
        MustSucceed(stub.Fit(&context, request, &response));
      }));
    }
    return calls;
  };
  std::vector<std::future<std::vector<double>>> running(clients);
  for (auto& each : running) each = std::async(std::launch::async, client);
  connected.arrive_and_wait();
  const double seconds = SecondsOf([&] {
    std::this_thread::sleep_for(std::chrono::seconds(kSeconds));
    over = true;
  });
  std::vector<double> calls;
  for (auto& each : running)
    std::ranges::copy(each.get(), std::back_inserter(calls));
  fmt::print("| {} | {:.0f} | {} | {} |\n", clients,
             static_cast<double>(calls.size()) / seconds,
             Duration(Quantile(calls, 0.5)), Duration(Quantile(calls, 0.99)));
}

double SecondsToHealthy() {
  namespace health = grpc::health::v1;
  std::optional<Loopback> server;
  health::HealthCheckResponse response;
  const double seconds = SecondsOf([&] {
    grpc::ClientContext context;
    MustSucceed(grpc::internal::BlockingUnaryCall(
        server.emplace().Connect().get(),
        {"/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC},
        &context, health::HealthCheckRequest(), &response));
  });
  if (response.status() != health::HealthCheckResponse::SERVING)
    throw std::runtime_error("a new server is not serving");
  return seconds;
}

double SecondsOfReadmeCommand() {
  const std::filesystem::path drawing =
      std::filesystem::temp_directory_path() /
      fmt::format("batten-bench-{}.svg", getpid());
  const std::string insole = BATTEN_EXAMPLES_DIR "/insole.csv";
  const double seconds = SecondsOf([&] {
    Child({"batten", "grade", insole, "--closed", "--system", "eu", "--base",
           "42", "--sizes", "36-47", "-o", drawing})
        .Finish();
  });
  std::filesystem::remove(drawing);
  return seconds;
}

std::string MedianOf(double (*measure)()) {
  std::vector<double> runs(21);
  std::ranges::generate(runs, measure);
  return Duration(Quantile(runs, 0.5));
}

}  // namespace

void PrintServiceFigures() {
  fmt::print("\n| Clients | Calls a second | p50 | p99 |\n|---|---|---|---|\n");
  for (const Loopback server; const int clients : {1, 8, 64})
    PrintLoad(server, clients);
  fmt::print("\nFrom start to healthy: {}\nThe README's command: {}\n",
             MedianOf(SecondsToHealthy), MedianOf(SecondsOfReadmeCommand));
}

}  // namespace batten
