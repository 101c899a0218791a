// 1. Halve the spans in the ball until a control point's influence is a small
//    part of it.
// 2. A control point is free if all that it shapes is inside the ball. Give
// each
//    the share (1 - r^2)^3, where r reaches 1 at the nearest that is not free.
// 3. Correct the shares so that the seams are kept (field.h).
#include "core/nurbs/nurbs_drag.h"

#include <algorithm>
#include <set>

#include "core/base/stop.h"
#include "core/nurbs/field.h"
#include "core/nurbs/refine.h"
#include "core/patch/sheet_edges.h"

namespace batten::nurbs {

using surface::Pull;

namespace {

constexpr double kUsualReach = 0.25;

// The shortest reach, relative to the surface's size.
constexpr double kShortestReach = 1e-6;

struct Ball {
  Vec3 centre;
  double radius;
};

// Returns a bound from below on the distance to a stretch of a face's edge.
double DistanceToEdge(const NurbsSurface& surface,
                      const surface::EdgePart& part, const Vec3& point) {
  const Box st = Box::Around(
      std::array{surface.SpotOn(part, 0).st, surface.SpotOn(part, 1).st});
  return std::sqrt(surface.Hull(part.face, st).SquaredDistance(point));
}

// Returns the faces that can be reached from one without leaving the ball, and
// a few more while they are large.
std::vector<int> FacesInBall(const NurbsSurface& surface, int first,
                             const Ball& ball) {
  std::vector<std::vector<const surface::Seam*>> seams(surface.face_count());
  for (const surface::Seam& seam : surface.seams()) {
    seams[seam.a.face].push_back(&seam);
    seams[seam.b.face].push_back(&seam);
  }
  std::vector<int> faces = {first};
  std::vector<bool> seen(surface.face_count());
  seen[first] = true;
  for (size_t k = 0; k < faces.size() && !Stopped(32); ++k) {
    for (const surface::Seam* seam : seams[faces[k]]) {
      const int other = seam->a.face == faces[k] ? seam->b.face : seam->a.face;
      if (seen[other] ||
          DistanceToEdge(surface, seam->a, ball.centre) > ball.radius)
        continue;
      seen[other] = true;
      faces.push_back(other);
    }
  }
  return faces;
}

// Returns the distance to the nearest edge of these faces that must stay still.
double RoomToPins(const NurbsSurface& surface, const std::vector<int>& faces,
                  bool pin_boundary, const Vec3& point) {
  constexpr int kPieces = 32;
  std::set<std::pair<int, int>> pinned;
  for (const patch::SheetLine& line : surface.data().pinned) {
    for (const patch::EdgeFace& part : patch::FacesAlong(surface, line)) {
      if (part.to > line.low() && part.from < line.high())
        pinned.emplace(part.face, part.edge);
    }
  }
  double room = kInfinity;
  for (const int face : faces) {
    for (int edge = 0; edge < 4; ++edge) {
      if (!pinned.contains({face, edge}) &&
          !(pin_boundary && surface.IsFree(face, edge)))
        continue;
      const auto at = [&](int k) {
        return surface.PointAt(surface.SpotOn({face, edge}, 1.0 * k / kPieces));
      };
      for (int k = 0; k < kPieces; ++k)
        room = std::min(room, DistanceToSegment(point, at(k), at(k + 1)));
    }
  }
  return room;
}

class Puller {
 public:
  Puller(const NurbsSurface& surface, const surface::SurfaceGrip& grip)
      : given_(surface),
        grip_(grip),
        sheet_(surface.chart(grip.spot.face).sheet),
        uv_(surface.ParametersOf(grip.spot)),
        surface_(surface),
        ball_({surface.PointAt(grip.spot),
               grip.reach.value_or(
                   kUsualReach *
                   Box::Around(surface.sheet(sheet_).points).Size())}) {}

  absl::StatusOr<Pull> Run() {
    RETURN_IF_ERROR(Refine());
    const std::vector<int> firsts = FirstControls(surface_);
    std::vector<Vec3> points;
    for (const Sheet& sheet : surface_.data().sheets)
      std::ranges::copy(sheet.points, std::back_inserter(points));
    std::vector<bool> free(points.size(), true);
    std::vector<bool> inside(surface_.face_count());
    for (const int face : faces_) inside[face] = IsInside(face);
    for (int face = 0; face < surface_.face_count(); ++face) {
      for (const int control : ControlsOf(surface_, firsts, face))
        free[control] = free[control] && inside[face];
    }
    double radius = ball_.radius;
    for (const int face : faces_) {
      for (const int control : ControlsOf(surface_, firsts, face)) {
        if (!free[control])
          radius = std::min(radius, Distance(points[control], ball_.centre));
      }
    }
    std::vector<double> field(points.size());
    for (size_t k = 0; k < points.size(); ++k) {
      const double r = Distance(points[k], ball_.centre) / radius;
      if (free[k] && r < 1) field[k] = std::pow(1 - r * r, 3);
    }
    ASSIGN_OR_RETURN(field, KeepingSeams(surface_, std::move(field), free));
    return PullOf(std::move(field));
  }

 private:
  surface::SurfacePoint Held() const { return *surface_.Locate(sheet_, uv_); }

  // Whether a face is wholly in the ball.
  bool IsInside(int face) const {
    const surface::RationalNet& net = surface_.cell(face);
    return std::ranges::all_of(net.points, [&](const Weighted& point) {
      return Distance(net.origin + point.Point(), ball_.centre) < ball_.radius;
    });
  }

