// 1. Find the nearest pair of free edges.
// 2. Along the edge, find what the second sheet lacks in point and in cross
// slope.
// 3. Add that to the second sheet, times two Hermite functions that fade out
//    across a strip. The strip overhangs the ends of the edge, so that the
//    change also fades smoothly into any sheets joined at the sides.
// 4. Check that no existing join was torn or kinked.
#include "core/patch/patch_join.h"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "core/base/stop.h"
#include "core/math/tolerances.h"
#include "core/patch/hermite.h"
#include "core/patch/patch_drag.h"
#include "core/patch/unfold.h"
#include "core/surface/curvature.h"
#include "core/surface/pull.h"

namespace batten::patch {

using surface::Face;
using surface::Net;

namespace {

constexpr int kEdgeSteps = 8;

// The narrowest strip, in the second sheet's parameter. A narrower one would
// leave patches whose slopes are mostly rounding.
constexpr double kNarrowestStrip = 1e-6;

// A kink up to this, in radians, may be rounding in a narrow strip, and does
// not show that a join was spoiled.
constexpr double kHarmlessKink = 1e-7;

// How far past each end of the edge the change reaches, relative to the edge.
constexpr double kOverhang = 0.25;

// Adds `by` to every sheet number, and drops whatever is then on a negative
// one.
void ShiftSheets(int by, std::vector<Face>& patches, PatchLayout& layout) {
  layout.mirrors.clear();
  for (Face& patch : patches) patch.sheet += by;
  for (SheetLine& crease : layout.creases) crease.sheet += by;
  for (SheetJoin& join : layout.joins) {
    join.first.sheet += by;
    join.second.sheet += by;
  }
  std::erase_if(patches, [](const Face& patch) { return patch.sheet < 0; });
  std::erase_if(layout.creases,
                [](const SheetLine& crease) { return crease.sheet < 0; });
  std::erase_if(layout.joins, [](const SheetJoin& join) {
    return join.first.sheet < 0 || join.second.sheet < 0;
  });
}

struct FreeEdge {
  SheetLine line;
  std::array<Vec3, kEdgeSteps + 1> points = {};
};

absl::StatusOr<std::vector<FreeEdge>> FreeEdges(const PatchSurface& surface,
                                                const EdgeChoice& choice,
                                                const char* which) {
  ASSIGN_OR_RETURN(const std::vector<SheetLine> sides,
                   FreeSides(surface, surface.layout().joins, choice, which));
  std::vector<FreeEdge> edges;
  for (const SheetLine& side : sides) {
    FreeEdge& edge = edges.emplace_back(FreeEdge{side});
    for (int k = 0; k <= kEdgeSteps; ++k)
      edge.points[k] = EdgeJet(surface, side, 1.0 * k / kEdgeSteps, 0.5).point;
  }
  return edges;
}

absl::StatusOr<SheetJoin> NearestEdges(const PatchSurface& first,
                                       const PatchSurface* second,
                                       const SheetJoinOptions& options) {
  ASSIGN_OR_RETURN(const std::vector<FreeEdge> firsts,
                   FreeEdges(first, options.first, "the first edge"));
  ASSIGN_OR_RETURN(const std::vector<FreeEdge> seconds,
                   FreeEdges(second != nullptr ? *second : first,
                             options.second, "the second edge"));
  SheetJoin best = {.first = {}, .second = {}, .kind = options.kind};
  double least = kInfinity;
  for (const FreeEdge& a : firsts) {
    RETURN_IF_ERROR(CheckStop(static_cast<int>(seconds.size())));
    for (const FreeEdge& b : seconds) {
      if (second == nullptr && a.line.sheet == b.line.sheet &&
          (a.line.axis != b.line.axis || a.line.at == b.line.at))
        continue;
      for (const bool backward : {false, true}) {
        double sum = 0;
        for (int k = 0; k <= kEdgeSteps; ++k)
          sum += Distance(a.points[k], b.points[backward ? kEdgeSteps - k : k]);
        if (sum >= least) continue;
        least = sum;
        best.first = a.line;
        best.second = b.line;
        if (backward) std::swap(best.second.from, best.second.to);
      }
    }
  }
  if (least == kInfinity)
    return Error(kNoSolution,
                 "a sheet can be joined to itself only by opposite edges");
  if (second != nullptr) best.second.sheet += first.sheet_count();
  return best;
}

// The change to the second sheet. It is defined on a plane whose x runs into
// that sheet from its edge, and whose y runs along the first sheet's edge.
class Correction {
 public:
  Correction(const PatchSurface& surface, const SheetJoin& join,
             const std::optional<double>& reach)
      : surface_(surface), join_(join) {
    const SheetLine& edge = join.second;
    placement_ = {edge.sheet,
                  edge.axis == 1,
                  {1 - 2 * edge.at, edge.to - edge.from},
                  {edge.at, edge.from}};
    // If the sheet closes on itself along the edge, there are no ends to
    // overhang.
    for (const SheetJoin& own : surface.layout().joins) {
      if (own.first.sheet == edge.sheet && own.second.sheet == edge.sheet &&
          own.first.axis != edge.axis)
        overhang_ = 0;
    }
    double gap = 0;
    Vec3 speeds;
    std::optional<double> at_corner;
    for (int k = 0; k <= kEdgeSteps; ++k) {
      const auto [a, b] = Jets(1.0 * k / kEdgeSteps, 0.5);
      gap = std::max(gap, Distance(a.point, b.point));
      speeds += {Norm(a.du), Norm(b.du)};
      // If a corner is smooth already, other joins may depend on its ratio of
      // speeds, so keep that.
      if (k % kEdgeSteps == 0 && Norm(a.du) * Norm(b.du) > 0 &&
          Distance(a.point, b.point) <=
              surface::SeamTolerance(surface.hull()) &&
          AngleBetween(a.du, -b.du) < kNegligibleAngle)
        at_corner = Norm(b.du) / Norm(a.du);
    }
    join_.scale =
        std::clamp(at_corner.value_or(speeds.x > 0 ? speeds.y / speeds.x : 1),
                   kLeastJoinScale, kGreatestJoinScale);
    const auto depth_of = [&](double length) {
      return std::abs(ParameterStep(surface, edge.sheet, edge.Point(0.5),
                                    edge.axis, placement_.scale[0] * length));
    };
    depth_ = reach ? depth_of(*reach) : (gap > 0 ? depth_of(4 * gap) : 0);
    for (const int face : PatchesAlong(edge)) {
      const Box box = placement_.ToPlane(surface.faces()[face].Domain());
      if (!reach) depth_ = std::max(depth_, box.max.x);
      breaks_.insert(breaks_.end(), {box.min.y, box.max.y});
    }
    for (const int face : PatchesAlong(join.first))
      breaks_.push_back(
          surface.faces()[face].Domain().min[1 - join.first.axis]);
    depth_ = std::clamp(depth_, kNarrowestStrip, 1.0);
  }

