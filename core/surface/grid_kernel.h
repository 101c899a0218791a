// The points and normals of one face at the samples of a grid, with SIMD.
#pragma once

#include <cstdint>
#include <span>

#include "core/surface/surface.h"

namespace batten::surface {

// Consecutive samples in the grid's row at `u`. They are at columns `column`,
// `column + 1` and so on.
struct GridRun {
  double u;
  int64_t column;
  int count;
  int64_t slot;  // The first sample's index in the output.
};

struct GridOutput {
  double steps;  // Column c is at v = c / steps.
  double* points;
  double* normals;  // Null if they are not wanted.
};

// Writes the x, y and z of each sample's point, and of its normal if those are
// wanted. Near a pole the derivatives do not give the normal. It is then
// written as zero, and the function returns false.
bool EvaluateRuns(const Chart& chart, const Net& net, bool flipped,
                  std::span<const GridRun> runs, const GridOutput& out);
bool EvaluateRuns(const Chart& chart, const RationalNet& net, bool flipped,
                  std::span<const GridRun> runs, const GridOutput& out);

}  // namespace batten::surface
