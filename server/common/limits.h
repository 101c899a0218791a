// What one request may ask of the service.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace batten::common {

class Command;

struct Limits {
  size_t message_mib = 64;
  size_t points = 2'000'000;
  size_t samples = 2'000'000;
  size_t stream_samples = 100'000'000;
  size_t depth = 32;
  size_t faces = 100'000;
  size_t sizes = 200;
  size_t cad_mib = 1024;
  size_t cad_seconds = 60;

  size_t message_bytes() const { return message_mib << 20; }
  bool operator==(const Limits&) const = default;
};

// The largest message that gRPC and protobuf can carry.
inline constexpr size_t kLargestMessageMib = 2047;

// The limits of the service inside the client, which has no other users to
// protect.
inline constexpr Limits kLocalLimits = {.message_mib = kLargestMessageMib,
                                        .points = 20'000'000,
                                        .faces = 2'000'000,
                                        .sizes = 1000,
                                        .cad_mib = 8192,
                                        .cad_seconds = 1800};

// Replaces each limit that a message names, such as `max_points`, with its
// flag,
// --max-points. No field of a request can raise a limit.
std::string WithLimitFlags(std::string_view message);

// Adds a --max-... flag for each limit.
void AddLimitFlags(Command command, Limits& limits);

}  // namespace batten::common
