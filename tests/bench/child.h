// The programs that the benchmark starts. Each is ended, by its id, when its
// object goes.
#pragma once

#include <sys/types.h>

#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "batten/v1/service.grpc.pb.h"

namespace batten {

class Child {
 public:
  // The first word names a program beside this one.
  explicit Child(std::vector<std::string> words);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  // Waits for it to end, and returns all that it wrote. Throws if it failed.
  std::string Finish();

  // Waits until it has written `words`, and returns the rest of that line.
  std::string Await(const std::string& words);

 private:
  std::string Output() const;

  std::unique_ptr<FILE, int (*)(FILE*)> output_;
  pid_t id_ = 0;
};

// A server on a free loopback port.
class Loopback {
 public:
  // batten-server with its default settings.
  Loopback() : Loopback({"batten-server", "--listen", "127.0.0.1:0"}) {}
  explicit Loopback(std::vector<std::string> words)
      : child_(std::move(words)), address_(child_.Await("listening on ")) {}

  // Each has a connection of its own.
  std::shared_ptr<grpc::Channel> Connect() const;

 private:
  Child child_;
  std::string address_;
};

using Stub = v1::GeometryService::Stub;

void MustSucceed(const grpc::Status& status);

}  // namespace batten
