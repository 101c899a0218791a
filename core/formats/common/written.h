// What every writer is told, and what it gives back.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/check/verifier.h"
#include "core/curve/flatten.h"
#include "core/document/document.h"
#include "core/surface/mesh.h"

namespace batten::formats {

struct WriteOptions {
  // How far the file may stray from a shape that its format cannot hold
  // exactly. Each writer has its own default.
  std::optional<double> tolerance = {};
  size_t most_points = 2'000'000;
};

// What was measured on a shape that was not written exactly. One is made only
// by verifying what was written.
class Approximation {
 public:
  // `as_written` is the curve that the file holds. `claim` has the writer's own
  // measure, with its t on the shape.
  static absl::StatusOr<Approximation> OfCurve(
      const document::Shape& shape,
      const absl::StatusOr<document::Geometry>& as_written,
      const check::Claim& claim, size_t pieces);

  static absl::StatusOr<Approximation> OfMesh(const document::Shape& shape,
                                              const surface::Mesh& mesh,
                                              double tolerance);

  // `deviation` is the writer's own measure, with its place on the shape.
  static absl::StatusOr<Approximation> OfSurface(
      const document::Shape& shape, const surface::Surface& as_written,
      const surface::SurfaceDeviation& deviation, double tolerance);

  const document::Shape* shape;  // In the document that was written.
  check::Stray deviation;        // Its place is on that shape.
  std::optional<double> reverse;
  size_t pieces;  // How many spans, moves or triangles were written.

 private:
  Approximation(const document::Shape& source, const check::Stray& worst,
                std::optional<double> back, size_t count)
      : shape(&source), deviation(worst), reverse(back), pieces(count) {}
};

struct Written {
  std::string bytes;
  std::vector<Approximation> approximations = {};
  Warnings warnings = {};

  absl::Status Add(const absl::StatusOr<Approximation>& approximation) {
    if (approximation.ok()) approximations.push_back(*approximation);
    return approximation.status();
  }
};

// Flattens a shape's curve, and adds the polyline's deviation to `out`.
absl::StatusOr<curve::Flattened> FlattenShape(const document::Shape& shape,
                                              double tolerance,
                                              size_t most_points, Written& out);

}  // namespace batten::formats
