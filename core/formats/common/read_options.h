// What every reader is told besides the file's content.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/document/unit.h"
#include "core/text/table.h"

namespace batten::formats {

struct ReadOptions {
  std::string name = "shape";  // For shapes that the file does not name.
  // The unit of the file's numbers. It overrides what the file says.
  std::optional<document::Unit> unit = {};
  document::Unit default_unit =
      document::Unit::kMillimetre;  // For a file that says none.
  // Names for a table's columns, in place of its header. "-" skips one.
  std::vector<std::string> columns = {};
  text::DecimalMark decimal_mark = text::DecimalMark::kDetect;
  bool include_hidden = false;  // Whether to read what a drawing hides.
  bool include_points = false;  // Whether a DXF's POINTs are drill holes.
  bool faces =
      false;  // Whether a file of faces gives a mesh, and not its vertices.
  std::string worksheet = {};    // Of a workbook. By default the first.
  size_t most_bytes = 64 << 20;  // What a compressed file may unpack to.
  size_t most_points = 2'000'000;
  size_t most_faces = 100'000;
  size_t most_depth = 32;  // How deep blocks or groups may nest.

  // Returns the caller's unit, or else the one `stated` in the file, or else
  // the default.
  document::Unit UnitOr(std::optional<document::Unit> stated = {}) const {
    return unit.value_or(stated.value_or(default_unit));
  }

  // Returns how much a file of `size` bytes may unpack or expand to. Real files
  // shrink by about ten times, so a small file never needs a high limit.
  size_t MostBytesFrom(size_t size) const {
    return std::min(most_bytes, (size_t{16} << 20) + 100 * size);
  }

  absl::Status CheckPoints(size_t count) const {
    if (count <= most_points) return absl::OkStatus();
    return Error(kLimitExceeded,
                 "the file holds more than the limit of {} points; "
                 "`max_points` raises it",
                 most_points);
  }
};

}  // namespace batten::formats
