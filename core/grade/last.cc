// The base's section is scaled until its perimeter is the girth that is wanted,
// which gives the width and depth. The graded last is then cut again, by the
// plane to which the ball has moved, and held to that girth. Zones bend the
// section, so with them a few rounds are needed.
#include "core/grade/last.h"

#include <algorithm>
#include <utility>

#include "core/edit/transform.h"
#include "core/math/roots.h"

namespace batten::grade {

using measure::Plane;
using surface::Surface;

namespace {

// These are relative to the last's size: the sag of a section's chords, and the
// most by which a girth may miss, which is 0.003 mm on a shoe.
constexpr double kGirthChordSag = 1e-7;
constexpr double kGirthMiss = 1e-5;
constexpr int kMostGirthRounds = 5;

// The joints of the ball lie between these shares of the length from the heel,
// and the line between them is at most this many radians off square.
constexpr double kBallFrom = 0.55;
constexpr double kBallTo = 0.85;
constexpr double kMostBallSlant = 0.6;

// One end is thicker than the other if they differ by this share.
constexpr double kThickerEnd = 0.1;

Affine HalfTurn() { return Affine::Scale({-1, -1, 1}); }

double Perimeter(const std::vector<Vec3>& loop, const Vec3& scale = {1, 1, 1}) {
  double length = 0;
  for (size_t k = 0; k < loop.size(); ++k) {
    const Vec3 side = loop[(k + 1) % loop.size()] - loop[k];
    length += Norm({scale.x * side.x, scale.y * side.y, scale.z * side.z});
  }
  return length;
}

absl::StatusOr<std::vector<Vec3>> LongestLoop(const Surface& surface,
                                              const Plane& plane,
                                              size_t most_points) {
  ASSIGN_OR_RETURN(const measure::Slicer slicer,
                   measure::Slicer::Create(surface, most_points));
  ASSIGN_OR_RETURN(const std::vector<curve::Knots> pieces,
                   slicer.Cut(plane, kGirthChordSag * surface.hull().Size()));
  if (pieces.empty())
    return Error(kNoSolution, "the plane of `steps.ball` does not cut it");
  const curve::Knots& longest = *std::ranges::max_element(
      pieces, {},
      [](const curve::Knots& piece) { return Perimeter(piece.points); });
  if (!longest.closed)
    return Error(kNoSolution,
                 "its section at the ball is open, so it has no girth; a last "
                 "must go right round there");
  return longest.points;
}

// Returns the upright plane through the widest point of each side of the
// forepart.
absl::StatusOr<Plane> FindBall(const Surface& surface, const Box& box,
                               size_t most_points) {
  constexpr double kFoundWithin = 1e-4;  // Of the size.
  ASSIGN_OR_RETURN(
      const surface::Mesh mesh,
      surface::MeshSurface(
          surface, {kFoundWithin * box.Size(), box.Size() / 100, most_points}));
  const auto share_of = [&](const Vec3& point) {
    return (point.x - box.min.x) / box.Extent().x;
  };
  std::array<Box, 2> ends;
  for (const Vec3& point : mesh.vertices) {
    if (std::abs(share_of(point) - 0.5) > 0.15)
      ends[share_of(point) > 0.5 ? 1 : 0].Add(point);
  }
  // The heel's end is the thicker, whichever way up the last is, or else the
  // narrower.
  const auto thickness = [](const Box& end) {
    return std::min(end.Extent().y, end.Extent().z);
  };
  const bool heel_is_first = std::abs(thickness(ends[0]) - thickness(ends[1])) >
                                     kThickerEnd * thickness(ends[0])
                                 ? thickness(ends[0]) > thickness(ends[1])
                                 : ends[0].Extent().y < ends[1].Extent().y;
  std::array<Vec3, 2> joints = {{{0, kInfinity}, {0, -kInfinity}}};
  Box tread;
  for (const Vec3& point : mesh.vertices) {
    const double along = heel_is_first ? share_of(point) : 1 - share_of(point);
    if (along < kBallFrom || along > kBallTo) continue;
    if (along > (kBallFrom + kBallTo) / 2) tread.Add(point);
    if (point.y < joints[0].y) joints[0] = point;
    if (point.y > joints[1].y) joints[1] = point;
  }
  if (!(joints[0].y < joints[1].y))
    return Error(
        kNoSolution,
        "it has no forepart in which to find the ball; give `steps.ball`");
  if (tread.Extent().z > tread.Extent().y)
    return Error(kNoSolution,
                 "where its ball should be it is {:.4g} wide and {:.4g} high, "
                 "which a last is not; turn it so "
                 "that its length is along x and z is up, or give `steps.ball`",
                 tread.Extent().y, tread.Extent().z);
  const double slant = std::clamp(Turn({0, 1}, joints[1] - joints[0]),
                                  -kMostBallSlant, kMostBallSlant);
  const Vec3 normal = {std::cos(slant), std::sin(slant)};
  return Plane{normal, Dot(normal, Lerp(joints[0], joints[1], 0.5))};
}

// Returns the plane to which a field takes `plane`, near its point `anchor`.
Plane MovedPlane(const Plane& plane, const Vec3& anchor, double reach,
                 const std::function<Vec3(const Vec3&)>& field) {
  const Vec3 first = reach * Perpendicular(plane.normal);
  const Vec3 second = Cross(plane.normal, first);
  const Vec3 normal =
      Normalized(Cross(field(anchor + first) - field(anchor - first),
                       field(anchor + second) - field(anchor - second)));
  return {normal, Dot(normal, field(anchor))};
}

}  // namespace

absl::StatusOr<Last> Last::Create(document::Shape shape, const Steps& steps,
                                  const GirthSteps& girth, size_t most_points,
                                  Warnings& warnings) {
  Last last;
  last.steps_ = steps;
  last.girth_steps_ = girth;
  last.most_points_ = most_points;
  const document::Geometry& geometry =
      last.shapes_.emplace_back(std::move(shape)).geometry;
  const Surface& surface = *document::AsSurface(geometry);
  const Box box = document::BoundsOf(geometry);
  last.extent_ = box.Extent();
  if (last.extent_.x < last.extent_.y)
    return Error(kNoSolution,
                 "it is {:.4g} along x and {:.4g} along y; turn a last so that "
                 "its length is along x, and z is up",
                 last.extent_.x, last.extent_.y);
  ASSIGN_OR_RETURN(last.ball_, girth.ball
                                   ? *girth.ball
                                   : FindBall(surface, box, most_points));
  ASSIGN_OR_RETURN(last.section_,
                   LongestLoop(surface, last.ball_, most_points));
  if (!girth.ball)
    warnings.push_back(
        fmt::format("the ball was found in the plane {:.6g},{:.6g},0,{:.6g}, "
                    "where the girth is {:.6g}; `steps.ball` gives another",
                    last.ball_.normal.x, last.ball_.normal.y + 0.0,
                    last.ball_.offset, Perimeter(last.section_)));
  // Zones count from the heel, and it stays still, so the work is done with the
  // heel first.
  last.is_turned_ = Box::Around(last.section_).Centre().x < box.Centre().x;
  if (!last.is_turned_) return last;
  for (Vec3& point : last.section_) point = HalfTurn().Point(point);
  last.ball_.normal = HalfTurn().Vector(last.ball_.normal);
  ASSIGN_OR_RETURN(last.shapes_[0].geometry,
                   edit::Transform(geometry, HalfTurn(), warnings));
  return last;
}

// Returns no width or depth if the girth cannot be had.
Vec3 Last::ExtentFor(Vec3 stepped, double girth) const {
  const auto scale = [&](double ratio) {
    return Vec3{stepped.x / extent_.x,
                girth_steps_.has_width_step ? stepped.y / extent_.y : ratio,
                girth_steps_.has_depth_step ? stepped.z / extent_.z : ratio};
  };
  const auto miss = [&](double ratio) {
    return Perimeter(section_, scale(ratio)) - girth;
  };
  constexpr double kMostRatio = 100;
  if (!(miss(0) < 0 && miss(kMostRatio) > 0)) return {stepped.x};
  const Vec3 found =
      scale(FindRoot(miss, 0, miss(0), kMostRatio, miss(kMostRatio)));
  return {stepped.x, found.y * extent_.y, found.z * extent_.z};
}

absl::StatusOr<GradedLast> Last::TurnedBack(GradedLast graded) const {
  if (!is_turned_) return graded;
  document::Geometry& geometry = graded.body.shapes[0].geometry;
  Warnings none;
  ASSIGN_OR_RETURN(geometry, edit::Transform(geometry, HalfTurn(), none));
  graded.ball.normal = HalfTurn().Vector(graded.ball.normal);
  return graded;
}

absl::StatusOr<GradedLast> Last::Graded(double sizes, size_t most_faces) const {
  const double base = Perimeter(section_);
  const double target =
      StepUp({.kind = steps_.kind, .length = girth_steps_.girth}, {base, 1, 1},
             sizes)
          .x;
  const Box round = Box::Around(section_);
  const Vec3 anchor =
      round.Centre() - ball_.Height(round.Centre()) * ball_.normal;
  double aim = target;
  for (int turn = 0; turn < kMostGirthRounds; ++turn) {
    const Vec3 extent =
        sizes == 0 ? extent_ : ExtentFor(StepUp(steps_, extent_, sizes), aim);
    if (extent.y == 0)
      return Error(kNoSolution, "no width and depth give the girth of {:.6g}",
                   target);
    ASSIGN_OR_RETURN(GradedBody body,
                     ResizeBody(shapes_, extent, steps_.zones, most_faces));
    const Plane ball = MovedPlane(ball_, anchor, round.Size() / 4, body.field);
    ASSIGN_OR_RETURN(const std::vector<Vec3> section,
                     LongestLoop(*document::AsSurface(body.shapes[0].geometry),
                                 ball, most_points_));
    const double girth = Perimeter(section);
    if (std::abs(girth - target) <= kGirthMiss * Norm(extent))
      return TurnedBack({std::move(body), ball, girth, target});
    aim += target - girth;
  }
  return Error(kNotConverged, "the girth does not settle on {:.6g}", target);
}

}  // namespace batten::grade
