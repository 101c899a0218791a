// Grades a shoe last by its length and its ball girth.
//
// A last is one surface, with its length along x and z up; the toe may point
// either way. The girth is the perimeter of the longest loop that the ball's
// plane cuts. Width and depth grow in the one ratio that gives the girth, so
// the heel's height and the toe spring follow in that ratio too.
#pragma once

#include "core/grade/body.h"
#include "core/measure/section.h"

namespace batten::grade {

struct GirthSteps {
  double girth = 0;
  std::optional<measure::Plane> ball = {};  // By default it is found.
  // At most one is set. That extent takes its own step, and the other makes up
  // the girth.
  bool has_width_step = false;
  bool has_depth_step = false;
};

struct GradedLast {
  GradedBody body;
  measure::Plane ball;
  double girth;
  double target_girth;
};

class Last {
 public:
  // Returns NO_SOLUTION if no ball can be found, or its plane cuts no loop. The
  // warnings say where a ball was found.
  static absl::StatusOr<Last> Create(document::Shape shape, const Steps& steps,
                                     const GirthSteps& girth,
                                     size_t most_points, Warnings& warnings);

  // Returns the last graded up by `sizes` sizes, or down if that is negative.
  absl::StatusOr<GradedLast> Graded(double sizes, size_t most_faces) const;

 private:
  Last() = default;

  Vec3 ExtentFor(Vec3 stepped, double girth) const;
  absl::StatusOr<GradedLast> TurnedBack(GradedLast graded) const;

  std::vector<document::Shape> shapes_;  // Only the one.
  bool is_turned_ =
      false;  // Whether that, the ball and its section are half turned about z.
  Steps steps_;
  GirthSteps girth_steps_;
  size_t most_points_ = 0;
  Vec3 extent_;
  measure::Plane ball_;
  std::vector<Vec3> section_;
};

}  // namespace batten::grade
