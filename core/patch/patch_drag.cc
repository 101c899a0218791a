// 1. Choose a rectangle of parameters round the held point, unfolding the
//    neighbouring sheets into the same plane (unfold.h). Shrink it until it
//    holds no pinned edge, pole or corner that cannot be unfolded.
// 2. Split the patches along the rectangle's edges.
// 3. Write the hump over each patch inside it as a control net. Divided by the
//    hump's value at the held point, that is each control point's share.
#include "core/patch/patch_drag.h"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "core/base/stop.h"
#include "core/math/quadrature.h"
#include "core/math/tolerances.h"
#include "core/patch/sheet_edges.h"
#include "core/patch/unfold.h"

namespace batten::patch {

using surface::Net;
using surface::Pull;
using surface::SurfaceGrip;

namespace {

using Placements = std::vector<Placement>;
using Range = std::pair<double, double>;

// The least half width of a region, in a sheet's parameters. A narrower one
// would leave patches whose slopes are mostly rounding.
constexpr double kNarrowest = 1e-9;

// The least fraction by which a region shrinks at a barrier, so that the search
// always moves on.
constexpr double kLeastShrink = 1e-9;

// How far outside a patch to look for its neighbours, relative to the patch.
constexpr double kNeighbourMargin = 1e-6;

// A strip of a patch narrower than this, relative to the region, is left out of
// the region. The hump there is under a millionth of its peak.
constexpr double kSliver = 1e-4;

Box RegionOf(const Range& u, const Range& v) {
  return {{u.first, v.first}, {u.second, v.second}};
}

// Returns the part of the region's hump H(s) H(t) that lies between two
// corners, in the x of a control net.
Net Bump(const Box& region, const Vec3& from, const Vec3& to) {
  static const Bezier kBlend =
      PolynomialBezier(std::array<Vec3, 5>{{{}, {}, {8.0 / 3}, {}, {}}});
  std::array<Bezier, 2> parts;
  for (int axis = 0; axis < 2; ++axis) {
    const auto share = [&](const Vec3& p) {
      return (p[axis] - region.min[axis]) / region.Extent()[axis];
    };
    parts[axis] = Segment(kBlend, share(from), share(to));
  }
  Net net = Net::Zero(kPatchDegree);
  for (int i = 0; i <= kPatchDegree; ++i) {
    for (int j = 0; j <= kPatchDegree; ++j)
      net(i, j).x = parts[0][i].scaled.x * parts[1][j].scaled.x;
  }
  return net;
}

// Returns the placements that put each sheet's mirror image where it is, or
// none if the surface is not symmetric.
Placements ImagesOf(const PatchLayout& layout, Placements placements) {
  if (layout.mirrors.empty()) return {};
  for (Placement& place : placements) {
    if (const int axis = place.Source(1);
        layout.mirrors[place.sheet] == place.sheet) {
      place.shift[axis] += place.scale[axis];
      place.scale[axis] = -place.scale[axis];
    }
    place.sheet = layout.mirrors[place.sheet];
  }
  return placements;
}

class RegionFinder {
 public:
  RegionFinder(const PatchSurface& surface, const SurfaceGrip& grip)
      : surface_(surface),
        grip_(grip),
        own_(surface.faces()[grip.spot.face].Domain()),
        first_({surface.faces()[grip.spot.face].sheet}),
        at_(surface.ParametersOf(grip.spot)) {
    // Slopes that were written with eight digits agree to this share.
    constexpr double kSameSlope = 1e-4;
    for (const SheetJoin& join : surface.layout().joins) {
      if (join.kind != JoinKind::kSmooth ||
          SlopesAgree(surface, join, kSameSlope))
        continue;
      for (const SheetLine& line : {join.first, join.second})
        sheared_.emplace(line.sheet, line.axis, line.at);
    }
  }

  absl::StatusOr<std::pair<Box, Placements>> Find() const {
    if (!grip_.reach) {
      for (const Box& region : NearbyRegions()) {
        RETURN_IF_ERROR(CheckStop(64));
        const std::optional<Placements> placements =
            Unfold(surface_, first_, region);
        if (placements && IsWhole(region, *placements) &&
            !FindBarrier(region, *placements))
          return std::pair(region, *placements);
      }
    }
    std::array half = {HalfWidth(0), HalfWidth(1)};
    const char* trouble = "the reach is too short";
    while (std::min(half[0], half[1]) >= kNarrowest) {
      RETURN_IF_ERROR(CheckStop(64));
      Box region = {at_ - Vec3{half[0], half[1]}, at_ + Vec3{half[0], half[1]}};
      std::optional<Placements> placements = Unfold(surface_, first_, region);
      if (!placements) {
        trouble = "it is a corner round which the sheets' slopes disagree";
        half = {half[0] / 2, half[1] / 2};
      } else if (const std::optional<Box> edge =
                     FindBarrier(region, *placements)) {
        trouble = "it is on a pinned edge, at a pole, or on a join of a fill";
        const auto room = [&](int axis) {
          return std::max(edge->min[axis] - at_[axis],
                          at_[axis] - edge->max[axis]);
        };
        const int axis = room(0) / half[0] > room(1) / half[1] ? 0 : 1;
        half[axis] = std::min(room(axis), (1 - kLeastShrink) * half[axis]);
      } else {
        return std::pair(WithoutSlivers(region, *placements), *placements);
      }
    }
    return Error(kNoSolution,
                 "the point at (u, v) = ({:.6g}, {:.6g}) cannot move: {}",
                 at_.x, at_.y, trouble);
  }

