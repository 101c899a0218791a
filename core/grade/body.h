// Grades surfaces by steps of length (x), width (y) and depth (z).
//
// One smooth field moves them all, until the box round them has the size that
// the steps ask for. The least x and z stay put. So does the plane y = 0 if it
// meets the box, and otherwise the box's middle in y does. Zones share out the
// step in length. Seams of patches and lattices stay closed, and smooth if they
// were.
#pragma once

#include <functional>
#include <vector>

#include "core/grade/steps.h"

namespace batten::grade {

struct GradedBody {
  std::vector<document::Shape> shapes;
  Vec3 target;  // Length, width and depth.
  // Returns about where a point of the base has gone. With no zones it is
  // exact.
  std::function<Vec3(const Vec3&)> field = [](const Vec3& point) {
    return point;
  };
};

// Returns the surfaces with the length, width and depth of `target`.
absl::StatusOr<GradedBody> ResizeBody(
    const std::vector<document::Shape>& surfaces, const Vec3& target,
    const std::vector<Zone>& zones, size_t most_faces);

// Returns the surfaces graded up by `sizes` sizes, or down if that is negative.
absl::StatusOr<GradedBody> GradeBody(
    const std::vector<document::Shape>& surfaces, const Steps& steps,
    double sizes, size_t most_faces);

}  // namespace batten::grade
