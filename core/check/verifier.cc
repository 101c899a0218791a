#include "core/check/verifier.h"

#include <algorithm>
#include <utility>

#include "core/base/match.h"
#include "core/base/stop.h"
#include "core/check/checks.h"
#include "core/math/tolerances.h"
#include "core/measure/crossings.h"

namespace batten::check {

using document::Geometry;

namespace {

std::function<void(Geometry&)>& Spoil() {
  static std::function<void(Geometry&)> spoil;
  return spoil;
}

std::vector<Vec3> SamplesOf(const Geometry& result) {
  std::vector<Vec3> points;
  if (const surface::Surface* surface = document::AsSurface(result)) {
    for (const surface::SurfacePoint& spot : SpotsOver(*surface, 1))
      points.push_back(surface->PointAt(spot));
  } else if (const curve::Curve* curve = document::AsCurve(result)) {
    for (int k = 0; k <= 2 * curve->span_count(); ++k)
      points.push_back(curve::PointAt(*curve, k / 2.0));
  }
  return points;
}

// Checks that the result lies inside `box`, as a NaN does not.
absl::StatusOr<Measures> CheckInside(const Geometry& result, const Box& box) {
  const std::vector<Vec3> points = SamplesOf(result);
  const auto inside = [&](const Vec3& p) { return box.Overlaps({p, p}); };
  if (points.empty() || !std::ranges::all_of(points, inside))
    return Error(kSelfCheckFailed, "the result lies far from its input");
  return Measures();
}

absl::StatusOr<Measures> CheckGuided(const Geometry& result,
                                     const ByGuides& promise) {
  // How far outside the box of its guides a shape may reach, relative to that
  // box. Most bases stay inside it, but the tetrahedron's has negative weights.
  constexpr double kOvershoot = 0.25;
  if (promise.closed)
    RETURN_IF_ERROR(CheckClosure(document::IsClosed(result), *promise.closed));
  const Box box = Box::Around(promise.guides);
  return CheckInside(result,
                     box.Grown(kOvershoot * box.Size() + RoundingIn(box)));
}

absl::StatusOr<Measures> CheckAny(const Geometry& result,
                                  const Promise& promise) {
  using Result = absl::StatusOr<Measures>;
  const auto as = [](const auto* shape, const auto& kept) -> Result {
    if (shape != nullptr) return Check(*shape, kept);
    return Error(kSelfCheckFailed, "the result is the wrong kind of shape");
  };
  return Match<Result>(
      promise,
      [&](const OneOf<AlongPoints, NearCurve> auto& kept) {
        return as(document::AsCurve(result), kept);
      },
      [&](const OneOf<NearCloud, NearMesh, SameSurface, ThroughSections,
                      WithinBoundaries, Filling, Bridging, OfHull> auto& kept) {
        return as(document::AsSurface(result), kept);
      },
      [&](const SolidBehind& kept) {
        return as(document::AsMesh(result), kept);
      },
      [&](const ByGuides& kept) { return CheckGuided(result, kept); },
      [&](const FromFormula&) {
        return CheckInside(result, Box{{}, {}}.Grown(kLargestLength));
      });
}

}  // namespace

absl::StatusOr<Verified> Verify(Geometry result, const Promise& promise) {
  Spoiler::Apply(result);
  absl::StatusOr<Measures> measures = CheckAny(result, promise);
  // After a stop the measures mean nothing.
  RETURN_IF_ERROR(CheckStop());
  RETURN_IF_ERROR(measures.status());
  return Verified(std::move(result), *std::move(measures));
}

namespace {

// Whether one result strays a tenth as far as another, whose swing is larger
// than the first is across.
bool SwingsFarLess(const Verified& made, const Verified& other) {
  const double own = made.measures().reverse.value_or(Stray()).distance;
  return other.measures().reverse.value_or(Stray()).distance >
         std::max(10 * own, document::BoundsOf(made.geometry()).Size());
}

}  // namespace

absl::StatusOr<Verified> Safest(const std::vector<Attempt>& attempts,
                                Warnings& warnings) {
  absl::StatusOr<Verified> best;
  Warnings said;
  for (size_t i = 0; i < attempts.size(); ++i) {
    Warnings own;
    absl::StatusOr<Verified> made = attempts[i](own);
    RETURN_IF_ERROR(CheckStop());
    const bool sound = made.ok() && made->measures().flaws.empty();
    const bool hopeless = i == 0 && !made.ok() &&
                          !absl::IsInternal(made.status()) &&
                          !absl::IsFailedPrecondition(made.status());
    if (i == 0 || sound ||
        (made.ok() && (!best.ok() || SwingsFarLess(*made, *best)))) {
      best = std::move(made);
      said = std::move(own);
    }
    if (sound || hopeless) break;
  }
  warnings.insert(warnings.end(), said.begin(), said.end());
  return best;
}

Spoiler::Spoiler(std::function<void(Geometry&)> spoil) {
  Spoil() = std::move(spoil);
}
Spoiler::~Spoiler() { Spoil() = nullptr; }

bool Spoiler::IsSet() { return Spoil() != nullptr; }

void Spoiler::Apply(Geometry& result) {
  if (IsSet()) Spoil()(result);
}

double RoundingIn(const Box& box) {
  return kRoundingNoise * box.Size() + 16 * box.Rounding();
}

absl::Status HoldTo(double limit, double measured, const Claim& claim) {
  if (measured <= limit) return absl::OkStatus();
  if (claim.tolerance && std::isfinite(measured) &&
      (!claim.deviation || claim.deviation->distance > *claim.tolerance))
    return Error(kToleranceNotMet,
                 "the deviation is {:.3g}, over the tolerance of {}", measured,
                 *claim.tolerance);
  return Error(
      kSelfCheckFailed,
      "the result is {:.3g} from its input, and should be within {:.3g}",
      measured, limit);
}

absl::Status CheckClosure(bool result, bool wanted) {
  if (result == wanted) return absl::OkStatus();
  return Error(kSelfCheckFailed, "the result is {}, and its input is not",
               result ? "closed" : "open");
}

void NoteNewCrossing(const curve::Curve& result,
                     absl::FunctionRef<bool()> was_simple, Measures& measures) {
  const std::vector<measure::Crossing> crossings =
      measure::SelfCrossings(result, 1);
  if (crossings.empty() || !was_simple()) return;
  const Vec3& at = crossings[0].point;
  measures.crosses = true;
  measures.flaws.push_back(fmt::format(
      "the result crosses itself at ({:.6g}, {:.6g}{}), and its input does not",
      at.x, at.y,
      result.dimension() == 3 ? fmt::format(", {:.6g}", at.z) : ""));
}

}  // namespace batten::check
