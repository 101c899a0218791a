// 1. Each rail is a fair z(u) through its clues, between its corners.
// 2. Up each column of control points, z passes through the rails.
// 3. Each end is a fair x(v) through its clues.
// 4. x rises evenly with u, and takes on the shape of each end as it nears it.
//
// A rail's x depends on where it meets the ends, so the steps are repeated.
#include <algorithm>

#include "core/base/stop.h"
#include "core/hull/edge_fit.h"
#include "core/hull/fairness.h"
#include "core/hull/graphs.h"
#include "core/hull/side_view.h"

namespace batten::hull {

using curve::KnotVector;

namespace {

// How much steeper than the parting slope an end leaves its corner, and how
// much less steep a rail. The angle between them keeps the sheet regular.
constexpr double kCornerMargin = 1.15;

Graph AimsOf(const std::vector<Clue>& clues) {
  Graph line;
  for (const Clue& clue : clues) line.push_back({clue.place, clue.aim});
  return line;
}

// Returns the range that the clues and the corners allow a curve.
std::pair<double, double> RangeOf(const std::vector<Clue>& clues, double first,
                                  double last) {
  auto [low, high] = std::minmax({first, last});
  for (const Clue& clue : clues) {
    low = std::min(low, std::isfinite(clue.low) ? clue.low : clue.aim);
    high = std::max(high, std::isfinite(clue.high) ? clue.high : clue.aim);
  }
  return {low, high};
}

// Returns the control value that a cubic has for three knots, given as shares
// of the cubic's own range.
double BlossomOf(std::array<double, 4> bezier,
                 const std::array<double, 3>& at) {
  for (int round = 0; round < 3; ++round) {
    for (int k = 0; k < 3 - round; ++k)
      bezier[k] = std::lerp(bezier[k], bezier[k + 1], at[round]);
  }
  return bezier[0];
}

class Draughtsman {
 public:
  Draughtsman(const Plan& plan, const Spans& spans)
      : plan_(plan),
        outline_(plan.outline),
        last_rail_(static_cast<int>(plan.rails.size()) - 1),
        noise_(plan.tolerance / 100) {
    std::vector<double> breaks = spans[1];
    for (int k = 1; k < last_rail_; ++k)
      breaks.insert(breaks.end(), outline_.rails[k].is_chine ? 2 : 1,
                    plan.rails[k]);
    std::ranges::sort(breaks);
    view_ = {{KnotVector::FromBreaks(kCubic, spans[0], false),
              KnotVector::FromBreaks(kCubic, breaks, false)},
             plan.rails};
    rows_ = view_.knots[0].count();
    columns_ = view_.knots[1].count();
    view_.points.resize(static_cast<size_t>(rows_) * columns_);
    for (int end = 0; end < 2; ++end) {
      for (const double v : Grevilles(view_.knots[1]))
        ends_[end].push_back(
            std::lerp(CornerAt(end, 0).x, CornerAt(end, 1).x, v));
    }
  }

  std::optional<SideView> Draw(Spans& missed) {
    for (int pass = last_rail_ > 1 ? 3 : 2; pass > 0; --pass) {
      missed = {};
      SetLengths();
      rails_.assign(last_rail_ + 1, {});
      if (!DrawRail(0, missed[0]) || !DrawRail(last_rail_, missed[0]))
        return std::nullopt;
      for (int k = 1; k < last_rail_; ++k) {
        if (!DrawRail(k, missed[0])) return std::nullopt;
      }
      SetHeights();
      if (pass > 1 && !(DrawEnd(0, missed_ends_) && DrawEnd(1, missed_ends_)))
        return std::nullopt;
    }
    missed[1] = missed_ends_;
    return std::move(view_);
  }

 private:
  const Vec3& CornerAt(int end, int top) const {
    return outline_.corners[end][top].point;
  }

