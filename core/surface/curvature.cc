// The normal is the cross product of the first derivatives. The principal
// curvatures are the eigenvalues of the second fundamental form, written in an
// orthonormal frame of the tangent plane.
//
// At a pole the cross product vanishes. Its rate of change toward the face's
// centre then gives the limit of the normal, and curvatures are taken a little
// way inside the face.
#include "core/surface/curvature.h"

#include "core/math/tolerances.h"

namespace batten::surface {
namespace {

// The fractions of the way to a face's centre that are tried in turn, to get
// off a pole. Curvature there divides by the square of the step, so the first
// is about the least that leaves it several correct digits. The others serve
// where the derivatives vanish to a higher order.
constexpr double kFirstStepIn = 1e-5;
constexpr double kSecondStepIn = 1e-3;
constexpr double kLastStepIn = 1e-1;

// A place counts as a pole if it is this near to one, in the face's parameters.
// The derivative that vanishes is about that distance times the twist, so any
// nearer it would have fewer than seven correct digits.
constexpr double kBesidePole = 1e-9;

// A curvature over this is taken for a division by zero. It is far beyond that
// of a radius of kSmallestLength.
constexpr double kAbsurdCurvature = 1e100;

// Returns the jet at `spot` if that is regular, or else the first regular one
// on the way to the face's centre. If there is none, it returns the last one
// tried.
SurfaceJet RegularJet(const Surface& surface, const SurfacePoint& spot) {
  const Vec3 centre = surface.footprint(spot.face).Centre();
  SurfaceJet jet = surface.Evaluate(spot.face, spot.st);
  for (const double step : {kFirstStepIn, kSecondStepIn, kLastStepIn}) {
    if (IsRegular(jet)) break;
    jet = surface.Evaluate(spot.face, Lerp(spot.st, centre, step));
  }
  return jet;
}

// Returns the unit vector along ds x dt.
Vec3 OwnNormal(const Surface& surface, const SurfacePoint& spot,
               const SurfaceJet& jet) {
  if (IsRegular(jet)) return Normalized(Cross(jet.du, jet.dv));
  const Vec3 in = surface.footprint(spot.face).Centre() - spot.st;
  const Vec3 rate = Cross(in.x * jet.duu + in.y * jet.duv, jet.dv) +
                    Cross(jet.du, in.x * jet.duv + in.y * jet.dvv);
  const SurfaceJet inside = RegularJet(surface, spot);
  const Vec3 near = Normalized(Cross(inside.du, inside.dv));
  // The rate is the exact limit at a simple pole. It is trusted only if it is
  // within about 2.5 degrees of the normal just inside.
  return Dot(Normalized(rate), near) > 0.999 ? Normalized(rate) : near;
}

}  // namespace

bool IsRegular(const SurfaceJet& jet) {
  const double speed = std::max(Norm(jet.du), Norm(jet.dv));
  const double noise = 1e4 * kEpsilon * Norm(jet.point);
  const double area = Norm(Cross(jet.du, jet.dv));
  // The derivatives must not be parallel, and the shorter must not be
  // vanishing. It is compared with the twist and not with the longer, since a
  // thin face has one short derivative everywhere, and is regular.
  return area > kNegligibleAngle * Norm(jet.du) * Norm(jet.dv) &&
         area > speed * (noise + kBesidePole * Norm(jet.duv));
}

Vec3 NormalAt(const Surface& surface, const SurfacePoint& spot) {
  return NormalAt(surface, spot, surface.Evaluate(spot.face, spot.st));
}

Vec3 NormalAt(const Surface& surface, const SurfacePoint& spot,
              const SurfaceJet& jet) {
  const Vec3 normal = OwnNormal(surface, spot, jet);
  return surface.IsFlipped(spot.face) ? -normal : normal;
}

double KinkBetween(const SurfaceJet& a, const SurfaceJet& b, bool twists) {
  if (!IsRegular(a) || !IsRegular(b)) return 0;
  return AngleBetween(Cross(a.du, a.dv),
                      twists ? Cross(b.dv, b.du) : Cross(b.du, b.dv));
}

double KinkAt(const Surface& surface, const Seam& seam, double fraction) {
  const auto jet = [&](const EdgePart& part) {
    return surface.Evaluate(part.face, surface.SpotOn(part, fraction).st);
  };
  return KinkBetween(jet(seam.a), jet(seam.b), seam.Twists());
}

Curvatures CurvaturesAt(const Surface& surface, const SurfacePoint& spot) {
  const SurfaceJet jet = RegularJet(surface, spot);
  const Vec3 normal = Normalized(Cross(jet.du, jet.dv));
  // The second fundamental form, in a frame of unit vectors x and y.
  const Vec3 x = Normalized(jet.du);
  const Vec3 y = Cross(normal, x);
  const Vec3 along_x = {1 / Norm(jet.du)};
  const Vec3 along_y = Vec3{-Dot(jet.dv, x) * along_x.x, 1} / Dot(jet.dv, y);
  const auto form = [&](const Vec3& a, const Vec3& b) {
    return (surface.IsFlipped(spot.face) ? 1 : -1) *
           Dot(normal, a.x * b.x * jet.duu + (a.x * b.y + a.y * b.x) * jet.duv +
                           a.y * b.y * jet.dvv);
  };
  const double xx = form(along_x, along_x);
  const double xy = form(along_x, along_y);
  const double yy = form(along_y, along_y);
  const double spread = std::hypot((xx - yy) / 2, xy);
  if (!(spread < kAbsurdCurvature)) return {};
  const double angle = std::atan2(2 * xy, xx - yy) / 2;
  return {(xx + yy) / 2 + spread, (xx + yy) / 2 - spread,
          std::cos(angle) * x + std::sin(angle) * y};
}

}  // namespace batten::surface
