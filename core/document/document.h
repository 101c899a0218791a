// A list of named shapes in one unit: what files hold and what verbs take.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/base/match.h"
#include "core/curve/aesthetic_curve.h"
#include "core/curve/bspline.h"
#include "core/curve/curve.h"
#include "core/curve/fair_curve.h"
#include "core/curve/knots.h"
#include "core/document/pattern.h"
#include "core/document/unit.h"
#include "core/lattice/lattice.h"
#include "core/mesh/mesh.h"
#include "core/nurbs/nurbs_surface.h"
#include "core/patch/patch_surface.h"
#include "core/profile/profile.h"
#include "core/subdivision/subdivision_surface.h"
#include "core/triangle/triangle_surface.h"

namespace batten::document {

// Every kind of shape. Code that treats kinds differently does so with Match,
// so the compiler names each place that a new kind must be added to.
using Geometry =
    std::variant<curve::Knots, curve::FairCurve, curve::BSpline,
                 curve::AestheticCurve, profile::Profile, patch::PatchSurface,
                 triangle::TriangleSurface, lattice::Lattice, mesh::Mesh,
                 subdivision::SubdivisionSurface, nurbs::NurbsSurface>;

// What a shape is for.
enum class Role {
  kNone,
  kOutline,
  kHole,
  kInnerLine,
  kConstruction,
  kSewLine,
  kGrainLine,
  kGradeReference,
  kMirrorLine,
  kNotch,
  kDrillHole,
  kNote
};

inline constexpr Role kLastRole = Role::kNote;

// Whether a shape with this role is an edge of the material.
inline bool IsCut(Role role) {
  return role == Role::kNone || role == Role::kOutline || role == Role::kHole;
}

// How a drawing fills a shape. It settles which loops are holes.
struct Fill {
  uint32_t element =
      0;  // The subpaths of one element share this, and the fill.
  bool even_odd = false;  // As against the non-zero rule.
  std::string colour = {};
  bool stroked = false;  // Whether its edge is drawn as a line too.
};

struct Shape {
  std::string name;
  std::string layer = {};
  Role role = Role::kNone;
  Geometry geometry;
  std::string piece = {};
  std::string size = {};
  // Named numbers from a pattern file. All are lengths, such as a notch's
  // "depth", except for a line's "category".
  std::map<std::string, double> properties = {};
  CheckCurves check = {};
  std::string colour = {};  // Of its line, or else its fill. Empty for black.
  std::optional<Fill> fill = {};

  // Returns a copy of this shape that has the `other` geometry.
  Shape With(Geometry other) const {
    return {name, layer,      role,  std::move(other), piece,
            size, properties, check, colour,           fill};
  }

  // Returns one copy of this shape for each geometry. If there are several,
  // their names end in "-1", "-2" and so on.
  std::vector<Shape> WithEach(std::vector<Geometry> others) const;
};

struct Document {
  Unit unit = Unit::kMillimetre;
  std::vector<Shape> shapes = {};
  // The G-code that the shapes were read from, if any.
  std::string program = {};
  std::string sample_size = {};
  Style style = {};
  std::optional<RuleTable> rules = {};
};

// Returns whether the shape is a single point that is not a cut edge, such as a
// notch. A marker is moved, but never fitted.
bool IsMarker(const Shape& shape);

// Returns the shape's name without the "_<size>" that grading appends.
std::string BaseName(const Shape& shape);

// Maps shapes of a document, by address, to the shapes that take their place.
// An empty list removes the shape.
using Replacements = std::map<const Shape*, std::vector<Shape>>;

// Returns the document with the replacements made, keeping its order.
Document Replace(Document&& document, Replacements replacements);

// Returns the geometry as a curve, or null if it is not one. Knots are not.
const curve::Curve* AsCurve(const Geometry& geometry);

// Returns the geometry as a surface, or null if it is not one.
const surface::Surface* AsSurface(const Geometry& geometry);

// Returns the geometry if it is a mesh, or else null. A mesh is no Surface.
inline const mesh::Mesh* AsMesh(const Geometry& geometry) {
  return std::get_if<mesh::Mesh>(&geometry);
}

inline bool IsSurfaceOrMesh(const Geometry& geometry) {
  return AsSurface(geometry) != nullptr || AsMesh(geometry) != nullptr;
}

// Returns the geometry if it is a lattice or Bezier triangles, or else null.
const surface::NetSurface* AsTriangles(const Geometry& geometry);
inline bool IsOfTriangles(const Geometry& geometry) {
  return AsTriangles(geometry) != nullptr;
}

// Calls `visit` with a surface as its own type, so `visit` must compile for
// every kind of surface. Anything else is an error.
template <typename Result, typename Visit>
absl::StatusOr<Result> VisitSurface(const Geometry& geometry,
                                    const Visit& visit) {
  const auto refuse = [] {
    return Error(kWrongShapeType, "it is not a surface");
  };
  return Match<absl::StatusOr<Result>>(
      geometry,
      [&](const std::derived_from<surface::Surface> auto& shape) {
        return visit(shape);
      },
      [&](const curve::Curve&) { return refuse(); },
      [&](const OneOf<curve::Knots, mesh::Mesh> auto&) { return refuse(); });
}

// The knots that the geometry is, or was fitted through. Null if there are
// none.
const curve::Knots* KnotsOf(const Geometry& geometry);

// Returns the points where a curve's spans meet, and its ends, as plain knots.
curve::Knots Joints(const curve::Curve& curve);

// Returns the joints and plane of a profile or an aesthetic curve, which always
// lie in one plane. Returns null for any other kind.
const curve::PlaneChain* ChainOf(const Geometry& geometry);

// The geometry's field in the API's Shape message, such as "fair_curve".
std::string_view TypeName(const Geometry& geometry);

int DimensionOf(const Geometry& geometry);

// Returns the degree of a B-spline, or the highest degree of a surface's faces.
// Other kinds have none.
std::optional<int> DegreeOf(const Geometry& geometry);

// Returns the number of control points, for a B-spline, a lattice, a NURBS
// surface or a subdivision surface only.
std::optional<size_t> ControlPointCount(const Geometry& geometry);

// Returns the knots, vertices, joints or control points that define a curve. A
// surface or a mesh has none.
const std::vector<Vec3>& DefiningPoints(const Geometry& geometry);

bool IsClosed(const Geometry& geometry);

// The smallest box that holds the geometry.
Box BoundsOf(const Geometry& geometry);

// Returns `shape "name"`, for the start of a message.
std::string Describe(const Shape& shape);

}  // namespace batten::document
