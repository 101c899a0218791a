// The conditions at samples of the seams are linear in the shares. They are
// given great weights in one least-squares problem, so that those which the
// knots allow are met to rounding, and any others nearly.
#include "core/nurbs/field.h"

#include <algorithm>
#include <map>

#include "core/base/stop.h"
#include "core/math/banded_programme.h"
#include "core/math/sparse.h"
#include "core/patch/sheet_edges.h"
#include "core/surface/curvature.h"

namespace batten::nurbs {

using surface::SurfacePoint;

namespace {

// The weights of a squared gap and of a squared jump in slope, against that of
// a squared change in one share. The second is lower, so that a join whose two
// sheets cannot quite bend alike is kinked a little, and is not held rigid.
constexpr double kClosed = 1e11;
constexpr double kSmooth = 1e8;

// Returns an interval's basis functions at `t`, and their slopes.
std::array<std::vector<double>, 2> BasisAndSlopes(
    const curve::KnotVector& knots, int interval, double t) {
  std::vector<double> values = {1};
  std::vector<double> slopes;
  for (int d = 1; d <= knots.degree; ++d) {
    const std::vector<double> lower = std::exchange(values, {});
    values.resize(d + 1);
    slopes.assign(d + 1, 0);
    for (int j = 0; j < d; ++j) {
      const double low = knots[interval + j + 1 - d];
      const double high = knots[interval + j + 1];
      const double share = lower[j] / (high - low);
      values[j] += (high - t) * share;
      values[j + 1] += (t - low) * share;
      slopes[j] -= d * share;
      slopes[j + 1] += d * share;
    }
  }
  return {values, slopes};
}

std::array<int, 2> IntervalsOf(const NurbsSurface& surface, int face) {
  const surface::Chart& chart = surface.chart(face);
  const Vec3 centre = chart.Domain().Centre();
  const Sheet& sheet = surface.sheet(chart.sheet);
  return {sheet.knots[0].IntervalAt(centre.x),
          sheet.knots[1].IntervalAt(centre.y)};
}

class SeamKeeper {
 public:
  SeamKeeper(const NurbsSurface& surface, std::vector<double> field,
             const std::vector<bool>& free)
      : surface_(surface),
        firsts_(FirstControls(surface)),
        field_(std::move(field)),
        free_(free) {}

  absl::StatusOr<std::vector<double>> Run() {
    for (const surface::Seam& seam : surface_.seams()) {
      RETURN_IF_ERROR(CheckStop(16));
      if (IsAtRisk(seam)) Keep(seam);
    }
    for (int k = 0; k < 4 * surface_.sheet_count(); ++k) {
      if (const patch::SheetLine side = patch::SideOf(k / 4, k % 4);
          patch::IsPole(surface_, side))
        KeepPole(side);
    }
    if (unknowns_.empty()) return std::move(field_);
    std::vector<SparseEntry> entries;
    for (const auto& [place, value] : matrix_)
      entries.push_back({place.first, place.second, value});
    const std::optional<std::vector<Vec3>> changes =
        SolvePositive(entries, forces_);
    RETURN_IF_ERROR(CheckStop());
    if (!changes) return Error(kNotConverged, "its joins could not be kept");
    for (const auto& [control, unknown] : unknowns_)
      field_[control] += (*changes)[unknown].x;
    // A pole that opened by even a rounding would be an edge.
    for (const auto& [control, first] : poles_) field_[control] = field_[first];
    return std::move(field_);
  }

 private:
  // A seam at a knot that repeats less often than the degree keeps itself.
  bool IsAtRisk(const surface::Seam& seam) const {
    const surface::Chart& chart = surface_.chart(seam.a.face);
    const int axis = 1 - seam.a.edge % 2;
    const Box domain = chart.Domain();
    const curve::KnotVector& knots = surface_.sheet(chart.sheet).knots[axis];
    const int repeats = MultiplicityOf(
        knots,
        (seam.a.edge == 1 || seam.a.edge == 2 ? domain.max : domain.min)[axis]);
    const auto moves = [&](int face) {
      return std::ranges::any_of(ControlsOf(surface_, firsts_, face),
                                 [&](int control) { return free_[control]; });
    };
    return repeats >= knots.degree + (seam.smooth ? 0 : 1) &&
           (moves(seam.a.face) || moves(seam.b.face));
  }

