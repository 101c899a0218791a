// A cubic height is fitted to two rings round each of a few hundred vertices,
// and then to three. Noise leaves as much in both. Shape that is too fine for a
// cubic, as on a coarse model, leaves much more in the wider.
#include "core/scan/noise.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/math/sparse.h"

namespace batten::scan {
namespace {

constexpr int kNoiseProbes = 400;
constexpr size_t kFewestProbes = 40;
constexpr int kCubicTerms = 10;
constexpr double kFewestSpare = 6;  // Points beyond those that the cubic needs.

// The lower quartile of the scatters of pure noise, in standard deviations.
constexpr double kQuartileOfNoise = 0.8;

// The most by which the scatter of noise grows from two rings to three.
constexpr double kMostNoiseGrowth = 1.3;

// This bounds the work at a vertex of very many edges.
constexpr size_t kMostNeighbours = 100;

// The greatest height that a neighbourhood may have, relative to its radius.
constexpr double kMostRelief = 0.6;

std::array<double, kCubicTerms> CubicTerms(double x, double y) {
  return {1,     x,         y,         x * x,     x * y,
          y * y, x * x * x, x * x * y, x * y * y, y * y * y};
}

// Returns the standard deviation of the points from a cubic over the plane of
// `normal`, if they are flat and many enough.
std::optional<double> ScatterOf(std::vector<Vec3> points, const Vec3& normal) {
  const Vec3 across = Perpendicular(normal);
  const Vec3 origin = points[0];
  double radius = 0;
  double relief = 0;
  for (Vec3& point : points) {
    const Vec3 way = point - origin;
    point = {Dot(way, across), Dot(way, Cross(normal, across)),
             Dot(way, normal)};
    radius = std::max(radius, Norm(Flat(point)));
    relief = std::max(relief, std::abs(point.z));
  }
  const auto spare = static_cast<double>(points.size()) - kCubicTerms;
  if (spare < kFewestSpare || !(relief < kMostRelief * radius))
    return std::nullopt;
  std::vector<SparseEntry> matrix;
  std::vector<Vec3> values(kCubicTerms);
  for (const Vec3& point : points) {
    const auto terms = CubicTerms(point.x / radius, point.y / radius);
    for (int i = 0; i < kCubicTerms; ++i) {
      values[i].z += terms[i] * point.z;
      for (int j = 0; j <= i; ++j)
        matrix.push_back({i, j, terms[i] * terms[j]});
    }
  }
  const std::optional<std::vector<Vec3>> cubic = SolvePositive(matrix, values);
  if (!cubic) return std::nullopt;
  double squares = 0;
  for (const Vec3& point : points) {
    const auto terms = CubicTerms(point.x / radius, point.y / radius);
    double miss = point.z;
    for (int i = 0; i < kCubicTerms; ++i) miss -= terms[i] * (*cubic)[i].z;
    squares += miss * miss;
  }
  return std::sqrt(squares / spare);
}

}  // namespace

double NoiseOf(const subdivision::Cage& scan) {
  const int count = static_cast<int>(scan.points.size());
  std::vector<std::vector<int>> neighbours(count);
  std::vector<Vec3> areas(count);
  for (const mesh::Triangle& triangle : scan.triangles) {
    const auto& [a, b, c] = triangle;
    for (int k = 0; k < 3; ++k) {
      neighbours[triangle[k]].push_back(triangle[(k + 1) % 3]);
      areas[triangle[k]] += Cross(scan.points[b] - scan.points[a],
                                  scan.points[c] - scan.points[a]);
    }
  }
  std::vector<double> scatters;
  std::vector<double> growths;
  const int probes = std::min(count, kNoiseProbes);
  for (int probe = 0; probe < probes && !Stopped(100); ++probe) {
    std::vector<int> near = {static_cast<int>(int64_t{probe} * count / probes)};
    size_t done = 0;
    // Widens `near` by a ring, and returns its scatter.
    const auto widen = [&] {
      for (const size_t end = near.size(); done < end; ++done) {
        for (const int next : neighbours[near[done]]) {
          if (near.size() < kMostNeighbours &&
              std::ranges::count(near, next) == 0)
            near.push_back(next);
        }
      }
      std::vector<Vec3> points;
      Vec3 normal;
      for (const int vertex : near) {
        points.push_back(scan.points[vertex]);
        normal += areas[vertex];
      }
      return ScatterOf(std::move(points), Normalized(normal));
    };
    widen();
    const std::optional<double> narrow = widen();
    const std::optional<double> wide = widen();
    if (!narrow || !wide) continue;
    scatters.push_back(*narrow);
    growths.push_back(*narrow > 0 ? *wide / *narrow : kInfinity);
  }
  if (scatters.size() < std::max<size_t>(kFewestProbes, probes / 4)) return 0;
  std::ranges::sort(scatters);
  std::ranges::sort(growths);
  return growths[growths.size() / 2] < kMostNoiseGrowth
             ? scatters[scatters.size() / 4] / kQuartileOfNoise
             : 0;
}

}  // namespace batten::scan
