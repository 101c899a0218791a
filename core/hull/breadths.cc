// With x and z fixed, everything that is asked of y is linear in its control
// values, so one linear programme finds them all. In order of weight:
//
// 1. Each offset is met, and y stays between 0 and the greatest beam.
// 2. Each waterline and station bends and slopes the way that its offsets do.
// 3. The curvature varies little along each row and column of control points.
// 4. The offsets are met exactly, which costs nothing on a hull of parabolas.
//
// Lengths are scaled so that the hull is 1 long, 1 wide and 1 deep.
#include "core/hull/breadths.h"

#include <algorithm>
#include <map>

#include "core/base/stop.h"
#include "core/hull/fairness.h"
#include "core/hull/graphs.h"
#include "core/hull/guide_lines.h"

namespace batten::hull {

namespace {

// The share of the tolerance that the programme may use. The rest is for its
// own inexactness.
constexpr double kShareOfTolerance = 0.97;

// The weight of exactness, shared among the offsets.
constexpr double kExactness = 3;

// The weights of bending and of sloping the wrong way, shared among the lines.
constexpr double kWrongBend = 100;
constexpr double kWrongSlope = 1000;

// The weight of bending across a band that should be straight. A much greater
// one would leave the light conditions too few digits.
constexpr double kUnruled = 1000;

// The least half-breadth away from a sharp edge, in tolerances. It keeps the
// two sides from touching.
constexpr double kThinnest = 0.1;

// How far a control point of an edge may pass the offsets on either side, as it
// must do a little if the edge is convex.
constexpr double kSwelling = 1.5;

// A wrong bend under this, times the length of its line, is of no account. On a
// ship of 100 m it is a radius of 50 km.
constexpr double kNoBend = 0.002;

// A parameter of an edge, and how the sides meet there.
using EdgeMark = std::pair<double, Edge>;

// Returns the control points that must be 0 for an edge to be sharp at each
// such mark, and between any two in a row.
std::vector<int> SharpControls(const curve::KnotVector& knots,
                               std::vector<EdgeMark> marks) {
  std::erase_if(marks, [](const EdgeMark& mark) {
    return mark.second == Edge::kUnknown;
  });
  std::ranges::stable_sort(marks, {}, &EdgeMark::first);
  std::vector<int> controls;
  for (size_t k = 0; k < marks.size(); ++k) {
    if (marks[k].second != Edge::kSharp) continue;
    const bool runs_on =
        k + 1 < marks.size() && marks[k + 1].second == Edge::kSharp;
    const int last =
        ValueAt(knots, marks[runs_on ? k + 1 : k].first).unknowns.back();
    for (int i = ValueAt(knots, marks[k].first).unknowns.front(); i <= last;
         ++i)
      controls.push_back(i);
  }
  return controls;
}

class BreadthFit {
 public:
  BreadthFit(const Plan& plan, SideView& view)
      : plan_(plan),
        view_(view),
        rows_(view.knots[0].count()),
        columns_(view.knots[1].count()),
        beam_(GreatestBeam(plan.offsets, plan.tolerance)),
        programme_(rows_ * columns_),
        sharp_(view.points.size()) {}

