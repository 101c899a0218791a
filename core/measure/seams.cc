#include "core/measure/seams.h"

#include "core/base/stop.h"
#include "core/surface/curvature.h"

namespace batten {

SeamMeasures MeasureSeams(const Surface& surface) {
  constexpr int kSteps = 8;
  SeamMeasures out;
  for (const Seam& seam : surface.seams()) {
    if (Stopped(4 * kSteps)) break;
    ++(seam.smooth ? out.smooth : out.creases);
    for (int k = 0; k <= kSteps; ++k) {
      const Spot a = surface.SpotOn(seam.a, 1.0 * k / kSteps);
      const Spot b = surface.SpotOn(seam.b, 1.0 * k / kSteps);
      const SurfaceJet first = Evaluate(surface.net(a.face), a.st);
      const SurfaceJet second = Evaluate(surface.net(b.face), b.st);
      out.gap.Include({Distance(first.point, second.point), a});
      (seam.smooth ? out.kink : out.crease_angle)
          .Include({KinkBetween(first, second, seam.Twists()), a});
    }
  }
  return out;
}

}  // namespace batten
