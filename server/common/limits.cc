#include "server/common/limits.h"

#include <fmt/core.h>

#include "core/text/field_names.h"
#include "server/common/flags.h"

namespace batten::common {

std::string WithLimitFlags(std::string_view message) {
  constexpr auto kFlags = std::to_array<text::FieldName>({
      {"max_cad_mib", "--max-cad-mib"},
      {"max_cad_seconds", "--max-cad-seconds"},
      {"max_depth", "--max-depth"},
      {"max_patches", "--max-patches"},
      {"max_points", "--max-points"},
      {"max_sizes", "--max-sizes"},
  });
  return text::RenameFields(message, kFlags);
}

void AddLimitFlags(Command command, Limits& limits) {
  const auto add = [&](const char* name, const char* what, size_t& limit,
                       size_t most) {
    command.Integer(name, "N", fmt::format("{} (default {})", what, limit), 1,
                    most, [&limit](size_t value) { limit = value; });
  };
  add("--max-message-mib", "Largest request or reply, in MiB",
      limits.message_mib, kLargestMessageMib);
  add("--max-points", "Most points in a document or file", limits.points,
      500'000'000);
  add("--max-patches", "Most patches and triangles in a document", limits.faces,
      50'000'000);
  add("--max-sizes", "Most sizes in a run or a nest", limits.sizes, 10'000);
  add("--max-depth", "Most levels of nested blocks or groups", limits.depth,
      500);
  add("--max-cad-mib", "Most memory for reading STEP or IGES, in MiB",
      limits.cad_mib, 1'000'000);
  add("--max-cad-seconds", "Most time for reading STEP or IGES",
      limits.cad_seconds, 1'000'000);
  add("--max-samples", "Most samples in one Evaluate reply", limits.samples,
      500'000'000);
  add("--max-stream-samples", "Most samples in one stream",
      limits.stream_samples, 1'000'000'000'000);
}

}  // namespace batten::common
