// What the fuzzer does with each input, which the tests also replay.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "batten/v1/files.pb.h"

namespace batten {

// What is wrong with a refusal, or "". It must have a reason and a readable
// message, and not be our fault.
std::string Fault(const absl::Status& status);

// Imports the bytes as a format, named as its folder in the corpus is.
absl::StatusOr<v1::ImportResponse> ImportAs(std::string_view format,
                                            std::string_view bytes,
                                            bool faces = false);

// Imports the bytes in the same way, and allows a fair refusal. Whatever
// is read must be a valid document, and must survive being welded and written.
// Returns what went wrong, or "".
std::string CheckReader(std::string_view format, std::string_view bytes);

}  // namespace batten
