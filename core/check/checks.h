// The check of each promise, and what they share. Only the verifier uses these.
#pragma once

#include "core/check/verifier.h"

namespace batten::check {

// How far a result that passes *through* its input may miss it, relative to the
// input's size: a micron in a metre. Most miss only by rounding, but a spline
// of high degree through uneven points loses several digits.
inline constexpr double kThroughTolerance = 1e-6;

// How far an honest curve may stand off a chord, relative to the chord. A
// semicircle needs a half.
inline constexpr double kRoomInGap = 0.55;

absl::StatusOr<Measures> Check(const curve::Curve& result,
                               const AlongPoints& promise);
absl::StatusOr<Measures> Check(const curve::Curve& result,
                               const NearCurve& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const NearCloud& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const NearMesh& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const SameSurface& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const ThroughSections& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const WithinBoundaries& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const Filling& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const Bridging& promise);
absl::StatusOr<Measures> Check(const surface::Surface& result,
                               const OfHull& promise);
absl::StatusOr<Measures> Check(const mesh::Mesh& result,
                               const SolidBehind& promise);

// Returns the distance that rounding alone may put between two computations of
// one point in the box.
double RoundingIn(const Box& box);

// Returns the error for a distance that is over its limit, or OK.
absl::Status HoldTo(double limit, double measured, const Claim& claim);

absl::Status CheckClosure(bool result, bool wanted);

// Adds a flaw if the curve crosses itself, and `was_simple` says that its input
// does not.
void NoteNewCrossing(const curve::Curve& result,
                     absl::FunctionRef<bool()> was_simple, Measures& measures);

// Returns the greatest distance from a point of `from` to `to`. Its t is on
// `from`, and `foot` gets the nearest t on `to`. A distance up to `expected`
// may be that to the corresponding part of `to`, where another part is nearer.
Stray Farthest(const curve::Curve& from, const curve::Curve& to,
               double expected, double* foot = nullptr);

// Returns places spread over every face, with `steps` + 1 along each edge.
std::vector<surface::SurfacePoint> SpotsOver(const surface::Surface& surface,
                                             int steps);

}  // namespace batten::check