  absl::StatusOr<Shortfall> Run() {
    const std::vector<Pinned> pins = PinOffsets(plan_, view_);
    for (int k = 0; k < 4; ++k) HoldSharpEdge(k / 2, k % 2);
    for (int k = 0; k < 4; ++k) RestrainEdge(k / 2, k % 2, pins);
    AddBounds();
    AddOffsets(pins);
    AddLines();
    AddNet();
    RuleBands(0, {0, 1}, pins);
    RuleBands(1, view_.rails, pins);
    std::optional<std::vector<double>> values = programme_.Solve();
    RETURN_IF_ERROR(CheckStop());
    if (!values) return Error(kNotConverged, "no fair hull could be computed");
    for (size_t k = 0; k < values->size(); ++k) {
      double& y = (*values)[k];
      // So a flat side is exactly flat.
      if (beam_.is_flat && y > 1 - Scaled(plan_.tolerance) / 1000) y = 1;
      y = sharp_[k] ? 0 : std::max(y, Scaled(kThinnest * plan_.tolerance));
      view_.points[k].y = y * beam_.half_breadth;
    }
    Shortfall shortfall;
    for (const Watch& watch : watches_) {
      const double value = watch.form.Of(*values);
      if (value >= watch.low && value <= watch.high) continue;
      for (int axis = 0; axis < 2; ++axis) {
        if (watch.axis.value_or(axis) == axis)
          (watch.is_vital ? shortfall.offsets : shortfall.bends)[axis]
              .push_back(watch.uv[axis]);
      }
    }
    return shortfall;
  }

 private:
  // A condition whose failure calls for finer spans: along `axis`, or else both
  // ways. One that is not vital is only for fairness.
  struct Watch {
    LinearForm form;
    double low;
    double high;
    Vec3 uv;
    std::optional<int> axis = {};
    bool is_vital = true;
  };

  double Scaled(double y) const { return y / beam_.half_breadth; }

  // Returns the index of the k'th control point of the edge along `axis`.
  int OnEdge(int axis, int side, int k) const {
    return axis == 0 ? view_.Index(k, side * (columns_ - 1))
                     : view_.Index(side * (rows_ - 1), k);
  }

  void HoldSharpEdge(int axis, int side) {
    const Outline& outline = plan_.outline;
    const Corner& first = outline.corners[axis * side][(1 - axis) * side];
    const Corner& last =
        outline.corners[axis == 0 ? 1 : side][axis == 0 ? side : 1];
    std::vector<EdgeMark> marks = {{0, first.edge}, {1, last.edge}};
    if (axis == 0) {
      for (const Clue& clue :
           outline.rails[side * (view_.rails.size() - 1)].clues)
        marks.emplace_back(view_.UAt(clue.place, side), clue.edge);
    } else if (first.point.z < last.point.z) {
      for (const Clue& clue : outline.ends[side])
        marks.emplace_back(view_.VAt(clue.place, side), clue.edge);
    }
    for (const int k : SharpControls(view_.knots[axis], marks)) {
      sharp_[OnEdge(axis, side, k)] = true;
      programme_.Hold(OnEdge(axis, side, k), 0);
    }
  }

  // An edge is no waterline, so nothing else keeps it from swelling between its
  // offsets.
  void RestrainEdge(int axis, int side, const std::vector<Pinned>& pins) {
    const curve::KnotVector& knots = view_.knots[axis];
    std::map<double, double> known;
    for (int k = 0; k < knots.count(); ++k) {
      if (sharp_[OnEdge(axis, side, k)]) known[knots.Greville(k)] = 0;
    }
    // A table's keel and sheer pass between its waterlines, so the outermost
    // offset of each station stands for them.
    const auto away = [&](const Pinned& pin) {
      return std::abs(pin.uv[1 - axis] - side);
    };
    std::map<double, const Pinned*> outermost;
    for (const Pinned& pin : pins) {
      if (away(pin) < kNegligibleLength) known[pin.uv[axis]] = pin.point.y;
      if (axis != 0 || !plan_.offsets.is_table) continue;
      const Pinned*& best = outermost[pin.point.x];
      if (best == nullptr || away(pin) < away(*best)) best = &pin;
    }
    for (const auto& [x, pin] : outermost) known[pin->uv[axis]] = pin->point.y;
    for (int k = 0; k < knots.count(); ++k) {
      const auto next = known.lower_bound(knots.Greville(k));
      if (next == known.begin() || next == known.end()) continue;
      const double most = std::max(next->second, std::prev(next)->second);
      if (most == 0) continue;
      const LinearForm control = {{OnEdge(axis, side, k)}, {1}};
      const double limit = Scaled(kSwelling * most + plan_.tolerance);
      programme_.Keep(control, -kInfinity, limit, kWrongSlope);
      const double at = knots.Greville(k);
      watches_.push_back({control, -kInfinity, 2 * limit, {at, at}, axis});
    }
  }

