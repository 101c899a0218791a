#include "core/document/document.h"

#include <array>
#include <type_traits>

#include "core/measure/extent.h"
#include "core/measure/surface_extent.h"
#include "core/mesh/topology.h"

namespace batten::document {

using curve::AestheticCurve;
using curve::BSpline;
using curve::Curve;
using curve::FairCurve;
using curve::Knots;
using lattice::Lattice;
using mesh::Mesh;
using nurbs::NurbsSurface;
using patch::PatchSurface;
using profile::Profile;
using subdivision::SubdivisionSurface;
using surface::NetSurface;
using surface::Surface;
using triangle::TriangleSurface;

std::vector<Shape> Shape::WithEach(std::vector<Geometry> others) const {
  std::vector<Shape> shapes;
  for (Geometry& other : others) {
    shapes.push_back(With(std::move(other)));
    if (others.size() > 1)
      shapes.back().name += fmt::format("-{}", shapes.size());
  }
  return shapes;
}

Document Replace(Document&& document, Replacements replacements) {
  std::vector<Shape> shapes;
  for (Shape& shape : document.shapes) {
    const auto found = replacements.find(&shape);
    if (found == replacements.end()) {
      shapes.push_back(std::move(shape));
    } else {
      std::move(found->second.begin(), found->second.end(),
                std::back_inserter(shapes));
    }
  }
  document.shapes = std::move(shapes);
  return std::move(document);
}

bool IsMarker(const Shape& shape) {
  const auto* knots = std::get_if<Knots>(&shape.geometry);
  return knots != nullptr && knots->size() == 1 && !IsCut(shape.role);
}

std::string BaseName(const Shape& shape) {
  return !shape.size.empty() && shape.name.ends_with("_" + shape.size)
             ? shape.name.substr(0, shape.name.size() - shape.size.size() - 1)
             : shape.name;
}

Knots Joints(const Curve& curve) {
  Knots joints = {curve.dimension(), curve.closed()};
  for (int i = 0; i < curve.span_count() + (curve.closed() ? 0 : 1); ++i)
    joints.points.push_back(curve::PointAt(curve, i));
  return joints;
}

const curve::PlaneChain* ChainOf(const Geometry& geometry) {
  return Match<const curve::PlaneChain*>(
      geometry,
      [](const OneOf<Profile, AestheticCurve> auto& curve) {
        return &curve.chain();
      },
      [](const OneOf<Knots, FairCurve, BSpline, Mesh> auto&) {
        return nullptr;
      },
      [](const Surface&) { return nullptr; });
}

const Curve* AsCurve(const Geometry& geometry) {
  return Match<const Curve*>(
      geometry, [](const Curve& curve) { return &curve; },
      [](const OneOf<Knots, Mesh> auto&) { return nullptr; },
      [](const Surface&) { return nullptr; });
}

const Surface* AsSurface(const Geometry& geometry) {
  return Match<const Surface*>(
      geometry, [](const Surface& surface) { return &surface; },
      [](const OneOf<Knots, Mesh> auto&) { return nullptr; },
      [](const Curve&) { return nullptr; });
}

const NetSurface* AsTriangles(const Geometry& geometry) {
  return Match<const NetSurface*>(
      geometry,
      [](const OneOf<TriangleSurface, Lattice> auto& surface) {
        return &surface;
      },
      [](const OneOf<Knots, PatchSurface, Mesh, SubdivisionSurface,
                     NurbsSurface> auto&) { return nullptr; },
      [](const Curve&) { return nullptr; });
}

const Knots* KnotsOf(const Geometry& geometry) {
  return Match<const Knots*>(
      geometry, [](const Knots& knots) { return &knots; },
      [](const FairCurve& fair) { return &fair.knots(); },
      [](const OneOf<BSpline, AestheticCurve, Profile, Mesh> auto&) {
        return nullptr;
      },
      [](const Surface&) { return nullptr; });
}

std::string_view TypeName(const Geometry& geometry) {
  return Match<std::string_view>(
      geometry, [](const Knots&) { return "knots"; },
      [](const FairCurve&) { return "fair_curve"; },
      [](const BSpline&) { return "bspline"; },
      [](const AestheticCurve&) { return "aesthetic_curve"; },
      [](const Profile&) { return "profile"; },
      [](const PatchSurface&) { return "patch_surface"; },
      [](const TriangleSurface&) { return "triangle_surface"; },
      [](const Lattice&) { return "lattice"; },
      [](const SubdivisionSurface&) { return "subdivision_surface"; },
      [](const NurbsSurface&) { return "nurbs_surface"; },
      [](const Mesh&) { return "mesh"; });
}

int DimensionOf(const Geometry& geometry) {
  return Match<int>(
      geometry, [](const Knots& knots) { return knots.dimension; },
      [](const Curve& curve) { return curve.dimension(); },
      [](const Surface&) { return 3; }, [](const Mesh&) { return 3; });
}

std::optional<int> DegreeOf(const Geometry& geometry) {
  return Match<std::optional<int>>(
      geometry, [](const BSpline& spline) { return spline.degree(); },
      [](const OneOf<PatchSurface, TriangleSurface, Lattice> auto& surface) {
        int degree = 0;
        for (const surface::Face& face : surface.faces())
          degree = std::max(degree, face.net.degree);
        return degree;
      },
      [](const SubdivisionSurface&) { return 4; },
      [](const NurbsSurface& surface) { return surface.highest_degree(); },
      [](const OneOf<Knots, FairCurve, AestheticCurve, Profile, Mesh> auto&) {
        return std::nullopt;
      });
}

std::optional<size_t> ControlPointCount(const Geometry& geometry) {
  return Match<std::optional<size_t>>(
      geometry,
      [](const BSpline& spline) { return spline.data().points.size(); },
      [](const Lattice& lattice) { return lattice.points().size(); },
      [](const NurbsSurface& surface) { return surface.control_point_count(); },
      [](const SubdivisionSurface& surface) {
        return surface.cage().points.size();
      },
      [](const OneOf<Knots, FairCurve, AestheticCurve, Profile, PatchSurface,
                     TriangleSurface, Mesh> auto&) { return std::nullopt; });
}

const std::vector<Vec3>& DefiningPoints(const Geometry& geometry) {
  static const std::vector<Vec3> kNone;
  return *Match<const std::vector<Vec3>*>(
      geometry, [](const Knots& knots) { return &knots.points; },
      [](const FairCurve& fair) { return &fair.knots().points; },
      [](const BSpline& spline) { return &spline.data().points; },
      [](const OneOf<Profile, AestheticCurve> auto& curve) {
        return &curve.chain().points;
      },
      [](const Surface&) { return &kNone; },
      [](const Mesh&) { return &kNone; });
}

bool IsClosed(const Geometry& geometry) {
  return Match<bool>(
      geometry, [](const Knots& knots) { return knots.closed; },
      [](const Curve& curve) { return curve.closed(); },
      [](const Surface& surface) { return surface.closed(); },
      [](const Mesh& mesh) { return mesh::FindTopology(mesh).closed; });
}

Box BoundsOf(const Geometry& geometry) {
  return Match<Box>(
      geometry, [](const Knots& knots) { return Box::Around(knots.points); },
      [](const Curve& curve) { return measure::TightBounds(curve); },
      [](const Surface& surface) { return measure::TightBounds(surface); },
      [](const Mesh& mesh) { return mesh.bounds(); });
}

std::string Describe(const Shape& shape) {
  return "shape " + Quote(shape.name);
}

}  // namespace batten::document
