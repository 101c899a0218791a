// The input is a file in memory, so it cannot block on a child that does not
// read it. The output comes through a pipe, which is polled between checks for
// a stop.
#include "server/runtime/child.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_split.h"
#include "core/base/stop.h"

namespace batten::runtime {

namespace {

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor() { Close(); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  int number() const { return number_; }
  void Close() {
    if (number_ >= 0) close(std::exchange(number_, -1));
  }

 private:
  int number_;
};

absl::Status CannotStart(const std::string& program, int error) {
  return Error(kOverloaded, "{} could not be started: {}",
               std::filesystem::path(program).filename().string(),
               std::generic_category().message(error));
}

// Returns 0, or the error number.
int Spawn(const std::vector<std::string>& command, int input, int output,
          pid_t& child) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY,
                                   0);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  // The server's threads block the signals that ask it to end.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  std::vector<std::string> words = command;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  std::array<char*, 1> environment = {};
  const int error = posix_spawn(&child, arguments[0], &files, &attributes,
                                arguments.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

// Reads until the child closes its output, or must be ended. Returns whether it
// closed it.
bool Collect(int from, double seconds, size_t most_bytes,
             ChildOutcome& outcome) {
  constexpr int kPollMilliseconds = 20;
  const auto start = std::chrono::steady_clock::now();
  std::vector<char> buffer(1 << 16);
  while (StopScope::Current() == nullptr || StopScope::Current()->Poll().ok()) {
    if (std::chrono::steady_clock::now() - start >
        std::chrono::duration<double>(seconds))
      outcome.end = ChildOutcome::End::kTimedOut;
    if (outcome.output.size() > most_bytes)
      outcome.end = ChildOutcome::End::kSaidTooMuch;
    if (outcome.end != ChildOutcome::End::kExited) break;
    pollfd waiting = {from, POLLIN, 0};
    if (poll(&waiting, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t count = read(from, buffer.data(), buffer.size());
    if (count == 0) return true;
    if (count > 0) outcome.output.append(buffer.data(), count);
  }
  return false;
}

}  // namespace

std::string FindProgram(const std::string& name) {
  std::error_code unknown;
  std::vector<std::string> folders = {
      std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path()};
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing sets the environment.
  if (const char* path = std::getenv("PATH")) {
    for (const auto folder : absl::StrSplit(path, ':'))
      folders.emplace_back(folder);
  }
  for (const std::filesystem::path folder : folders) {
    if (folder.is_absolute() && access((folder / name).c_str(), X_OK) == 0)
      return folder / name;
  }
  return "";
}

absl::StatusOr<ChildOutcome> RunChild(const std::vector<std::string>& command,
                                      std::string_view input, double seconds,
                                      size_t most_bytes) {
  const Descriptor file(memfd_create("input", MFD_CLOEXEC));
  std::array<int, 2> ends = {-1, -1};
  if (file.number() < 0 || pipe2(ends.data(), O_CLOEXEC) != 0)
    return CannotStart(command[0], errno);
  const Descriptor from_child(ends[0]);
  Descriptor to_parent(ends[1]);
  for (size_t done = 0; done < input.size();) {
    const ssize_t count = pwrite(file.number(), input.data() + done,
                                 input.size() - done, static_cast<off_t>(done));
    if (count <= 0) return CannotStart(command[0], errno);
    done += count;
  }
  pid_t child = 0;
  if (const int error =
          Spawn(command, file.number(), to_parent.number(), child))
    return CannotStart(command[0], error);
  to_parent.Close();
  ChildOutcome outcome;
  if (!Collect(from_child.number(), seconds, most_bytes, outcome))
    kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (const StopScope* scope = StopScope::Current())
    RETURN_IF_ERROR(scope->status());
  if (outcome.end == ChildOutcome::End::kExited && WIFSIGNALED(status))
    outcome.end = ChildOutcome::End::kCrashed;
  outcome.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
  return outcome;
}

}  // namespace batten::runtime
