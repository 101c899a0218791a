// The one verifier: it measures a result against its input, both ways, and
// compares what must not change.
//
//   absl::StatusOr<Verified> fit =
//       Verify(std::move(spline), NearCurve{source, {0.01, own_measure}});
//
// Only this folder can make a Verified, and the handlers deliver nothing else,
// so a new method cannot skip it. It uses no code of any method: it knows a
// shape only through the Curve and Surface concepts.
//
// It samples, so it is evidence and not proof. A result that breaks its promise
// is an error. One that keeps it, but swings wide or crosses itself, has a
// *flaw*: the method should try a safer way, and otherwise the user is warned.
//
// verify_offset.h, verify_grade.h and verify_mesh.h hold the checks whose
// results are not a single shape.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/error.h"
#include "core/check/promise.h"
#include "core/document/document.h"

namespace batten::check {

// The greatest distance in one direction, and its place on the result.
struct Stray {
  double distance = 0;
  double t = 0;                     // On a curve.
  surface::SurfacePoint spot = {};  // On a surface.

  // A NaN counts as the greatest of all, and stays.
  void Include(const Stray& other) {
    if (other.distance > distance || std::isnan(other.distance)) *this = other;
  }
};

struct Measures {
  // From the input to the result. It is never less than the method's own
  // measure. There is none if the result need not pass its input.
  std::optional<Stray> deviation = {};
  // From the result to the input, beyond the room that the promise allows.
  std::optional<Stray> reverse = {};
  Warnings flaws = {};
  bool crosses = false;  // Whether one of the flaws is a new crossing.
  // Every place at which a surface was found to fold or to cross itself anew.
  std::vector<Vec3> tangles = {};
};

class Verified;

// Returns TOLERANCE_NOT_MET if the method never claimed to meet its tolerance,
// and SELF_CHECK_FAILED for any other broken promise.
absl::StatusOr<Verified> Verify(document::Geometry result,
                                const Promise& promise);

// A result that has kept its promise.
class Verified {
 public:
  const document::Geometry& geometry() const { return geometry_; }
  const Measures& measures() const { return measures_; }
  document::Geometry Take() && { return std::move(geometry_); }

 private:
  friend absl::StatusOr<Verified> Verify(document::Geometry, const Promise&);

  Verified(document::Geometry geometry, Measures measures)
      : geometry_(std::move(geometry)), measures_(std::move(measures)) {}

  document::Geometry geometry_;
  Measures measures_;
};

// One way of making a result. It adds to the warnings whatever the user should
// hear if its result is the one used.
using Attempt = std::function<absl::StatusOr<Verified>(Warnings&)>;

// Makes the attempts in turn, and returns the first result with no flaw. If
// there is none, returns the first with a flaw, unless another swings far less,
// or else the first error. Bad input, a limit or a stop in the first attempt
// ends the search at once.
absl::StatusOr<Verified> Safest(const std::vector<Attempt>& attempts,
                                Warnings& warnings);

// For tests: while one lives, it changes every result on its way into the
// verifier. It must not be made or destroyed while a call is running.
class Spoiler {
 public:
  explicit Spoiler(std::function<void(document::Geometry&)> spoil);
  ~Spoiler();
  Spoiler(const Spoiler&) = delete;
  Spoiler& operator=(const Spoiler&) = delete;

  static bool IsSet();
  static void Apply(document::Geometry& result);
};

}  // namespace batten::check
