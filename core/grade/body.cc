// Surfaces are graded in two steps. If there are zones, the surfaces are first
// stretched unevenly along x. Then each axis is scaled, so that their common
// bounding box has exactly the target size.
#include "core/grade/body.h"

#include <utility>

#include "core/check/verify_grade.h"
#include "core/edit/transform.h"
#include "core/grade/stretch.h"
#include "core/math/tolerances.h"

namespace batten::grade {

using document::Shape;

namespace {

Box BoundsOfAll(const std::vector<Shape>& shapes) {
  Box box;
  for (const Shape& shape : shapes) box.Add(document::BoundsOf(shape.geometry));
  return box;
}

absl::Status CheckTarget(const Vec3& base, const Vec3& target) {
  for (int axis = 0; axis < 3; ++axis) {
    const char* name = std::array{"length", "width", "depth"}[axis];
    if (target[axis] == base[axis]) continue;
    if (base[axis] < kNegligibleLength * Norm(base))
      return Error(kNoSolution, "the surface has no {} to step", name);
    if (!(target[axis] > 0 && InRange(target[axis])))
      return Error(kNoSolution, "the steps make the {} {:.6g}", name,
                   target[axis]);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<GradedBody> GradeBody(const std::vector<Shape>& surfaces,
                                     const Steps& steps, double sizes,
                                     size_t most_faces) {
  return ResizeBody(surfaces,
                    StepUp(steps, BoundsOfAll(surfaces).Extent(), sizes),
                    steps.zones, most_faces);
}

absl::StatusOr<GradedBody> ResizeBody(const std::vector<Shape>& surfaces,
                                      const Vec3& target,
                                      const std::vector<Zone>& zones,
                                      size_t most_faces) {
  const Box base = BoundsOfAll(surfaces);
  RETURN_IF_ERROR(CheckTarget(base.Extent(), target));
  ASSIGN_OR_RETURN(Shares shares, Shares::Of(zones));
  GradedBody out = {surfaces, target};
  const auto verified = [&]() -> absl::StatusOr<GradedBody> {
    Warnings none;
    RETURN_IF_ERROR(check::VerifyGraded(
                        out.shapes, {.base = surfaces, .target = target}, none)
                        .status());
    return std::move(out);
  };
  if (target == base.Extent()) return verified();
  Box now = base;
  if (!zones.empty() && target.x != base.Extent().x) {
    const Stretch stretch = {std::move(shares), base.min.x, base.Extent().x,
                             target.x - base.Extent().x};
    for (int k = 0; k <= 1000; ++k) {
      if (stretch.Slope(std::lerp(base.min.x, base.max.x, k / 1000.0)) <= -1)
        return Error(kSelfCrossing,
                     "a zone loses more than its length near {:g} of the way "
                     "along, so the surface would fold",
                     k / 1000.0);
    }
    for (Shape& shape : out.shapes) {
      ASSIGN_OR_RETURN(shape.geometry,
                       Stretched(shape.geometry, stretch, most_faces));
    }
    now = BoundsOfAll(out.shapes);
    out.field = [stretch](const Vec3& point) {
      return point + Vec3{stretch.At(point.x)};
    };
  }
  const auto factor = [&](int axis) {
    return now.Extent()[axis] > 0 ? target[axis] / now.Extent()[axis] : 1;
  };
  // A box that comes this near to y = 0, relative to its size, is scaled about
  // that plane. Half a hull then stays on its centreplane even if its
  // coordinates were rounded to six or seven digits.
  constexpr double kOnCentreplane = 1e-6;
  const double slack = kOnCentreplane * base.Size();
  const double middle =
      base.min.y <= slack && base.max.y >= -slack ? 0 : base.Centre().y;
  const Affine map = Affine::Move({base.min.x, middle, base.min.z}) *
                     Affine::Scale({factor(0), factor(1), factor(2)}) *
                     Affine::Move(-Vec3{now.min.x, middle, base.min.z});
  out.field = [map, first = out.field](const Vec3& point) {
    return map.Point(first(point));
  };
  for (Shape& shape : out.shapes) {
    Warnings none;
    ASSIGN_OR_RETURN(shape.geometry,
                     edit::Transform(shape.geometry, map, none));
  }
  return verified();
}

}  // namespace batten::grade
