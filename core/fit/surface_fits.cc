#include "core/fit/surface_fits.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stop.h"
#include "core/measure/surface_extent.h"
#include "core/patch/grid_fit.h"
#include "core/patch/offsets_fit.h"
#include "core/triangle/triangle.h"

namespace batten::fit {

using check::NearCloud;
using check::Verified;
using lattice::PlaneLattice;
using patch::Interpolation;
using patch::PatchSurface;
using triangle::TriangleSurface;

namespace {

// How far half a hull may reach past its centreplane with no warning, relative
// to its size. It is ten times the accuracy of measure::TightBounds.
constexpr double kCentreplaneSlack = 1e-9;

absl::StatusOr<PatchSurface> HullThrough(const std::vector<Vec3>& offsets,
                                         Interpolation interpolation,
                                         Warnings& warnings) {
  ASSIGN_OR_RETURN(PatchSurface hull,
                   patch::FitOffsets(offsets, interpolation, warnings));
  if (const Box box = measure::TightBounds(hull);
      std::min(-box.min.y, box.max.y) > kCentreplaneSlack * box.Size())
    warnings.push_back(
        fmt::format("it crosses the centreplane: y runs from {:.4g} to {:.4g}",
                    box.min.y, box.max.y));
  return hull;
}

absl::StatusOr<TriangleSurface> RaisedTo(int degree,
                                         const surface::NetSurface& triangles) {
  if (degree > 0 && degree < triangles.net(0).degree)
    return Error(kInvalidField,
                 "degree is {}, and the triangles have {} already", degree,
                 triangles.net(0).degree);
  return triangle::RaiseTriangles(triangles, degree);
}

}  // namespace

absl::StatusOr<Verified> PatchesThrough(const std::vector<Vec3>& points,
                                        const PointPatchOptions& options,
                                        Warnings& warnings) {
  if (options.interpolation == Interpolation::kRuled)
    return Error(kInvalidField, "only a loft can be ruled");
  const auto verified =
      [&](absl::StatusOr<PatchSurface> made,
          NearCloud::Manner manner) -> absl::StatusOr<Verified> {
    RETURN_IF_ERROR(made.status());
    return check::Verify(*std::move(made),
                         NearCloud{points, manner, options.tolerance});
  };
  using enum PointPatchOptions::Layout;
  // A square grid of n points has about this many cells.
  RETURN_IF_ERROR(surface::CheckFaceCount(
      static_cast<double>(points.size()) - 2 * std::sqrt(points.size()),
      options.most_faces));
  const bool found = options.layout == kFound;
  if (options.layout == kGrid)
    return verified(
        patch::FitGrid(points, options.rows, options.columns,
                       options.interpolation.value_or(Interpolation::kSpline)),
        NearCloud::Manner::kThrough);
  if (options.layout == kCorners || (found && patch::AreCorners(points)))
    return verified(patch::FromCorners(points), NearCloud::Manner::kThrough);
  if (options.layout == kOffsets || patch::AreOffsets(points)) {
    const size_t said = warnings.size();
    absl::StatusOr<PatchSurface> hull = HullThrough(
        points, options.interpolation.value_or(Interpolation::kShapePreserving),
        warnings);
    return verified(std::move(hull), warnings.size() > said
                                         ? NearCloud::Manner::kTable
                                         : NearCloud::Manner::kThrough);
  }
  return Error(
      kRaggedGrid,
      "the {} are neither four corners in order nor a table of offsets; give "
      "their rows and columns, such as `patches.grid` 21x9",
      Count(points.size(), "point"));
}

absl::StatusOr<PlaneLattice> LatticeSizedFor(PlaneLattice lattice,
                                             size_t points, bool centres,
                                             size_t most_faces) {
  const auto takes = [&](int cells) -> size_t {
    lattice.cells = {cells, cells};
    const lattice::LatticeForm form = lattice::FormOf(lattice);
    return form.count -
           (centres ? std::ranges::count(
                          form.centres, false,
                          &std::optional<surface::SurfacePoint>::has_value)
                    : 0);
  };
  RETURN_IF_ERROR(
      surface::CheckFaceCount(static_cast<double>(points) / 2, most_faces));
  int low = 0;
  int high = static_cast<int>(std::sqrt(2 * points / lattice.FaceCount())) + 3;
  while (high - low > 1) {
    RETURN_IF_ERROR(CheckStop(1 << 16));
    const int middle = (low + high) / 2;
    (takes(middle) < points ? low : high) = middle;
  }
  const std::string fewer =
      low > 0 ? fmt::format("{} a side takes {}, and ", low, takes(low)) : "";
  if (const size_t more = takes(high); more != points)
    return Error(kWrongCount,
                 "there are {}, but with this region and basis {}{} a side "
                 "takes {}; `lattice.plane.cells` gives unequal sides",
                 Count(points, "point"), fewer, high, more);
  return lattice;
}

absl::StatusOr<Verified> TrianglesFrom(const document::Geometry& input,
                                       int degree) {
  if (const surface::NetSurface* triangles = document::AsTriangles(input)) {
    ASSIGN_OR_RETURN(TriangleSurface raised, RaisedTo(degree, *triangles));
    return check::Verify(std::move(raised), check::SameSurface{*triangles});
  }
  const curve::Knots* knots = document::KnotsOf(input);
  if (knots == nullptr)
    return Error(kWrongShapeType, "a {} cannot become triangles",
                 document::TypeName(input));
  const std::optional<int> own = triangle::TriangleDegree(knots->points.size());
  if (!own)
    return Error(kWrongCount,
                 "there are {}; a triangle of degree n, from 1 to 10, needs "
                 "(n + 1)(n + 2) / 2",
                 Count(knots->size(), "point"));
  ASSIGN_OR_RETURN(
      const TriangleSurface one,
      TriangleSurface::Create({{.net = {*own, true, knots->points}}}));
  ASSIGN_OR_RETURN(TriangleSurface raised, RaisedTo(degree, one));
  return check::Verify(std::move(raised), check::ByGuides{knots->points});
}

}  // namespace batten::fit
