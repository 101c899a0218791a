// Fits each run of points by least squares. A point's *site* is its parameter
// on the curve, and the *breaks* are the distinct knots. Both are measured in
// length along the chords.
//
// 1. For given breaks, solve for the control points that minimise the squared
//    errors plus a penalty on bending. Move each site toward the foot of its
//    point, and solve again, a few times.
// 2. Start with the fewest spans, and halve those that miss the tolerance until
//    none does. If that runs out of room, interpolate, or fail if smoothing was
//    asked for.
// 3. Try fewer spans, placed to share the error equally. Here points are
//    reweighted after Lawson's method, to lower the worst error.
//
// With smoothing and no tolerance, only step 1 is done, on even breaks.
#include "core/curve/bspline_approximation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/curve/bspline_fit.h"
#include "core/curve/flatten.h"
#include "core/math/sparse.h"
#include "core/math/tolerances.h"

namespace batten::curve {
namespace {

// The weight of a little bending energy that is always added, relative to the
// fourth power of the local spacing of the control points. It fixes the spans
// that have too few points to fix themselves. More would pull the curve off its
// points, and less would leave the equations nearer to singular.
constexpr double kStiffness = 1e-6;

constexpr int kPointsPerPart = 4096;

// A trial fit, and the state of each data point on it.
struct Trial {
  std::vector<double> breaks;
  std::vector<double> sites;        // Each point's parameter on the curve.
  std::vector<double> errors = {};  // Each point's distance from its site.
  std::optional<BSpline> spline = {};
  double worst = kInfinity;

  int spans() const { return static_cast<int>(breaks.size()) - 1; }
};

// Finds the span that holds a site, and the u within it. It remembers the last
// span, so it takes constant time if each site is near the one before.
class SpanFinder {
 public:
  explicit SpanFinder(const std::vector<double>& breaks) : breaks_(breaks) {}

  CurvePoint Find(double site) {
    if (!(site >= breaks_[span_] && site < breaks_[span_ + 1])) {
      const auto inner = breaks_.begin() + 1;
      const auto near = inner + std::max(span_ - 2, 0);
      const auto far = std::min(inner + span_ + 2, breaks_.end() - 1);
      const bool close = site >= near[-1] && site < *far;
      span_ = static_cast<int>(
          (close ? std::upper_bound(near, far, site)
                 : std::upper_bound(inner, breaks_.end() - 1, site)) -
          inner);
    }
    return {span_, std::clamp((site - breaks_[span_]) /
                                  (breaks_[span_ + 1] - breaks_[span_]),
                              0.0, 1.0)};
  }

  Vec3 PointOn(const BSpline& spline, double site) {
    const CurvePoint place = Find(site);
    return spline.At(place.span, place.u).point;
  }

 private:
  const std::vector<double>& breaks_;
  int span_ = 0;
};

// The normal equations of a least-squares problem for the control points. Each
// row of the problem involves only neighbouring points, so they form a band.
class NormalEquations {
 public:
  explicit NormalEquations(const KnotVector& knots)
      : knots_(knots),
        width_(std::max(knots.degree, 2) + 1),
        band_((knots.end_interval() + 2) * width_),
        values_(knots.count()) {}

  // Asks that the control points from `first` on, multiplied by `row` and
  // summed, equal `value`. The squared error counts `weight` times.
  void Add(int first, std::span<const double> row, const Vec3& value,
           double weight) {
    for (int a = 0; a < std::ssize(row); ++a) {
      values_[knots_.Wrap(first + a)] += weight * row[a] * value;
      for (int b = a; b < std::ssize(row); ++b)
        band_[(first + a) * width_ + b - a] += weight * row[a] * row[b];
    }
  }

