#include "core/formats/cad/cad_shapes.h"

#include "core/curve/bezier_form.h"
#include "core/curve/bspline_edit.h"
#include "core/measure/deviation.h"
#include "core/nurbs/from_patches.h"
#include "core/subdivision/tiled.h"

namespace batten::formats {

absl::StatusOr<curve::BSpline> AsClampedSpline(const document::Shape& shape,
                                               Written& out) {
  const curve::Curve& curve = *document::AsCurve(shape.geometry);
  const auto* own = std::get_if<curve::BSpline>(&shape.geometry);
  ASSIGN_OR_RETURN(curve::BSpline spline,
                   own != nullptr ? *own : curve::ToBSpline(curve));
  ASSIGN_OR_RETURN(spline, curve::Trim(spline, 0, spline.span_count()));
  if (!curve::HasExactForm(curve))
    RETURN_IF_ERROR(out.Add(Approximation::OfCurve(
        shape, spline, {{}, measure::DeviationBetween(curve, spline)},
        spline.span_count())));
  return spline;
}

absl::StatusOr<std::optional<nurbs::NurbsSurface>> AsSheets(
    const document::Geometry& geometry, const WriteOptions& options) {
  if (const auto* sheets = std::get_if<nurbs::NurbsSurface>(&geometry))
    return *sheets;
  const auto* patches = std::get_if<patch::PatchSurface>(&geometry);
  if (patches == nullptr) return std::nullopt;
  return nurbs::FromPatches(*patches, options.most_points);
}

absl::StatusOr<surface::NetSurface> AsFaces(const document::Shape& shape,
                                            const WriteOptions& options,
                                            Written& out) {
  // The default tolerance for a subdivision surface, relative to its size: 0.01
  // mm in a metre.
  constexpr double kTiledTolerance = 1e-5;
  if (const surface::NetSurface* triangles =
          document::AsTriangles(shape.geometry))
    return *triangles;
  const auto& whole = std::get<subdivision::SubdivisionSurface>(shape.geometry);
  // A face of the file is about as large as ten points of a mesh.
  const double tolerance =
      options.tolerance.value_or(kTiledTolerance * whole.hull().Size());
  ASSIGN_OR_RETURN(
      const subdivision::Tiled tiled,
      subdivision::TileWithin(whole, tolerance, options.most_points / 10));
  for (int face = 0; face < tiled.triangles.face_count(); ++face) {
    // A closed part of those has been turned outward, if it was not so already.
    if (tiled.triangles.IsFlipped(face))
      return Error(kWrongShapeType,
                   "it has a cavity or is inside out, which is not written as "
                   "STEP or IGES; a mesh format holds it");
  }
  RETURN_IF_ERROR(out.Add(Approximation::OfSurface(
      shape, tiled.triangles, tiled.deviation, tolerance)));
  return tiled.triangles;
}

}  // namespace batten::formats