  // Returns the field's value at a place, and its change over a `step` in (u,
  // v).
  std::pair<LinearForm, LinearForm> FormsAt(const SurfacePoint& spot,
                                            const Vec3& step) const {
    const int index = surface_.chart(spot.face).sheet;
    const Sheet& sheet = surface_.sheet(index);
    const Vec3 uv = surface_.ParametersOf(spot);
    const std::array<int, 2> intervals = IntervalsOf(surface_, spot.face);
    const auto [u, du] = BasisAndSlopes(sheet.knots[0], intervals[0], uv.x);
    const auto [v, dv] = BasisAndSlopes(sheet.knots[1], intervals[1], uv.y);
    LinearForm value = {ControlsOf(surface_, firsts_, spot.face)};
    LinearForm change = value;
    double total = 0;
    double total_change = 0;
    for (size_t k = 0; k < value.unknowns.size(); ++k) {
      const size_t i = k / v.size();
      const size_t j = k % v.size();
      const double weight = sheet.Weight(value.unknowns[k] - firsts_[index]);
      total += value.coefficients.emplace_back(weight * u[i] * v[j]);
      total_change += change.coefficients.emplace_back(
          weight * (step.x * du[i] * v[j] + step.y * u[i] * dv[j]));
    }
    for (size_t k = 0; k < value.unknowns.size(); ++k) {
      value.coefficients[k] /= total;
      change.coefficients[k] =
          (change.coefficients[k] - value.coefficients[k] * total_change) /
          total;
    }
    return {std::move(value), std::move(change)};
  }

  void Keep(const surface::Seam& seam) {
    const int count = std::ranges::max(surface_.cell(seam.a.face).degrees) + 2;
    for (int k = 0; k < count; ++k) {
      const SurfacePoint a = surface_.SpotOn(seam.a, (k + 0.5) / count);
      const SurfacePoint b = surface_.SpotOn(seam.b, (k + 0.5) / count);
      const surface::SurfaceJet own = surface_.Evaluate(a.face, a.st);
      const surface::SurfaceJet first = surface_.At(a);
      const surface::SurfaceJet second = surface_.At(b);
      const bool has_slope = seam.smooth && surface::IsRegular(first) &&
                             surface::IsRegular(second);
      // The slopes are taken across the seam, over one leg of the control net.
      const Vec3 across =
          (seam.a.edge % 2 == 0 ? own.dv : own.du) /
          surface_.cell(seam.a.face).degrees[1 - seam.a.edge % 2];
      auto [gap, kink] =
          FormsAt(a, has_slope ? StepToward(first, across) : Vec3{});
      const auto [value, slope] =
          FormsAt(b, has_slope ? StepToward(second, across) : Vec3{});
      gap.Add(value, -1);
      kink.Add(slope, -1);
      Add(gap, kClosed);
      if (has_slope) Add(kink, kSmooth);
    }
  }

  // The two rows at a pole move as one, which keeps its tangent plane.
  void KeepPole(const patch::SheetLine& side) {
    const Sheet& sheet = surface_.sheet(side.sheet);
    const auto control = [&](int depth, int k) {
      const int across =
          side.at == 0 ? depth : sheet.count(side.axis) - 1 - depth;
      return firsts_[side.sheet] +
             (side.axis == 0 ? sheet.Index(across, k) : sheet.Index(k, across));
    };
    for (int k = 0; k < 2 * sheet.count(1 - side.axis); ++k) {
      LinearForm apart = {{control(0, 0)}, {-1}};
      apart.Add(control(k % 2, k / 2), 1);
      Add(apart, kClosed);
      if (k % 2 == 0 && free_[control(0, k / 2)])
        poles_.emplace_back(control(0, k / 2), control(0, 0));
    }
  }

