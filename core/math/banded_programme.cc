// The primal-dual interior-point method, with the predictor and corrector of
// Mehrotra (1992). Each step solves one banded system of normal equations.
//
// A hinge's form passes its bound by `over` - `under`, both positive. Its
// weight is split into `push`, with which it acts on the unknowns, and `spare`.
// At the optimum push * under = 0 and spare * over = 0, and the pushes balance.
// The method brings all those products down together.
#include "core/math/banded_programme.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/stop.h"
#include "core/math/band_squares.h"

namespace batten::inline math {

void LinearForm::Add(int unknown, double coefficient) {
  if (coefficient == 0) return;
  const auto known = std::ranges::find(unknowns, unknown);
  if (known != unknowns.end()) {
    coefficients[known - unknowns.begin()] += coefficient;
    return;
  }
  unknowns.push_back(unknown);
  coefficients.push_back(coefficient);
}

void LinearForm::Add(const LinearForm& other, double factor) {
  for (size_t k = 0; k < other.unknowns.size(); ++k)
    Add(other.unknowns[k], factor * other.coefficients[k]);
}

double LinearForm::Of(std::span<const double> values) const {
  double sum = 0;
  for (size_t k = 0; k < unknowns.size(); ++k)
    sum += coefficients[k] * values[unknowns[k]];
  return sum;
}

void BandedProgramme::Keep(const LinearForm& form, double low, double high,
                           double weight) {
  LinearForm loose;
  double constant = 0;
  double largest = 0;
  for (size_t k = 0; k < form.unknowns.size(); ++k) {
    if (const std::optional<double>& held = held_[form.unknowns[k]]) {
      constant += form.coefficients[k] * *held;
      continue;
    }
    loose.unknowns.push_back(form.unknowns[k]);
    loose.coefficients.push_back(form.coefficients[k]);
    largest = std::max(largest, std::abs(form.coefficients[k]));
  }
  // A form that rounding alone ties to the unknowns cannot be helped by them.
  constexpr double kLeastCoefficient = 1e-9;
  if (largest < kLeastCoefficient || weight <= 0) return;
  for (double& coefficient : loose.coefficients) coefficient /= largest;
  const auto [first, last] = std::ranges::minmax(loose.unknowns);
  band_ = std::max(band_, last - first);
  weight = std::min(weight * largest, weight < kFirm ? kFirm / 100 : kFirm);
  const auto index = static_cast<int>(forms_.size());
  forms_.push_back(std::move(loose));
  if (std::isfinite(high))
    hinges_.push_back({index, 1, (high - constant) / largest, weight});
  if (std::isfinite(low))
    hinges_.push_back({index, -1, (constant - low) / largest, weight});
}

class BandedProgramme::Path {
 public:
  explicit Path(const BandedProgramme& programme)
      : forms_(programme.forms_),
        hinges_(programme.hinges_),
        band_(programme.band_),
        values_(programme.held_.size()),
        steps_(hinges_.size()) {
    // Every product starts at this, which leaves even a firm hinge room to
    // move.
    constexpr double kFirstProduct = kFirm;
    for (const Hinge& hinge : hinges_) {
      const double half = hinge.weight / 2;
      states_.push_back(
          {half, half, kFirstProduct / half, kFirstProduct / half});
    }
  }

  const std::vector<double>& values() const { return values_; }

  // Returns the mean product after these shares of the current step.
  double MeanProduct(double primal = 0, double dual = 0) const {
    double sum = 0;
    for (size_t h = 0; h < hinges_.size(); ++h) {
      const State moved = Moved(h, primal, dual);
      sum += moved.push * moved.under + moved.spare * moved.over;
    }
    return sum / (2.0 * static_cast<double>(hinges_.size()));
  }

  // Returns false if no further step can be computed.
  bool Step() {
    // How far toward the nearest boundary a step goes.
    constexpr double kStride = 0.99;
    if (!Factor()) return false;
    std::ranges::fill(steps_, State());
    const double now = MeanProduct();
    if (!Aim(0)) return false;
    const auto [hoped_primal, hoped_dual] = Room();
    const double gain = MeanProduct(hoped_primal, hoped_dual) / now;
    if (!Aim(gain * gain * gain * now)) return false;
    const auto [primal, dual] = Room();
    for (size_t i = 0; i < values_.size(); ++i)
      values_[i] += kStride * primal * change_[i];
    for (size_t h = 0; h < hinges_.size(); ++h)
      states_[h] = Moved(h, kStride * primal, kStride * dual);
    return true;
  }

 private:
  struct State {
    double push = 0;
    double spare = 0;
    double under = 0;
    double over = 0;

    double Stiffness() const { return 1 / (under / push + over / spare); }
  };