 private:
  double HalfWidth(int axis) const {
    if (!grip_.reach)
      return std::max(at_[axis] - own_.min[axis], own_.max[axis] - at_[axis]);
    return std::min(
        ParameterStep(surface_, first_.sheet, at_, axis, *grip_.reach),
        -ParameterStep(surface_, first_.sheet, at_, axis, -*grip_.reach));
  }

  // Visits each patch under the region, with its rectangle in the plane.
  template <typename Visit>
  void ForEachPatch(const Box& region, const Placements& placements,
                    const Visit& visit) const {
    for (const Placement& placement : placements) {
      for (const int face : PatchesUnder(surface_, placement, region))
        visit(face, placement,
              placement.ToPlane(surface_.faces()[face].Domain()));
    }
  }

  // Returns candidate regions, smallest first. Each ends on edges of the held
  // patch or its neighbours, and has the point in its middle third. Along
  // either axis, a range centred on the point is a candidate too.
  std::vector<Box> NearbyRegions() const {
    constexpr size_t kMostRanges = 12;
    const Box ring = {own_.min - kNeighbourMargin * own_.Extent(),
                      own_.max + kNeighbourMargin * own_.Extent()};
    Breaks lines;
    ForEachPatch(ring,
                 Unfold(surface_, first_, ring).value_or(Placements{first_}),
                 [&](int, const Placement&, const Box& box) {
                   for (int axis = 0; axis < 2; ++axis)
                     lines[axis].insert(lines[axis].end(),
                                        {box.min[axis], box.max[axis]});
                 });
    std::array<std::vector<Range>, 2> ranges;
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<double>& values = lines[axis];
      std::ranges::sort(values);
      values.erase(std::unique(values.begin(), values.end()), values.end());
      for (const double low : values) {
        if (low > own_.min[axis] + kSameParameter) break;
        const double before = at_[axis] - low;
        const auto high = std::ranges::lower_bound(
            values, std::max(own_.max[axis] - kSameParameter,
                             at_[axis] + (0.5 - kRoundingNoise) * before));
        for (auto each = high;
             each != values.end() && each - high < 4 &&
             *each - at_[axis] <= (2 + kRoundingNoise) * before;
             ++each)
          ranges[axis].emplace_back(low, *each);
      }
      std::ranges::stable_sort(ranges[axis], {}, [](const Range& range) {
        return range.second - range.first;
      });
      ranges[axis].resize(std::min(ranges[axis].size(), kMostRanges));
      ranges[axis].emplace_back(at_[axis] - HalfWidth(axis),
                                at_[axis] + HalfWidth(axis));
    }
    std::vector<Box> regions;
    for (const Range& u : ranges[0]) {
      for (const Range& v : ranges[1]) regions.push_back(RegionOf(u, v));
    }
    std::ranges::stable_sort(regions, {}, [](const Box& box) {
      return box.Extent().x * box.Extent().y;
    });
    return regions;
  }

  // Returns whether the region is made of whole patches.
  bool IsWhole(const Box& region, const Placements& placements) const {
    Box all = region;
    ForEachPatch(region, placements,
                 [&](int, const Placement&, const Box& box) { all.Add(box); });
    return Distance(all.min, region.min) + Distance(all.max, region.max) <=
           kSameParameter;
  }

  // Returns an edge inside the region that must not move, if there is one.
  std::optional<Box> FindBarrier(const Box& region,
                                 const Placements& placements) const {
    std::optional<Box> found;
    const Vec3 margin = {kSameParameter, kSameParameter};
    const Box inside = {region.min + margin, region.max - margin};
    ForEachPatch(
        region, placements, [&](int face, const Placement& place, const Box&) {
          for (int edge = 0; edge < 4 && !found; ++edge) {
            const SheetLine line = LineOfEdge(surface_.faces()[face], edge);
            if (!(grip_.pin_boundary && surface_.IsFree(face, edge)) &&
                !surface_.IsCollapsed(face, edge) &&
                !sheared_.contains({line.sheet, line.axis, line.at}))
              continue;
            const Box box = place.ToPlane(
                Box{line.Point(line.low()), line.Point(line.high())});
            if (box.Overlaps(inside)) found = box;
          }
        });
    return found;
  }

