// batten-cad reads one STEP or IGES file from its standard input, and writes a
// report of its shapes. Batten runs it; it is not for use by hand.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <Standard_Failure.hxx>
#include <Standard_OutOfMemory.hxx>
#include <csignal>
#include <cstdio>
#include <new>

#include "server/cad/report.h"
#include "server/common/cad_exit_codes.h"

namespace batten::cad {
namespace {

// Caps this process, and ties its life to that of its parent.
void Confine(rlim_t mib) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit memory = {mib << 20, mib << 20};
  const rlimit none = {0, 0};
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_CORE, &none);
  setrlimit(RLIMIT_FSIZE, &none);
  // Open CASCADE would catch the exception, and go on without a face.
  std::set_new_handler([] { _exit(common::kCadOutOfMemory); });
}

nlohmann::json Read(const std::vector<std::string>& words) {
  // Its reader of IGES takes only a path.
  constexpr const char* kInput = "/proc/self/fd/0";
  try {
    const ReportOptions options = {std::stod(words[2]), words[3] == "whole",
                                   std::stoul(words[4]), std::stoul(words[5])};
    return ReportOf(words[1] == "step" ? LoadStep(kInput) : LoadIges(kInput),
                    options);
  } catch (const Refusal& refusal) {
    return {{"error", refusal.what()}, {"is_limit", refusal.is_limit}};
  } catch (const Standard_OutOfMemory&) {
    _exit(common::kCadOutOfMemory);
  } catch (const Standard_Failure& failure) {
    return {
        {"error", std::string("the file is damaged: its geometry fails with ") +
                      failure.DynamicType()->Name()}};
  }
}

int Main(const std::vector<std::string>& words) {
  if (words.size() != 7) {
    std::fputs(
        "batten-cad reads STEP and IGES for batten and batten-server, which "
        "run it.\n"
        "Usage: batten-cad step|iges TOLERANCE trimmed|whole POINTS DEPTH MIB "
        "<FILE\n",
        stderr);
    return common::kCadBadUsage;
  }
  // Open CASCADE prints to standard output, so the report goes to a copy of it.
  std::FILE* out = fdopen(dup(STDOUT_FILENO), "wb");
  dup2(STDERR_FILENO, STDOUT_FILENO);
  Confine(std::stoul(words[6]));
  const std::vector<uint8_t> report = nlohmann::json::to_cbor(Read(words));
  const bool is_written =
      out != nullptr &&
      std::fwrite(report.data(), 1, report.size(), out) == report.size() &&
      std::fflush(out) == 0;
  // Nothing is gained by taking the shapes apart again.
  _exit(is_written ? 0 : 1);
}

}  // namespace
}  // namespace batten::cad

int main(int argc, char** argv) {
  try {
    return batten::cad::Main({argv, argv + argc});
  } catch (const std::exception&) {
    return batten::common::kCadBadUsage;
  }
}
