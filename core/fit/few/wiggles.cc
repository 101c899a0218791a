#include "core/fit/few/wiggles.h"

#include <algorithm>
#include <cmath>

namespace batten::fit {

using chain::Chain;
using chain::Piece;

namespace {

// A value has no sign if it turns its span by under this many radians. That is
// above the misses of a chain's conditions during a search.
constexpr double kUnsignedTurn = 1e-9;

// The plan asks for a little more than the right sign, so that the sign holds
// between samples too. This much moves the curve by this share of the
// tolerance, over a whole run.
constexpr double kMarginShare = 0.03;

// A run is not worth pressing if that would move the curve by this many
// tolerances.
constexpr double kHopeless = 12;

double SiteOf(int sample) { return 2.0 * sample / (Wiggles::kSamples - 1) - 1; }

// Returns about how far a stretch of curve moves if its curvature, or the slope
// of that, changes by 1.
double Leverage(Wiggle kind, double length) {
  return kind == Wiggle::kInflection ? length * length / 16
                                     : length * length * length / 192;
}

}  // namespace

// Samples that have one sign. On a cyclic chain, `end` may pass the last one.
struct Wiggles::Run {
  int first = 0;
  int end = 0;
  int sign = 0;
  double length = 0;
  double area = 0;  // The integral of the value, times the sign.

