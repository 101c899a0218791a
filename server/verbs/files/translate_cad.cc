#include "server/verbs/files/translate_cad.h"

#include <fmt/format.h>

#include "server/common/cad_exit_codes.h"
#include "server/runtime/child.h"

namespace batten::verbs {

absl::StatusOr<std::string> TranslateCad(std::string_view format,
                                         std::string_view bytes,
                                         const v1::ImportRequest& request,
                                         const common::Limits& limits) {
  using enum runtime::ChildOutcome::End;
  // A point takes 27 bytes of the report, and its triangles and weight 40 more.
  constexpr size_t kBytesForPoint = 100;
  const std::string program = runtime::FindProgram("batten-cad");
  if (program.empty())
    return Error(kUnsupportedFormat,
                 "reading STEP and IGES needs the program batten-cad beside "
                 "Batten; install the package batten-cad, or in a checkout "
                 "name the file to deploy/run, which builds it");
  ASSIGN_OR_RETURN(
      runtime::ChildOutcome outcome,
      runtime::RunChild(
          {program, std::string(format), fmt::to_string(request.tolerance()),
           request.faces() ? "whole" : "trimmed", fmt::to_string(limits.points),
           fmt::to_string(limits.depth), fmt::to_string(limits.cad_mib)},
          bytes, static_cast<double>(limits.cad_seconds),
          kBytesForPoint * limits.points + bytes.size()));
  if (outcome.end == kTimedOut)
    return Error(
        kLimitExceeded,
        "reading the file took over {} s; `max_cad_seconds` raises the limit",
        limits.cad_seconds);
  if (outcome.end == kSaidTooMuch)
    return Error(kLimitExceeded,
                 "the file holds too much; `max_points` raises the limit");
  if (outcome.end == kExited && outcome.code == common::kCadOutOfMemory)
    return Error(
        kLimitExceeded,
        "reading the file needs over {} MiB; `max_cad_mib` raises the limit",
        limits.cad_mib);
  if (outcome.end == kCrashed || outcome.code != 0)
    return Error(kMalformedFile,
                 "the reader of CAD files failed on this one, with {} {}; the "
                 "file may be damaged, or need more than `max_cad_mib` allows",
                 outcome.end == kCrashed ? "signal" : "exit code",
                 outcome.code);
  return std::move(outcome.output);
}

}  // namespace batten::verbs
