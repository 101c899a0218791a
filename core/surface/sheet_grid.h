// Samples of a sheet on an even grid of its parameters, with both ends.
//
//   const SheetGrid grid(surface, 0, 300);
//   grid.Sample(0, faces, points.data(), normals.data());
//
// Samples are numbered row by row: u is constant in a row, and v rises along
// it. Any range of them can be computed alone, and is the same, bit for bit, as
// in the whole grid. The surface must outlive this object.
#pragma once

#include <cstdint>
#include <span>

#include "core/surface/grid_kernel.h"
#include "core/surface/surface.h"

namespace batten::surface {

class SheetGrid {
 public:
  static constexpr int kOffSheet = -1;

  // There are `side` rows of `side` samples, and `side` is at least 2.
  SheetGrid(const Surface& surface, int sheet, int64_t side)
      : surface_(surface),
        sheet_(sheet),
        side_(side),
        steps_(static_cast<double>(side - 1)) {}

  // Fills `out` with the u and v of each sample from `first` on.
  void WriteParameters(int64_t first, std::span<double> out) const;

  // Computes one sample for each element of `faces`, starting at sample
  // `first`. It writes the sample's face to `faces`, its x, y and z to
  // `points`, and its normal to `normals` unless that is null. A sample that is
  // on no face gets kOffSheet, and its point and normal are left as they were.
  void Sample(int64_t first, std::span<int> faces, double* points,
              double* normals) const;

 private:
  Vec3 ParametersOf(int64_t index) const;
  // `net` is the polynomial over `part` of the face, or null.
  void SampleRuns(int face, const Chart& part, const Net* net, int64_t first,
                  std::span<const GridRun> runs, const GridOutput& out) const;
  const Surface& surface_;
  int sheet_;
  int64_t side_;
  double steps_;
};

}  // namespace batten::surface
