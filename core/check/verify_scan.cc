// Compares a surface with a mesh, both ways.
//
// The surface is meshed far more finely than its distance from the scan, and
// the two meshes are sampled against each other. A good fit has hundreds of
// peaks of nearly one height, so every sample that could be near the greatest
// is then climbed to its peak on the true surface.
#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/measure/mesh_faults.h"
#include "core/measure/surface_projection.h"
#include "core/mesh/crossings.h"
#include "core/mesh/measures.h"
#include "core/mesh/topology.h"

namespace batten::check {

using surface::Surface;
using surface::SurfaceDeviation;
using surface::SurfacePoint;

namespace {

// The fine mesh's tolerance, relative to the deviation that is expected, and
// the least that it may be, relative to the size.
constexpr double kFineShare = 0.12;
constexpr double kFinestMesh = 2e-5;

// Samples are at most this far apart, relative to the size.
constexpr double kWidestSampling = 0.01;

// A sample is climbed from if it is at least this share of the greatest.
constexpr double kNearGreatest = 0.75;
constexpr size_t kMostScanClimbs = 4000;

// A climb ends when its steps are this short beside the distance, which no step
// can then change by more than that share.
constexpr double kSettledClimb = 0.003;

// A triangle is folded over if every one of the scan near it has a normal with
// less than this cosine to its own.
constexpr double kFoldedCosine = -0.5;

// A sample, and the steps in its own parameters to its neighbours.
struct Seed {
  double value = 0;
  SurfacePoint spot = {};
  double step = 0;
  double length = 0;  // Of that step.
};

SurfaceDeviation Climb(const Seed& seed, bool triangle,
                       absl::FunctionRef<double(const SurfacePoint&)> value,
                       double greatest) {
  SurfaceDeviation best = {value(seed.spot), seed.spot};
  double share = 0.5;
  // A distance changes no faster than its point moves, so a climb that is too
  // far below the greatest cannot reach it.
  for (int round = 0;
       round < 40 && share * seed.length > kSettledClimb * best.value &&
       best.value + 2 * share * seed.length > greatest && !Stopped(8);
       ++round) {
    const SurfaceDeviation from = best;
    for (const Vec3& way :
         {Vec3{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}) {
      const SurfacePoint spot = {from.spot.face,
                                 surface::Footprint{triangle}.Clamp(
                                     from.spot.st + share * seed.step * way)};
      if (spot.st != from.spot.st) best.Include({value(spot), spot});
    }
    if (best.value <= from.value * (1 + kSettledClimb)) share /= 2;
  }
  return best;
}

// Returns the peaks of `value` near the best of the seeds, highest first. The
// seeds' own values may be wrong by `slack`.
std::vector<SurfaceDeviation> HighestPeaks(
    std::vector<Seed> seeds, double slack, bool triangle,
    absl::FunctionRef<double(const SurfacePoint&)> value) {
  const double top = std::ranges::max(seeds, {}, &Seed::value).value;
  std::erase_if(seeds, [&](const Seed& seed) {
    return seed.value < kNearGreatest * top - slack;
  });
  ForEachPart(std::ssize(seeds), 64, [&](int64_t first, int64_t end) {
    for (int64_t k = first; k < end && slack > 0 && !Stopped(8); ++k)
      seeds[k].value = value(seeds[k].spot);
  });
  std::ranges::stable_sort(seeds, std::greater(), &Seed::value);
  const double greatest = seeds[0].value;
  std::erase_if(seeds, [&](const Seed& seed) {
    return seed.value < kNearGreatest * greatest;
  });
  std::vector<SurfaceDeviation> peaks(std::min(seeds.size(), kMostScanClimbs));
  ForEachPart(std::ssize(peaks), 16, [&](int64_t first, int64_t end) {
    for (int64_t k = first; k < end; ++k)
      peaks[k] = Climb(seeds[k], triangle, value, greatest);
  });
  std::ranges::stable_sort(peaks, std::greater(), &SurfaceDeviation::value);
  return peaks;
}

double LongestSide(const std::array<Vec3, 3>& p) {
  return std::max(
      {Distance(p[0], p[1]), Distance(p[1], p[2]), Distance(p[2], p[0])});
}

class ScanGauge {
 public:
  ScanGauge(const Surface& surface, const NearMesh& promise, surface::Mesh fine,
            mesh::Mesh flat, double slack)
      : surface_(surface),
        promise_(promise),
        scan_(promise.mesh),
        to_scan_(scan_),
        fine_(std::move(fine)),
        flat_(std::move(flat)),
        slack_(slack) {}

  Stray FromScan() const {
    const mesh::MeshProjector to_flat(flat_);
    const auto rough = [&](const Vec3& point) {
      return to_flat.Nearest(point).distance;
    };
    std::vector<double> at_vertices(scan_.vertices().size());
    ForEachPart(std::ssize(at_vertices), 1024, [&](int64_t first, int64_t end) {
      for (int64_t k = first; k < end && !Stopped(4); ++k)
        at_vertices[k] = rough(scan_.vertices()[k]);
    });
    const double spacing = kWidestSampling * scan_.bounds().Size();
    std::vector<Seed> seeds(scan_.triangle_count());
    ForEachPart(scan_.triangle_count(), 256, [&](int64_t first, int64_t end) {
      for (auto face = static_cast<int>(first); face < end && !Stopped(4);
           ++face) {
        const double length = LongestSide(scan_.CornersOf(face));
        const int steps = 1 + static_cast<int>(length / spacing);
        Seed& seed = seeds[face] = {-1, {}, 1.0 / steps, length / steps};
        const auto offer = [&](const Vec3& st, double value) {
          if (value > seed.value)
            seed = {value, {face, st}, seed.step, seed.length};
        };
        for (int k = 0; k < 3; ++k)
          offer(surface::Footprint{true}.Corner(k),
                at_vertices[scan_.triangles()[face][k]]);
        // Inside a triangle this small, the distance is near that at a corner.
        if (length < 2 * slack_) continue;
        for (const Vec3& st : measure::PlacesIn(scan_.CornersOf(face), spacing))
          offer(st, rough(OnScan({face, st})));
      }
    });
    const measure::SurfaceProjector to_surface(surface_);
    const std::vector<SurfaceDeviation> peaks = HighestPeaks(
        std::move(seeds), slack_, true, [&](const SurfacePoint& spot) {
          return to_surface.Nearest(OnScan(spot)).distance;
        });
    for (const SurfaceDeviation& peak : peaks)
      NoteMiss(peak.value, OnScan(peak.spot));
    return {.distance = peaks[0].value,
            .spot = to_surface.Nearest(OnScan(peaks[0].spot)).spot};
  }

  // Adds to `folds` the places where the surface faces against the scan.
  Stray ToScan(std::vector<Vec3>& folds) const {
    const auto value = [&](const SurfacePoint& spot) {
      return to_scan_.Nearest(surface_.PointAt(spot)).distance;
    };
    std::vector<double> at_vertices(flat_.vertices().size());
    ForEachPart(std::ssize(at_vertices), 1024, [&](int64_t first, int64_t end) {
      for (int64_t k = first; k < end && !Stopped(4); ++k)
        at_vertices[k] = to_scan_.Nearest(flat_.vertices()[k]).distance;
    });
    std::vector<Seed> seeds(flat_.triangle_count());
    std::vector<char> is_folded(seeds.size());
    ForEachPart(std::ssize(seeds), 512, [&](int64_t first, int64_t end) {
      for (auto k = static_cast<int>(first); k < end && !Stopped(8); ++k) {
        SurfacePoint centre = {fine_.nodes[fine_.triangles[k][0]].spot.face};
        Box domain;
        for (const int node : fine_.triangles[k]) {
          domain.Add(fine_.nodes[node].spot.st);
          centre.st += fine_.nodes[node].spot.st / 3;
        }
        const Vec3 point = surface_.PointAt(centre);
        const mesh::MeshFoot foot = to_scan_.Nearest(point);
        Seed& seed = seeds[k] = {foot.distance, centre, domain.Extent().x,
                                 LongestSide(flat_.CornersOf(k))};
        for (const int node : fine_.triangles[k]) {
          const double own = at_vertices[fine_.nodes[node].vertex];
          if (own > seed.value)
            seed = {own, fine_.nodes[node].spot, seed.step, seed.length};
        }
        const Vec3 normal = Normalized(flat_.AreaOf(k));
        const auto agrees = [&](int triangle) {
          return Dot(Normalized(scan_.AreaOf(triangle)), normal) >=
                 kFoldedCosine;
        };
        is_folded[k] = char{
            !agrees(foot.triangle) &&
            to_scan_.Nearest(point, foot.distance + 4 * slack_ / kFineShare,
                             agrees)
                    .distance == kInfinity};
      }
    });
    for (int k = 0; k < flat_.triangle_count(); ++k) {
      if (is_folded[k] != 0) folds.push_back(flat_.CornersOf(k)[0]);
    }
    const std::vector<SurfaceDeviation> peaks = HighestPeaks(
        std::move(seeds), 0, surface_.footprint(0).triangle, value);
    for (const SurfaceDeviation& peak : peaks)
      NoteMiss(peak.value, surface_.PointAt(peak.spot));
    return {.distance = peaks[0].value, .spot = peaks[0].spot};
  }

  // Adds the places where the surface crosses itself, and the scan does not.
  void FindNewCrossings(double reach, std::vector<Vec3>& places) const {
    const std::vector<mesh::Crossing> crossings =
        mesh::FindCrossings(flat_.vertices(), flat_.triangles());
    if (crossings.empty()) return;
    const mesh::CrossedPlaces old(scan_);
    for (const mesh::Crossing& crossing : crossings) {
      if (!old.AreNear(crossing.point, reach)) places.push_back(crossing.point);
    }
  }

 private:
  void NoteMiss(double distance, const Vec3& place) const {
    if (promise_.misses != nullptr &&
        distance > promise_.tolerance.value_or(kInfinity))
      promise_.misses->push_back(place);
  }

  Vec3 OnScan(const SurfacePoint& spot) const {
    const auto [a, b, c] = scan_.CornersOf(spot.face);
    return a + spot.st.x * (b - a) + spot.st.y * (c - a);
  }

  const Surface& surface_;
  const NearMesh& promise_;
  const mesh::Mesh& scan_;
  mesh::MeshProjector to_scan_;
  surface::Mesh fine_;
  mesh::Mesh flat_;  // The same triangles.
  double slack_;
};

absl::Status CheckSameTopology(const mesh::Mesh& result,
                               const mesh::Mesh& scan) {
  const auto counts = [](const mesh::Mesh& mesh) {
    const mesh::Topology topology = mesh::FindTopology(mesh);
    return std::array{topology.parts, topology.boundaries,
                      topology.genus.value_or(-1)};
  };
  const std::array own = counts(result);
  const std::array wanted = counts(scan);
  if (own == wanted) return absl::OkStatus();
  return Error(kSelfCheckFailed,
               "the result's parts, rims and genus are {}, {} and {}, and the "
               "mesh's are {}, {} and {}",
               own[0], own[1], own[2], wanted[0], wanted[1], wanted[2]);
}

}  // namespace

absl::StatusOr<Measures> Check(const Surface& result, const NearMesh& promise) {
  const double size = promise.mesh.bounds().Size();
  if (!(result.hull().Size() < 10 * size))
    return Error(kSelfCheckFailed, "the result lies far from its input");
  // A fit that is far inside its tolerance needs no finer a look.
  const double expected =
      std::max(promise.expected, promise.tolerance.value_or(0) / 2);
  const double slack =
      std::max(kFineShare * std::min(expected, kWidestSampling * size),
               kFinestMesh * size);
  ASSIGN_OR_RETURN(
      surface::Mesh fine,
      surface::MeshSurface(
          result, {slack, 2 * kWidestSampling * size, promise.most_points}));
  ASSIGN_OR_RETURN(mesh::Mesh flat,
                   mesh::Mesh::Create(fine.vertices, fine.ByVertices()));
  RETURN_IF_ERROR(CheckSameTopology(flat, promise.mesh));
  const ScanGauge gauge(result, promise, std::move(fine), std::move(flat),
                        slack);
  Measures measures = {gauge.FromScan()};
  measures.reverse = gauge.ToScan(measures.tangles);
  Stray worst = *measures.deviation;
  worst.Include(*measures.reverse);
  RETURN_IF_ERROR(HoldTo(promise.tolerance.value_or(size), worst.distance,
                         {promise.tolerance}));
  const bool folds = !measures.tangles.empty();
  gauge.FindNewCrossings(2 * std::max(worst.distance, promise.expected),
                         measures.tangles);
  if (measures.tangles.empty()) return measures;
  measures.crosses = true;
  const Vec3& at = measures.tangles[0];
  measures.flaws.push_back(fmt::format(
      "the surface {} at ({:.6g}, {:.6g}, {:.6g}), and the mesh does not",
      folds ? "folds over" : "crosses itself", at.x, at.y, at.z));
  return measures;
}

}  // namespace batten::check
