// Reads one block of a pattern file: one piece in one size.
#pragma once

#include <string>
#include <vector>

#include "core/formats/dxf_file.h"
#include "core/formats/pieces.h"

namespace batten {

struct PatternPiece {
  std::vector<Shape> shapes;  // All of them knots, in the file's order.
  bool marked = false;        // Whether it says which points are corners.
};

// A point that is not marked as smooth is a corner.
absl::StatusOr<PatternPiece> ReadPiece(const DxfFile& file,
                                       const DxfBlock& block,
                                       const std::string& name,
                                       const std::string& size,
                                       SkipCounter& skipped);

}  // namespace batten
