// Works out what each column of a table of points means.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/base/error.h"
#include "core/formats/read_options.h"
#include "core/formats/table.h"

namespace batten {

enum class Column {
  kX,
  kY,
  kZ,
  kTx,
  kTy,
  kTz,
  kCorner,
  kLabel,
  kShape,
  kName,
  kCount
};

struct PointColumns {
  std::array<std::optional<size_t>, static_cast<size_t>(Column::kCount)>
      positions = {};
  size_t width = 0;        // No row may have more cells.
  size_t least_width = 0;  // Nor fewer: only marks may be left off the end.
  int first_line = 0;      // Where the points begin.
  std::optional<Unit> unit = {};  // If the header names one.
  std::vector<std::string> header = {};

  std::optional<size_t>& operator[](Column column) {
    return positions[static_cast<size_t>(column)];
  }
  const std::optional<size_t>& operator[](Column column) const {
    return positions[static_cast<size_t>(column)];
  }
};

// `head` is the first rows of the table, comments included.
//
// A header's names decide. Without one, two numbers are x and y and three are
// x, y and z. Whatever is skipped or assumed earns a warning, and what cannot
// be told is an error that asks for options.columns.
absl::StatusOr<PointColumns> FindPointColumns(const std::vector<TableRow>& head,
                                              const ReadOptions& options,
                                              Warnings& warnings);

}  // namespace batten
