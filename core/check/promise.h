// What a method may promise of its result. The verifier holds it to that.
//
// A promise refers to the method's input, which must outlive the verifying.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "core/curve/curve.h"
#include "core/curve/flatten.h"
#include "core/curve/knots.h"
#include "core/mesh/mesh.h"
#include "core/surface/surface.h"

namespace batten::check {

// How near a result must be to its input, and how near its method found it.
struct Claim {
  // With no tolerance, a result must be about as near as its method found it.
  std::optional<double> tolerance = {};
  std::optional<curve::CurveDeviation> deviation = {};
};

// A curve follows ordered points. Between two of them it stays near their
// chord, with room for an honest curve in proportion to the gap.
struct AlongPoints {
  enum class Manner {
    kThrough,    // It passes through them, and a wide swing is only a flaw.
    kNear,       // It passes near them, and a wide swing is a failure.
    kGivenArcs,  // It passes through them, by arcs that the user described.
  };

  const curve::Knots& knots;
  Manner manner = Manner::kThrough;
  Claim claim = {};
  bool seeks_crossings = true;
};

// Each point of a curve is near the source, and the reverse.
struct NearCurve {
  const curve::Curve& source;
  Claim claim = {};
  // Whether it must be closed if the source is, and simple if the source is.
  // That is not asked of a file's rounded numbers.
  bool keeps_form = true;
};

// A curve or surface stays by the control points that shape it.
struct ByGuides {
  std::span<const Vec3> guides;
  std::optional<bool> closed = {};
};

// A surface passes near points that have no order.
struct NearCloud {
  enum class Manner {
    kThrough,  // The points are at the corners of its faces.
    kTable,    // The same, but it may miss some, and has warned of those.
    kCentres,  // It passes through them, inside its faces.
    kHeights,  // It is a height over the xy plane, and may reach past them.
    kWrapped,  // It is closed, and all of it should be near them.
  };

  std::span<const Vec3> points;
  Manner manner = Manner::kWrapped;
  std::optional<double> tolerance = {};
};

// A surface is near all of a mesh, and the reverse. It has the mesh's parts,
// rims and genus. A fold or a crossing that the mesh does not have is a flaw.
struct NearMesh {
  const mesh::Mesh& mesh;
  std::optional<double> tolerance = {};
  double expected =
      0;  // About how far apart they are, which sets the sampling.
  std::vector<Vec3>* misses =
      nullptr;  // If set, it gets places over the tolerance.
  size_t most_points = 8'000'000;
};

// A closed mesh has the source as one side, and another a thickness behind it,
// or in front if that is negative. If it crosses itself, that is a flaw.
struct SolidBehind {
  const surface::Surface& source;
  double thickness = 0;
  double tolerance = 0;
};

// A surface holds all of the source, and unless `extended`, nothing more.
struct SameSurface {
  const surface::Surface& source;
  bool extended = false;
};

// One sheet of rectangular faces has these curves as its lines of constant u,
// and stays between them.
struct ThroughSections {
  std::span<const curve::Curve* const> sections;
  std::span<const double> sites;  // The u of each section, and of each tip.
  double tolerance = 0;
  std::array<std::optional<Vec3>, 2> tips = {};  // Where it starts and ends.
  bool is_solid = false;  // With other sheets as its caps.
};

// One sheet of rectangular faces has these curves as its four edges, in any
// order.
struct WithinBoundaries {
  std::span<const curve::Curve* const> boundaries;
  double tolerance = 0;
};

// A smooth surface has these curves as its free edges, and does not fold.
struct Filling {
  std::span<const curve::Curve* const> boundaries;
  double tolerance = 0;
};

// One row of rectangular faces has its edges s = 0 and 1 on two surfaces, and
// does not fold. If it `is_smooth`, it is tangent to them there.
struct Bridging {
  std::array<const surface::Surface*, 2> ends;
  bool is_smooth = true;
};

// A surface is a hull with these offsets, on both sides of y = 0 and closed,
// unless it is a `half`. An offset of no breadth may lie outside it.
struct OfHull {
  std::span<const Vec3> offsets;
  double tolerance = 0;
  bool half = false;
};

// A curve was made from a formula, with no input to compare it with.
struct FromFormula {};

using Promise =
    std::variant<AlongPoints, NearCurve, ByGuides, NearCloud, NearMesh,
                 SolidBehind, SameSurface, ThroughSections, WithinBoundaries,
                 Filling, Bridging, OfHull, FromFormula>;

}  // namespace batten::check
