// A shape is graded by moving its defining points and making it again, as
// Manning (1974) did for insoles. Knots and fair curves are refitted, and a
// B-spline takes the points as its control points. Profiles and aesthetic
// curves are rebuilt span by span, from the moved points and the turned
// tangents, and then given back their number of pieces (keep_count.h).
#include "core/grade/rebuild.h"

#include <utility>

#include "core/curve/aesthetic_fit.h"
#include "core/curve/fair_fit.h"
#include "core/cut/pattern/true_curve.h"
#include "core/grade/keep_count.h"
#include "core/math/tolerances.h"
#include "core/measure/continuity.h"
#include "core/profile/reshape.h"

namespace batten::grade {

using curve::AestheticCurve;
using curve::Knots;
using document::Geometry;
using document::Shape;
using profile::Profile;

namespace {

// Returns whether two vectors point the same way, and neither is zero.
bool Along(const Vec3& a, const Vec3& b) {
  return a != Vec3{} && b != Vec3{} && AngleBetween(a, b) < kNegligibleAngle;
}

// Returns a map that turns a direction at a point by the mean turn of the
// chords on either side of it. `from` must outlive the map.
DirectionMap TurnWithChords(const std::vector<Vec3>& from, std::vector<Vec3> to,
                            bool closed) {
  return [&from, to = std::move(to), closed](int i, const Vec3& direction) {
    const int n = static_cast<int>(from.size());
    const int before = closed ? (i + n - 1) % n : std::max(i - 1, 0);
    const int after = closed ? (i + 1) % n : std::min(i + 1, n - 1);
    double sum = 0;
    int count = 0;
    for (const int other : {before, after}) {
      if (from[other] == from[i]) continue;
      sum += Turn(from[other] - from[i], to[other] - to[i]);
      ++count;
    }
    return Affine::Rotation({0, 0, 1}, sum / std::max(count, 1) * 180 / kPi)
        .Vector(direction);
  };
}

// Returns the knots at their new places, with their tangents turned. A tangent
// that lay along a chord still does, so that a straight edge stays straight.
Knots MoveKnots(const Knots& base, std::vector<Vec3> moved,
                const DirectionMap& turn) {
  Knots knots = base;
  knots.points = std::move(moved);
  const int n = base.size();
  for (auto& [index, mark] : knots.marks) {
    const int i = index;
    const auto map = [&](const Vec3& tangent) {
      for (const int span : {(i + n - 1) % n, i}) {
        const int next = base.Next(span);
        if (span < base.span_count() &&
            Along(tangent, base.points[next] - base.points[span]))
          return knots.points[next] - knots.points[span];
      }
      return turn(i, tangent);
    };
    if (mark.arriving) mark.arriving = map(*mark.arriving);
    if (mark.leaving) mark.leaving = map(*mark.leaving);
  }
  return knots;
}

// Fits a fair curve through a shape's moved knots. A marker stays a point. A
// line that is not a cut edge and cannot be fitted stays as knots, with a
// warning.
absl::StatusOr<Shape> Refit(const Shape& base, Knots knots,
                            Warnings& warnings) {
  if (document::IsMarker(base)) return base.With(std::move(knots));
  const auto fit_alone = [&]() -> absl::StatusOr<Shape> {
    const auto* fair = std::get_if<curve::FairCurve>(&base.geometry);
    ASSIGN_OR_RETURN(
        curve::FairFit fit,
        curve::FitFairCurve(
            knots, fair != nullptr ? fair->options() : curve::FairOptions(),
            warnings));
    return base.With(std::move(fit.curve));
  };
  absl::StatusOr<Shape> fit =
      base.piece.empty() ? fit_alone() : cut::FitLine(base, knots);
  if (fit.ok()) return fit;
  if (document::IsCut(base.role) || !(absl::IsInvalidArgument(fit.status()) ||
                                      absl::IsFailedPrecondition(fit.status())))
    return Within(document::Describe(base), fit.status());
  warnings.push_back(fmt::format("{} stays as points: {}",
                                 document::Describe(base),
                                 std::string(fit.status().message())));
  return base.With(std::move(knots));
}

absl::StatusOr<Geometry> MoveProfile(const Profile& profile,
                                     const std::vector<int>& corners,
                                     const std::vector<Vec3>& moved,
                                     const DirectionMap& turn,
                                     const std::set<int>& pinned) {
  std::vector<profile::MovedVertex> vertices =
      profile::VerticesOf(profile, corners);
  const Affine back = profile.plane().Inverse();
  for (int i = 0; i < std::ssize(vertices); ++i) {
    vertices[i].point = profile.ToPlane(moved[i]);
    if (std::optional<Vec3>& tangent = vertices[i].tangent)
      tangent =
          Normalized(back.Vector(turn(i, profile.plane().Vector(*tangent))));
  }
  profile::KeepLinesStraight(profile, vertices);
  // The profile is level, and moves as a whole with its depth.
  Affine plane = profile.plane();
  plane.origin.z += moved[0].z - profile.chain().points[0].z;
  ASSIGN_OR_RETURN(Profile graded,
                   Profile::FromArcs(profile::Reshape(profile, vertices).arcs,
                                     profile.closed(), plane));
  if (graded.span_count() == profile.span_count() ||
      pinned.size() == moved.size())
    return graded;
  return WithArcsOf(profile, moved, pinned, graded).value_or(graded);
}

absl::StatusOr<Geometry> MoveAesthetic(const AestheticCurve& curve,
                                       const std::vector<Vec3>& moved,
                                       const DirectionMap& turn,
                                       const std::set<int>& pinned,
                                       Warnings& warnings) {
  if (std::optional<AestheticCurve> kept =
          MoveSpirals(curve, moved, pinned, turn))
    return *std::move(kept);
  if (curve.span_count() > 1 &&
      measure::MeasureContinuity(curve).worst.smoothness ==
          measure::Smoothness::kG2)
    warnings.emplace_back(
        "a G2 aesthetic curve could not follow the grade, and is now only G1");
  curve::PlaneChain chain = curve.chain();
  chain.points = {moved[0]};
  const std::vector<curve::SpiralShape> old = curve.Shapes();
  std::vector<curve::SpiralShape> shapes;
  for (int span = 0; span < curve.span_count(); ++span) {
    const int next = (span + 1) % static_cast<int>(moved.size());
    curve::AppendSegments(
        Normalized(turn(span, curve::Tangent(curve.At(span, 0)))), moved[next],
        Normalized(turn(next, curve::Tangent(curve.At(span, 1)))),
        old[span].alpha, chain, shapes);
  }
  if (chain.closed) chain.points.pop_back();
  return AestheticCurve::Create(std::move(chain), shapes);
}

absl::StatusOr<Shape> Named(const Shape& base,
                            absl::StatusOr<Geometry> geometry) {
  RETURN_IF_ERROR(Within(document::Describe(base), geometry.status()));
  return base.With(*std::move(geometry));
}

absl::StatusOr<Shape> Move(const Shape& base, std::vector<Vec3> moved,
                           const DirectionMap& turn,
                           const std::set<int>& pinned, Warnings& warnings) {
  if (!std::ranges::all_of(moved, [](const Vec3& p) { return InRange(p); }))
    return Named(
        base, Error(kInvalidField, "a point moves beyond {}", kLargestLength));
  if (const curve::PlaneChain* chain = document::ChainOf(base.geometry);
      chain != nullptr && std::abs(chain->normal.z) < 1 - kRoundingNoise)
    return Named(
        base,
        Error(kNotPlanar, "a curve of this kind must be level to be graded"));
  return Match<absl::StatusOr<Shape>>(
      base.geometry,
      [&](const OneOf<Knots, curve::FairCurve> auto&) {
        const Knots& knots = *document::KnotsOf(base.geometry);
        return Refit(base, MoveKnots(knots, std::move(moved), turn), warnings);
      },
      [&](const curve::BSpline& spline) {
        curve::BSplineData data = spline.data();
        if (spline.closed() && data.points.back() == data.points[0])
          moved.back() = moved[0];
        data.points = std::move(moved);
        return Named(base, curve::BSpline::Create(std::move(data)));
      },
      [&](const Profile& profile) {
        return Named(
            base,
            MoveProfile(profile, measure::MeasureContinuity(profile).corners,
                        moved, turn, pinned));
      },
      [&](const AestheticCurve& aesthetic) {
        return Named(base,
                     MoveAesthetic(aesthetic, moved, turn, pinned, warnings));
      },
      [&](const mesh::Mesh&) {
        return Named(base, Error(kWrongShapeType, "a mesh cannot be graded"));
      },
      [&](const surface::Surface&) {
        return Named(base, Error(kWrongShapeType,
                                 "a surface has no points to move one by one"));
      });
}

}  // namespace

void KeepStraight(const Geometry& base, std::vector<Vec3>& moved) {
  const std::vector<Vec3>& points = document::DefiningPoints(base);
  const int n = static_cast<int>(points.size());
  const bool closed = document::IsClosed(base);
  const auto inside = [&](int i) {
    return (closed || (i > 0 && i < n - 1)) &&
           Along(points[i % n] - points[(i + n - 1) % n],
                 points[(i + 1) % n] - points[i % n]);
  };
  for (int first = 0; first < n; ++first) {
    if (inside(first)) continue;
    int last = first + 1;
    while (last < first + n && inside(last)) ++last;
    const Vec3 a = moved[first];
    const Vec3 b = moved[last % n];
    for (int i = first + 1; i < last; ++i)
      moved[i % n] = Lerp(a, b, NearestFraction(moved[i % n], a, b));
  }
}

absl::StatusOr<Shape> Rebuild(const Shape& base, std::vector<Vec3> moved,
                              Warnings& warnings, DirectionMap turn,
                              const std::set<int>& pinned) {
  if (!turn) {
    const std::vector<Vec3>& points = document::DefiningPoints(base.geometry);
    if (moved == points) return Unchanged(base, warnings);
    turn = TurnWithChords(points, moved, document::IsClosed(base.geometry));
  }
  return Move(base, std::move(moved), turn, pinned, warnings);
}

absl::StatusOr<Shape> Unchanged(const Shape& base, Warnings& warnings) {
  return std::holds_alternative<Knots>(base.geometry) || cut::NeedsFitting(base)
             ? Refit(base, *document::KnotsOf(base.geometry), warnings)
             : base;
}

absl::StatusOr<Shape> Between(const Shape& a, const Shape& b, double fraction,
                              Warnings& warnings) {
  std::vector<Vec3> points = document::DefiningPoints(a.geometry);
  const std::vector<Vec3>& far = document::DefiningPoints(b.geometry);
  const Knots* knots = document::KnotsOf(a.geometry);
  const Knots* far_knots = document::KnotsOf(b.geometry);
  if (points.size() != far.size() ||
      (a.geometry.index() != b.geometry.index() &&
       (knots == nullptr || far_knots == nullptr)))
    return Error(kSizesDiffer,
                 "{} is of type {} with {}, and its twin in the second base of "
                 "type {} with {}",
                 document::Describe(a), document::TypeName(a.geometry),
                 Count(points.size(), "point"), document::TypeName(b.geometry),
                 far.size());
  if (fraction == 0) return Unchanged(a, warnings);
  if (fraction == 1 && knots == nullptr) return a.With(b.geometry);
  for (size_t i = 0; i < points.size(); ++i)
    points[i] = fraction == 1 ? far[i] : Lerp(points[i], far[i], fraction);

  if (const auto* profile = std::get_if<Profile>(&a.geometry)) {
    const std::vector<double>& ends = std::get<Profile>(b.geometry).bulges();
    std::vector<double> bulges = profile->bulges();
    for (size_t i = 0; i < std::min(bulges.size(), ends.size()); ++i)
      bulges[i] += fraction * (ends[i] - bulges[i]);
    curve::PlaneChain chain = profile->chain();
    chain.points = points;
    ASSIGN_OR_RETURN(const Profile blend,
                     Profile::Create(std::move(chain), std::move(bulges)));
    return Named(
        a, MoveProfile(blend, measure::MeasureContinuity(*profile).corners,
                       points, [](int, const Vec3& d) { return d; }, {}));
  }
  if (knots == nullptr) return Rebuild(a, std::move(points), warnings);
  Knots blend = MoveKnots(*knots, points,
                          TurnWithChords(knots->points, points, knots->closed));
  for (auto& [index, mark] : blend.marks) {
    for (const auto side :
         {&curve::KnotMark::arriving, &curve::KnotMark::leaving}) {
      const std::optional<Vec3>& from = knots->Mark(index).*side;
      const std::optional<Vec3>& to = far_knots->Mark(index).*side;
      if (from && to)
        mark.*side = Lerp(Normalized(*from), Normalized(*to), fraction);
    }
  }
  return Refit(a, std::move(blend), warnings);
}

}  // namespace batten::grade