  // Returns the control points that minimise the error, given that those in
  // `pinned` are fixed. Returns nothing if SolvePositive fails. Call it only
  // once.
  std::optional<std::vector<Vec3>> Solve(const std::map<int, Vec3>& pinned) {
    std::vector<SparseEntry> matrix;
    const auto add = [&](int i, int j, double coefficient) {
      if (const auto pin = pinned.find(j); pin != pinned.end()) {
        values_[i] -= coefficient * pin->second;
      } else if (j <= i && !pinned.contains(i)) {
        matrix.push_back({i, j, coefficient});
      }
    };
    for (int k = 0; k < std::ssize(band_); ++k) {
      if (band_[k] == 0) continue;
      const int i = knots_.Wrap(k / width_);
      const int j = knots_.Wrap(k / width_ + k % width_);
      add(i, j, band_[k]);
      if (k % width_ > 0) add(j, i, band_[k]);
    }
    for (const auto& [i, point] : pinned) {
      matrix.push_back({i, i, 1});
      values_[i] = point;
    }
    return SolvePositive(matrix, values_);
  }

 private:
  const KnotVector& knots_;
  int width_;
  std::vector<double> band_;
  std::vector<Vec3> values_;
};

class RunFitter {
 public:
  RunFitter(const KnotRun& run, int dimension,
            const ApproximationOptions& options)
      : run_(run),
        dimension_(dimension),
        options_(options),
        count_(static_cast<int>(run.points.size())),
        chord_sites_(ChordSites(run)),
        length_(chord_sites_.back()),
        shares_(count_) {
    for (int i = 0; i + 1 < std::ssize(chord_sites_); ++i) {
      for (const int end : {i, (i + 1) % count_})
        shares_[end] += 0.5 * (chord_sites_[i + 1] - chord_sites_[i]);
    }
  }

  absl::StatusOr<BSpline> Fit() {
    Trial trial = Fresh(EvenBreaks());
    double best = trial.worst;
    for (int halo = 0; trial.worst > options_.tolerance;) {
      RETURN_IF_ERROR(CheckStop());
      const int before = trial.spans();
      if (!SplitBadSpans(trial, halo)) {
        if (options_.smoothing == 0)
          return InterpolateRun(run_, dimension_, options_.degree,
                                FreeEnd::kNotAKnot);
        return Error(kToleranceNotMet,
                     "with smoothing {} the best deviation reached is {:.3g}, "
                     "over the tolerance of {}; smooth less, or allow more",
                     options_.smoothing, best, options_.tolerance);
      }
      // A split can just push a miss into the next span, round after round. So
      // while few spans are being split, ever more of their neighbours are too.
      halo = trial.spans() - before < before / 64 ? 2 * halo + 1 : 0;
      trial = Fresh(std::move(trial.breaks));
      best = std::min(best, trial.worst);
    }
    if (options_.thins && options_.tolerance < kInfinity) Thin(trial);
    if (!trial.spline)
      return Error(kNotConverged,
                   "the least-squares system is singular; try a lower degree");
    return *std::move(trial.spline);
  }

 private:
  // Returns a fit on `breaks` that starts from the chord-length sites. Sites
  // that were moved on a coarser fit can be out of order, so they are not
  // reused.
  Trial Fresh(std::vector<double> breaks) const {
    Trial trial = {std::move(breaks),
                   {chord_sites_.begin(), chord_sites_.begin() + count_}};
    Improve(trial, 3, false);
    return trial;
  }

  // Returns the fewest spans that make a closed curve, or that have a control
  // point for each end and each given tangent.
  int FewestSpans() const {
    if (run_.cyclic) return 3;
    return options_.degree == 2 && run_.start_tangent && run_.end_tangent ? 2
                                                                          : 1;
  }

  // Returns the first breaks to try. With no tolerance they are also the last,
  // so they are set about two smoothing lengths apart.
  std::vector<double> EvenBreaks() const {
    int spans = FewestSpans();
    if (options_.tolerance == kInfinity)
      spans = std::max(
          spans, static_cast<int>(std::min(length_ / (2 * options_.smoothing),
                                           1.0 * count_)));
    std::vector<double> breaks(spans + 1);
    for (int i = 0; i <= spans; ++i)
      breaks[i] = std::lerp(0.0, length_, 1.0 * i / spans);
    return breaks;
  }

