// Fits log-aesthetic curves (Yoshida and Saito). The points must be in a plane.
#pragma once

#include <optional>

#include "core/curve/aesthetic_curve.h"
#include "core/curve/knots.h"

namespace batten::curve {

struct AestheticOptions {
  double alpha = -1;
  // If a segment has no solution, return the one whose tangents miss least.
  bool nearest = false;
};

struct AestheticFit {
  AestheticCurve curve;
  double tangent_miss = 0;  // Radians. It is 0 unless `nearest` is set.
};

// Fits one segment to three points: its start, the crossing of its end
// tangents, and its end. More points give a chain whose joints are the middles
// of the inner legs of their polygon.
//
// Returns FailedPrecondition, with the range of alpha that would work, if a
// triangle is too lopsided and `options.nearest` is not set.
absl::StatusOr<AestheticFit> FitAestheticToGuides(
    const Knots& guides, const AestheticOptions& options, Warnings& warnings);

// Fits a tangent-continuous chain through the knots, with the tangents of the
// fair curve where none are given. Each span is divided as AppendSegments says.
//
// The exception is a curve of one span whose tangents lean to opposite sides of
// its chord. That is never divided, and can fail as SolveSegment does.
absl::StatusOr<AestheticFit> FitAestheticThrough(
    const Knots& knots, const AestheticOptions& options, Warnings& warnings);

// Returns the single segment in the plane of `chain` that spans `chord`, with
// the directions `leaving` at its start and `arriving` at its end.
//
// Returns FailedPrecondition unless the directions lie along the chord or lean
// to opposite sides of it. It does so too if this alpha has no such segment,
// unless `options.nearest` asks for the one that misses least.
absl::StatusOr<SpiralSolution> SolveSegment(const PlaneChain& chain,
                                            const Vec3& chord,
                                            const Vec3& leaving,
                                            const Vec3& arriving,
                                            const AestheticOptions& options);

// A place at which to divide a span, in a frame where the span runs from (0, 0)
// to (1, 0).
struct SpanJoint {
  Vec3 offset;       // The joint's position.
  double direction;  // The angle from the chord to its tangent.
};

// Returns the inflection of the spiral whose ends make the angles `start` and
// `end` with its chord, or nothing if none is found well inside the span. Alpha
// must be negative.
std::optional<SpanJoint> FindInflection(double alpha, double start, double end);

// Appends to `chain` and `shapes` up to four segments, from the chain's last
// point to `end`. It uses one segment if it can, and otherwise adds a joint at
// an inflection, or uses pairs of circular arcs.
//
// The segments have the given end directions unless those all but reverse along
// the chord. A part that then has no solution is made straight, and no error is
// reported.
void AppendSegments(const Vec3& leaving, const Vec3& end, const Vec3& arriving,
                    double alpha, PlaneChain& chain,
                    std::vector<SpiralShape>& shapes);

// The limits on direction and arc length of the paper's standard form, which
// has radius 1 and direction 0 at the origin (its Table 1). A limit that does
// not exist is infinite.
struct AestheticBounds {
  double least_direction = -kInfinity;
  double greatest_direction = kInfinity;
  double least_length = -kInfinity;
  double greatest_length = kInfinity;
};
AestheticBounds BoundsOfAlpha(double alpha);

// Returns the standard form between two directions, in radians, or
// InvalidArgument if they do not rise or are out of bounds.
//
// By default it starts where the radius is 1e-4, or at the cusp if that is
// within half a radian of there. It ends at the inflection if alpha < 0, and
// otherwise where the radius is 50. Neither default is more than two full turns
// from direction 0.
absl::StatusOr<AestheticCurve> WholeAestheticCurve(double alpha,
                                                   std::optional<double> from,
                                                   std::optional<double> to);

}  // namespace batten::curve
