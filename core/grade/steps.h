// Grades by steps of length and width, as shoemakers do. The idea of moving the
// knots and refitting is from Manning (1974, figure 16). That paper gives no
// formula for the moves, so those here are Batten's own.
//
// One smooth field moves the defining points of every shape, with the heel held
// still. The field is corrected until the refitted outline, and not only its
// knots, has the length and width that the steps ask for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/grade/size_run.h"
#include "core/grade/zones.h"

namespace batten::grade {

enum class GradeKind { kArithmetic, kGeometric, kProportional };

struct Fitting {
  std::string name;
  double steps = 0;
};

struct Steps {
  GradeKind kind = GradeKind::kArithmetic;
  double length = 0;  // For a difference of 1 in size.
  double width = 0;
  double depth = 0;                 // Of a surface or a space curve.
  std::optional<double> heel = {};  // The step in the heel seat's width.
  std::optional<double> length_percent = {};
  std::optional<double> width_percent = {};
  std::optional<Vec3> axis = {};  // From heel to toe.
  std::vector<Zone> zones = {};
  std::vector<Fitting> fittings = {};
  double fitting = 0;  // The width that one step of fitting adds.
  // The sizes in a group share one shape: the base's if it is among them, and
  // otherwise that of the first.
  std::vector<std::vector<std::string>> groups = {};
  bool keep_holes = false;
  // The length (x) and width (y) of the last. If given, the steps are the
  // last's, and the shapes grow in the same ratios.
  std::optional<Vec3> last = {};
};

// Returns the size as a number, or UNKNOWN_SIZE. Steps need numbered sizes.
absl::StatusOr<double> NumberOfSize(const std::string& size);

// Returns the length (x), width (y) and depth (z) that are `sizes` sizes up
// from `base`.
Vec3 StepUp(const Steps& steps, const Vec3& base, double sizes);

// Returns the piece in each size and each fitting. `shapes` must already be
// fitted curves, or markers.
absl::StatusOr<std::vector<Graded>> GradeBySteps(
    const std::vector<document::Shape>& shapes, const std::string& base,
    const std::vector<std::string>& sizes, const Steps& steps,
    Warnings& warnings);

// Adds the mirror image of every size alongside, and names both for their feet.
absl::Status AddOtherFoot(bool base_is_left, std::vector<Graded>& run);

}  // namespace batten::grade