  // Under a flat side the control points can keep to the beam, which holds the
  // whole sheet to it. Those of a peak must pass it, so the sheet is sampled.
  void AddBounds() {
    for (int k = 0; k < rows_ * columns_; ++k)
      programme_.Keep({{k}, {1}}, Scaled(kThinnest * plan_.tolerance),
                      beam_.is_flat ? 1 : kInfinity, BandedProgramme::kFirm);
    if (beam_.is_flat) return;
    std::array<std::vector<double>, 2> places;
    for (int axis = 0; axis < 2; ++axis) {
      const std::vector<double> centres = Grevilles(view_.knots[axis]);
      for (size_t k = 0; k < centres.size(); ++k) {
        if (k > 0) places[axis].push_back((centres[k - 1] + centres[k]) / 2);
        places[axis].push_back(centres[k]);
      }
    }
    for (const double u : places[0]) {
      for (size_t j = 0; j < places[1].size() && !Stopped(8); ++j)
        programme_.Keep(view_.StencilAt({u, places[1][j]}).point, -kInfinity, 1,
                        BandedProgramme::kFirm);
    }
  }

  void AddOffsets(const std::vector<Pinned>& pins) {
    for (const Pinned& pin : pins) {
      const LinearForm form = view_.StencilAt(pin.uv).point;
      const double y = Scaled(pin.point.y);
      const double aside =
          Distance(view_.PointAt(pin.uv), {pin.point.x, 0, pin.point.z});
      const double room = Scaled(std::sqrt(
          std::max(0.0, plan_.tolerance * plan_.tolerance - aside * aside)));
      programme_.Keep(form, y - kShareOfTolerance * room,
                      y + kShareOfTolerance * room, BandedProgramme::kFirm);
      programme_.Keep(form, y, y,
                      kExactness / static_cast<double>(pins.size()));
      watches_.push_back({form, y - room, y + room, pin.uv});
    }
  }

  void AddLines() {
    const Vec3 size = plan_.offsets.bounds.Extent();
    for (const Guide& guide : GuidesOf(plan_, view_, sharp_)) {
      if (Stopped(32)) return;
      const Stencil at = view_.StencilAt(guide.uv);
      const Vec3 du = view_.Sum(at.du);
      const Vec3 dv = view_.Sum(at.dv);
      const double area = du.x * dv.z - du.z * dv.x;
      // Where the side view has almost no area, it has no waterlines either.
      if (!(area > 1e-4 * size.x * size.z)) continue;
      const auto step_for = [&](const Vec3& move) {
        return Vec3{move.x * dv.z - move.z * dv.x,
                    du.x * move.z - du.z * move.x} /
               area;
      };
      const auto change = [&](const Vec3& step) {
        LinearForm form;
        form.Add(at.du, step.x);
        form.Add(at.dv, step.y);
        return form;
      };
      const double span = guide.axis == 0 ? size.x : size.z;
      const Vec3 step =
          step_for(guide.axis == 0 ? Vec3{span} : Vec3{0, 0, span});
      if (guide.slope != 0) {
        programme_.Keep(change(guide.slope * step), 0, kInfinity,
                        kWrongSlope * guide.weight);
      }
      if (guide.bend == 0) continue;
      // The line is straight in x and z, so it curves in u and v.
      LinearForm curved;
      curved.Add(at.duu, step.x * step.x);
      curved.Add(at.duv, 2 * step.x * step.y);
      curved.Add(at.dvv, step.y * step.y);
      LinearForm bend = change(-guide.bend * step_for(view_.Sum(curved)));
      bend.Add(curved, guide.bend);
      programme_.Keep(bend, 0, kInfinity, kWrongBend * guide.weight);
      if (guide.is_given)
        watches_.push_back({std::move(bend), -kNoBend * Scaled(size.x),
                            kInfinity, guide.uv, guide.axis, false});
    }
  }

