// Makes a shape again after the points that define it have moved.
#pragma once

#include <functional>
#include <set>
#include <vector>

#include "core/document/document.h"

namespace batten::grade {

// Where consecutive points of `base` lie in a straight line, projects their
// `moved` places onto the chord between the first and last of them.
void KeepStraight(const document::Geometry& base, std::vector<Vec3>& moved);

// Returns the new direction of a tangent at the defining point `index`.
using DirectionMap = std::function<Vec3(int index, const Vec3& direction)>;

// Returns `base` with its defining points at `moved`. Knots and fair curves are
// fitted again. Other kinds keep their kind, their corners and their tangency.
// A marker stays a point. With no `turn`, tangents turn as the chords beside
// them do.
//
// To keep the number of pieces, a smooth joint of a profile or an aesthetic
// curve may end a little way from its place, unless it is `pinned`.
absl::StatusOr<document::Shape> Rebuild(const document::Shape& base,
                                        std::vector<Vec3> moved,
                                        Warnings& warnings,
                                        DirectionMap turn = nullptr,
                                        const std::set<int>& pinned = {});

// Returns the shape with no point moved. Plain knots are fitted, as they are in
// every other size.
absl::StatusOr<document::Shape> Unchanged(const document::Shape& base,
                                          Warnings& warnings);

// Returns the shape that is `fraction` of the way from `a` to `b`. A fraction
// outside 0 to 1 extrapolates. Their points must correspond by index.
absl::StatusOr<document::Shape> Between(const document::Shape& a,
                                        const document::Shape& b,
                                        double fraction, Warnings& warnings);

}  // namespace batten::grade
