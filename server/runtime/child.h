// Runs another program on some bytes, so that its crash is not ours.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.h"

namespace batten::runtime {

struct ChildOutcome {
  enum class End { kExited, kCrashed, kTimedOut, kSaidTooMuch };

  End end = End::kExited;
  int code = 0;  // The exit code, or the signal.
  std::string output = {};
};

// Returns the path of a program that is beside this one or on the PATH, or "".
std::string FindProgram(const std::string& name);

// The child gets `input` as its standard input, no environment, and no other
// open file. It is killed after `seconds`, or once it has written over
// `most_bytes`. A stop kills it too, and is returned as the error.
absl::StatusOr<ChildOutcome> RunChild(const std::vector<std::string>& command,
                                      std::string_view input, double seconds,
                                      size_t most_bytes);

}  // namespace batten::runtime