  // Asks that a sum of shares be zero.
  void Add(const LinearForm& form, double weight) {
    const double miss = form.Of(field_);
    std::vector<std::pair<int, double>> terms;
    for (size_t k = 0; k < form.unknowns.size(); ++k) {
      if (!free_[form.unknowns[k]] || std::abs(form.coefficients[k]) < kEpsilon)
        continue;
      const auto [found, is_new] = unknowns_.try_emplace(
          form.unknowns[k], static_cast<int>(forces_.size()));
      if (is_new) {
        forces_.emplace_back();
        matrix_[{found->second, found->second}] = 1;
      }
      terms.emplace_back(found->second, form.coefficients[k]);
    }
    for (const auto& [i, a] : terms) {
      forces_[i].x -= weight * a * miss;
      for (const auto& [j, b] : terms) {
        if (j <= i) matrix_[{i, j}] += weight * a * b;
      }
    }
  }

  const NurbsSurface& surface_;
  std::vector<int> firsts_;
  std::vector<double> field_;
  const std::vector<bool>& free_;
  std::map<int, int> unknowns_;  // By control point.
  std::map<std::pair<int, int>, double> matrix_;
  std::vector<Vec3> forces_;
  std::vector<std::pair<int, int>>
      poles_;  // Each control point of one, and its first.
};

}  // namespace

std::vector<int> FirstControls(const NurbsSurface& surface) {
  std::vector<int> firsts = {0};
  for (const Sheet& sheet : surface.data().sheets)
    firsts.push_back(firsts.back() + static_cast<int>(sheet.points.size()));
  return firsts;
}

std::vector<int> ControlsOf(const NurbsSurface& surface,
                            const std::vector<int>& firsts, int face) {
  const int index = surface.chart(face).sheet;
  const Sheet& sheet = surface.sheet(index);
  const auto [a, b] = IntervalsOf(surface, face);
  std::vector<int> controls;
  for (int i = a - sheet.knots[0].degree; i <= a; ++i) {
    for (int j = b - sheet.knots[1].degree; j <= b; ++j)
      controls.push_back(firsts[index] + sheet.Index(i, j));
  }
  return controls;
}

absl::StatusOr<std::vector<double>> KeepingSeams(
    const NurbsSurface& surface, std::vector<double> wanted,
    const std::vector<bool>& free) {
  return SeamKeeper(surface, std::move(wanted), free).Run();
}

absl::StatusOr<NurbsSurface> Moved(const NurbsSurface& surface,
                                   const std::vector<double>& field,
                                   const Vec3& delta) {
  NurbsData data = surface.data();
  auto share = field.begin();
  for (Sheet& sheet : data.sheets) {
    for (Vec3& point : sheet.points) point += *share++ * delta;
  }
  absl::StatusOr<NurbsSurface> moved = NurbsSurface::Create(std::move(data));
  if (ReasonOf(moved.status()) == kBoundariesApart.name)
    return Error(kNoSolution, "its sheets cannot bend alike, so {}",
                 std::string(moved.status().message()));
  RETURN_IF_ERROR(moved.status());
  for (const surface::Seam& seam : surface.seams()) {
    RETURN_IF_ERROR(CheckStop(16));
    if (!seam.smooth) continue;
    const double kink = WorstKink(*moved, seam);
    if (kink < kSmoothAngle || kink < 2 * WorstKink(surface, seam)) continue;
    const Vec3 p = surface.PointAt(surface.SpotOn(seam.a, 0.5));
    return Error(kNoSolution,
                 "its sheets cannot bend alike, so the smooth join at ({:.6g}, "
                 "{:.6g}, {:.6g}) would kink by {:.2g} rad; move it less",
                 p.x, p.y, p.z, kink);
  }
  return moved;
}

}  // namespace batten::nurbs
