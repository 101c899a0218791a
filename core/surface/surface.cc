// Works out what every kind of surface has in common, from its charts and
// seams. A tree of the charts' domains finds the face at a given (u, v). A
// breadth-first walk over the seams finds the connected parts and their free
// edges, and puts all of a part's normals on one side.
#include "core/surface/surface.h"

#include <algorithm>
#include <utility>

#include "core/math/quadrature.h"

namespace batten::surface {
namespace {

// The fraction of an edge that may be in no seam before the edge counts as
// free. The seams' fractions are quotients of sheet parameters, so on a narrow
// face their sum can miss 1 by far more than one rounding.
constexpr double kUnsewnFraction = 1e-6;

// How far apart two edges may be and still be the same curve, relative to the
// surface's size. It is a hundred times kNegligibleLength, which leaves room
// for coordinates that were written with only eight or nine digits.
constexpr double kSeamGap = 1e-7;

// An edge is a single point if it is this small, relative to its own face. That
// is a hundred times kRoundingNoise, so a computed pole passes and the short
// end of a merely thin face does not.
constexpr double kCollapsedEdge = 1e-10;

// Returns each chart's domain, with its sheet's number as z, so that one tree
// can hold every sheet.
std::vector<Box> DomainsOf(const std::vector<Chart>& charts) {
  std::vector<Box> boxes;
  for (const Chart& chart : charts) {
    Box& box = boxes.emplace_back(chart.Domain());
    box.min.z = box.max.z = chart.sheet;
  }
  return boxes;
}

// Returns three times the signed volume of the cone from `apex` to a face.
double ConeVolume(const Surface& surface, int face, const Vec3& apex) {
  return Gauss(
      [&](double s) {
        return Gauss(
            [&](double t) {
              const SurfaceJet jet = surface.Evaluate(face, {s, t});
              return Dot(jet.point - apex, Cross(jet.du, jet.dv));
            },
            0, surface.footprint(face).TopAt(s));
      },
      0, 1);
}

}  // namespace

void Surface::Assemble(std::vector<Chart> charts, std::vector<Seam> seams,
                       bool reversed, Sides sides) {
  BoxTree domains(DomainsOf(charts));
  const auto layout = std::make_shared<Layout>(Layout{
      std::move(charts), std::move(seams), reversed, std::move(domains)});
  layout_ = layout;
  for (int face = 0; face < face_count(); ++face)
    layout->hull.Add(Hull(face, kWholeFace));
  Orient(*layout, sides);
}

// Spreads the side of each part's first face across the seams. A closed part is
// then turned inside out if that gave it a negative volume.
void Surface::Orient(Layout& layout, Sides sides) const {
  const int count = face_count();
  std::vector<std::vector<std::pair<int, bool>>> neighbours(count);
  std::vector<std::array<double, 4>> covered(count);
  for (const Seam& seam : seams()) {
    neighbours[seam.a.face].emplace_back(seam.b.face, seam.Twists());
    neighbours[seam.b.face].emplace_back(seam.a.face, seam.Twists());
    for (const EdgePart& part : {seam.a, seam.b})
      covered[part.face][part.edge] += std::abs(part.to - part.from);
  }
  layout.parts.assign(count, -1);
  layout.open.assign(count, false);
  layout.free.resize(count);
  layout.flipped.assign(count, layout.reversed);
  for (int first = 0; first < count; ++first) {
    if (layout.parts[first] >= 0) continue;
    layout.parts[first] = first;
    std::vector<int> part = {first};
    for (size_t i = 0; i < part.size(); ++i) {
      const int face = part[i];
      for (int edge = 0; edge < footprint(face).edge_count(); ++edge) {
        layout.free[face][edge] = covered[face][edge] < 1 - kUnsewnFraction &&
                                  !IsCollapsed(face, edge);
        if (layout.free[face][edge]) layout.open[first] = true;
      }
      for (const auto& [next, twists] : neighbours[face]) {
        if (layout.parts[next] >= 0) continue;
        layout.parts[next] = first;
        layout.flipped[next] = layout.flipped[face] != twists;
        part.push_back(next);
      }
    }
    if (layout.open[first] || sides == Sides::kAsGiven) continue;
    const Vec3 apex = PointAt({first, {0, 0}});
    double volume = 0;
    for (const int face : part)
      volume += (layout.flipped[face] ? -1 : 1) * ConeVolume(*this, face, apex);
    if (volume >= 0) continue;
    for (const int face : part) layout.flipped[face].flip();
  }
}

bool Surface::closed() const {
  return std::count(layout_->open.begin(), layout_->open.end(), true) == 0;
}

bool Surface::IsCollapsed(int face, int edge) const {
  if (const Net* net = ExactForm(face))
    return IsOnePoint(net->EdgeHull(edge), net->Hull(), hull());
  constexpr int kSteps = 16;
  const Box own = Hull(face, kWholeFace);
  Box samples;
  for (int k = 0; k <= kSteps; ++k) {
    samples.Add(PointAt(SpotOn({face, edge}, 1.0 * k / kSteps)));
    if (!IsOnePoint(samples, own, hull())) return false;
  }
  return true;
}

std::vector<int> Surface::FacesIn(int sheet, Box domain) const {
  domain.min.z = domain.max.z = sheet;
  std::vector<int> found;
  layout_->domains.ForEachOverlap(domain,
                                  [&](int face) { found.push_back(face); });
  std::ranges::sort(found);
  return found;
}

std::optional<SurfacePoint> Surface::Locate(int sheet, const Vec3& uv) const {
  const Vec3 at = {uv.x, uv.y, static_cast<double>(sheet)};
  std::optional<SurfacePoint> best;
  std::pair<double, int> best_rank;
  layout_->domains.ForEachOverlap(
      Box{at, at}.Grown(kDomainSlack), [&](int index) {
        const Chart& face = chart(index);
        const Vec3 st = face.NearestTo(uv);
        const double outside =
            st == face.FromSheet(uv) ? 0 : Distance(face.ToSheet(st), Flat(uv));
        const std::pair rank = {face.Rank(), index};
        if (outside > kDomainSlack || (best && rank < best_rank)) return;
        best = SurfacePoint{index, st};
        best_rank = rank;
      });
  return best;
}

absl::Status Surface::CheckSheet(int sheet) const {
  if (sheet >= 0 && sheet < sheet_count()) return absl::OkStatus();
  return Error(kOutOfRange,
               "sheet is {}, but the surface has {}, counted from 0",
               static_cast<unsigned>(sheet), Count(sheet_count(), "sheet"));
}

absl::StatusOr<SurfacePoint> Surface::Find(int sheet, const Vec3& uv) const {
  RETURN_IF_ERROR(CheckSheet(sheet));
  if (InRange(uv)) {
    if (const std::optional<SurfacePoint> spot = Locate(sheet, uv))
      return *spot;
  }
  return Error(
      kOutOfRange,
      "(u, v) = ({}, {}) is outside the sheet; each runs from 0 to 1{}", uv.x,
      uv.y,
      footprint(0).triangle ? ", and triangles may cover only a part of that"
                            : "");
}

SurfaceJet Surface::At(const SurfacePoint& spot) const {
  return ByOtherParameters(Evaluate(spot.face, spot.st),
                           chart(spot.face).Rates());
}

double SeamTolerance(const Box& hull) {
  return kSeamGap * hull.Size() + 64 * hull.Rounding();
}

bool IsOnePoint(const Box& edge, const Box& face, const Box& surface) {
  return edge.Size() <= kCollapsedEdge * face.Size() + 8 * surface.Rounding();
}

absl::Status CheckFaceCount(double count, size_t most) {
  if (count <= static_cast<double>(most)) return absl::OkStatus();
  return Error(kLimitExceeded,
               "that makes {:.10g} patches or triangles, and the limit is {}; "
               "`max_patches` raises it",
               count, most);
}

}  // namespace batten::surface
