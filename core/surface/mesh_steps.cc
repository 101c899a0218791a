// The steps start at one each way, and double until the error is small enough,
// each time along the direction that gains more.
//
// If the second derivatives have bounds M, the error of linear interpolation on
// steps of 1/m by 1/n is at most (Mss/m^2 + 2 Mst/mn + Mtt/n^2) / 8. A face
// with no bounds, such as one at an irregular vertex of a subdivision surface,
// has the error of each trial grid measured.
#include "core/surface/mesh_steps.h"

#include <algorithm>
#include <bit>

#include "core/base/stop.h"

namespace batten::surface {
namespace {

constexpr int kMostSteps = 1 << 24;

// A measured error is multiplied by this, since its true peak may lie between
// the places that were looked at. Where the error is quadratic, 4/3 would do.
constexpr double kMeasuringMargin = 1.5;

// The fewest steps at which a measurement is believed. On a coarser grid the
// samples can all fall on the nodes of a wave.
constexpr int kFewestMeasuredSteps = 2;

// Measures the triangles that a mesh of `m` by `n` steps would have. It may end
// once the error is over `enough`.
double MeasureGrid(const MeshGauge& gauge, int face, int m, int n,
                   double enough) {
  const Surface& surface = gauge.surface();
  const bool triangle = surface.footprint(face).triangle;
  SurfaceDeviation worst;
  const auto at = [&](int i, int j) {
    const Vec3 place = {1.0 * i / m, 1.0 * j / n};
    return std::pair(place, surface.PointAt({face, place}));
  };
  const auto measure = [&](const std::array<std::pair<Vec3, Vec3>, 3>& nodes) {
    const auto& [a, b, c] = nodes;
    worst.Include(gauge.Measure(face, {a.first, b.first, c.first},
                                {a.second, b.second, c.second}));
  };
  for (int i = 0; i < m && worst.value <= enough; ++i) {
    const int cells = triangle ? n - i : n;
    for (int j = 0; j < cells && !Stopped(14); ++j) {
      const std::array cell = {at(i, j), at(i + 1, j), at(i, j + 1)};
      if (triangle) measure(cell);
      if (triangle && j + 1 == cells) break;
      const auto far = at(i + 1, j + 1);
      if (triangle) {
        measure({cell[1], far, cell[2]});
      } else {
        measure({cell[0], cell[1], far});
        measure({cell[0], far, cell[2]});
      }
    }
  }
  return worst.value;
}

// Returns the steps that keep the chords of the face's edges short enough.
std::array<double, 2> StepsForLength(const Surface& surface, int face,
                                     double longest) {
  std::array<double, 2> steps = {1, 1};
  if (longest == kInfinity) return steps;
  const Footprint footprint = surface.footprint(face);
  const auto chord = [&](int edge) {
    return Distance(surface.PointAt({face, footprint.Corner(edge)}),
                    surface.PointAt({face, footprint.Corner(edge + 1)}));
  };
  const std::array lengths = {
      std::max(chord(0), chord(2)),
      std::max(chord(1), chord(footprint.edge_count() - 1))};
  for (const int axis : {0, 1}) {
    while (lengths[axis] > steps[axis] * longest && steps[axis] < kMostSteps)
      steps[axis] *= 2;
  }
  return steps;
}

}  // namespace

std::array<int, 2> MeshSteps(const MeshGauge& gauge, int face,
                             const MeshOptions& options) {
  const Surface& surface = gauge.surface();
  const bool triangle = surface.footprint(face).triangle;
  const std::optional<Vec3> bounds = surface.BendBounds(face);
  const Vec3 bend = bounds.value_or(Vec3{}) / 8;
  const auto error = [&](double m, double n) {
    if (bounds)
      return bend.x / (m * m) + 2 * bend.y / (m * n) + bend.z / (n * n);
    return kMeasuringMargin *
           MeasureGrid(
               gauge, face, static_cast<int>(m), static_cast<int>(n),
               triangle ? options.tolerance / kMeasuringMargin : kInfinity);
  };
  auto [s, t] = StepsForLength(surface, face, options.longest_edge);
  if (!bounds) {
    s = std::max<double>(s, kFewestMeasuredSteps);
    t = std::max<double>(t, kFewestMeasuredSteps);
  }
  if (triangle) s = t = std::max(s, t);
  // Measuring costs as much as meshing, so it ends once the mesh is too large.
  const double most_cells =
      bounds ? kInfinity : 2 * static_cast<double>(options.most_points);
  while (std::max(s, t) < kMostSteps && s * t <= most_cells &&
         !(error(s, t) <= options.tolerance)) {
    if (triangle) {
      s = t = bounds
                  ? 2 * t
                  : (std::has_single_bit(static_cast<unsigned>(t)) ? 3 * t / 2
                                                                   : 4 * t / 3);
      continue;
    }
    const double finer_s = error(2 * s, t);
    const double finer_t = error(s, 2 * t);
    (finer_s < finer_t || (finer_s == finer_t && s < t) ? s : t) *= 2;
  }
  return {static_cast<int>(s), static_cast<int>(t)};
}

}  // namespace batten::surface
