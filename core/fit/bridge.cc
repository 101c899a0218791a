// Across the gap the bridge is a cubic, whose end slopes are the surfaces' own
// cross slopes, each scaled by one number. Along the gap, both edges and both
// slopes are written as quartics on common breaks. That is exact for patches;
// for other sheets the breaks are halved until it is all but exact.
#include "core/fit/bridge.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/math/roots.h"
#include "core/patch/hermite.h"
#include "core/patch/patch_join.h"

namespace batten::fit {

using patch::JoinKind;
using patch::kPatchDegree;
using patch::PatchSurface;
using patch::SheetJoin;
using patch::SheetLine;
using surface::Surface;
using surface::SurfaceJet;

namespace {

// The gap that is aimed at, relative to the size, and the kink in radians.
constexpr double kBridgeGap = 2e-10;
constexpr double kBridgeKink = 2e-6;

// Breaks of the two edges that are this near are one.
constexpr double kSameBreak = 1e-11;

constexpr int kStepsOnEdge = 64;

// One end of the bridge. At the bridge's v, its edge's parameter is `start` +
// `way` v, taken round the edge if that is closed.
struct Abutment {
  const Surface* surface;
  SheetLine edge;
  bool closed = false;
  double start = 0;
  double way = 1;

  // In the result, du runs out into the gap, and dv along the bridge's v.
  SurfaceJet At(double v, double toward) const {
    const double nudge = std::copysign(kSameBreak, toward - v);
    const double turns = closed ? std::floor(start + way * (v + nudge)) : 0;
    const double t = start + way * v - turns;
    const surface::SurfacePoint spot =
        patch::SpotOnEdge(*surface, edge, t + way * nudge, t);
    SurfaceJet jet = patch::EdgeJet(
        *surface, edge,
        {spot.face, surface->chart(spot.face).FromSheet(edge.Point(t))});
    return {jet.point, -jet.du, way * jet.dv, {}, -way * jet.duv, {}};
  }

  Vec3 PointAt(double v) const { return At(v, 0.5).point; }

