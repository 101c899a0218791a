// Errors as the whole project reports them: a status code, a sentence for a
// person, and a stable reason for a program.
//
//   return Error(kInvalidField, "alpha is {}; it must be 0.5 to 1", alpha);
//
// Reasons are public interface and are listed in docs/errors.md.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/base/utf8.h"

namespace batten::inline base {

// A kind of error: its status code, and the name by which programs know it.
struct Reason {
  absl::StatusCode code;
  const char* name;
};

constexpr Reason BadInput(const char* name) {
  return {absl::StatusCode::kInvalidArgument, name};
}
constexpr Reason Unsolvable(const char* name) {
  return {absl::StatusCode::kFailedPrecondition, name};
}

inline constexpr Reason kInvalidField = BadInput("INVALID_FIELD");
inline constexpr Reason kTooFewPoints = BadInput("TOO_FEW_POINTS");
inline constexpr Reason kOutOfRange = BadInput("PARAMETER_OUT_OF_RANGE");
inline constexpr Reason kShapeNotFound = BadInput("SHAPE_NOT_FOUND");
inline constexpr Reason kWrongShapeType = BadInput("WRONG_SHAPE_TYPE");
inline constexpr Reason kNotPlanar = BadInput("NOT_PLANAR");
inline constexpr Reason kMalformedFile = BadInput("MALFORMED_FILE");
inline constexpr Reason kAmbiguousFile = BadInput("AMBIGUOUS_FILE");
inline constexpr Reason kUnsupportedFormat = BadInput("UNSUPPORTED_FORMAT");
inline constexpr Reason kNewerFormat = BadInput("NEWER_FORMAT_VERSION");
inline constexpr Reason kUnknownSize = BadInput("UNKNOWN_SIZE");
inline constexpr Reason kMissingRule = BadInput("MISSING_RULE");
inline constexpr Reason kSizesDiffer = BadInput("SIZES_DO_NOT_CORRESPOND");
inline constexpr Reason kSplitOnEdge = BadInput("SPLIT_ON_EDGE");
inline constexpr Reason kNotTiled = BadInput("PATCHES_DO_NOT_TILE");
inline constexpr Reason kBoundariesApart = BadInput("BOUNDARIES_DO_NOT_MEET");
inline constexpr Reason kRaggedGrid = BadInput("RAGGED_GRID");
inline constexpr Reason kWrongCount = BadInput("WRONG_POINT_COUNT");
inline constexpr Reason kDegenerate = BadInput("DEGENERATE_POINTS");
inline constexpr Reason kNotManifold = BadInput("NOT_A_MANIFOLD");
inline constexpr Reason kNotConverged = Unsolvable("NOT_CONVERGED");
inline constexpr Reason kDoublesBack = Unsolvable("CURVE_DOUBLES_BACK");
inline constexpr Reason kNoSolution = Unsolvable("NO_SOLUTION");
inline constexpr Reason kSelfCrossing = Unsolvable("SELF_CROSSING");
inline constexpr Reason kToleranceNotMet = Unsolvable("TOLERANCE_NOT_MET");
inline constexpr Reason kLimitExceeded = {absl::StatusCode::kResourceExhausted,
                                          "LIMIT_EXCEEDED"};
inline constexpr Reason kDeadlineExceeded = {
    absl::StatusCode::kDeadlineExceeded, "DEADLINE_EXCEEDED"};
inline constexpr Reason kCancelled = {absl::StatusCode::kCancelled,
                                      "CANCELLED"};
inline constexpr Reason kOverloaded = {absl::StatusCode::kUnavailable,
                                       "OVERLOADED"};
inline constexpr Reason kUnauthenticated = {absl::StatusCode::kUnauthenticated,
                                            "TOKEN_REFUSED"};
inline constexpr Reason kSelfCheckFailed = {absl::StatusCode::kInternal,
                                            "SELF_CHECK_FAILED"};

// Sentences about anything that was dropped, changed or assumed.
using Warnings = std::vector<std::string>;

// Returns an error with the code of `reason`, and its name as a payload.
absl::Status MakeError(const Reason& reason, const std::string& message);

// Like MakeError, but formats the message with fmt.
template <typename... Args>
absl::Status Error(const Reason& reason, fmt::format_string<Args...> format,
                   Args&&... args) {
  return MakeError(reason, fmt::format(format, std::forward<Args>(args)...));
}

// Returns the name of the reason that `status` was made with, or "" if it has
// none.
std::string ReasonOf(const absl::Status& status);

// Returns `status` with "`context`: " before its message. The code and the
// reason are kept, and OK stays OK.
absl::Status Within(std::string_view context, const absl::Status& status);

// Returns a user's text made fit for a message: in quotation marks, cut short
// if it is long, and on one line.
std::string Quote(std::string_view text);

// Returns a count and its noun, as in "1 knot" or "2 knots". The plural always
// adds an s.
std::string Count(size_t count, std::string_view noun);

}  // namespace batten::inline base

#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

#define BATTEN_PASTE(a, b) a##b
#define BATTEN_LOCAL(line) BATTEN_PASTE(status_or_, line)

// Assigns the value of a StatusOr to `target`, or returns its error. It expands
// to several statements, so it needs braces after an `if` or a `for`.
// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define ASSIGN_OR_RETURN(target, ...)                                       \
  auto BATTEN_LOCAL(__LINE__) = (__VA_ARGS__);                              \
  if (!BATTEN_LOCAL(__LINE__).ok()) return BATTEN_LOCAL(__LINE__).status(); \
  target = *std::move(BATTEN_LOCAL(__LINE__))
// NOLINTEND(bugprone-macro-parentheses)