  const SheetJoin& join() const { return join_; }
  const Placement& placement() const { return placement_; }
  const std::vector<double>& breaks() const { return breaks_; }
  Box region() const { return {{0, -overhang_}, {depth_, 1 + overhang_}}; }

  // Returns the change over a rectangle, which no break may cross.
  Net Over(const Vec3& from, const Vec3& to) const {
    const std::array<Bezier, 2> along = Along(from.y, to.y);
    const std::array<Bezier, 2> across = {
        Segment(QuarticThrough({1}, {}, {}, {}), from.x / depth_,
                to.x / depth_),
        Segment(QuarticThrough({}, {depth_}, {}, {}), from.x / depth_,
                to.x / depth_)};
    Net net = Net::Zero(kPatchDegree);
    for (int i = 0; i <= kPatchDegree; ++i) {
      for (int j = 0; j <= kPatchDegree; ++j)
        net(i, j) = across[0][i].scaled.x * along[0][j].scaled +
                    across[1][i].scaled.x * along[1][j].scaled;
    }
    return net;
  }

 private:
  std::vector<int> PatchesAlong(const SheetLine& edge) const {
    return surface_.FacesIn(edge.sheet, {edge.Point(0), edge.Point(1)});
  }

  std::pair<surface::SurfaceJet, surface::SurfaceJet> Jets(
      double y, double toward) const {
    return {
        EdgeJet(surface_, join_.first, y, toward),
        EdgeJet(surface_, join_.second, join_.Across(y), join_.Across(toward))};
  }

