// The patches are cut to one grid, whose Bezier points are a B-spline with
// every knot repeated four times. Along each axis in turn, the derivatives on
// the two sides of each knot say how many repeats can go. The control points
// that remain are blossoms of the pieces.
#include "core/nurbs/from_patches.h"

#include <algorithm>
#include <set>

#include "core/base/stop.h"
#include "core/patch/patch_split.h"

namespace batten::nurbs {

using curve::KnotVector;
using patch::kPatchDegree;

namespace {

// Two sides of a knot agree if their differences do to this, relative to the
// sheet's size. Dropping the knot then moves it by about as much.
constexpr double kAgreeing = 1e-12;

// Returns the distinct lines of the patches' edges along one axis.
std::vector<double> LinesOf(std::span<const surface::Face> patches, int axis) {
  std::set<double> all = {1};
  for (const surface::Face& patch : patches) all.insert(patch.chart[0][axis]);
  std::vector<double> lines;
  for (const double line : all) {
    if (lines.empty() || line - lines.back() > 2 * patch::kSameParameter)
      lines.push_back(line);
  }
  lines.back() = 1;
  return lines;
}

Sheet BezierSheet(std::span<const surface::Face> patches,
                  const patch::Breaks& lines) {
  Sheet sheet;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> breaks = {0};
    for (size_t k = 1; k + 1 < lines[axis].size(); ++k)
      breaks.insert(breaks.end(), kPatchDegree, lines[axis][k]);
    breaks.push_back(1);
    sheet.knots[axis] = KnotVector::FromBreaks(kPatchDegree, breaks, false);
  }
  sheet.points.resize(static_cast<size_t>(sheet.count(0)) * sheet.count(1));
  for (const surface::Face& patch : patches) {
    std::vector<surface::Face> cells;
    patch::CutPatch(patch, lines, patch::kWholeSheet, cells);
    for (const surface::Face& cell : cells) {
      const auto first = [&](int axis) {
        return sheet.knots[axis].IntervalAt(cell.Domain().Centre()[axis]) -
               kPatchDegree;
      };
      for (int k = 0; k < std::ssize(cell.net.points); ++k)
        sheet.points[sheet.Index(first(0) + k / (kPatchDegree + 1),
                                 first(1) + k % (kPatchDegree + 1))] =
            cell.net.points[k];
    }
    if (Stopped(static_cast<int>(cells.size()))) break;
  }
  return sheet;
}

class KnotRemover {
 public:
  KnotRemover(const Sheet& sheet, int axis, const std::vector<double>& lines)
      : sheet_(sheet),
        axis_(axis),
        lines_(lines),
        noise_(kAgreeing * Box::Around(sheet.points).Size() +
               64 * Box::Around(sheet.points).Rounding()) {}

  Sheet Run() const {
    std::vector<double> breaks = {0};
    for (int k = 1; k + 1 < std::ssize(lines_); ++k)
      breaks.insert(breaks.end(), kPatchDegree - SmoothnessAt(k), lines_[k]);
    breaks.push_back(1);
    Sheet out = {sheet_.knots};
    const KnotVector& knots = out.knots[axis_] =
        KnotVector::FromBreaks(kPatchDegree, breaks, false);
    out.points.resize(static_cast<size_t>(out.count(0)) * out.count(1));
    for (int j = 0; j < knots.count(); ++j) {
      // The widest piece under the control point is extrapolated the least.
      int piece = -1;
      for (auto k = std::ranges::lower_bound(lines_, knots[j]) - lines_.begin();
           lines_[k] < knots[j + kPatchDegree + 1]; ++k) {
        const bool is_inner = lines_[k] <= knots[j + kPatchDegree] &&
                              lines_[k + 1] >= knots[j + 1];
        if (is_inner &&
            (piece < 0 || Width(static_cast<int>(k)) > Width(piece)))
          piece = static_cast<int>(k);
      }
      for (int line = 0; line < out.count(1 - axis_); ++line)
        out.points[axis_ == 0 ? out.Index(j, line) : out.Index(line, j)] =
            BlossomOn(piece, line, {&knots.values[j + 1], kPatchDegree});
    }
    return out;
  }

 private:
  double Width(int piece) const { return lines_[piece + 1] - lines_[piece]; }

  Vec3 BlossomOn(int piece, int line, std::span<const double> places) const {
    std::array<Vec3, kPatchDegree + 1> points;
    for (int k = 0; k <= kPatchDegree; ++k) {
      const int along = kPatchDegree * piece + k;
      points[k] = sheet_.points[axis_ == 0 ? sheet_.Index(along, line)
                                           : sheet_.Index(line, along)];
    }
    for (int round = 0; round < kPatchDegree; ++round) {
      const double t = (places[round] - lines_[piece]) / Width(piece);
      for (int k = 0; k < kPatchDegree - round; ++k)
        points[k] = t == 1 ? points[k + 1] : Lerp(points[k], points[k + 1], t);
    }
    return points[0];
  }

  // Returns how many derivatives agree at a line, up to 2. The wider piece is
  // carried into the narrower, which does not magnify its rounding.
  int SmoothnessAt(int k) const {
    constexpr int kMostAgreeing = 2;
    const double far = Width(k) < Width(k - 1) ? lines_[k + 1] : lines_[k - 1];
    std::array<double, kPatchDegree> places;
    places.fill(lines_[k]);
    for (int order = 0; order < kMostAgreeing; ++order) {
      places[order] = far;
      for (int line = 0; line < sheet_.count(1 - axis_); ++line) {
        if (Distance(BlossomOn(k - 1, line, places),
                     BlossomOn(k, line, places)) > noise_)
          return order;
      }
    }
    return kMostAgreeing;
  }

  const Sheet& sheet_;
  int axis_;
  const std::vector<double>& lines_;
  double noise_;
};

}  // namespace

absl::StatusOr<NurbsSurface> FromPatches(const patch::PatchSurface& surface,
                                         size_t most_points) {
  NurbsData data = {.joins = surface.layout().joins,
                    .reversed = surface.reversed()};
  double points = 0;
  for (int index = 0; index < surface.sheet_count(); ++index) {
    const std::span<const surface::Face> patches = std::ranges::equal_range(
        surface.faces(), index, {}, &surface::Face::sheet);
    const patch::Breaks lines = {LinesOf(patches, 0), LinesOf(patches, 1)};
    points +=
        1.0 * kPatchDegree * kPatchDegree *
        static_cast<double>((lines[0].size() - 1) * (lines[1].size() - 1));
    if (points > static_cast<double>(most_points))
      return Error(kLimitExceeded,
                   "as B-splines its sheets need over {} control points; "
                   "`max_points` raises the limit",
                   most_points);
    Sheet sheet = BezierSheet(patches, lines);
    for (int axis = 0; axis < 2; ++axis)
      sheet = KnotRemover(sheet, axis, lines[axis]).Run();
    RETURN_IF_ERROR(CheckStop(static_cast<int>(sheet.points.size())));
    data.sheets.push_back(std::move(sheet));
  }
  return NurbsSurface::Create(std::move(data));
}

Sheet SheetOfNet(const surface::Net& net) {
  const KnotVector knots = KnotVector::FromBreaks(net.degree, {0, 1}, false);
  return {{knots, knots}, surface::AsRectangle(net).points};
}

}  // namespace batten::nurbs
