// Samples a sheet face by face, as a rasteriser fills polygons, so that no
// sample needs a search for its face. Each face's domain is cut into runs of
// samples, one for each row of the grid. The SIMD kernel evaluates the runs of
// a polynomial face or tile, and any other is evaluated a sample at a time.
#include "core/surface/sheet_grid.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/stop.h"
#include "core/surface/curvature.h"

namespace batten::surface {
namespace {

// Returns the first and last of the grid lines, numbered 0 to `steps`, that lie
// between the parameters `low` and `high`. If none does, the first is the
// greater.
std::pair<int64_t, int64_t> LinesIn(double low, double high, double steps) {
  if (low > high || high < 0) return {1, 0};
  return {low <= 0 ? 0 : static_cast<int64_t>(low * steps) + 1,
          static_cast<int64_t>(std::min(high, 1.0) * steps)};
}

// Finds the columns that a face covers in each row, including those on its
// edges.
class RowCutter {
 public:
  explicit RowCutter(const Chart& face)
      : box_(face.Domain().Grown(kDomainSlack)) {
    for (int edge = 0; edge < 3 && face.footprint.triangle; ++edge) {
      const Vec3& a = face.corners[edge];
      const Vec3 along = face.corners[(edge + 1) % 3] - a;
      if (along.x == 0) continue;
      const double slope = along.y / along.x;
      const bool floor =
          Cross2(along, face.corners[(edge + 2) % 3] - a) * along.x > 0;
      const double slack = kDomainSlack * (1 + std::abs(slope));
      slants_[slant_count_++] = {a.x, a.y + (floor ? -slack : slack), slope,
                                 floor};
    }
  }

  const Box& box() const { return box_; }

  std::pair<int64_t, int64_t> ColumnsAt(double u, double steps) const {
    double low = box_.min.y;
    double high = box_.max.y;
    for (int i = 0; i < slant_count_; ++i) {
      const Slant& slant = slants_[i];
      const double v = slant.v + slant.slope * (u - slant.u);
      if (slant.floor) {
        low = std::max(low, v);
      } else {
        high = std::min(high, v);
      }
    }
    return LinesIn(low, high, steps);
  }

 private:
  // An edge of a triangle, as a line through (u, v). It is a `floor` if the
  // triangle is on the side of greater v.
  struct Slant {
    double u;
    double v;
    double slope;
    bool floor;
  };

  Box box_;
  std::array<Slant, 3> slants_ = {};
  int slant_count_ = 0;
};

}  // namespace

Vec3 SheetGrid::ParametersOf(int64_t index) const {
  const int64_t row = index / side_;
  return {static_cast<double>(row) / steps_,
          static_cast<double>(index % side_) / steps_};
}

void SheetGrid::WriteParameters(int64_t first, std::span<double> out) const {
  const int64_t count = std::ssize(out) / 2;
  double u = 0;
  for (int64_t i = 0, column = first % side_; i < count; ++i, ++column) {
    if (column == side_) column = 0;
    if (i == 0 || column == 0) u = ParametersOf(first + i).x;
    out[2 * i] = u;
    out[2 * i + 1] = i < side_ ? static_cast<double>(column) / steps_
                               : out[2 * (i - side_) + 1];
  }
}

void SheetGrid::SampleRuns(int face, const Chart& part, const Net* net,
                           int64_t first, std::span<const GridRun> runs,
                           const GridOutput& out) const {
  const Chart& chart = surface_.chart(face);
  const RationalNet* rational = surface_.RationalForm(face);
  const bool flipped = surface_.IsFlipped(face);
  const bool has_kernel = net != nullptr || rational != nullptr;
  if (has_kernel &&
      ((net != nullptr ? EvaluateRuns(part, *net, flipped, runs, out)
                       : EvaluateRuns(part, *rational, flipped, runs, out)) ||
       out.normals == nullptr))
    return;
  // What is left is done a sample at a time: everything if the kernel could not
  // run, or else the normals that it left as zero.
  const auto store = [](const Vec3& value, double* to) {
    for (int axis = 0; axis < 3; ++axis) to[axis] = value[axis];
  };
  for (const GridRun& run : runs) {
    if (Stopped(run.count)) return;
    for (int64_t slot = run.slot; slot < run.slot + run.count; ++slot) {
      const SurfacePoint spot = {face,
                                 chart.NearestTo(ParametersOf(first + slot))};
      double* const normal =
          out.normals == nullptr ? nullptr : out.normals + 3 * slot;
      if (has_kernel && Vec3{normal[0], normal[1], normal[2]} != Vec3{})
        continue;
      const SurfaceJet jet = surface_.Evaluate(face, spot.st);
      if (!has_kernel) store(jet.point, out.points + 3 * slot);
      if (normal != nullptr) store(NormalAt(surface_, spot, jet), normal);
    }
  }
}

void SheetGrid::Sample(int64_t first, std::span<int> faces, double* points,
                       double* normals) const {
  std::ranges::fill(faces, kOffSheet);
  const int64_t last = first + std::ssize(faces) - 1;
  // Faces are written in order of rank, so a sample on a seam ends up with the
  // face that Surface::Locate would choose.
  std::vector<std::pair<double, int>> order;
  for (const int index : surface_.FacesIn(
           sheet_,
           Box{{ParametersOf(first).x, 0}, {ParametersOf(last).x, 1}}.Grown(
               2 * kDomainSlack)))
    order.emplace_back(surface_.chart(index).Rank(), index);
  std::ranges::sort(order);

  std::vector<GridRun> runs;
  // Samples a face, or the part of it that one tile covers.
  const auto sample = [&](int face, const Chart& part, const Net* net) {
    const RowCutter cutter(part);
    const auto [top, bottom] =
        LinesIn(cutter.box().min.x, cutter.box().max.x, steps_);
    runs.clear();
    const auto square = LinesIn(cutter.box().min.y, cutter.box().max.y, steps_);
    for (int64_t row = std::max(top, first / side_),
                 end = std::min(bottom, last / side_);
         row <= end; ++row) {
      const double u = static_cast<double>(row) / steps_;
      const auto [left, right] =
          part.footprint.triangle ? cutter.ColumnsAt(u, steps_) : square;
      const int64_t from = std::max(row * side_ + left, first);
      const auto count =
          static_cast<int>(std::min(row * side_ + right, last) + 1 - from);
      if (count <= 0) continue;
      runs.push_back({u, from - row * side_, count, from - first});
      std::fill_n(&faces[from - first], count, face);
    }
    if (!runs.empty())
      SampleRuns(face, part, net, first, runs, {steps_, points, normals});
  };
  // Tiles of fewer than about two steps a side would cost more than they save.
  const int depth = std::ilogb(steps_) - 1;
  for (const auto& [rank, face] : order) {
    if (Stopped(4)) return;
    const Chart& chart = surface_.chart(face);
    const Net* net = surface_.ExactForm(face);
    const std::vector<Tile> tiles = net == nullptr && depth > 0
                                        ? surface_.Tiles(face, depth)
                                        : std::vector<Tile>();
    if (tiles.empty()) sample(face, chart, net);
    for (const Tile& tile : tiles)
      sample(face, tile.Within(chart), tile.true_hull ? nullptr : &tile.net);
  }
}

}  // namespace batten::surface