  // Returns the bridge's v at a parameter of the edge.
  double PlaceOf(double t) const {
    const double v = way * (t - start);
    return closed ? v - std::floor(v) : v;
  }
};

using Abutments = std::array<Abutment, 2>;

double MeanGap(const Abutment& a, const Abutment& b, int steps) {
  double sum = 0;
  for (int k = 0; k <= steps; ++k)
    sum += SquaredNorm(a.PointAt(1.0 * k / steps) - b.PointAt(1.0 * k / steps));
  return std::sqrt(sum / (steps + 1));
}

// Turns the second edge, and if it is a loop slides it, to lie nearest the
// first.
double Align(const Abutment& a, Abutment& b) {
  // A loop is left where it starts, unless that is this much worse than the
  // best.
  constexpr double kWorthSliding = 1.02;
  constexpr int kStarts = 32;
  const auto gap = [&](double start, double way) {
    return MeanGap(a, {b.surface, b.edge, b.closed, start, way}, 16);
  };
  double least = kInfinity;
  for (const double way : {1, -1}) {
    for (int k = 0; k < (b.closed ? kStarts : 1); ++k) {
      const double start = way > 0 ? 1.0 * k / kStarts : 1 - 1.0 * k / kStarts;
      if (const double own = gap(start, way); own < least)
        std::tie(least, b.start, b.way) = std::tuple(own, start, way);
    }
  }
  if (!b.closed) return least;
  const double best =
      FindPeak([&](double start) { return -gap(start, b.way); },
               b.start - 1.0 / kStarts, b.start + 1.0 / kStarts);
  const bool stays = gap(0, b.way) <= kWorthSliding * gap(best, b.way);
  b.start = stays ? (b.way > 0 ? 0 : 1) : best - std::floor(best);
  return gap(b.start, b.way);
}

absl::StatusOr<std::vector<Abutment>> FreeAbutments(
    const document::Geometry& geometry, const patch::EdgeChoice& choice,
    const char* which) {
  const auto* patches = std::get_if<PatchSurface>(&geometry);
  const auto* sheets = std::get_if<nurbs::NurbsSurface>(&geometry);
  if (patches == nullptr && sheets == nullptr)
    return Error(kWrongShapeType,
                 "a bridge needs patches or NURBS, and this is a {}",
                 document::TypeName(geometry));
  const Surface& surface = *document::AsSurface(geometry);
  ASSIGN_OR_RETURN(const std::vector<SheetLine> edges,
                   patch::FreeSides(surface,
                                    patches != nullptr ? patches->layout().joins
                                                       : sheets->data().joins,
                                    choice, which));
  std::vector<Abutment> free;
  for (const SheetLine& edge : edges) {
    Abutment& each = free.emplace_back(Abutment{&surface, edge});
    each.closed = Distance(each.PointAt(0), each.PointAt(1)) <=
                  surface::SeamTolerance(surface.hull());
  }
  return free;
}

absl::StatusOr<Abutments> NearestAbutments(const document::Geometry& first,
                                           const document::Geometry* second,
                                           const BridgeOptions& options) {
  ASSIGN_OR_RETURN(const std::vector<Abutment> firsts,
                   FreeAbutments(first, options.first, "the first edge"));
  ASSIGN_OR_RETURN(const std::vector<Abutment> seconds,
                   FreeAbutments(second != nullptr ? *second : first,
                                 options.second, "the second edge"));
  std::optional<Abutments> best;
  double least = kInfinity;
  for (const Abutment& a : firsts) {
    for (Abutment b : seconds) {
      RETURN_IF_ERROR(CheckStop(256));
      if (a.closed != b.closed ||
          (second == nullptr && a.edge.sheet == b.edge.sheet &&
           (a.edge.axis != b.edge.axis || a.edge.at == b.edge.at)))
        continue;
      if (const double gap = Align(a, b); gap < least)
        std::tie(least, best) = std::pair(gap, Abutments{a, b});
    }
  }
  if (best) return *best;
  return Error(
      kNoSolution,
      "a bridge needs two different free edges, both open or both loops");
}

// Returns the number that each cross slope is multiplied by. On average it
// gives the cubic nearest to a circular arc, but it is less if that would make
// a loop where the gap is narrow.
absl::StatusOr<std::array<double, 2>> SpeedsOf(const Abutments& ends) {
  // A cubic whose end slopes are under this many chords does not double back.
  constexpr double kLongestSlope = 2;
  // The narrowest place that is bridged, relative to the mean gap.
  constexpr double kNarrowestGap = 1e-3;
  std::array<double, 2> speeds = {};
  std::array<double, 2> limits = {kInfinity, kInfinity};
  double arc = 0;
  const double mean = MeanGap(ends[0], ends[1], kStepsOnEdge);
  for (int k = 0; k <= kStepsOnEdge; ++k) {
    const std::array jets = {ends[0].At(1.0 * k / kStepsOnEdge, 0.5),
                             ends[1].At(1.0 * k / kStepsOnEdge, 0.5)};
    const Vec3& p = jets[0].point;
    const double gap = Distance(p, jets[1].point);
    if (gap <=
        kNarrowestGap * mean + surface::SeamTolerance(ends[0].surface->hull()))
      return Error(kNoSolution,
                   "the edges touch at ({:.6g}, {:.6g}, {:.6g}), so there is "
                   "no gap to bridge; join them without `bridge`",
                   p.x, p.y, p.z);
    arc +=
        gap / std::pow(std::cos(AngleBetween(jets[0].du, -jets[1].du) / 4), 2);
    for (int end = 0; end < 2; ++end) {
      speeds[end] += Norm(jets[end].du);
      limits[end] =
          std::min(limits[end], kLongestSlope * gap / Norm(jets[end].du));
    }
  }
  if (speeds[0] == 0 || speeds[1] == 0)
    return Error(kNoSolution,
                 "an edge has no slope across it for a bridge to share");
  return std::array{std::min(arc / speeds[0], limits[0]),
                    std::min(arc / speeds[1], limits[1])};
}

class Span {
 public:
  Span(const Abutments& ends, const std::array<double, 2>& speeds, bool ruled)
      : ends_(ends), speeds_(speeds), ruled_(ruled) {
    for (const Abutment& end : ends)
      size_ = std::max(size_, end.surface->hull().Size());
  }

