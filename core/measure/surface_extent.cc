// The bounds are found by branch and bound, in each of the six directions along
// the axes. Corners of pieces are on the surface, and so give heights that are
// reached. A piece is halved for as long as its hull could be higher.
//
// The area is the integral of |ds x dt|, by Gauss-Legendre quadrature. A face
// on which that varies much is quartered, up to five times.
#include "core/measure/surface_extent.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/math/quadrature.h"
#include "core/surface/face_piece.h"

namespace batten::measure {

using surface::FacePiece;
using surface::Surface;

namespace {

// How far the bounds may fall short, relative to the surface's size. It is a
// tenth of kNegligibleLength. A hull's slack falls fourfold with each halving,
// so this takes about 17 halvings each way.
constexpr double kBoundsShortfall = 1e-10;

// How deeply faces are tiled. At these depths the tiles that are not exact
// change the bounds by less than kBoundsShortfall, and the area by about 1e-8.
constexpr int kBoundsDepth = 20;
constexpr int kAreaDepth = 6;

// Quartering ends when it changes a piece's area by less than this fraction.
// The quarters' sum is kept, and on a smooth piece is far more accurate than
// that.
constexpr double kSettledArea = 1e-9;

// Quartering also ends when the change is under this, relative to the squared
// size of the face. That stops the work on pieces with next to no area.
constexpr double kNegligibleArea = 1e-10;

// Returns a grid of points that shows how a piece lies: its control points if
// it has any, or else a few of its own. The four corners are on the surface.
surface::Net GuidePoints(const FacePiece& piece) {
  if (const surface::Net* net = piece.ExactForm()) return *net;
  constexpr int kSteps = 4;
  surface::Net grid = surface::Net::Zero(kSteps);
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j)
      grid(i, j) = piece.At({1.0 * i / kSteps, 1.0 * j / kSteps}).point;
  }
  return grid;
}

// A hull counts as loose if it stands this many times further above the best
// height than the guide points bend. One that is due to that bending alone
// stands 2 to 4 times as far.
constexpr double kLooseHull = 64;

// Raises `most` to the piece's greatest height along `direction`, which is an
// axis or its opposite. A piece whose hull could be higher is halved along the
// parameter in which it bends more, and the higher half is searched first.
void Climb(const FacePiece& piece, const surface::Net& guide,
           const Vec3& direction, double tolerance, double& most) {
  const int n = guide.degree;
  const auto height = [&](int i, int j) { return Dot(guide(i, j), direction); };
  most =
      std::max({most, height(0, 0), height(n, 0), height(0, n), height(n, n)});
  const Box hull = piece.Hull();
  const double top =
      std::max(Dot(hull.min, direction), Dot(hull.max, direction));
  if (top <= most + tolerance || Stopped(16)) return;
  std::array<double, 2> bend = {};
  for (int i = 2; i <= n; ++i) {
    for (int j = 0; j <= n; ++j) {
      bend[0] = std::max(bend[0], std::abs(height(i, j) - 2 * height(i - 1, j) +
                                           height(i - 2, j)));
      bend[1] = std::max(bend[1], std::abs(height(j, i) - 2 * height(j, i - 1) +
                                           height(j, i - 2)));
    }
  }
  int axis = bend[0] > bend[1] ? 0 : 1;
  // A hull that is not made of control points may be loose along a parameter in
  // which the piece is straight. Only halving that one tightens it.
  if (piece.ExactForm() == nullptr && bend[axis] < (top - most) / kLooseHull)
    axis = piece.part().Extent().x > piece.part().Extent().y ? 0 : 1;
  const std::array halves = {piece.Slice(axis, 0, 0.5),
                             piece.Slice(axis, 0.5, 1)};
  const std::array guides = {GuidePoints(halves[0]), GuidePoints(halves[1])};
  const int higher =
      Dot(guides[1](n / 2, n / 2) - guides[0](n / 2, n / 2), direction) > 0 ? 1
                                                                            : 0;
  for (const int half : {higher, 1 - higher})
    Climb(halves[half], guides[half], direction, tolerance, most);
}

// One application of Gauss's rule to the area of a face or a piece.
struct AreaEstimate {
  double area = 0;
  // The range of the area for each unit of parameter, over the rule's nodes.
  double least_rate = kInfinity;
  double most_rate = 0;

