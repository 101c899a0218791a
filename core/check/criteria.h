// Tests a shape against the criteria of the Check verb: distance from another
// shape, continuity, smallest radius, closure and self-crossing.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/document/document.h"
#include "core/measure/continuity.h"
#include "core/measure/projection.h"
#include "core/measure/surface_projection.h"
#include "core/mesh/measures.h"
#include "core/surface/mesh.h"

namespace batten::check {

// The result of testing one criterion.
struct Finding {
  bool passed = true;
  std::string words = {};            // What was found, as a clause for a user.
  std::optional<double> value = {};  // The measured number, if there is one.
  // The worst place: `t` on a curve, `spot` on a surface, `point` on a mesh, or
  // else the index `knot` among separate points.
  std::optional<double> t = {};
  std::optional<surface::SurfacePoint> spot = {};
  size_t knot = 0;
  std::optional<Vec3> point = {};
};

// A shape with the samples and search trees that the criteria need. It can be
// measured, and other shapes can be measured against it.
class Specimen {
 public:
  // Knots become the lines between them, unless they are `scattered`. A single
  // knot stays a point.
  static absl::StatusOr<std::unique_ptr<Specimen>> Of(
      const document::Shape& shape, bool scattered, size_t most_points);

  const document::Shape& shape() const { return shape_; }
  const curve::Curve* curve() const {
    return document::AsCurve(shape_.geometry);
  }
  const surface::Surface* surface() const {
    return document::AsSurface(shape_.geometry);
  }
  const mesh::Mesh* facets() const { return document::AsMesh(shape_.geometry); }
  const Box& bounds() const { return bounds_; }
  Vec3 PointOf(const Finding& finding) const;

  // Whether the shape is scattered points. DistanceFrom needs any other shape.
  bool IsCloud() const { return cloud_; }
  double DistanceFrom(const Vec3& point) const;

  // Finds the greatest value of `distance` over the shape, and compares it with
  // the tolerance. Appends to `strays` each sample that is over the tolerance.
  Finding Within(absl::FunctionRef<double(const Vec3&)> distance,
                 double tolerance, std::vector<Vec3>& strays) const;

  // These criteria need a curve or a surface. The last two take a mesh as well.
  Finding HasContinuity(measure::Smoothness wanted) const;
  Finding HasRadius(double least) const;
  Finding IsClosed() const;
  Finding IsSimple() const;

 private:
  explicit Specimen(document::Shape shape)
      : shape_(std::move(shape)),
        bounds_(document::BoundsOf(shape_.geometry)) {}

  document::Shape shape_;
  Box bounds_;
  bool cloud_ = false;
  std::optional<measure::CurveProjector> projector_;
  std::vector<double> samples_;
  std::optional<measure::SurfaceProjector> surface_projector_;
  surface::Mesh mesh_;
  std::optional<mesh::MeshProjector> mesh_projector_;
};

}  // namespace batten::check
