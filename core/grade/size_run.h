// What every way of grading shares: the names of sizes, the pieces of a
// pattern, and the measurements of one size.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/check/verify_grade.h"
#include "core/cut/pattern/allowance.h"
#include "core/document/document.h"

namespace batten::grade {

// One piece in one size.
struct Graded {
  std::string size;
  std::vector<document::Shape> shapes = {};
  size_t outline = 0;  // The outline's index in `shapes`.
  Vec3 axis = {1, 0};  // The direction in which length is measured.
  std::optional<Vec3> target = {};       // The extent that steps ask for.
  std::optional<check::Seal> seal = {};  // Set once it has been verified.
  // The name of the base's piece, and the allowances that were taken off it.
  std::string source = {};
  cut::Allowances allowances = {};
};

// Returns LIMIT_EXCEEDED if a run or a nest has more than `most` sizes.
absl::Status CheckSizeCount(double count, size_t most);

// Returns the number that a size's name spells, or nothing if it is not one.
// "7½" is 7.5. A child's size, such as "12C", is 13 less than its number.
std::optional<double> SizeNumber(const std::string& size);

// Returns the sizes that `items` name, with ranges spelt out. A range between
// two `known` sizes, such as "S-XL", takes all from one to the other. A range
// of numbers goes up by `step`, as in "36-47", or by its own step, as in
// "6-9:0.5". It may start among children's sizes, as in "10C-3".
absl::StatusOr<std::vector<std::string>> ExpandSizes(
    const std::vector<std::string>& items, double step, size_t most,
    const std::vector<std::string>& known = {});

// The key of the note by which a piece lists its own sizes, with commas.
inline constexpr const char* kOwnSizesKey = "Size List";

// Returns those of `sizes` that a piece is made in, and warns of the rest.
std::vector<std::string> SizesOf(const cut::Piece& piece,
                                 std::vector<std::string> sizes,
                                 Warnings& warnings);

// Returns the total number of the shapes' defining points.
size_t CountPoints(const std::vector<document::Shape>& shapes);

// The shapes by piece, in order of first appearance.
std::vector<std::vector<document::Shape>> ByPiece(
    std::vector<document::Shape> shapes);

// Returns the direction of the outline's longest chord, or the x or y axis if
// the chord is within 15 degrees of it.
Vec3 DefaultAxis(const document::Geometry& outline);

// Returns the turn about z that takes the unit vector `axis` to the x axis.
Affine ToFrame(const Vec3& axis);

// Returns the bounds of the geometry after it is turned by ToFrame(axis).
absl::StatusOr<Box> BoundsAlong(const document::Geometry& geometry,
                                const Vec3& axis);

}  // namespace batten::grade