  absl::StatusOr<PatchSurface> Build(size_t most_faces) const {
    std::vector<double> stops = Breaks();
    std::vector<surface::Face> patches;
    patch::PatchLayout layout;
    for (double from = 0; !stops.empty();) {
      RETURN_IF_ERROR(CheckStop(64));
      RETURN_IF_ERROR(surface::CheckFaceCount(
          static_cast<double>(patches.size()) + 1, most_faces));
      const double to = stops.back();
      surface::Net net = NetOn(from, to);
      if (!Follows(net, from, to) && to - from > 1e3 * kSameBreak) {
        stops.push_back((from + to) / 2);
        continue;
      }
      if (from > 0 && HasCorner(from, from))
        layout.creases.push_back({0, 1, from});
      patches.push_back(
          patch::PatchOver(0, {{0, from}, {1, to}}, std::move(net)));
      from = to;
      stops.pop_back();
    }
    if (ends_[0].closed)
      layout.joins.push_back(
          {{0, 1, 0},
           {0, 1, 1},
           HasCorner(1, 0) ? JoinKind::kCrease : JoinKind::kSmooth});
    absl::StatusOr<PatchSurface> made =
        PatchSurface::Create(std::move(patches), std::move(layout));
    if (ReasonOf(made.status()) != kBoundariesApart.name) return made;
    return Error(kNoSolution,
                 "a surface's slope across its edge jumps from one place to "
                 "the next, so no bridge can share it");
  }

 private:
  // Returns the ends of both edges' faces, falling from 1.
  std::vector<double> Breaks() const {
    std::vector<double> all;
    for (const Abutment& end : ends_) {
      for (const patch::EdgeFace& part :
           patch::FacesAlong(*end.surface, end.edge))
        all.push_back(end.PlaceOf(part.from));
    }
    std::ranges::sort(all, std::greater());
    std::vector<double> breaks = {1};
    for (const double v : all) {
      if (v > 4 * kSameBreak && breaks.back() - v > 4 * kSameBreak)
        breaks.push_back(v);
    }
    return breaks;
  }

  // Whether the slopes along the bridge differ before `before` and after
  // `after`.
  bool HasCorner(double before, double after) const {
    constexpr double kSameSlope = 1e-7;
    return std::ranges::any_of(ends_, [&](const Abutment& end) {
      const SurfaceJet a = end.At(before, before - 1);
      const SurfaceJet b = end.At(after, after + 1);
      return Distance(a.dv, b.dv) > kSameSlope * Norm(a.dv) ||
             (!ruled_ &&
              Distance(a.duv, b.duv) > kSameSlope * (Norm(a.duv) + Norm(a.du)));
    });
  }

  surface::Net NetOn(double from, double to) const {
    std::array<Bezier, 2> edges;
    std::array<Bezier, 2> slopes;
    const double h = to - from;
    for (int end = 0; end < 2; ++end) {
      const SurfaceJet a = ends_[end].At(from, to);
      const SurfaceJet b = ends_[end].At(to, from);
      const SurfaceJet middle = ends_[end].At(from + h / 2, to);
      edges[end] = patch::QuarticThrough(a.point, h * a.dv, b.point, h * b.dv,
                                         middle.point);
      slopes[end] =
          patch::QuarticThrough(a.du, h * a.duv, b.du, h * b.duv, middle.du);
    }
    surface::Net net = surface::Net::Zero(kPatchDegree);
    for (int j = 0; j <= kPatchDegree; ++j) {
      const Vec3 chord = edges[1][j].scaled - edges[0][j].scaled;
      const Bezier across = patch::QuarticThrough(
          edges[0][j].scaled, ruled_ ? chord : speeds_[0] * slopes[0][j].scaled,
          edges[1][j].scaled,
          ruled_ ? chord : -speeds_[1] * slopes[1][j].scaled);
      for (int i = 0; i <= kPatchDegree; ++i) net(i, j) = across[i].scaled;
    }
    return net;
  }