  // Returns the control points that the run's ends and given tangents fix, by
  // index. They are measured from the run's first point.
  std::map<int, Vec3> Pins(const KnotVector& knots, const Trial& trial) const {
    if (run_.cyclic) return {};
    const int last = knots.count() - 1;
    std::map<int, Vec3> pins = {{0, {}},
                                {last, run_.points.back() - run_.points[0]}};
    if (knots.degree == 1) return pins;
    if (run_.start_tangent)
      pins[1] = trial.breaks[1] / knots.degree * *run_.start_tangent;
    if (run_.end_tangent)
      pins[last - 1] =
          pins[last] - (length_ - trial.breaks[trial.spans() - 1]) /
                           knots.degree * *run_.end_tangent;
    return pins;
  }

  // Sets the trial's spline to the least-squares fit for its breaks and sites,
  // or to nothing if there is none.
  void Solve(Trial& trial, const std::vector<double>& weights) const {
    KnotVector knots =
        KnotVector::FromBreaks(options_.degree, trial.breaks, run_.cyclic);
    const int p = knots.degree;
    NormalEquations equations(knots);
    SpanFinder finder(trial.breaks);
    for (int i = 0; i < count_ && !Stopped(); ++i) {
      const int interval = p + finder.Find(trial.sites[i]).span;
      equations.Add(
          interval - p,
          std::span<const double>(knots.Basis(interval, trial.sites[i]))
              .first(p + 1),
          run_.points[i] - run_.points[0], weights[i]);
    }
    // The control polygon's second differences stand in for the bending.
    for (int i = 0; i < knots.count() - (run_.cyclic ? 0 : 2); ++i) {
      const double before = knots.Greville(i + 1) - knots.Greville(i);
      const double after = knots.Greville(i + 2) - knots.Greville(i + 1);
      const double weight = std::pow(options_.smoothing, 4) +
                            kStiffness * std::pow(before * after, 2);
      equations.Add(i,
                    std::array{1 / before, -1 / before - 1 / after, 1 / after},
                    {}, 2 * weight / (before + after));
    }
    trial.spline.reset();
    std::optional<std::vector<Vec3>> points =
        equations.Solve(Pins(knots, trial));
    if (!points) return;
    for (Vec3& point : *points) point += run_.points[0];
    if (!run_.cyclic) points->back() = run_.points.back();
    absl::StatusOr<BSpline> spline = BSpline::Create(
        {dimension_, std::move(knots), *std::move(points), {}, run_.cyclic});
    if (spline.ok()) trial.spline = *std::move(spline);
  }

  // Moves each site toward the foot of its point, and measures what is left.
  void Project(Trial& trial) const {
    trial.errors.assign(count_, kInfinity);
    if (trial.spline) {
      ForEachPart(count_, kPointsPerPart, [&](int64_t first, int64_t end) {
        MoveSites(first, end, trial);
      });
      CountDetours(trial);
    }
    trial.worst = std::ranges::max(trial.errors);
  }

  void MoveSites(int64_t first, int64_t end, Trial& trial) const {
    SpanFinder finder(trial.breaks);
    for (int64_t i = first; i < end && !Stopped(); ++i) {
      const BSpline& spline = *trial.spline;
      const bool pinned = !run_.cyclic && (i == 0 || i == count_ - 1);
      const CurvePoint place = finder.Find(trial.sites[i]);
      const Jet jet = spline.At(place.span, place.u);
      const Vec3 error = run_.points[i] - jet.point;
      trial.errors[i] = Norm(error);
      if (pinned || jet.d1 == Vec3{}) continue;
      const double step =
          std::clamp(Dot(error, jet.d1) / SquaredNorm(jet.d1), -0.25, 0.25);
      const double site =
          Wrapped(trial.sites[i] + step * (trial.breaks[place.span + 1] -
                                           trial.breaks[place.span]));
      const double distance =
          Distance(finder.PointOn(spline, site), run_.points[i]);
      if (distance >= trial.errors[i]) continue;
      trial.sites[i] = site;
      trial.errors[i] = distance;
    }
  }

