// Each criterion is the greatest value of some function over the shape.
//
// A specimen is sampled once: a curve along its flattened form, and a surface
// at the vertices of a mesh. A criterion evaluates its function at those
// samples, and then climbs from the highest of them to the true peak between
// its neighbours.
#include "core/check/criteria.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/curve/flatten.h"
#include "core/math/roots.h"
#include "core/math/tolerances.h"
#include "core/measure/bending.h"
#include "core/measure/crossings.h"
#include "core/measure/mesh_faults.h"
#include "core/measure/seams.h"
#include "core/measure/surface_faults.h"
#include "core/mesh/topology.h"
#include "core/surface/curvature.h"

namespace batten::check {

using curve::Knots;
using measure::Joint;
using measure::Smoothness;
using surface::SurfaceDeviation;
using surface::SurfacePoint;

namespace {

// The relative jump in curvature across a seam that still counts as G2. Second
// derivatives keep about half of a double's digits on a small patch.
constexpr double kSurfaceCurvatureJump = 1e-6;

// How far the samples' chords may stray from the shape, relative to its size.
// The samples only have to find each peak, which is then refined.
constexpr double kSampleDeflection = 1e-4;

// A peak lower than this fraction of the tolerance cannot fail the check, so it
// is not refined.
constexpr double kHarmlessPeak = 1e-3;

// Returns the polyline through the knots, or the knot itself if there is one.

absl::StatusOr<document::Geometry> AsLines(Knots knots) {
  if (knots.closed) knots.points.push_back(knots.points[0]);
  knots.points.erase(std::unique(knots.points.begin(), knots.points.end()),
                     knots.points.end());
  if (knots.size() == 1) return Knots{knots.dimension, false, knots.points};
  std::vector<double> breaks;
  for (int k = 0; k < knots.size(); ++k) breaks.push_back(k);
  return curve::BSpline::Create(
      {knots.dimension,
       curve::KnotVector::FromBreaks(1, std::move(breaks), false),
       std::move(knots.points)});
}

// Finds the roughest joint: a corner before a jump in curvature, and the larger
// of two of a kind.
Finding CurveContinuity(const curve::Curve& curve, Smoothness wanted) {
  const Box hull = curve::Hull(curve);
  Joint worst;
  std::optional<double> t;
  const auto rank = [](const Joint& joint) {
    return std::pair(-static_cast<int>(joint.smoothness),
                     joint.smoothness == Smoothness::kG0
                         ? joint.tangent_jump
                         : joint.relative_curvature_jump);
  };
  for (int span = curve.closed() ? 0 : 1;
       span < curve.span_count() && !Stopped(4); ++span) {
    const Joint joint = measure::MeasureJoint(curve, span, hull);
    if (joint.smoothness == Smoothness::kG2 || rank(joint) <= rank(worst))
      continue;
    worst = joint;
    t = span;
  }
  if (!t) return {true, "it is G2"};
  const double value = rank(worst).second;
  return {worst.smoothness >= wanted,
          worst.smoothness == Smoothness::kG0
              ? fmt::format("it has a corner of {:.3g} rad", value)
              : fmt::format("it is G1: its curvature jumps by {:.3g} relative",
                            value),
          value, t};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Specimen>> Specimen::Of(
    const document::Shape& shape, bool scattered, size_t most_points) {
  const auto* knots = std::get_if<Knots>(&shape.geometry);
  if (knots != nullptr && knots->points.empty())
    return Error(kTooFewPoints, "it has no points");
  ASSIGN_OR_RETURN(document::Geometry geometry, knots != nullptr && !scattered
                                                    ? AsLines(*knots)
                                                    : shape.geometry);
  std::unique_ptr<Specimen> made(new Specimen(shape.With(std::move(geometry))));
  made->cloud_ = scattered && knots != nullptr && !document::IsMarker(shape);
  const double size = made->bounds_.Size();
  if (made->facets() != nullptr) {
    made->mesh_projector_.emplace(*made->facets());
  } else if (const surface::Surface* surface = made->surface()) {
    made->surface_projector_.emplace(*surface);
    ASSIGN_OR_RETURN(made->mesh_,
                     surface::MeshSurface(*surface, {kSampleDeflection * size,
                                                     size / 60, most_points}));
  } else if (const curve::Curve* curve = made->curve()) {
    made->projector_.emplace(*curve);
    ASSIGN_OR_RETURN(
        const curve::Flattened flat,
        curve::Flatten(
            *curve, kSampleDeflection * size + 1e3 * made->bounds_.Rounding(),
            most_points));
    for (size_t k = 1; k < flat.places.size(); ++k) {
      const double from = flat.places[k - 1].t();
      const double to = flat.places[k].t();
      const int steps =
          4 + static_cast<int>(200 *
                               Distance(curve::PointAt(*curve, from),
                                        curve::PointAt(*curve, to)) /
                               size);
      for (int step = 0; step < steps; ++step)
        made->samples_.push_back(std::lerp(from, to, 1.0 * step / steps));
      if (made->samples_.size() > 4 * most_points)
        return curve::TooManyPoints(
            static_cast<double>(flat.places.size()) * steps / 4, most_points);
    }
    made->samples_.push_back(curve->span_count());
  }
  return made;
}

Vec3 Specimen::PointOf(const Finding& finding) const {
  if (finding.point) return *finding.point;
  if (finding.spot) return surface()->PointAt(*finding.spot);
  return finding.t ? curve::PointAt(*curve(), *finding.t)
                   : std::get<Knots>(shape_.geometry).points[finding.knot];
}

double Specimen::DistanceFrom(const Vec3& point) const {
  if (mesh_projector_) return mesh_projector_->Nearest(point).distance;
  if (surface_projector_) return surface_projector_->Nearest(point).distance;
  return projector_ ? projector_->Nearest(point).distance
                    : Distance(point, bounds_.min);
}

Finding Specimen::Within(absl::FunctionRef<double(const Vec3&)> distance,
                         double tolerance, std::vector<Vec3>& strays) const {
  const auto sample = [&](const Vec3& point) {
    const double value = distance(point);
    if (value > tolerance) strays.push_back(point);
    return value;
  };
  Finding out;
  if (facets() != nullptr) {
    const measure::MeshPeak worst = measure::GreatestOn(*facets(), sample);
    out = {.value = worst.value, .point = worst.point};
  } else if (surface() != nullptr) {
    const SurfaceDeviation worst =
        measure::Greatest(*surface(), mesh_, [&](const SurfacePoint& spot) {
          return sample(surface()->PointAt(spot));
        });
    out = {.value = worst.value, .spot = worst.spot};
  } else if (curve() != nullptr) {
    std::vector<double> values;
    for (const double t : samples_)
      values.push_back(Stopped(8) ? 0 : sample(curve::PointAt(*curve(), t)));
    const auto at = [&](double t) {
      return distance(curve::PointAt(*curve(), t));
    };
    const auto highest = std::ranges::max_element(values);
    curve::CurveDeviation worst = {*highest,
                                   samples_[highest - values.begin()]};
    for (size_t k = 0; k < values.size() && !Stopped(); ++k) {
      const size_t before = k > 0 ? k - 1 : k;
      const size_t after = std::min(k + 1, values.size() - 1);
      if (values[k] < std::max({values[before], values[after],
                                worst.distance / 2, kHarmlessPeak * tolerance}))
        continue;
      const double t = FindPeak(at, samples_[before], samples_[after]);
      worst.Include({at(t), t});
    }
    out = {.value = worst.distance, .t = worst.t};
  } else {
    const std::vector<Vec3>& points = std::get<Knots>(shape_.geometry).points;
    out.value = 0;
    for (size_t k = 0; k < points.size() && !Stopped(8); ++k) {
      if (const double value = sample(points[k]); value > *out.value)
        out = {.value = value, .knot = k};
    }
  }
  out.passed = *out.value <= tolerance;
  return out;
}

Finding Specimen::HasContinuity(Smoothness wanted) const {
  if (curve() != nullptr) return CurveContinuity(*curve(), wanted);
  const measure::SeamMeasures seams = measure::MeasureSeams(*surface());
  SurfaceDeviation turn = seams.kink;
  turn.Include(seams.crease_angle);
  if (turn.value > measure::kCornerAngle)
    return {wanted == Smoothness::kG0,
            fmt::format("it has a crease of {:.3g} rad", turn.value),
            turn.value,
            {},
            turn.spot};
  const SurfaceDeviation jump = measure::CurvatureJump(*surface());
  if (jump.value <= kSurfaceCurvatureJump) {
    const std::optional<SurfacePoint> odd =
        measure::FindIrregularPoint(*surface());
    if (!odd) return {true, "it is G2"};
    return {wanted != Smoothness::kG2,
            "it is G1 at its irregular points, and G2 elsewhere",
            {},
            {},
            odd};
  }
  return {wanted != Smoothness::kG2,
          fmt::format("it is G1: its curvature jumps by {:.3g} relative",
                      jump.value),
          jump.value,
          {},
          jump.spot};
}

Finding Specimen::HasRadius(double least) const {
  Finding out = {true, "it does not bend"};
  if (curve() != nullptr) {
    if (const std::optional<measure::TightestBend> bend =
            measure::SmallestRadius(*curve()))
      out = {.value = bend->radius, .t = bend->t};
  } else {
    const SurfaceDeviation bend =
        measure::Greatest(*surface(), mesh_, [&](const SurfacePoint& spot) {
          const surface::Curvatures both =
              surface::CurvaturesAt(*surface(), spot);
          return std::max(both.greatest, -both.least);
        });
    if (bend.value * bounds_.Size() > kNegligibleAngle)
      out = {.value = 1 / bend.value, .spot = bend.spot};
  }
  if (!out.value) return out;
  // A radius that was made to be just the limit passes.
  out.passed = *out.value >= least * (1 - kNegligibleLength);
  out.words = fmt::format("its smallest radius is {:.6g}, and the limit {}",
                          *out.value, least);
  return out;
}

Finding Specimen::IsClosed() const {
  if (facets() != nullptr) {
    const std::optional<Vec3> edge = mesh::FindTopology(*facets()).opening;
    return {.passed = !edge,
            .words = edge ? "it has a free or twisted edge" : "it is closed",
            .point = edge};
  }
  if (surface() != nullptr) {
    const std::optional<SurfacePoint> edge = measure::FindFreeEdge(*surface());
    return {!edge, edge ? "it has a free edge" : "it is closed", {}, {}, edge};
  }
  const double gap = Distance(curve::PointAt(*curve(), 0),
                              curve::PointAt(*curve(), curve()->span_count()));
  if (curve()->closed()) return {true, "it is closed"};
  return {false, fmt::format("it is open, with ends {:.6g} apart", gap), gap,
          0};
}

Finding Specimen::IsSimple() const {
  Finding out;
  if (facets() != nullptr) {
    out.point = measure::FindSelfCrossing(*facets());
  } else if (surface() != nullptr) {
    out.spot = measure::FindSelfCrossing(mesh_);
  } else if (const std::vector<measure::Crossing> crossings =
                 measure::SelfCrossings(*curve(), 1);
             !crossings.empty()) {
    out.t = crossings[0].first_t;
  }
  out.passed = !out.spot && !out.t && !out.point;
  out.words = out.passed ? "it does not cross itself" : "it crosses itself";
  return out;
}

}  // namespace batten::check