  void AddNet() {
    const auto share = [&](int axis, int k) {
      return (view_.knots[axis][k + kCubic + 1] - view_.knots[axis][k]) / 4;
    };
    for (int j = 0; j < columns_; ++j) {
      std::vector<double> places(rows_);
      for (int i = 0; i < rows_; ++i)
        places[i] = view_.points[view_.Index(i, j)].x / plan_.offsets.length();
      AddFairness(
          view_.knots[0], places,
          [&](int i) { return LinearForm{{view_.Index(i, j)}, {1}}; },
          share(1, j), programme_);
    }
    const std::vector<Station>& stations = plan_.offsets.stations;
    // Between stations the lines along the hull should rule. Sections that were
    // faired there as firmly would sag toward a simpler shape than their
    // offsets have.
    constexpr double kBetweenStations = 0.003;
    const bool is_sparse = std::ssize(stations) < rows_;
    for (int i = 0; i < rows_; ++i)
      FairSection({{i}, {1}}, (is_sparse ? kBetweenStations : 1) * share(0, i));
    for (size_t k = 0; is_sparse && k < stations.size(); ++k) {
      const auto u = [&](size_t at) { return view_.UAt(stations[at].x, 0.5); };
      const double from = k == 0 ? 0 : (u(k - 1) + u(k)) / 2;
      const double to = k + 1 == stations.size() ? 1 : (u(k) + u(k + 1)) / 2;
      FairSection(ValueAt(view_.knots[0], u(k)), to - from);
    }
  }

  // Fairs the line up the sheet that is a blend of some rows.
  void FairSection(const LinearForm& rows, double weight) {
    const auto control = [&](int j) {
      LinearForm blend = rows;
      for (int& unknown : blend.unknowns) unknown = view_.Index(unknown, j);
      return blend;
    };
    AddFairness(view_.knots[1], Grevilles(view_.knots[1]), control, weight,
                programme_);
  }

  // A band of the sheet with offsets only on its borders is straight across.
  // Fairness alone would let it sag, to ease the lines that run the other way.
  void RuleBands(int axis, const std::vector<double>& borders,
                 const std::vector<Pinned>& pins) {
    const curve::KnotVector& knots = view_.knots[axis];
    for (size_t k = 1; k < borders.size(); ++k) {
      const auto is_inside = [&](double t) {
        return t > borders[k - 1] + kNegligibleLength &&
               t < borders[k] - kNegligibleLength;
      };
      if (std::ranges::any_of(
              pins, [&](const Pinned& pin) { return is_inside(pin.uv[axis]); }))
        continue;
      for (int i = 0; i < knots.count(); ++i) {
        if (!is_inside(knots.Greville(i))) continue;
        const double share = (knots.Greville(i) - knots.Greville(i - 1)) /
                             (knots.Greville(i + 1) - knots.Greville(i - 1));
        const int step = axis == 0 ? columns_ : 1;
        for (int line = 0; line < view_.knots[1 - axis].count(); ++line) {
          const int own =
              axis == 0 ? view_.Index(i, line) : view_.Index(line, i);
          programme_.Keep(
              {{own - step, own, own + step}, {1 - share, -1, share}}, 0, 0,
              kUnruled);
        }
      }
    }
  }

  const Plan& plan_;
  SideView& view_;
  int rows_;
  int columns_;
  Beam beam_;
  BandedProgramme programme_;
  std::vector<bool> sharp_;
  std::vector<Watch> watches_;
};

}  // namespace

absl::StatusOr<Shortfall> FitBreadths(const Plan& plan, SideView& view) {
  return BreadthFit(plan, view).Run();
}

}  // namespace batten::hull