  void Absorb(const Run& later) {
    end += later.end - later.first;
    length += later.length;
    area += sign * later.sign * later.area;
  }
};

double Wiggles::ValueAt(const Jet& jet, int dimension) const {
  const double squared = SquaredNorm(jet.d1);
  if (kind_ == Wiggle::kInflection)
    return dimension == 2
               ? Cross2(jet.d1, jet.d2) / (squared * std::sqrt(squared))
               : 0;
  const Vec3 binormal = Cross(jet.d1, jet.d2);
  const Vec3 side = dimension == 2 ? Vec3{0, 0, 1} : Normalized(binormal);
  return (Dot(side, Cross(jet.d1, jet.d3)) * squared -
          3 * Dot(side, binormal) * Dot(jet.d1, jet.d2)) /
         (squared * squared * squared);
}

int Wiggles::Count(const Chain& chain, const std::vector<Piece>& pieces) {
  samples_.clear();
  int changes = 0;
  int first_sign = 0;
  int last_sign = 0;
  for (int span = chain.spans.first; span < chain.spans.end; ++span) {
    const double length = 2 * Norm(pieces[span].coefficients[1]);
    const double turn = kind_ == Wiggle::kInflection ? length : length * length;
    for (int k = 0; k < kSamples; ++k) {
      const double value = ValueAt(pieces[span].At(SiteOf(k)), chain.dimension);
      const int sign = int{value * turn > kUnsignedTurn} -
                       int{value * turn < -kUnsignedTurn};
      samples_.push_back({value, length, sign});
      if (sign == 0) continue;
      changes += int{sign == -last_sign};
      last_sign = sign;
      if (first_sign == 0) first_sign = sign;
    }
  }
  return changes + int{chain.cyclic && first_sign != last_sign};
}

std::vector<Wiggles::Run> Wiggles::FindRuns(bool cyclic) const {
  std::vector<Run> runs = {{}};
  for (int i = 0; i < std::ssize(samples_); ++i) {
    const Sample& sample = samples_[i];
    if (runs.back().sign == 0) runs.back().sign = sample.sign;
    if (sample.sign * runs.back().sign < 0) runs.push_back({i, i, sample.sign});
    const double length = sample.length / kSamples;
    runs.back().Absorb({0, 1, 1, length, sample.value * length});
  }
  if (cyclic && runs.size() > 1 && runs.back().sign == runs[0].sign) {
    runs.back().Absorb(runs[0]);
    runs.erase(runs.begin());
  }
  return runs;
}

bool Wiggles::Plan(const Chain& chain, int budget, double tolerance) {
  std::vector<Run> runs = FindRuns(chain.cyclic);
  // A run that reaches a part of the curve which cannot move keeps its sign.
  const bool loose_start = chain.cyclic || chain.movable.first == 0;
  const bool loose_end = chain.cyclic || chain.movable.end == chain.size();
  const auto cost = [&](const Run& run) {
    return run.area / run.length * Leverage(kind_, run.length);
  };
  while (runs.size() > 1 && std::ssize(runs) - int{!chain.cyclic} > budget) {
    const auto first = runs.begin() + int{!loose_start};
    const auto end = runs.end() - int{!loose_end};
    if (first >= end) return false;
    auto gone = std::ranges::min_element(first, end, {}, cost);
    if (cost(*gone) > kHopeless * tolerance) return false;
    if (chain.cyclic) {
      std::ranges::rotate(runs,
                          gone == runs.begin() ? runs.end() - 1 : gone - 1);
      gone = runs.begin() + 1;
    }
    if (gone == runs.begin()) {
      gone->sign = -gone->sign;
      gone->area = -gone->area;
      ++gone;
    }
    const auto kept = gone - 1;
    kept->Absorb(*gone);
    const bool joins = gone + 1 != runs.end() && gone[1].sign == kept->sign;
    if (joins) kept->Absorb(gone[1]);
    runs.erase(gone, gone + 1 + int{joins});
  }
  const int count = static_cast<int>(samples_.size());
  for (const Run& run : runs) {
    const double least = kMarginShare * tolerance / Leverage(kind_, run.length);
    // The samples beside a change of sign are left free, so that it can move.
    const bool alone = runs.size() == 1;
    const int first =
        run.first + int{!alone && (chain.cyclic || run.first > 0)};
    const int end = run.end - int{!alone && (chain.cyclic || run.end < count)};
    for (int i = first; i < end; ++i) {
      Sample& sample = samples_[i % count];
      const double scale = Leverage(kind_, sample.length) / tolerance;
      sample.scale = run.sign * scale;
      sample.margin = std::min(least * scale, kMarginShare);
    }
  }
  return true;
}

double Wiggles::Cost(const Chain& chain,
                     const std::vector<Piece>& pieces) const {
  double cost = 0;
  for (int i = 0; i < std::ssize(samples_); ++i) {
    const Sample& sample = samples_[i];
    if (sample.scale == 0) continue;
    const Jet jet =
        pieces[chain.spans.first + i / kSamples].At(SiteOf(i % kSamples));
    const double miss = std::max(
        sample.margin - sample.scale * ValueAt(jet, chain.dimension), 0.0);
    cost += miss * miss;
  }
  return cost;
}

void Wiggles::AddEquations(const Chain& chain, int span,
                           const chain::Equations::Linear& linear,
                           double weight, chain::Equations& equations) const {
  std::vector<int> unknowns;
  std::vector<double> row;
  for (int k = 0; k < kSamples; ++k) {
    const Sample& sample = samples_[(span - chain.spans.first) * kSamples + k];
    const double miss = sample.margin - sample.scale * sample.value;
    if (sample.scale == 0 || miss <= 0) continue;
    const Jet jet = linear.piece->At(SiteOf(k));
    unknowns.clear();
    row.clear();
    for (int i = 0; i < linear.slopes->size(); ++i) {
      const chain::Slope& slope = (*linear.slopes)[i];
      const Jet change = slope.change.At(SiteOf(k));
      constexpr double kStep = chain::kDifferenceStep;
      const Jet moved = {jet.point, jet.d1 + kStep * change.d1,
                         jet.d2 + kStep * change.d2,
                         jet.d3 + kStep * change.d3};
      unknowns.push_back(equations.UnknownOf(slope));
      row.push_back(sample.scale *
                    (ValueAt(moved, chain.dimension) - sample.value) / kStep);
    }
    equations.squares().Add(unknowns, row, miss, weight);
  }
}

double SharpestBend(const Piece& piece) {
  // A span nearly stops if its speed varies by more than this factor.
  constexpr double kMostSpeedRatio = 12;
  double sharpest = 0;
  double slowest = kInfinity;
  double fastest = 0;
  Vec3 last;
  for (int k = 0; k < Wiggles::kSamples; ++k) {
    const Jet jet = piece.At(SiteOf(k));
    const double squared = SquaredNorm(jet.d1);
    if (Dot(last, jet.d1) < 0) return kInfinity;
    last = jet.d1;
    sharpest = std::max(sharpest, SquaredNorm(Cross(jet.d1, jet.d2)) /
                                      (squared * squared * squared));
    slowest = std::min(slowest, squared);
    fastest = std::max(fastest, squared);
  }
  return fastest < kMostSpeedRatio * kMostSpeedRatio * slowest
             ? std::sqrt(sharpest)
             : kInfinity;
}

}  // namespace batten::fit