  // Raises the errors of two neighbouring points if the curve makes a detour
  // between them, which their own distances would not show.
  void CountDetours(Trial& trial) const {
    std::vector<double> excesses(chord_sites_.size() - 1);
    ForEachPart(std::ssize(excesses), kPointsPerPart,
                [&](int64_t first, int64_t end) {
                  SpanFinder finder(trial.breaks);
                  for (int64_t i = first; i < end && !Stopped(); ++i)
                    excesses[i] = Detour(trial, static_cast<int>(i), finder);
                });
    for (int i = 0; i < std::ssize(excesses); ++i) {
      for (const int end : {i, Next(i)})
        trial.errors[end] = std::max(trial.errors[end], excesses[i]);
    }
  }

  // Returns how far the curve is from the chord that starts at point `i`, half
  // way between the two sites, less an allowance of half the chord's length.
  double Detour(const Trial& trial, int i, SpanFinder& finder) const {
    double step = trial.sites[Next(i)] - trial.sites[i];
    if (run_.cyclic && 2 * std::abs(step) > length_)
      step = std::remainder(step, length_);
    const double middle = Wrapped(trial.sites[i] + 0.5 * step);
    return DistanceToSegment(finder.PointOn(*trial.spline, middle),
                             run_.points[i], run_.points[Next(i)]) -
           0.5 * (chord_sites_[i + 1] - chord_sites_[i]);
  }

  int Next(int i) const { return i + 1 == count_ ? 0 : i + 1; }

  double Wrapped(double site) const {
    return run_.cyclic ? site - length_ * std::floor(site / length_)
                       : std::clamp(site, 0.0, length_);
  }

  // Solves and moves the sites up to `rounds` times, and gives up early on a
  // fit that is far outside the tolerance. With `minimax`, it ends as soon as
  // the tolerance is met, and unless there is smoothing, each round gives more
  // weight to the points that were worst (Lawson's reweighting).
  void Improve(Trial& trial, int rounds, bool minimax) const {
    std::vector<double> weights = shares_;
    for (int round = 0; round < rounds; ++round) {
      Solve(trial, weights);
      Project(trial);
      const double hopeless = (minimax ? 2 : 100) * options_.tolerance;
      if (!trial.spline || trial.worst > hopeless ||
          (minimax && trial.worst <= options_.tolerance))
        return;
      for (int i = 0; minimax && options_.smoothing == 0 && i < count_; ++i)
        weights[i] *= 0.2 + trial.errors[i] / options_.tolerance;
    }
  }

  // Returns the worst error among the points of each span.
  std::vector<double> Survey(const Trial& trial) const {
    std::vector<double> spans(trial.spans());
    SpanFinder finder(trial.breaks);
    for (int i = 0; i < count_; ++i) {
      double& worst = spans[finder.Find(trial.sites[i]).span];
      worst = std::max(worst, trial.errors[i]);
    }
    return spans;
  }

  // Halves each span that misses the tolerance, and `halo` more on each side of
  // it. Returns false, and changes nothing, if those are all too short to
  // halve, or if there are already more spans than points.
  bool SplitBadSpans(Trial& trial, int halo) const {
    std::vector<int> bad_before = {0};
    for (const double worst : Survey(trial))
      bad_before.push_back(bad_before.back() + int{worst > options_.tolerance});
    const double shortest =
        std::max(options_.smoothing / 4, kRoundingNoise * length_);
    std::vector<double> breaks = {0};
    for (int j = 0; j < trial.spans(); ++j) {
      if (bad_before[std::min(j + halo + 1, trial.spans())] >
              bad_before[std::max(j - halo, 0)] &&
          trial.breaks[j + 1] - trial.breaks[j] > shortest) {
        breaks.push_back(0.5 * (trial.breaks[j] + trial.breaks[j + 1]));
      }
      breaks.push_back(trial.breaks[j + 1]);
    }
    if (breaks.size() == trial.breaks.size() || trial.spans() > count_)
      return false;
    trial.breaks = std::move(breaks);
    return true;
  }

