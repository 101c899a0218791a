#include "core/nurbs/nurbs_surface.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/patch/tiling.h"
#include "core/surface/curvature.h"

namespace batten::nurbs {

using surface::Net;
using surface::RationalNet;
using surface::Seam;

namespace {

Net PolynomialOf(const Sheet& sheet, const RationalNet& cell) {
  if (!sheet.weights.empty() ||
      std::ranges::max(cell.degrees) > surface::kHighestNetDegree)
    return {};
  return WithEqualDegrees(cell).first;
}

absl::Status CheckJoinGaps(const NurbsSurface& surface) {
  const double tolerance = surface::SeamTolerance(surface.hull());
  for (const Seam& seam : surface.seams()) {
    const auto is_outer = [&](const surface::EdgePart& part) {
      const Vec3 uv = surface.ParametersOf(surface.SpotOn(part, 0.5));
      const double across = part.edge % 2 == 0 ? uv.y : uv.x;
      return across < patch::kSameParameter ||
             across > 1 - patch::kSameParameter;
    };
    if (!is_outer(seam.a)) continue;
    const int steps = 2 * std::ranges::max(surface.cell(seam.a.face).degrees);
    RETURN_IF_ERROR(CheckStop(8 * steps));
    for (int k = 0; k <= steps; ++k) {
      const surface::SurfacePoint spot =
          surface.SpotOn(seam.a, 1.0 * k / steps);
      const double gap =
          Distance(surface.PointAt(spot),
                   surface.PointAt(surface.SpotOn(seam.b, 1.0 * k / steps)));
      if (gap <= tolerance) continue;
      const Vec3 uv = surface.ParametersOf(spot);
      return Error(
          kBoundariesApart,
          "a join is open by {:.3g} at (u, v) = ({:.6g}, {:.6g}) of sheet {}",
          gap, uv.x, uv.y, surface.chart(spot.face).sheet);
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<NurbsSurface> NurbsSurface::Create(NurbsData data) {
  if (data.sheets.empty()) return Error(kTooFewPoints, "the surface is empty");
  const auto parts = std::make_shared<Parts>(Parts{std::move(data)});
  std::vector<surface::Face> rectangles;
  Box hull;
  for (int index = 0; index < std::ssize(parts->data.sheets); ++index) {
    Sheet& sheet = parts->data.sheets[index];
    absl::StatusOr<Sheet> normal = Normalised(std::move(sheet));
    RETURN_IF_ERROR(Within(fmt::format("sheets[{}]", index), normal.status()));
    sheet = *std::move(normal);
    hull.Add(Box::Around(sheet.points));
    const std::vector<double> u = BreaksOf(sheet.knots[0]);
    const std::vector<double> v = BreaksOf(sheet.knots[1]);
    size_t k = 0;
    for (RationalNet& cell : CellsOf(sheet)) {
      RETURN_IF_ERROR(CheckStop(16));
      const size_t a = k / (v.size() - 1);
      const size_t b = k++ % (v.size() - 1);
      rectangles.push_back(
          patch::PatchOver(index, {{u[a], v[b]}, {u[a + 1], v[b + 1]}}, {}));
      parts->nets.push_back(PolynomialOf(sheet, cell));
      parts->cells.push_back(std::move(cell));
    }
  }
  if (hull.Size() < kSmallestLength)
    return Error(kTooFewPoints, "the surface is a single point");
  for (const patch::SheetLine& line : parts->data.pinned) {
    if (line.sheet >= std::ssize(parts->data.sheets) ||
        !(line.low() >= 0 && line.high() <= 1))
      return Error(kInvalidField,
                   "pinned_edges has a stretch from {} to {} on sheet {}, "
                   "which is not on the surface",
                   line.from, line.to, line.sheet);
  }
  ASSIGN_OR_RETURN(std::vector<Seam> seams,
                   patch::FindSeams(rectangles, {.joins = parts->data.joins}));
  NurbsSurface surface;
  surface.parts_ = parts;
  std::vector<surface::Chart> charts;
  for (const surface::Face& face : rectangles) charts.push_back(face.AsChart());
  // A knot that repeats as often as the degree may or may not be a crease.
  for (Seam& seam : seams) {
    const surface::Chart& chart = charts[seam.a.face];
    const int axis = 1 - seam.a.edge % 2;
    const curve::KnotVector& knots =
        parts->data.sheets[chart.sheet].knots[axis];
    const Box domain = chart.Domain();
    const double at =
        (seam.a.edge == 1 || seam.a.edge == 2 ? domain.max : domain.min)[axis];
    if (MultiplicityOf(knots, at) == knots.degree)
      seam.smooth = WorstKink(surface, seam) < kSmoothAngle;
  }
  surface.Assemble(std::move(charts), std::move(seams), parts->data.reversed);
  RETURN_IF_ERROR(CheckJoinGaps(surface));
  return surface;
}

size_t NurbsSurface::control_point_count() const {
  size_t count = 0;
  for (const Sheet& each : data().sheets) count += each.points.size();
  return count;
}

int NurbsSurface::highest_degree() const {
  int degree = 0;
  for (const Sheet& each : data().sheets)
    degree = std::max({degree, each.knots[0].degree, each.knots[1].degree});
  return degree;
}

surface::SurfaceJet NurbsSurface::Evaluate(int face, const Vec3& st) const {
  const Net* net = ExactForm(face);
  return net != nullptr ? surface::Evaluate(*net, st)
                        : surface::Evaluate(cell(face), st);
}

Box NurbsSurface::Hull(int face, const Box& part) const {
  return Slice(Slice(cell(face), 0, part.min.x, part.max.x), 1, part.min.y,
               part.max.y)
      .Hull();
}

const Net* NurbsSurface::ExactForm(int face) const {
  return parts_->nets[face].points.empty() ? nullptr : &parts_->nets[face];
}

std::optional<Vec3> NurbsSurface::BendBounds(int face) const {
  const Net* net = ExactForm(face);
  if (net == nullptr) return std::nullopt;
  return surface::BendBounds(*net);
}

double WorstKink(const surface::Surface& surface, const Seam& seam) {
  const auto jet = [&](const surface::EdgePart& part, double fraction) {
    return surface.Evaluate(
        part.face, surface::Footprint().OnEdge(part.edge, part.At(fraction)));
  };
  double worst = 0;
  for (const double fraction : {0.0, 0.25, 0.5, 0.75, 1.0})
    worst = std::max(
        worst, surface::KinkBetween(jet(seam.a, fraction),
                                    jet(seam.b, fraction), seam.Twists()));
  return worst;
}

double FaceCountOf(const std::vector<Sheet>& sheets) {
  double count = 0;
  for (const Sheet& sheet : sheets)
    count += (static_cast<double>(BreaksOf(sheet.knots[0]).size()) - 1) *
             (static_cast<double>(BreaksOf(sheet.knots[1]).size()) - 1);
  return count;
}

absl::StatusOr<NurbsSurface> Transformed(const NurbsSurface& surface,
                                         const Affine& map) {
  NurbsData data = surface.data();
  data.reversed = data.reversed != (map.Determinant() < 0);
  for (Sheet& sheet : data.sheets) {
    for (Vec3& point : sheet.points) point = map.Point(point);
  }
  return NurbsSurface::Create(std::move(data));
}

absl::StatusOr<NurbsSurface> Reversed(const NurbsSurface& surface) {
  NurbsData data = surface.data();
  data.reversed = !data.reversed;
  return NurbsSurface::Create(std::move(data));
}

}  // namespace batten::nurbs
