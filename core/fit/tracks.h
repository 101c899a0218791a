// Rewrites curves as quartics on one set of breaks, to become a sheet's lines.
#pragma once

#include <memory>
#include <vector>

#include "core/base/error.h"
#include "core/curve/curve.h"
#include "core/edit/blend.h"
#include "core/measure/arc_length.h"
#include "core/patch/patch_surface.h"

namespace batten::fit {

struct SkinOptions {
  double tolerance = 0;  // How closely the sheet holds each curve.
  size_t most_faces = 100'000;
};

// Returns whether the curve is open and each span is one polynomial of degree 4
// or less, so that patches can hold it exactly.
bool IsQuartic(const curve::Curve& curve);

// A curve, with a parameter from 0 to 1 in which it is C1 except at corners.
// The curve must outlive this object.
class Track {
 public:
  // The parameter is in proportion to length if `by_length`. Otherwise it is
  // linear on each span, so that polynomials stay polynomials.
  Track(const curve::Curve& curve, bool by_length);

  void Reverse() { backward_ = !backward_; }

  // Moves the start to the place nearest `point`, or to a corner that is within
  // `snap` of that place, as a fraction of the length. The track must be closed
  // and `by_length`.
  void StartNear(const Vec3& point, double snap);

  double Length() const { return ruler_->total(); }  // Only if `by_length`.
  size_t corner_count() const { return corners_.size(); }

  // Stretches the parameter between corners, so that they fall at `places`: one
  // for each of Corners(). The track must not be changed after this.
  void MoveCorners(const std::vector<double>& places);

  // Returns the parameters of the corners that lie strictly between 0 and 1,
  // ascending.
  std::vector<double> Corners() const;

  // The unit vector about which a closed curve runs anticlockwise.
  Vec3 Axis() const;

  const curve::Curve& curve() const { return *curve_; }

  // Returns the point and first derivative at `s`. At a joint, they are taken
  // from the side on which the parameter `toward` lies.
  Jet At(double s, double toward) const;
  Vec3 PointAt(double s) const { return At(s, s).point; }

  // Returns the parameters of all the joints, or of the corners alone,
  // unsorted.
  std::vector<double> Joints(bool corners_only) const;

 private:
  const curve::Curve* curve_;
  std::vector<int> corners_;  // The spans that start at one.
  std::shared_ptr<const measure::ArcLength> ruler_;
  // The parameters of the joints, before any reversal or change of start.
  std::vector<double> joints_;
  double start_ = 0;
  bool backward_ = false;
  // MoveCorners's piecewise linear map: the caller's parameter moved_[k] stands
  // for the original parameter unmoved_[k].
  std::vector<double> moved_ = {0, 1};
  std::vector<double> unmoved_ = {0, 1};
};

// Orders and reverses the curves so that each starts where the one before it
// ends. The first keeps its place and direction. Returns BOUNDARIES_DO_NOT_MEET
// if a gap is over the tolerance.
absl::StatusOr<std::vector<Track>> InALoop(
    const std::vector<const curve::Curve*>& curves, double tolerance);

struct CommonForm {
  std::vector<double> breaks;               // From 0 to 1.
  std::vector<double> corners;              // The breaks that are creases.
  std::vector<std::vector<Bezier>> pieces;  // By track, then by interval.

  // Adds the corners to sheet 0, as lines of constant u (axis 0) or v.
  void AddCreases(int axis, patch::PatchLayout& layout) const;
};

// Rewrites the tracks as quartics on shared breaks, within the tolerance. Every
// corner is a break. With `every_joint` so is every joint, and then polynomial
// spans of degree 4 or less are exact, unless their track is `by_length`.
absl::StatusOr<CommonForm> OnCommonBreaks(const std::vector<Track>& tracks,
                                          bool every_joint, double tolerance,
                                          size_t most_faces);

}  // namespace batten::fit