  // Returns breaks for `spans` spans that share the error equally, as far as
  // `trial` can tell. A span's error goes as its length to the power degree +
  // 1. Errors are counted as at least 0.02 of the tolerance, so that a stretch
  // which happens to fit exactly still gets some spans.
  std::vector<double> Redistribute(const Trial& trial, int spans) const {
    std::vector<double> demand = {0};
    for (const double worst : Survey(trial)) {
      demand.push_back(demand.back() +
                       std::pow(std::max(worst / options_.tolerance, 0.02),
                                1.0 / (options_.degree + 1)));
    }
    std::vector<double> breaks = {0};
    for (int i = 1, j = 0; i < spans; ++i) {
      const double target = demand.back() * i / spans;
      while (demand[j + 1] < target) ++j;
      breaks.push_back(
          std::lerp(trial.breaks[j], trial.breaks[j + 1],
                    (target - demand[j]) / (demand[j + 1] - demand[j])));
    }
    breaks.push_back(length_);
    return breaks;
  }

  // Replaces `best` with a fit of fewer spans that still holds the tolerance,
  // if one is found in a bounded number of attempts. It tries to cut a quarter
  // of the spans, and halves the cut after each failure.
  void Thin(Trial& best) const {
    int cut = std::max(1, best.spans() / 4);
    for (int attempt = 0;
         attempt < 14 && cut > best.spans() / 200 && !Stopped(); ++attempt) {
      Trial trial = best;
      const int spans = std::max(FewestSpans(), best.spans() - cut);
      if (spans == best.spans()) return;
      for (int pass = 0; pass < 4 && trial.spline; ++pass) {
        trial.breaks = Redistribute(trial, spans);
        Improve(trial, 5, true);
        if (trial.worst <= options_.tolerance) break;
      }
      if (trial.worst <= options_.tolerance) {
        best = std::move(trial);
        cut = std::min(cut, std::max(1, best.spans() / 4));
      } else {
        cut /= 2;
      }
    }
  }

  const KnotRun& run_;
  int dimension_;
  const ApproximationOptions& options_;
  int count_;
  std::vector<double> chord_sites_;
  double length_;
  std::vector<double> shares_;  // The length that each point stands for.
};

}  // namespace

absl::StatusOr<BSpline> ApproximateBSpline(Knots knots,
                                           const ApproximationOptions& options,
                                           Warnings& warnings) {
  RETURN_IF_ERROR(CheckDegree(options.degree));
  ASSIGN_OR_RETURN(knots, WithoutRepeats(std::move(knots), warnings));
  if (!(options.smoothing >= 0) || !InRange(options.smoothing))
    return Error(kInvalidField,
                 "smoothing is {}; it must be a length, 0 or more",
                 options.smoothing);
  if (options.tolerance < kInfinity || options.smoothing == 0)
    RETURN_IF_ERROR(
        CheckTolerance(options.tolerance, Box::Around(knots.points)));
  return FitEachRun(knots, [&](const KnotRun& run) {
    return ApproximateRun(run, knots.dimension, options);
  });
}

absl::StatusOr<BSpline> ApproximateRun(const KnotRun& run, int dimension,
                                       const ApproximationOptions& options) {
  if (run.points.size() < 4)
    return InterpolateRun(run, dimension, options.degree, FreeEnd::kNotAKnot);
  return RunFitter(run, dimension, options).Fit();
}

}  // namespace batten::curve
