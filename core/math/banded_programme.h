// A linear programme in which every condition is soft, and involves only
// unknowns that are near each other in their order.
//
//   BandedProgramme programme(count);
//   programme.Keep(value_at_a_point, 4.9, 5.1, 1e9);  // All but a constraint.
//   programme.Keep(third_difference, 0, 0, 1);        // An absolute value.
//   std::optional<std::vector<double>> best = programme.Solve();
//
// It minimises the sum of each form's distance from its range, times its
// weight. So there is always a solution, and the caller looks at what it left
// unmet. The unknowns should be of about unit size.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace batten::inline math {

// A sum of unknowns, each with a coefficient. No unknown is listed twice.
struct LinearForm {
  std::vector<int> unknowns = {};
  std::vector<double> coefficients = {};

  void Add(int unknown, double coefficient);
  void Add(const LinearForm& other, double factor);
  double Of(std::span<const double> values) const;
};

class BandedProgramme {
 public:
  // The weight of a condition that must hold if it can. A greater one would
  // leave the lightest conditions too few digits.
  static constexpr double kFirm = 1e9;

  explicit BandedProgramme(int unknowns) : held_(unknowns) {}

  // Fixes an unknown. It must come before any condition that involves it.
  void Hold(int unknown, double value) { held_[unknown] = value; }

  // Asks that the form lie from `low` to `high`, either of which may be
  // infinite. Unless it is kFirm, the weight counts for no more than a
  // hundredth of that once the form is scaled to unit coefficients.
  void Keep(const LinearForm& form, double low, double high, double weight);

  // Returns nothing on a stop, or if a number is not finite. An unknown that no
  // condition decides stays near 0.
  std::optional<std::vector<double>> Solve() const;

 private:
  // A cost of `weight` for each unit by which `sign` times a form passes
  // `bound`.
  struct Hinge {
    int form;
    double sign;
    double bound;
    double weight;
  };
  class Path;

  std::vector<std::optional<double>> held_;
  std::vector<LinearForm> forms_;
  std::vector<Hinge> hinges_;
  int band_ = 0;
};

}  // namespace batten::inline math