  // Returns what the second sheet lacks at `y`: [0] in point and [1] in cross
  // slope, each with its derivative by y.
  std::array<Jet, 2> Lack(double y, double toward) const {
    const auto [a, b] = Jets(y, toward);
    const double sense = join_.second.to - join_.second.from;
    return {Jet{a.point - b.point, a.dv - sense * b.dv, {}, {}},
            Jet{-join_.scale * a.du - b.du,
                -join_.scale * a.duv - sense * b.duv,
                {},
                {}}};
  }

  // Returns the same, with only as much of the slope as the kind of join needs.
  std::array<Jet, 2> Wanted(double y, double toward) const {
    std::array<Jet, 2> lack = Lack(y, toward);
    if (join_.kind == JoinKind::kSmooth) return lack;
    const Jet start =
        join_.kind == JoinKind::kSmoothAtStart ? Lack(0, 1)[1] : Jet{};
    const Jet end =
        join_.kind == JoinKind::kSmoothAtEnd ? Lack(1, 0)[1] : Jet{};
    lack[1] =
        Evaluate(QuarticThrough(start.point, start.d1, end.point, end.d1), y);
    return lack;
  }

  std::array<Bezier, 2> Along(double from, double to) const {
    const double middle = (from + to) / 2;
    std::array<Bezier, 2> out;
    if (middle < 0 || middle > 1) {
      const double end = middle < 0 ? 0 : 1;
      const double span = middle < 0 ? -kOverhang : kOverhang;
      const std::array<Jet, 2> last = Wanted(end, 0.5);
      for (int k = 0; k < 2; ++k)
        out[k] =
            Segment(QuarticThrough(last[k].point, span * last[k].d1, {}, {}),
                    (from - end) / span, (to - end) / span);
      return out;
    }
    const std::array<Jet, 2> start = Wanted(from, middle);
    const std::array<Jet, 2> end = Wanted(to, middle);
    const std::array<Jet, 2> centre = Wanted(middle, to);
    for (int k = 0; k < 2; ++k)
      out[k] = QuarticThrough(start[k].point, (to - from) * start[k].d1,
                              end[k].point, (to - from) * end[k].d1,
                              centre[k].point);
    return out;
  }

