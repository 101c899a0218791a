#include "core/hull/guide_lines.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/hull/graphs.h"
#include "core/math/roots.h"

namespace batten::hull {

namespace {

// The share of the tolerance within which a line's shape is read. The rest is
// room for the sheet to follow that shape.
constexpr double kShareForShape = 0.8;

// A parameter this near to another is the same line of the sheet.
constexpr double kSameLine = 1e-9;

// Returns the parameters of an offset. One that is nearly on a rail is put on
// it. Two rails at one height bound a level bottom, whose outer end is marked.
Vec3 PlaceOf(const Plan& plan, const SideView& view, const Offset& offset) {
  const Vec3 side = {offset.point.x, 0, offset.point.z};
  std::optional<Vec3> on_rail;
  double least = 1.25 * kRailShare * plan.tolerance;
  for (size_t k = 0; k < view.rails.size(); ++k) {
    const Vec3 uv = {view.UAt(side.x, view.rails[k]), view.rails[k]};
    const Vec3 p = view.PointAt(uv);
    const double distance = Distance({p.x, 0, p.z}, side);
    const bool is_own = offset.marked && plan.outline.rails[k].is_chine;
    if (distance >= least && !(is_own && distance < plan.tolerance)) continue;
    least = is_own ? 0 : distance;
    on_rail = uv;
  }
  return on_rail ? *on_rail : view.Locate(side);
}

// A waterline or a station, as it crosses the sheet.
class Line {
 public:
  Line(const SideView& view, int axis, double level)
      : view_(view), axis_(axis), level_(level) {}

  double level() const { return level_; }
  double PlaceOf(const Vec3& p) const { return axis_ == 0 ? p.x : p.z; }
  double LevelOf(const Vec3& p) const { return axis_ == 0 ? p.z : p.x; }

  // Returns where the line crosses a line of constant u or v, if it does.
  std::optional<Vec3> Crossing(double at, double noise) const {
    const Vec3 uv = axis_ == 0 ? Vec3{at, view_.VAt(level_, at)}
                               : Vec3{view_.UAt(level_, at), at};
    if (std::abs(LevelOf(view_.PointAt(uv)) - level_) > noise)
      return std::nullopt;
    return uv;
  }

 private:
  const SideView& view_;
  int axis_;
  double level_;
};

// A line's offsets, in stretches that no edge or chine interrupts.
class Stretches {
 public:
  Stretches(const Plan& plan, const SideView& view,
            const std::vector<bool>& sharp)
      : plan_(plan), view_(view), sharp_(sharp) {
    for (size_t k = 0; k < view.rails.size(); ++k) {
      if (k == 0 || k + 1 == view.rails.size() ||
          plan.outline.rails[k].is_chine)
        AddBorder(0, view.rails[k]);
    }
    for (const double u : {0, 1}) AddBorder(1, u);
  }

  LineShape ShapeAlong(const Line& line, const Graph& offsets) const {
    const double near = plan_.tolerance;
    std::vector<Cut> cuts = CutsOf(line);
    cuts.insert(cuts.begin(), {-kInfinity, false});
    cuts.push_back({kInfinity, false});
    LineShape shape;
    for (size_t k = 1; k < cuts.size(); ++k) {
      const Cut& from = cuts[k - 1];
      const Cut& to = cuts[k];
      Graph stretch;
      for (const Vec3& p : offsets) {
        if (p.x >= from.place - near && p.x <= to.place + near &&
            (stretch.empty() || p.x > stretch.back().x))
          stretch.push_back(p);
      }
      if (stretch.empty()) continue;
      if (from.is_sharp && from.place < stretch.front().x - near)
        stretch.insert(stretch.begin(), {from.place, 0});
      if (to.is_sharp && to.place > stretch.back().x + near)
        stretch.push_back({to.place, 0});
      const LineShape own = ShapeOf(stretch, kShareForShape * plan_.tolerance);
      std::ranges::copy(own.slopes, std::back_inserter(shape.slopes));
      std::ranges::copy(own.bends, std::back_inserter(shape.bends));
    }
    return shape;
  }

 private:
  struct Cut {
    double place;
    bool is_sharp;
  };
  struct Border {
    std::vector<Vec3> places = {};  // (u, v)
    std::vector<Vec3> points = {};
  };

  // Samples the line of the sheet that runs along `axis`.
  void AddBorder(int axis, double at) {
    Border& border = borders_.emplace_back();
    const int steps = 4 * view_.knots[axis].count();
    for (int k = 0; k <= steps; ++k) {
      const double t = 1.0 * k / steps;
      border.places.push_back(axis == 0 ? Vec3{t, at} : Vec3{at, t});
      border.points.push_back(view_.PointAt(border.places.back()));
    }
  }

