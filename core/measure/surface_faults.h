// Finds the worst places of a surface.
#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "core/surface/mesh.h"

namespace batten::measure {

// Climbs from a place and its value to a peak of `value`, within that face.
surface::SurfaceDeviation ClimbFrom(
    surface::SurfaceDeviation best, surface::Footprint footprint,
    absl::FunctionRef<double(const surface::SurfacePoint&)> value);

// Returns the greatest value found of a function that is never negative, and
// its place. The function is sampled at the nodes of the mesh, and climbed from
// the best node of each of the 12 best faces.
surface::SurfaceDeviation Greatest(
    const surface::Surface& surface, const surface::Mesh& mesh,
    absl::FunctionRef<double(const surface::SurfacePoint&)> value);

// Returns a place where two triangles of the mesh cross or touch, if there is
// one. Pairs that share a vertex, or lie in one plane, do not count.
std::optional<surface::SurfacePoint> FindSelfCrossing(
    const surface::Mesh& mesh);

// Returns the middle of the first free edge, or nothing for a closed surface.
std::optional<surface::SurfacePoint> FindFreeEdge(
    const surface::Surface& surface);

// Returns a place where the surface is no polynomial, however near one looks,
// and is not flat. Its curvature has no limit there.
std::optional<surface::SurfacePoint> FindIrregularPoint(
    const surface::Surface& surface);

// Returns the greatest jump in the sum of the principal curvatures across a
// seam, from five samples of each. The jump is divided by the greatest
// curvature there, or by 1 / size if that is more.
surface::SurfaceDeviation CurvatureJump(const surface::Surface& surface);

}  // namespace batten::measure
