#include "core/hull/edge_fit.h"

#include <algorithm>

#include "core/hull/fairness.h"
#include "core/hull/graphs.h"

namespace batten::hull {

void EdgeFit::KeepBends(const Graph& points, double slack) {
  const LineShape shape = ShapeOf(points, slack);
  deepest_hollow_ = slack / scale_;
  for (int i = 1; i + 1 < knots_.count(); ++i) {
    const double share =
        (places_[i] - places_[i - 1]) / (places_[i + 1] - places_[i - 1]);
    const int sign = SignAt(shape.bends, places_[i]);
    if (sign == 0) continue;
    LinearForm depth;
    depth.Add({{i - 1, i, i + 1}, {share - 1, 1, -share}}, sign);
    programme_.Keep(depth, -kInfinity, 0, BandedProgramme::kFirm / 100);
    hollows_.push_back({i, std::move(depth)});
  }
}

void EdgeFit::Hold(int i, double value) {
  programme_.Hold(i, Scaled(value));
  round_values_.push_back(value);
}

void EdgeFit::Bound(int i, double low, double high, double weight) {
  programme_.Keep({{i}, {1}}, Scaled(low), Scaled(high), weight);
}

void EdgeFit::LimitSlope(int i, int way, double most) {
  const int next = i == 0 ? 1 : i - 1;
  programme_.Keep({{next, i}, {1.0 * way, -1.0 * way}}, -kInfinity,
                  most * std::abs(places_[next] - places_[i]) / scale_,
                  BandedProgramme::kFirm / 100);
}

void EdgeFit::ResistOvershoot() {
  for (int i = 1; i < knots_.count(); ++i)
    programme_.Keep({{i, i - 1}, {1, -1}}, 0, 0, kPullOfCurve);
}

std::optional<std::vector<double>> EdgeFit::Solve(
    const std::vector<Clue>& clues, absl::FunctionRef<double(double)> locate,
    double noise, std::vector<double>& missed) {
  std::vector<double> at;
  for (const Clue& clue : clues) {
    const LinearForm form =
        ValueAt(knots_, at.emplace_back(locate(clue.place)));
    programme_.Keep(form, Scaled(clue.low), Scaled(clue.high),
                    BandedProgramme::kFirm);
    const double share = 1.0 / static_cast<double>(clues.size());
    programme_.Keep(form, Scaled(clue.aim - clue.slack),
                    Scaled(clue.aim + clue.slack),
                    clue.pull * share * kPullOfCurve);
    if (clue.slack > 0 && clue.pull > 0)
      programme_.Keep(form, Scaled(clue.aim), Scaled(clue.aim), share);
    round_values_.push_back(clue.aim);
  }
  std::vector<double> even = places_;
  for (double& place : even)
    place = (place - places_.front()) / (places_.back() - places_.front());
  AddFairness(
      knots_, even, [](int i) { return LinearForm{{i}, {1}}; }, 1, programme_);
  std::optional<std::vector<double>> values = programme_.Solve();
  if (!values) return std::nullopt;
  for (const Hollow& hollow : hollows_) {
    if (hollow.depth.Of(*values) > deepest_hollow_)
      missed.push_back(knots_.Greville(hollow.control));
  }
  std::ranges::sort(round_values_);
  for (double& value : *values) {
    // So a level keel or an upright transom is exactly flat.
    value = origin_ + scale_ * value;
    const auto near = std::ranges::lower_bound(round_values_, value - noise);
    if (near != round_values_.end() && *near <= value + noise) value = *near;
  }
  for (size_t k = 0; k < clues.size(); ++k) {
    const double value = ValueAt(knots_, at[k]).Of(*values);
    if (value < clues[k].low - 2 * noise || value > clues[k].high + 2 * noise)
      missed.push_back(at[k]);
  }
  return values;
}

}  // namespace batten::hull