  // Pulls the region's edges in to any patch edge that is just inside them.
  Box WithoutSlivers(const Box& region, const Placements& placements) const {
    std::array<Range, 2> ranges = {
        {{region.min.x, region.max.x}, {region.min.y, region.max.y}}};
    ForEachPatch(region, placements,
                 [&](int, const Placement&, const Box& box) {
                   for (int axis = 0; axis < 2; ++axis) {
                     const double near = kSliver * region.Extent()[axis];
                     auto& [low, high] = ranges[axis];
                     if (box.max[axis] < region.min[axis] + near)
                       low = std::max(low, box.max[axis]);
                     if (box.min[axis] > region.max[axis] - near)
                       high = std::min(high, box.min[axis]);
                   }
                 });
    return RegionOf(ranges[0], ranges[1]);
  }

  const PatchSurface& surface_;
  const SurfaceGrip& grip_;
  Box own_;
  Placement first_;
  Vec3 at_;
  // The sheet, axis and place of each edge whose join is smooth in shape but
  // not in its parameters, as in a fill. A hump across it would kink it.
  std::set<std::tuple<int, int, double>> sheared_;
};

}  // namespace

double ParameterStep(const surface::NetSurface& surface, int sheet, Vec3 uv,
                     int axis, double length) {
  constexpr double kFurthest = 8;
  const double start = uv[axis];
  const double sign = length < 0 ? -1 : 1;
  double left = std::abs(length);
  double& at = axis == 0 ? uv.x : uv.y;
  for (;;) {
    const double from = at;
    at = std::clamp(from + sign * 4 * kSameParameter, 0.0, 1.0);
    const int face = surface.Locate(sheet, uv)->face;
    const Box domain = surface.faces()[face].Domain();
    const auto speed = [&](double value) {
      at = value;
      const surface::SurfaceJet jet =
          surface.At({face, surface.faces()[face].FromSheet(uv)});
      return Norm(axis == 0 ? jet.du : jet.dv);
    };
    const auto excess = [&](double to) {
      return sign * Gauss(speed, from, to) - left;
    };
    const double end = sign > 0 ? domain.max[axis] : domain.min[axis];
    const double beyond = excess(end);
    if (beyond > 0) return FindRoot(excess, from, -left, end, beyond) - start;
    left = -beyond;
    if (end == 0 || end == 1 || left == 0)
      return end - start +
             (left > 0 ? sign * std::min(left / speed(end), kFurthest) : 0);
    at = end;
  }
}

absl::StatusOr<Pull> StartPull(const PatchSurface& surface,
                               const SurfaceGrip& grip) {
  if (grip.control_point)
    return Error(
        kInvalidField,
        "a patch surface is held by a point of its own, with `grip.parameters` "
        "or `grip.near`; a control point alone would break its slopes");
  ASSIGN_OR_RETURN(const auto found, RegionFinder(surface, grip).Find());
  const Box& region = found.first;
  const Placements& placements = found.second;
  const Placements images = ImagesOf(surface.layout(), placements);
  Placements all = placements;
  all.insert(all.end(), images.begin(), images.end());
  Refined refined = CutToRegion(surface, all, region, {});
  Pull pull = {.held = surface.PointAt(grip.spot),
               .replaced = std::move(refined.replaced),
               .faces = std::move(refined.pieces)};
  const Vec3 at = surface.ParametersOf(grip.spot);
  // Appends a patch's shares of one hump, and notes the held point's.
  const auto add = [&](const surface::Face& patch, const Placements& places,
                       std::vector<std::vector<double>>& lists, double& held) {
    std::vector<double>& shares = lists.emplace_back();
    const std::optional<Net> bump = SumOverPlaces(
        patch, places, region, [&](const Vec3& from, const Vec3& to) {
          return Bump(region, from, to);
        });
    if (!bump) return;
    for (const Vec3& point : bump->points) shares.push_back(point.x);
    if (patch.sheet == placements[0].sheet && patch.Domain().Overlaps({at, at}))
      held = surface::PointAt(*bump, patch.FromSheet(at)).x;
    pull.Cover(patch);
  };
  double at_point = 0;
  for (const surface::Face& patch : pull.faces) {
    add(patch, placements, pull.shares, at_point);
    if (!images.empty())
      add(patch, images, pull.mirror_shares, pull.mirror_share_of_held);
  }
  if (!(at_point > 0.5))
    return Error(kNoSolution,
                 "the patches at that point are too small to drag");
  pull.mirror_share_of_held /= at_point;
  for (auto* lists : {&pull.shares, &pull.mirror_shares}) {
    for (std::vector<double>& shares : *lists) {
      for (double& share : shares) share /= at_point;
    }
  }
  return pull;
}

absl::StatusOr<PatchSurface> Pulled(const PatchSurface& surface,
                                    const Pull& pull, const Vec3& delta) {
  return PatchSurface::Create(
      surface::WithReplaced(surface, pull.replaced, pull.Moved(delta)),
      surface.layout());
}

}  // namespace batten::patch
