// Compares a sheet with the curves that it was made from.
//
// The sheet's line at each section or boundary is a curve, so it is compared as
// one. Between two sections, each line of constant v is a *ruling*, and is
// sampled against its own two ends. If the sections lie in parallel planes, the
// sheet must also stay inside the box round both. Three lines of constant u in
// each bay are searched for crossings.
#include <algorithm>

#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/math/affine.h"
#include "core/measure/crossings.h"

namespace batten::check {

using curve::Curve;
using surface::Surface;

namespace {

// How far a loft may reach outside the box round two parallel sections,
// relative to the smaller of them: a millimetre in a metre.
constexpr double kOutsideSections = 1e-3;

// How far one ruling may overshoot its own ends, relative to the same. It is
// looser, since in a twisted loft many rulings do so inside the box.
constexpr double kOutsideRuling = 0.05;

// A line of sheet 0 on which u (axis 0) or v is constant, with one span for
// each face along it.
class SheetCurve final : public Curve {
 public:
  SheetCurve(const Surface& surface, int axis, double at, bool closed)
      : surface_(surface), axis_(axis), closed_(closed) {
    const Box line = axis == 0 ? Box{{at, 0}, {at, 1}} : Box{{0, at}, {1, at}};
    for (const int face : surface.FacesIn(0, line)) {
      const Box domain = surface.chart(face).Domain();
      // On a border between faces, take those that start there.
      if (domain.min[axis] <= at && (at < domain.max[axis] || at == 1))
        faces_.emplace_back(face,
                            (at - domain.min[axis]) / domain.Extent()[axis]);
    }
    std::ranges::sort(faces_, {}, [&](const std::pair<int, double>& each) {
      return surface.chart(each.first).Domain().min[1 - axis];
    });
  }

  surface::SurfacePoint SpotAt(int span, double u) const {
    const auto [face, across] = faces_[span];
    return {face, axis_ == 0 ? Vec3{across, u} : Vec3{u, across}};
  }

  // Returns the same distance, with its place on the surface.
  Stray OnSurface(double distance, double t) const {
    const curve::CurvePoint place = curve::Locate(*this, t);
    return {.distance = distance, .spot = SpotAt(place.span, place.u)};
  }

  int dimension() const override { return 3; }
  bool closed() const override { return closed_; }
  int span_count() const override { return static_cast<int>(faces_.size()); }
  Jet At(int span, double u) const override {
    const surface::SurfacePoint spot = SpotAt(span, u);
    const surface::SurfaceJet jet = surface_.Evaluate(spot.face, spot.st);
    return axis_ == 0 ? Jet{jet.point, jet.dv, jet.dvv, {}}
                      : Jet{jet.point, jet.du, jet.duu, {}};
  }
  Box Hull(int span) const override {
    return surface_.Hull(faces_[span].first, surface::kWholeFace);
  }