  bool Follows(const surface::Net& net, double from, double to) const {
    for (const double t : {0.08, 0.2, 0.3, 0.7, 0.8, 0.92}) {
      for (int end = 0; end < 2; ++end) {
        const SurfaceJet wanted = ends_[end].At(std::lerp(from, to, t), to);
        const SurfaceJet made = Evaluate(net, {1.0 * end, t});
        if (Distance(made.point, wanted.point) >
                kBridgeGap * size_ + 16 * net.Hull().Rounding() ||
            (!ruled_ &&
             AngleBetween((1 - 2 * end) * made.du, wanted.du) > kBridgeKink))
          return false;
      }
    }
    return true;
  }

  const Abutments& ends_;
  std::array<double, 2> speeds_;
  bool ruled_;
  double size_ = 0;
};

// Appends the joins of one end of the bridge, which is sheet `own`. A loop that
// starts elsewhere than the bridge does needs two.
void JoinEnd(const Abutment& end, int first_sheet, const SheetLine& own,
             JoinKind kind, std::vector<SheetJoin>& joins) {
  const double turn = end.way > 0 ? 1 - end.start : end.start;
  const auto add = [&](double from, double to, double edge_from,
                       double edge_to) {
    if (to > from)
      joins.push_back({{first_sheet + end.edge.sheet, end.edge.axis,
                        end.edge.at, edge_from, edge_to},
                       {own.sheet, 0, own.at, from, to},
                       kind});
  };
  add(0, turn, end.start, end.way > 0 ? 1 : 0);
  add(turn, 1, end.way > 0 ? 0 : 1, end.start);
}

}  // namespace

absl::StatusOr<Bridge> BridgeBetween(const document::Geometry& first,
                                     const document::Geometry* second,
                                     const BridgeOptions& options) {
  ASSIGN_OR_RETURN(const Abutments ends,
                   NearestAbutments(first, second, options));
  ASSIGN_OR_RETURN(const auto speeds, SpeedsOf(ends));
  ASSIGN_OR_RETURN(const PatchSurface sheet,
                   Span(ends, speeds, options.ruled).Build(options.most_faces));
  ASSIGN_OR_RETURN(
      check::Verified alone,
      check::Verify(sheet, check::Bridging{{ends[0].surface, ends[1].surface},
                                           !options.ruled}));
  const auto* a = std::get_if<PatchSurface>(&first);
  const auto* b = second != nullptr ? std::get_if<PatchSurface>(second) : a;
  if (a == nullptr || b == nullptr) return Bridge{std::move(alone)};
  ASSIGN_OR_RETURN(PatchSurface whole,
                   second != nullptr ? patch::SideBySide(*a, *b) : *a);
  const int own = whole.sheet_count();
  ASSIGN_OR_RETURN(whole, patch::SideBySide(whole, sheet));
  patch::PatchLayout layout = whole.layout();
  for (int end = 0; end < 2; ++end)
    JoinEnd(ends[end], end * (own - b->sheet_count()), {own, 0, 1.0 * end},
            options.ruled ? JoinKind::kCrease : JoinKind::kSmooth,
            layout.joins);
  ASSIGN_OR_RETURN(whole,
                   PatchSurface::Create(whole.faces(), std::move(layout)));
  return Bridge{std::move(alone), std::move(whole)};
}

}  // namespace batten::fit