  template <typename Rate>
  AreaEstimate(surface::Footprint footprint, const Rate& rate_at) {
    area = Gauss(
        [&](double s) {
          return Gauss(
              [&](double t) {
                const double rate = rate_at(Vec3{s, t});
                least_rate = std::min(least_rate, rate);
                most_rate = std::max(most_rate, rate);
                return rate;
              },
              0, footprint.TopAt(s));
        },
        0, 1);
  }

  // The rule is accurate where the rate is nearly even, since the square root
  // in it is then far from its branch points.
  bool IsEven() const { return most_rate <= 1.3 * least_rate; }
};

AreaEstimate EstimateArea(const FacePiece& piece) {
  return {{}, [&](const Vec3& st) {
            const FacePiece::Frame frame = piece.At(st);
            return Norm(Cross(frame.ds, frame.dt));
          }};
}

// Improves on the estimate `whole` by dividing the piece in four, until that
// makes next to no difference or has been done `depth` times.
double RefineArea(const FacePiece& piece, const AreaEstimate& whole,
                  double floor, int depth) {
  if (whole.IsEven() || depth == 0 || Stopped(100)) return whole.area;
  std::vector<std::pair<FacePiece, AreaEstimate>> quarters;
  double sum = 0;
  for (const FacePiece& quarter : piece.Quarters())
    sum += quarters.emplace_back(quarter, EstimateArea(quarter)).second.area;
  if (std::abs(sum - whole.area) <= kSettledArea * sum + floor) return sum;
  sum = 0;
  for (const auto& [quarter, estimate] : quarters)
    sum += RefineArea(quarter, estimate, floor / 2, depth - 1);
  return sum;
}

double FaceArea(const Surface& surface, int face) {
  const auto rate = [](const surface::SurfaceJet& jet) {
    return Norm(Cross(jet.du, jet.dv));
  };
  const double floor =
      kNegligibleArea *
      SquaredNorm(surface.Hull(face, surface::kWholeFace).Extent());
  if (surface.ExactForm(face) == nullptr) {
    // Tiles are small, and so their rates are even enough.
    const std::vector<surface::Tile> tiles = surface.Tiles(face, kAreaDepth);
    double area = 0;
    for (const surface::Tile& tile : tiles)
      area += AreaEstimate({true}, [&](const Vec3& st) {
                return rate(surface::Evaluate(tile.net, st));
              }).area;
    if (!tiles.empty()) return area;
  }
  const AreaEstimate whole(surface.footprint(face), [&](const Vec3& st) {
    return rate(surface.Evaluate(face, st));
  });
  return whole.IsEven() ? whole.area
                        : RefineArea(FacePiece(surface, face), whole, floor, 5);
}

}  // namespace

Box TightBounds(const Surface& surface) {
  Box box;
  for (int face = 0; face < surface.face_count(); ++face) {
    const surface::Net* net = surface.ExactForm(face);
    for (int edge = 0; edge < surface.footprint(face).edge_count(); ++edge)
      box.Add(net != nullptr
                  ? net->points[net->EdgeIndex(edge, 0)]
                  : surface.PointAt(surface.SpotOn({face, edge}, 0)));
  }
  const double tolerance =
      kBoundsShortfall * surface.hull().Size() + 8 * surface.hull().Rounding();
  std::array<double, 6> most = {box.max.x,  box.max.y,  box.max.z,
                                -box.min.x, -box.min.y, -box.min.z};
  const std::array<Vec3, 6> directions = {
      {{1}, {0, 1}, {0, 0, 1}, {-1}, {0, -1}, {0, 0, -1}}};
  for (int face = 0; face < surface.face_count(); ++face) {
    Box with = box;
    with.Add(surface.Hull(face, surface::kWholeFace));
    if (with.min == box.min && with.max == box.max) continue;
    for (const FacePiece& piece :
         FacePiece::Cover(surface, face, kBoundsDepth)) {
      const surface::Net guide = GuidePoints(piece);
      for (int k = 0; k < 6; ++k)
        Climb(piece, guide, directions[k], tolerance, most[k]);
    }
  }
  return {{-most[3], -most[4], -most[5]}, {most[0], most[1], most[2]}};
}

double Area(const Surface& surface) {
  const auto area_of = [&](int64_t first, int64_t end) {
    double area = 0;
    for (auto face = static_cast<int>(first); face < end && !Stopped(100);
         ++face)
      area += FaceArea(surface, face);
    return area;
  };
  const std::vector<double> parts = MapParts(surface.face_count(), 64, area_of);
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace batten::measure