 private:
  const Surface& surface_;
  int axis_;
  bool closed_;
  std::vector<std::pair<int, double>> faces_;  // With the line's place in each.
};

// Measures a line of the sheet against the curve that it should be, both ways.
absl::Status Compare(const SheetCurve& line, const Curve& curve,
                     double tolerance, Measures& measures) {
  const double limit = tolerance + RoundingIn(curve::Hull(curve));
  double foot = 0;
  const double forward = Farthest(curve, line, limit, &foot).distance;
  const Stray back = Farthest(line, curve, limit);
  measures.deviation->Include(line.OnSurface(forward, foot));
  measures.reverse->Include(line.OnSurface(back.distance, back.t));
  RETURN_IF_ERROR(HoldTo(limit, forward, {}));
  return HoldTo(limit, back.distance, {});
}

absl::Status CompareTip(const std::vector<Vec3>& line, const Vec3& tip,
                        double tolerance) {
  for (const Vec3& point : line)
    RETURN_IF_ERROR(HoldTo(tolerance, Distance(point, tip), {}));
  return absl::OkStatus();
}

// Returns the ends and the middle of each span.
std::vector<Vec3> RulingEnds(const SheetCurve& line) {
  std::vector<Vec3> points;
  for (int k = 0; k <= 2 * line.span_count(); ++k)
    points.push_back(curve::PointAt(line, k / 2.0));
  return points;
}

// Returns twice the vector area of a polygon.
Vec3 AreaOf(const std::vector<Vec3>& points) {
  Vec3 area;
  for (size_t i = 2; i < points.size(); ++i)
    area += Cross(points[i - 1] - points[0], points[i] - points[0]);
  return area;
}

// A solid must pass through each of its sections, and through all in the same
// sense.
absl::Status CheckAdvance(const std::vector<std::vector<Vec3>>& sections,
                          double tolerance) {
  double sense = 0;
  for (size_t k = 1; k < sections.size(); ++k) {
    Vec3 travel;
    for (size_t i = 0; i < sections[k].size(); ++i)
      travel += (sections[k][i] - sections[k - 1][i]) /
                static_cast<double>(sections[k].size());
    for (const std::vector<Vec3>* points : {&sections[k - 1], &sections[k]}) {
      const Vec3 area = AreaOf(*points);
      if (Norm(area) <= tolerance * tolerance) continue;
      const double advance = Dot(travel, Normalized(area));
      if (std::abs(advance) <= tolerance || advance * sense < 0)
        return Error(kSelfCrossing,
                     "the loft encloses nothing, or turns back into itself, "
                     "between sections {} and {} (counted from 0); list them "
                     "in order, each beyond the last",
                     k - 1, k);
      sense = advance;
    }
  }
  return absl::OkStatus();
}

// Returns the turn that makes the sections level, if they lie in parallel
// planes.
std::optional<Affine> Levelling(const std::vector<std::vector<Vec3>>& sections,
                                double tolerance) {
  Vec3 normal;
  for (const std::vector<Vec3>& points : sections) {
    const Vec3 area = AreaOf(points);
    if (SquaredNorm(area) > SquaredNorm(normal)) normal = area;
  }
  if (normal == Vec3{}) return std::nullopt;
  const Affine level = Affine::OntoPlane({}, Normalized(normal)).Inverse();
  for (const std::vector<Vec3>& points : sections) {
    for (const Vec3& point : points) {
      if (std::abs(level.Vector(point - points[0]).z) > tolerance)
        return std::nullopt;
    }
  }
  return level;
}

// Finds the furthest swing of the sheet between the lines at u = `from` and
// `to`, whose samples are `a` and `b`. It is 0 unless some swing is too far.
Stray SwingInBay(const Surface& sheet, double from, double to,
                 const std::vector<Vec3>& a, const std::vector<Vec3>& b,
                 const std::optional<Affine>& level, double tolerance) {
  // A tip has no size to go by.
  const auto [least, most] =
      std::minmax({Box::Around(a).Size(), Box::Around(b).Size()});
  const double size = least > tolerance ? least : most;
  const auto around = [&](size_t i) {
    return Box::Around(std::array{level->Point(a[i]), level->Point(b[i])});
  };
  Box both;
  for (size_t i = 0; level && i < a.size(); ++i) both.Add(around(i));
  Stray worst;
  for (const double share : {0.15, 0.33, 0.5, 0.67, 0.85}) {
    const SheetCurve line(sheet, 0, std::lerp(from, to, share), false);
    const std::vector<Vec3> points = RulingEnds(line);
    if (Stopped(static_cast<int>(points.size()))) break;
    for (size_t i = 0; i < std::min(points.size(), a.size()); ++i) {
      const auto note = [&](double distance, double slack) {
        if (!(distance <= slack * size + tolerance))
          worst.Include(line.OnSurface(distance, static_cast<double>(i) / 2));
      };
      if (level) {
        const Vec3 point = level->Point(points[i]);
        note(std::sqrt(both.SquaredDistance(point)), kOutsideSections);
        note(std::sqrt(around(i).SquaredDistance(point)), kOutsideRuling);
      } else {
        note(DistanceToSegment(points[i], a[i], b[i]) -
                 kRoomInGap * Distance(a[i], b[i]),
             kOutsideRuling);
      }
    }
  }
  return worst;
}

}  // namespace

absl::StatusOr<Measures> Check(const Surface& result,
                               const ThroughSections& promise) {
  const std::span<const double> sites = promise.sites;
  const bool closed = promise.sections[0]->closed();
  Measures measures = {Stray(), Stray()};
  std::vector<std::vector<Vec3>> ends;
  if (promise.is_solid) RETURN_IF_ERROR(CheckClosure(result.closed(), true));
  // A tip is null.
  std::vector<const Curve*> sections(promise.sections.begin(),
                                     promise.sections.end());
  if (promise.tips[0]) sections.insert(sections.begin(), nullptr);
  if (promise.tips[1]) sections.push_back(nullptr);
  for (size_t k = 0; k < sites.size(); ++k) {
    const SheetCurve line(result, 0, sites[k], closed);
    ends.push_back(RulingEnds(line));
    RETURN_IF_ERROR(
        sections[k] != nullptr
            ? Compare(line, *sections[k], promise.tolerance, measures)
            : CompareTip(ends[k], *promise.tips[k == 0 ? 0 : 1],
                         promise.tolerance));
    if (ends[k].size() != ends[0].size())
      return Error(kSelfCheckFailed, "the loft's patches are not in rows");
  }
  if (promise.is_solid) RETURN_IF_ERROR(CheckAdvance(ends, promise.tolerance));
  const std::optional<Affine> level = Levelling(ends, promise.tolerance);
  bool swings = false;
  for (size_t k = 1; k < sites.size(); ++k) {
    const Stray swing = SwingInBay(result, sites[k - 1], sites[k], ends[k - 1],
                                   ends[k], level, promise.tolerance);
    measures.reverse->Include(swing);
    if (swing.distance != 0 && !std::exchange(swings, true))
      measures.flaws.push_back(fmt::format(
          "the loft swings {:.3g} outside sections {} and {} (counted from 0)",
          swing.distance, k - 1, k));
    const auto were_simple = [&] {
      return std::ranges::all_of(
          std::span(sections).subspan(k - 1, 2), [](const Curve* section) {
            return section == nullptr ||
                   measure::SelfCrossings(*section, 1).empty();
          });
    };
    for (const double share : {0.25, 0.5, 0.75}) {
      if (measures.crosses) break;
      NoteNewCrossing(
          SheetCurve(result, 0, std::lerp(sites[k - 1], sites[k], share),
                     closed),
          were_simple, measures);
    }
  }
  return measures;
}

absl::StatusOr<Measures> Check(const Surface& result,
                               const WithinBoundaries& promise) {
  std::vector<const Curve*> left(promise.boundaries.begin(),
                                 promise.boundaries.end());
  Measures measures = {Stray(), Stray()};
  for (int side = 0; side < 4 && !left.empty(); ++side) {
    const SheetCurve edge(result, side / 2, side % 2, false);
    const auto nearest =
        std::ranges::min_element(left, {}, [&](const Curve* boundary) {
          return Farthest(*boundary, edge, promise.tolerance).distance;
        });
    RETURN_IF_ERROR(Compare(edge, **nearest, promise.tolerance, measures));
    left.erase(nearest);
  }
  return measures;
}

}  // namespace batten::check
