// By the divergence theorem, the volume is the flux of the field (0, y, 0) out
// through the surface. That field is zero on the plane y = 0, and runs along
// any wall that is parallel to y, such as the waterplane. So the faces that
// close a hull add nothing, and need not be built. The moments come from the
// fields (0, xy, 0), (0, y^2 / 2, 0) and (0, zy, 0) in the same way.
//
// Each face is integrated by Gauss-Legendre quadrature. On a face that the
// waterline cuts, each line of constant s is clipped to its wet stretches. The
// range of s is split where the waterline meets the edges, and then halved
// until the result settles.
#include "core/measure/volume.h"

#include <algorithm>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/math/quadrature.h"
#include "core/math/tolerances.h"
#include "core/surface/face_piece.h"

namespace batten::measure {

using surface::FacePiece;
using surface::Surface;

namespace {

// Integrates over the part of one piece that is under the waterline. The result
// is a weighted point, whose weight is the volume and whose point is the
// centroid.
class Flux {
 public:
  Flux(FacePiece piece, const Vec3& origin, double waterline, double floor)
      : piece_(std::move(piece)),
        waterline_(waterline - origin.z),
        floor_(floor) {
    piece_.MeasureFrom(origin);
  }

  Weighted Total() const {
    const Box hull = piece_.Hull();
    if (hull.min.z >= waterline_) return {};
    if (hull.max.z <= waterline_) return Strip(0, 1, false);
    std::vector<double> breaks = Crossings(piece_.LineAt(1, 0));
    std::ranges::copy(Crossings(piece_.LineAt(1, 1)),
                      std::back_inserter(breaks));
    std::ranges::sort(breaks);
    Weighted sum;
    for (size_t i = 1; i < breaks.size(); ++i) {
      if (breaks[i] > breaks[i - 1])
        sum = sum + Refine(breaks[i - 1], breaks[i],
                           Strip(breaks[i - 1], breaks[i], true), 12);
    }
    return sum;
  }

 private:
  // Returns 0, the parameters at which the line crosses the waterline, and 1.
  std::vector<double> Crossings(const FacePiece::Line& line) const {
    std::vector<double> found = {0};
    ForEachSignChange([&](double t) { return line.PointAt(t).z - waterline_; },
                      0, 1, 64 * piece_.Hull().Rounding(),
                      [&](double t) { found.push_back(t); });
    found.push_back(1);
    return found;
  }

  // Applies Gauss's rule to the strip between two values of s. If `clipped`, it
  // leaves out what is above the waterline.
  Weighted Strip(double from, double to, bool clipped) const {
    Weighted sum;
    for (const GaussNode& outer : GaussNodes()) {
      const double s = std::lerp(from, to, outer.position);
      const std::vector<double> ends =
          clipped ? Crossings(piece_.LineAt(0, s)) : std::vector{0.0, 1.0};
      for (size_t i = 1; i < ends.size(); ++i) {
        const double length = ends[i] - ends[i - 1];
        if (clipped &&
            piece_.At({s, ends[i] - length / 2}).point.z > waterline_)
          continue;
        for (const GaussNode& inner : GaussNodes()) {
          const FacePiece::Frame frame =
              piece_.At({s, ends[i - 1] + length * inner.position});
          const Vec3& p = frame.point;
          sum = sum + Weighted::Of({p.x, p.y / 2, p.z},
                                   outer.weight * inner.weight * length * p.y *
                                       Cross(frame.ds, frame.dt).y);
        }
      }
    }
    return (to - from) * sum;
  }

  // Improves on the strip's flux `whole` by halving it, until that makes less
  // than `floor_` of difference or has been done `depth` times.
  Weighted Refine(double from, double to, const Weighted& whole,
                  int depth) const {
    const double middle = (from + to) / 2;
    const Weighted a = Strip(from, middle, true);
    const Weighted b = Strip(middle, to, true);
    if (std::abs((a + b - whole).weight) <= floor_ || depth == 0 ||
        Stopped(200))
      return a + b;
    return Refine(from, middle, a, depth - 1) +
           Refine(middle, to, b, depth - 1);
  }

  FacePiece piece_;
  double waterline_;
  double floor_;
};

// Improves on the flux `whole` by dividing the piece in four, until that makes
// less than `floor` of difference or has been done `depth` times.
Weighted RefineFlux(const FacePiece& piece, const Weighted& whole,
                    absl::FunctionRef<Weighted(const FacePiece&)> flux,
                    double floor, int depth) {
  std::vector<std::pair<FacePiece, Weighted>> quarters;
  Weighted sum;
  for (const FacePiece& quarter : piece.Quarters())
    sum = sum + quarters.emplace_back(quarter, flux(quarter)).second;
  if (std::abs((sum - whole).weight) <= floor || depth == 0 || Stopped(400))
    return sum;
  sum = {};
  for (const auto& [quarter, own] : quarters)
    sum = sum + RefineFlux(quarter, own, flux, floor, depth - 1);
  return sum;
}

// Gauss's rule is exact for the volume under a polynomial of modest degree. Any
// other face is divided until the rule agrees with itself.
Weighted FluxThrough(const FacePiece& face, const Vec3& origin,
                     double waterline, double floor) {
  const auto flux = [&](const FacePiece& piece) {
    return Flux(piece, origin, waterline, floor).Total();
  };
  return face.ExactForm() != nullptr
             ? flux(face)
             : RefineFlux(face, flux(face), flux, floor, 5);
}

}  // namespace

Solid Enclosed(const Surface& surface, std::optional<double> waterline) {
  Vec3 origin = surface.hull().Centre();
  if (!surface.closed()) origin.y = 0;
  const Vec3 size = surface.hull().Extent();
  // Differences are judged against the volume of a box round the solid.
  const double floor =
      kRoundingNoise * size.x * size.z *
      (size.y + std::abs(surface.hull().Centre().y - origin.y));
  // At this depth, tiles that are not exact change the volume by about 1e-9.
  constexpr int kVolumeDepth = 5;
  std::vector<Weighted> faces(surface.face_count());
  ForEachPart(surface.face_count(), 64, [&](int64_t first, int64_t end) {
    for (auto face = static_cast<int>(first); face < end && !Stopped(100);
         ++face) {
      for (const FacePiece& piece :
           FacePiece::Cover(surface, face, kVolumeDepth))
        faces[face] =
            faces[face] +
            FluxThrough(piece, origin, waterline.value_or(kInfinity), floor);
    }
  });
  std::vector<Weighted> parts(surface.face_count());
  for (int face = 0; face < surface.face_count(); ++face) {
    Weighted& part = parts[surface.PartOf(face)];
    part = part + (surface.IsFlipped(face) ? -1 : 1) * faces[face];
  }
  Weighted sum;
  for (int part = 0; part < surface.face_count(); ++part) {
    // An open part has no inside to face away from.
    const bool turns = parts[part].weight < 0 && !surface.IsPartClosed(part);
    sum = sum + (turns ? -1 : 1) * parts[part];
  }
  if (sum.weight < 0) sum = -1 * sum;
  return {sum.weight, sum.weight > 0 ? origin + sum.Point() : origin};
}

}  // namespace batten::measure