  std::vector<Cut> CutsOf(const Line& line) const {
    const double noise = plan_.tolerance / 50;
    std::vector<Cut> cuts;
    for (const Border& border : borders_) {
      // A line that runs along a border does not cross it.
      std::optional<size_t> last;
      const auto height = [&](size_t k) {
        return line.LevelOf(border.points[k]) - line.level();
      };
      const auto add = [&](const Vec3& uv) {
        cuts.push_back({line.PlaceOf(view_.PointAt(uv)),
                        std::ranges::all_of(view_.StencilAt(uv).point.unknowns,
                                            [&](int k) { return sharp_[k]; })});
      };
      const size_t count = border.points.size();
      for (size_t k = 0; k < count; ++k) {
        if (std::abs(height(k)) <= noise) {
          if ((k == 0 && std::abs(height(1)) > noise) ||
              (k + 1 == count && last == k - 1))
            add(border.places[k]);
          continue;
        }
        if (last && height(*last) * height(k) < 0) {
          const auto at = [&](double t) {
            return Lerp(border.places[*last], border.places[k], t);
          };
          add(at(FindRoot(
              [&](double t) {
                return line.LevelOf(view_.PointAt(at(t))) - line.level();
              },
              0, height(*last), 1, height(k))));
        }
        last = k;
      }
    }
    std::ranges::sort(cuts, {}, &Cut::place);
    return cuts;
  }

  const Plan& plan_;
  const SideView& view_;
  const std::vector<bool>& sharp_;
  std::vector<Border> borders_;
};

// Returns the ends and the middle of each span. At a crease each side has its
// own bend, so the place is taken just to either side.
std::vector<double> SitesAlong(const curve::KnotVector& knots, bool middles) {
  std::vector<double> sites = {0};
  for (int i = knots.degree; i < knots.end_interval(); ++i) {
    if (knots[i + 1] == knots[i]) continue;
    if (i > knots.degree && knots[i - 1] == knots[i])
      sites.push_back(knots[i] + kSameLine);
    if (middles) sites.push_back((knots[i] + knots[i + 1]) / 2);
    sites.push_back(knots[i + 1] -
                    (knots[i + 2] == knots[i + 1] ? kSameLine : 0));
  }
  return sites;
}

}  // namespace

std::vector<Pinned> PinOffsets(const Plan& plan, const SideView& view) {
  std::vector<Pinned> pins;
  for (const Station& station : plan.offsets.stations) {
    const std::vector<Offset>& offsets = station.offsets;
    for (size_t j = 0; j < offsets.size() && !Stopped(64); ++j) {
      const Vec3& p = offsets[j].point;
      const auto is_inside = [&](size_t other) {
        return other < offsets.size() && offsets[other].point.z == p.z &&
               offsets[other].point.y > p.y && !offsets[other].marked;
      };
      if (p.y > 0 && !is_inside(j - 1) && !is_inside(j + 1))
        pins.push_back({p, PlaceOf(plan, view, offsets[j])});
    }
  }
  return pins;
}

std::vector<Guide> GuidesOf(const Plan& plan, const SideView& view,
                            const std::vector<bool>& sharp) {
  const Offsets& offsets = plan.offsets;
  const Stretches stretches(plan, view, sharp);
  std::vector<Guide> guides;
  for (int axis = 0; axis < 2; ++axis) {
    const size_t count =
        axis == 0 ? offsets.waterlines.size() : offsets.stations.size();
    // A table with far more lines than the sheet has spans needs only some.
    const size_t stride = 1 + count / (2 * view.knots[1 - axis].count() + 32);
    const double weight = 1.0 * stride / static_cast<double>(3 * count);
    const auto follow = [&](const Line& line, const LineShape& a,
                            const LineShape& b) {
      for (const double site : SitesAlong(view.knots[axis], &a == &b)) {
        const std::optional<Vec3> uv = line.Crossing(site, plan.tolerance / 50);
        if (!uv || Stopped(16)) continue;
        const double place = line.PlaceOf(view.PointAt(*uv));
        const auto agreed = [&](const std::vector<Run> LineShape::* runs) {
          const int sign = SignAt(a.*runs, place);
          return sign == SignAt(b.*runs, place) ? sign : 0;
        };
        guides.push_back({*uv, axis, agreed(&LineShape::slopes),
                          agreed(&LineShape::bends), weight, &a == &b});
      }
    };
    std::optional<std::pair<double, LineShape>> previous;
    for (size_t k = 0; k < count; k += stride) {
      const Line line(
          view, axis,
          axis == 0 ? offsets.waterlines[k] : offsets.stations[k].x);
      Graph graph;
      for (const Vec3& p : axis == 0
                               ? offsets.AlongWaterline(line.level())
                               : Offsets::UpStation(offsets.stations[k])) {
        // Of two offsets at one height, the outer is on the side.
        if (!graph.empty() && graph.back().x == p.x) {
          graph.back().y = std::max(graph.back().y, p.y);
        } else if (p.y > 0) {
          graph.push_back(p);
        }
      }
      LineShape shape = stretches.ShapeAlong(line, graph);
      follow(line, shape, shape);
      if (previous)
        follow({view, axis, (previous->first + line.level()) / 2},
               previous->second, shape);
      previous = {line.level(), std::move(shape)};
    }
  }
  return guides;
}

}  // namespace batten::hull