  State Moved(size_t h, double primal, double dual) const {
    const State& now = states_[h];
    const State& step = steps_[h];
    return {now.push + dual * step.push, now.spare + dual * step.spare,
            now.under + primal * step.under, now.over + primal * step.over};
  }

  bool Factor() {
    std::vector<double> weights(forms_.size());
    for (size_t h = 0; h < hinges_.size(); ++h)
      weights[hinges_[h].form] += states_[h].Stiffness();
    // It keeps an unknown with no condition in its place.
    constexpr double kLeastDiagonal = 1e-6;
    std::vector<double> diagonal(values_.size(), kLeastDiagonal);
    normal_.Reset(static_cast<int>(values_.size()), band_, false);
    sums_.resize(forms_.size());
    for (size_t f = 0; f < forms_.size(); ++f) {
      const LinearForm& form = forms_[f];
      normal_.Add(form.unknowns, form.coefficients, 0, weights[f]);
      for (size_t k = 0; k < form.unknowns.size(); ++k)
        diagonal[form.unknowns[k]] +=
            weights[f] * form.coefficients[k] * form.coefficients[k];
      sums_[f] = form.Of(values_);
    }
    // Near the optimum the matrix is singular to rounding. Damping shortens a
    // step, but does not move the point that the steps lead to.
    return std::ranges::any_of(std::array{1e-15, 1e-13, 1e-10}, [&](double by) {
      return normal_.Solve(by, diagonal, change_);
    });
  }

  // Finds Newton's step toward products of `target`. It corrects for the
  // second-order part of the step that is already in `steps_`.
  bool Aim(double target) {
    std::vector<double> excess(hinges_.size());
    std::vector<double> forces(forms_.size());
    for (size_t h = 0; h < hinges_.size(); ++h) {
      const Hinge& hinge = hinges_[h];
      const State& now = states_[h];
      State& step = steps_[h];
      step.under = (target - step.push * step.under) / now.push - now.under;
      step.over = (target - step.spare * step.over) / now.spare - now.over;
      excess[h] = hinge.sign * sums_[hinge.form] - hinge.bound +
                  (now.under + step.under) - (now.over + step.over);
      forces[hinge.form] -=
          hinge.sign * (now.push + now.Stiffness() * excess[h]);
    }
    change_.assign(values_.size(), 0);
    for (size_t f = 0; f < forms_.size(); ++f) {
      for (size_t k = 0; k < forms_[f].unknowns.size(); ++k)
        change_[forms_[f].unknowns[k]] += forces[f] * forms_[f].coefficients[k];
    }
    if (!normal_.SolveAgain(change_)) return false;
    std::vector<double> moves(forms_.size());
    for (size_t f = 0; f < forms_.size(); ++f) moves[f] = forms_[f].Of(change_);
    for (size_t h = 0; h < hinges_.size(); ++h) {
      const State& now = states_[h];
      State& step = steps_[h];
      step.push = now.Stiffness() *
                  (hinges_[h].sign * moves[hinges_[h].form] + excess[h]);
      step.spare = -step.push;
      step.under -= now.under * step.push / now.push;
      step.over -= now.over * step.spare / now.spare;
    }
    return true;
  }

  // Returns the shares of the step, primal and dual, that keep all positive.
  std::pair<double, double> Room() const {
    double primal = 1;
    double dual = 1;
    const auto limit = [](double& share, double value, double step) {
      if (value + share * step < 0) share = -value / step;
    };
    for (size_t h = 0; h < hinges_.size(); ++h) {
      limit(primal, states_[h].under, steps_[h].under);
      limit(primal, states_[h].over, steps_[h].over);
      limit(dual, states_[h].push, steps_[h].push);
      limit(dual, states_[h].spare, steps_[h].spare);
    }
    return {primal, dual};
  }

  const std::vector<LinearForm>& forms_;
  const std::vector<Hinge>& hinges_;
  int band_;
  std::vector<double> values_;
  std::vector<double> change_;
  std::vector<double> sums_;
  std::vector<State> states_;
  std::vector<State> steps_;
  BandSquares normal_;
};

std::optional<std::vector<double>> BandedProgramme::Solve() const {
  // With products this small, a condition of weight 0.001 is met to 1e-7.
  constexpr double kLastProduct = 1e-10;
  constexpr int kMostSteps = 150;
  Path path(*this);
  for (int step = 0; step < kMostSteps && !hinges_.empty() &&
                     path.MeanProduct() > kLastProduct;
       ++step) {
    if (Stopped(static_cast<int>(hinges_.size())) || !path.Step()) break;
  }
  std::vector<double> values = path.values();
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = held_[i].value_or(values[i]);
    if (!std::isfinite(values[i])) return std::nullopt;
  }
  if (Stopped()) return std::nullopt;
  return values;
}

}  // namespace batten::inline math