  // Each end's shape fades as a cubic, over a stretch long enough that x still
  // rises with u.
  void SetLengths() {
    constexpr double kShortestFade = 0.25;
    constexpr double kFadeOverRake = 4;
    const KnotVector& knots = view_.knots[0];
    const std::array base = {plan_.start, plan_.start + plan_.length};
    std::array<double, 2> fade;
    for (int end = 0; end < 2; ++end) {
      const auto [least, most] = std::ranges::minmax(ends_[end]);
      fade[end] = std::clamp(kFadeOverRake * (most - least) / plan_.length,
                             kShortestFade, 1.0);
    }
    for (int i = 0; i < rows_; ++i) {
      std::array<double, 2> shares = {1, 1};
      for (int k = 1; k <= kCubic; ++k) {
        shares[0] *= std::max(0.0, 1 - knots[i + k] / fade[0]);
        shares[1] *= std::max(0.0, 1 - (1 - knots[i + k]) / fade[1]);
      }
      for (int j = 0; j < columns_; ++j) {
        double& x = view_.points[view_.Index(i, j)].x;
        x = std::lerp(base[0], base[1], knots.Greville(i)) +
            shares[0] * (ends_[0][j] - base[0]) +
            shares[1] * (ends_[1][j] - base[1]);
        if (i == 0 || i == rows_ - 1) x = ends_[i == 0 ? 0 : 1][j];
      }
    }
  }

  // The keel and the sheer come first, and then the others from below.
  bool DrawRail(int k, std::vector<double>& missed) {
    // The least gap that rails are asked to keep, as a share of the depth.
    constexpr double kRailGap = 0.02;
    const double v = plan_.rails[k];
    const LinearForm across = ValueAt(view_.knots[1], v);
    std::vector<double> places(rows_);
    for (int i = 0; i < rows_; ++i) {
      LinearForm row = across;
      for (int& unknown : row.unknowns) unknown = view_.Index(i, unknown);
      places[i] = view_.Sum(row).x;
    }
    EdgeFit fit(view_.knots[0], std::move(places), plan_.offsets.bounds.min.z,
                plan_.offsets.depth());
    const std::vector<Clue>& clues = outline_.rails[k].clues;
    const bool is_edge = k == 0 || k == last_rail_;
    if (is_edge) HoldEdge(k == 0 ? 0 : 1, fit);
    if (!plan_.offsets.is_table)
      fit.KeepBends(AimsOf(clues), kRailShare * plan_.tolerance / 2);
    // A chine may bound a bottom that is level in places.
    const bool touches = std::ranges::any_of(clues, [&](const Clue& clue) {
      const LinearForm at = ValueAt(view_.knots[0], view_.UAt(clue.place, v));
      return !is_edge &&
             std::min(clue.aim - at.Of(rails_[k - 1]),
                      at.Of(rails_[last_rail_]) - clue.aim) < plan_.tolerance;
    });
    for (int i = 0; i < rows_ && !is_edge; ++i) {
      const double below = rails_[k - 1][i];
      const double above = rails_[last_rail_][i];
      const double gap = (touches ? 0 : kRailGap) * (above - rails_[0][i]);
      fit.Bound(i, below, above);
      fit.Bound(i, below + gap, above - (last_rail_ - k) * gap, kPullOfCurve);
    }
    std::optional<std::vector<double>> values = fit.Solve(
        clues, [&](double x) { return view_.UAt(x, v); }, noise_, missed);
    if (!values) return false;
    rails_[k] = *std::move(values);
    for (int i = 0; i < rows_ && k > 0; ++i)
      rails_[k][i] = is_edge ? std::max(rails_[k][i], rails_[0][i])
                             : std::clamp(rails_[k][i], rails_[k - 1][i],
                                          rails_[last_rail_][i]);
    return true;
  }

  void HoldEdge(int top, EdgeFit& fit) const {
    const std::vector<Clue>& clues = outline_.rails[top * last_rail_].clues;
    fit.Hold(0, CornerAt(0, top).z);
    fit.Hold(rows_ - 1, CornerAt(1, top).z);
    auto [low, high] = RangeOf(clues, CornerAt(0, top).z, CornerAt(1, top).z);
    if (plan_.offsets.is_table) {
      for (const int i : {0, rows_ - 1})
        fit.LimitSlope(i, 2 * top - 1, outline_.parting_slope / kCornerMargin);
    } else {
      // A given keel may be deepest between two stations, unless it is level.
      const Graph line = AimsOf(clues);
      const auto [least, most] = std::ranges::minmax(line, {}, &Vec3::y);
      const double room = (most.y - least.y) / static_cast<double>(line.size());
      low = least.y -
            (std::ranges::count(line, least.y, &Vec3::y) > 1 ? 0 : room);
      high =
          most.y + (std::ranges::count(line, most.y, &Vec3::y) > 1 ? 0 : room);
    }
    for (int i = 0; i < rows_; ++i)
      fit.Bound(i, top == 1 ? std::max(low, rails_[0][i]) : low, high);
  }