  const PatchSurface& surface_;
  SheetJoin join_;
  Placement placement_;
  double depth_ = 1;
  double overhang_ = kOverhang;
  std::vector<double> breaks_;
};

// Extends across the strip each crease that ends on either joined edge.
void CarryCreases(const Correction& correction, PatchLayout& layout) {
  const SheetJoin& join = correction.join();
  const double depth = correction.region().max.x;
  for (const SheetLine& crease : std::vector(layout.creases)) {
    for (const SheetLine* edge : {&join.first, &join.second}) {
      if (crease.sheet != edge->sheet || crease.axis == edge->axis ||
          (crease.from != edge->at && crease.to != edge->at))
        continue;
      layout.creases.push_back(
          {join.second.sheet, 1 - join.second.axis,
           edge == &join.first ? join.Across(crease.at) : crease.at,
           join.second.at, std::abs(join.second.at - depth)});
    }
  }
}

// Returns the largest angle between normals across the smooth seams.
double WorstKink(const surface::NetSurface& surface) {
  double worst = 0;
  for (const surface::Seam& seam : surface.seams()) {
    if (!seam.smooth) continue;
    worst = std::max(worst, surface::KinkAt(surface, seam, 0.3));
  }
  return worst;
}

}  // namespace

absl::StatusOr<PatchSurface> SideBySide(const PatchSurface& first,
                                        const PatchSurface& second) {
  std::vector<Face> patches = second.faces();
  PatchLayout layout = second.layout();
  ShiftSheets(first.sheet_count(), patches, layout);
  const auto prepend = [](auto& list, const auto& items) {
    list.insert(list.begin(), items.begin(), items.end());
  };
  prepend(patches, first.faces());
  prepend(layout.creases, first.layout().creases);
  prepend(layout.joins, first.layout().joins);
  layout.reversed = first.reversed();
  return PatchSurface::Create(std::move(patches), std::move(layout));
}

absl::StatusOr<JoinedSheets> JoinSheets(const PatchSurface& first,
                                        const PatchSurface* second,
                                        const SheetJoinOptions& options) {
  ASSIGN_OR_RETURN(const SheetJoin edges, NearestEdges(first, second, options));
  ASSIGN_OR_RETURN(const PatchSurface both,
                   second != nullptr ? SideBySide(first, *second) : first);
  const Correction correction(both, edges, options.reach);
  const Box region = correction.region();
  absl::Status tears =
      Error(kNoSolution,
            "closing this gap would tear or kink a join that is there already");
  const auto placements = Unfold(both, correction.placement(), region);
  if (!placements) return tears;
  Refined refined =
      CutToRegion(both, *placements, region, {{{}, correction.breaks()}});
  surface::SurfaceDeviation moved;
  Vec3 moved_at;
  int moved_sheet = edges.second.sheet;
  for (Face& patch : refined.pieces) {
    RETURN_IF_ERROR(CheckStop(64));
    const std::optional<Net> change = SumOverPlaces(
        patch, *placements, region, [&](const Vec3& from, const Vec3& to) {
          return correction.Over(from, to);
        });
    if (!change) continue;
    for (size_t k = 0; k < change->points.size(); ++k)
      patch.net.points[k] += change->points[k];
    for (int i = 0; i <= kEdgeSteps; ++i) {
      for (int j = 0; j <= kEdgeSteps; ++j) {
        const Vec3 st = Vec3{1.0 * i, 1.0 * j} / kEdgeSteps;
        const double distance = Norm(surface::PointAt(*change, st));
        if (distance <= moved.value) continue;
        moved.value = distance;
        moved_at = patch.ToSheet(st);
        moved_sheet = patch.sheet;
      }
    }
  }
  PatchLayout layout = both.layout();
  layout.mirrors.clear();
  layout.joins.push_back(correction.join());
  CarryCreases(correction, layout);
  absl::StatusOr<PatchSurface> whole = PatchSurface::Create(
      surface::WithReplaced(both, refined.replaced, std::move(refined.pieces)),
      std::move(layout));
  if (ReasonOf(whole.status()) == kBoundariesApart.name) return tears;
  RETURN_IF_ERROR(whole.status());
  if (WorstKink(*whole) > std::max(kHarmlessKink, 100 * WorstKink(both)))
    return tears;
  moved.spot = *whole->Locate(moved_sheet, moved_at);
  return JoinedSheets{*std::move(whole), moved};
}

absl::StatusOr<PatchSurface> SheetsFrom(const PatchSurface& surface,
                                        int sheet) {
  std::vector<Face> patches = surface.faces();
  PatchLayout layout = surface.layout();
  layout.reversed = surface.IsFlipped(surface.FacesIn(sheet, kWholeSheet)[0]);
  ShiftSheets(-sheet, patches, layout);
  return PatchSurface::Create(std::move(patches), std::move(layout));
}

}  // namespace batten::patch
