// Normals and curvatures of a surface, including at poles and other places
// where its first derivatives vanish or are parallel.
#pragma once

#include "core/surface/surface.h"

namespace batten::surface {

// Whether the first derivatives span a plane, by more than rounding could
// explain.
bool IsRegular(const SurfaceJet& jet);

// Returns the unit normal, on the surface's own side. At a collapsed edge it is
// the limit from inside; on a face with no area it is zero.
Vec3 NormalAt(const Surface& surface, const SurfacePoint& spot);

// Does the same, given what Surface::Evaluate returns at the spot.
Vec3 NormalAt(const Surface& surface, const SurfacePoint& spot,
              const SurfaceJet& jet);

// Returns the angle between the normals of two jets, in radians. One normal is
// reversed first if `twists`. Returns 0 unless both jets are regular.
double KinkBetween(const SurfaceJet& a, const SurfaceJet& b, bool twists);

// Returns KinkBetween for the two sides of a seam, at a fraction along it.
double KinkAt(const Surface& surface, const Seam& seam, double fraction);

// The principal curvatures at a point. They are positive where the surface
// bends away from its normal, as a ball does.
struct Curvatures {
  double greatest = 0;
  double least = 0;
  Vec3 direction = {};  // The unit tangent of the greatest curvature.

  double Gaussian() const { return greatest * least; }
  double Mean() const { return (greatest + least) / 2; }
};

// Returns the principal curvatures. At a collapsed edge they are taken just
// inside the face, and on a face with no area they are zero.
Curvatures CurvaturesAt(const Surface& surface, const SurfacePoint& spot);

}  // namespace batten::surface