  absl::Status Refine() {
    constexpr int kMostRounds = 40;
    const double reach = ball_.radius;
    std::vector<bool> touched(surface_.sheet_count());
    for (int round = 0; round < kMostRounds; ++round) {
      faces_ = FacesInBall(surface_, Held().face, {ball_.centre, reach});
      // A pinned edge is kept just outside the ball.
      ball_.radius =
          std::min(reach, 0.99 * RoomToPins(surface_, faces_,
                                            grip_.pin_boundary, ball_.centre));
      if (ball_.radius < kShortestReach * given_.hull().Size())
        return Error(kNoSolution,
                     "the point at (u, v) = ({:.6g}, {:.6g}) cannot move: {}",
                     uv_.x, uv_.y,
                     ball_.radius < reach
                         ? "it is on a pinned edge, or one that touches a face "
                           "which is not joined to it"
                         : "the reach is too short");
      faces_ = FacesInBall(surface_, Held().face, ball_);
      const std::vector<Halving> spans = LongSpans();
      if (spans.empty()) break;
      ASSIGN_OR_RETURN(surface_, Halved(surface_, spans, grip_.most_faces));
    }
    for (const int face : faces_) touched[surface_.chart(face).sheet] = true;
    ASSIGN_OR_RETURN(surface_, MadeSupple(surface_, touched, grip_.most_faces));
    faces_ = FacesInBall(surface_, Held().face, ball_);
    return CheckStop();
  }

  // A control point shapes degree + 1 spans, which should be half of the
  // radius.
  std::vector<Halving> LongSpans() const {
    std::vector<Halving> spans;
    for (const int face : faces_) {
      for (int axis = 0; axis < 2; ++axis) {
        const int shaped = std::max(3, surface_.cell(face).degrees[axis]) + 1;
        if (2 * shaped * LengthAlong(surface_, face, axis) > ball_.radius)
          spans.push_back({face, axis});
      }
    }
    return spans;
  }

  absl::StatusOr<Pull> PullOf(std::vector<double> field) const {
    // The field is a surface too, with the shares for its x.
    std::vector<surface::RationalNet> cells;
    auto next = field.begin();
    for (Sheet sheet : surface_.data().sheets) {
      for (Vec3& point : sheet.points) point = {*next++};
      std::ranges::move(CellsOf(sheet), std::back_inserter(cells));
    }
    const double held =
        surface::Evaluate(cells[Held().face], Held().st).point.x;
    if (!(held > 0.5))
      return Error(kNoSolution,
                   "the point at (u, v) = ({:.6g}, {:.6g}) cannot move: the "
                   "sheets that join there cannot bend alike",
                   uv_.x, uv_.y);
    Pull pull = {.held = ball_.centre};
    for (size_t k = 0; k < field.size(); ++k) {
      if (field[k] != 0) pull.control_shares.emplace_back(k, field[k] / held);
    }
    const auto source = [&](int face) {
      const surface::Chart& chart = surface_.chart(face);
      return given_.Locate(chart.sheet, chart.Domain().Centre())->face;
    };
    const auto moves = [&](int face) {
      return cells[face].Hull().Extent().x > 0 || cells[face].origin.x != 0;
    };
    std::set<int> replaced;
    for (const int face : faces_) {
      if (moves(face)) replaced.insert(source(face));
    }
    pull.replaced.assign(replaced.begin(), replaced.end());
    for (int face = 0; face < surface_.face_count(); ++face) {
      RETURN_IF_ERROR(CheckStop(8));
      if (!replaced.contains(source(face))) continue;
      const surface::Chart& chart = surface_.chart(face);
      auto [net, weights] = WithEqualDegrees(surface_.cell(face));
      pull.faces.push_back({chart.sheet, chart.corners, std::move(net)});
      if (surface_.sheet(chart.sheet).weights.empty()) weights.clear();
      pull.weights.push_back(std::move(weights));
      std::vector<double>& shares = pull.shares.emplace_back();
      if (!moves(face)) continue;
      for (const Vec3& share : WithEqualDegrees(cells[face]).first.points)
        shares.push_back(share.x / held);
      pull.Cover(pull.faces.back());
    }
    pull.refined = std::make_shared<NurbsSurface>(surface_);
    return pull;
  }

  const NurbsSurface& given_;
  const surface::SurfaceGrip& grip_;
  int sheet_;
  Vec3 uv_;
  NurbsSurface surface_;  // As refined so far.
  Ball ball_;
  std::vector<int> faces_;  // Those that reach into the ball.
};

}  // namespace

absl::StatusOr<Pull> StartPull(const NurbsSurface& surface,
                               const surface::SurfaceGrip& grip) {
  if (grip.control_point)
    return Error(
        kInvalidField,
        "a NURBS surface is held by a point of its own, with `grip.parameters` "
        "or `grip.near`; a control point alone could break its joins");
  return Puller(surface, grip).Run();
}

absl::StatusOr<NurbsSurface> Pulled(const NurbsSurface& /*surface*/,
                                    const Pull& pull, const Vec3& delta) {
  const auto& refined = dynamic_cast<const NurbsSurface&>(*pull.refined);
  std::vector<double> field(refined.control_point_count());
  for (const auto& [control, share] : pull.control_shares)
    field[control] = share;
  return Moved(refined, field, delta);
}

}  // namespace batten::nurbs
