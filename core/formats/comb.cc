#include "core/formats/comb.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stop.h"
#include "core/measure/arc_length.h"

namespace batten {
namespace {

constexpr double kTeethAcross = 110;  // Teeth in a length of `size`.
constexpr int kStepsPerTooth = 4;
constexpr double kMostTeeth = 2000;  // On one curve.
constexpr int kMostJoints = 2000;    // Beyond that, no jump could be seen.

std::vector<Place> EvenPlaces(const Curve& curve, double size) {
  const ArcLength ruler(curve);
  const int steps = kStepsPerTooth *
                    static_cast<int>(std::clamp(
                        kTeethAcross * ruler.total() / size, 4.0, kMostTeeth));
  std::vector<Place> places;
  for (int i = 0; i <= steps && !Stopped(64); ++i)
    places.push_back(ruler.PlaceAt(ruler.total() * i / steps));
  return places;
}

}  // namespace

std::vector<Comb> MakeCombs(const std::vector<const Curve*>& curves,
                            double size) {
  std::vector<std::vector<Place>> places;
  std::vector<double> curvatures = {0};
  for (const Curve* curve : curves) {
    places.push_back(EvenPlaces(*curve, size));
    for (const Place& place : places.back())
      curvatures.push_back(Norm(CurvatureVector(MovingJet(*curve, place))));
  }
  const auto bulk = curvatures.begin() + std::ssize(curvatures) * 98 / 100;
  std::ranges::nth_element(curvatures, bulk);
  const double scale = 0.085 * size / std::max(*bulk, 1e-3 / size);

  std::vector<Comb> combs(curves.size());
  for (size_t c = 0; c < curves.size(); ++c) {
    const Curve& curve = *curves[c];
    const auto tooth = [&](const Place& place) {
      const Jet jet = MovingJet(curve, place);
      const Vec3 bend = CurvatureVector(jet);
      return Comb::Tooth{jet.point,
                         jet.point - std::min(scale * Norm(bend), size / 7) *
                                         Normalized(bend)};
    };
    for (size_t i = 0; i < places[c].size(); i += kStepsPerTooth)
      combs[c].teeth.push_back(tooth(places[c][i]));
    for (int span = 0;
         span < curve.span_count() && curve.span_count() <= kMostJoints;
         ++span) {
      places[c].insert(places[c].end(), {{span, 0}, {span, 1}});
    }
    std::ranges::sort(places[c], {}, [](const Place& place) {
      return std::pair(place.span, place.u);
    });
    for (const Place& place : places[c])
      combs[c].outline.push_back(tooth(place).tip);
  }
  return combs;
}

}  // namespace batten