  // Between two rails z is one cubic in v. It is smooth across a deck's level.
  void SetHeights() {
    // A cubic whose end slopes are under this many secants keeps rising.
    constexpr double kSteepest = 2.5;
    const KnotVector& knots = view_.knots[1];
    const std::vector<double>& at = plan_.rails;
    for (int i = 0; i < rows_; ++i) {
      const auto secant = [&](int k) {
        return (rails_[k + 1][i] - rails_[k][i]) / (at[k + 1] - at[k]);
      };
      const auto shared = [&](int k) -> std::optional<double> {
        if (k == 0 || k == last_rail_ || outline_.rails[k].is_chine)
          return std::nullopt;
        const double below = secant(k - 1) * (k == 1 ? 1 + plan_.roundness : 1);
        return std::min((below + secant(k)) / 2,
                        kSteepest * std::min(secant(k - 1), secant(k)));
      };
      for (int j = 0, k = 0; j < columns_; ++j) {
        while (knots[j + 1] >= at[k + 1] && k + 1 < last_rail_) ++k;
        const double width = at[k + 1] - at[k];
        const double foot =
            shared(k).value_or(secant(k) * (k == 0 ? 1 - plan_.roundness : 1));
        const double head = shared(k + 1).value_or(
            std::max(secant(k) / 4, 2 * secant(k) - foot));
        const auto share = [&](int n) {
          return (knots[j + n] - at[k]) / width;
        };
        view_.points[view_.Index(i, j)].z =
            BlossomOf({rails_[k][i], rails_[k][i] + foot * width / 3,
                       rails_[k + 1][i] - head * width / 3, rails_[k + 1][i]},
                      {share(1), share(2), share(3)});
      }
    }
  }

  bool DrawEnd(int end, std::vector<double>& missed) {
    if (end == 0) missed.clear();
    const std::vector<Clue>& clues = outline_.ends[end];
    const auto [low, high] =
        RangeOf(clues, CornerAt(end, 0).x, CornerAt(end, 1).x);
    if (low == high || CornerAt(end, 0).z == CornerAt(end, 1).z) return true;
    std::vector<double> places(columns_);
    for (int j = 0; j < columns_; ++j)
      places[j] = view_.points[view_.Index(end * (rows_ - 1), j)].z;
    EdgeFit fit(view_.knots[1], std::move(places), low, plan_.offsets.depth());
    for (int top = 0; top < 2; ++top)
      fit.Hold(top * (columns_ - 1), CornerAt(end, top).x);
    for (const int j : {0, columns_ - 1})
      fit.LimitSlope(j, 2 * end - 1,
                     1 / (outline_.parting_slope * kCornerMargin));
    for (int j = 0; j < columns_; ++j) fit.Bound(j, low, high);
    fit.ResistOvershoot();
    std::optional<std::vector<double>> values = fit.Solve(
        clues, [&](double z) { return view_.VAt(z, end); }, noise_, missed);
    if (!values) return false;
    ends_[end] = *std::move(values);
    return true;
  }

  const Plan& plan_;
  const Outline& outline_;
  int last_rail_;
  double noise_;  // Values that differ by less are meant to be the same.
  SideView view_;
  int rows_ = 0;
  int columns_ = 0;
  std::array<std::vector<double>, 2> ends_;  // The control values of x.
  std::vector<std::vector<double>> rails_;   // The control values of z.
  std::vector<double> missed_ends_;
};

}  // namespace

absl::StatusOr<SideView> DrawSideView(const Plan& plan, const Spans& spans,
                                      Spans& missed) {
  std::optional<SideView> view = Draughtsman(plan, spans).Draw(missed);
  RETURN_IF_ERROR(CheckStop());
  if (!view)
    return Error(kNotConverged, "no keel, sheer and stem could be drawn");
  return *std::move(view);
}

}  // namespace batten::hull
