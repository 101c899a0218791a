#include "tests/bench/child.h"

#include <grpcpp/grpcpp.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <stdexcept>
#include <thread>

namespace batten {

Child::Child(std::vector<std::string> words)
    : output_(std::tmpfile(), std::fclose) {
  words[0] = std::filesystem::read_symlink("/proc/self/exe")
                 .replace_filename(words[0]);
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  if (!output_) throw std::runtime_error("cannot make a temporary file");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, fileno(output_.get()), stream);
  // With no variables, none of the user's can change a setting or name a
  // server.
  std::array<char*, 1> variables = {nullptr};
  const int error = posix_spawn(&id_, arguments[0], &actions, nullptr,
                                arguments.data(), variables.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + words[0]);
}

Child::~Child() {
  if (id_ == 0) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

std::string Child::Output() const {
  std::string text(4096, '\0');
  text.resize(std::max<ssize_t>(
      0, pread(fileno(output_.get()), text.data(), text.size(), 0)));
  return text;
}

std::string Child::Finish() {
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  if (status != 0) throw std::runtime_error("a program failed: " + Output());
  return Output();
}

std::string Child::Await(const std::string& words) {
  for (int look = 0; look < 200'000; ++look) {
    const std::string text = Output();
    const size_t start = text.find(words);
    const size_t end = text.find('\n', start);
    if (end != std::string::npos)
      return text.substr(start + words.size(), end - start - words.size());
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  throw std::runtime_error("a server did not start: " + Output());
}

std::shared_ptr<grpc::Channel> Loopback::Connect() const {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(address_, grpc::InsecureChannelCredentials(),
                                   arguments);
}

void MustSucceed(const grpc::Status& status) {
  if (!status.ok())
    throw std::runtime_error("a call failed: " + status.error_message());
}

}  // namespace batten
