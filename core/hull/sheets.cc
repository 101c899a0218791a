// Every free edge of the side is walked span by span. A stretch that lies on
// the centreplane is joined to its mirror image. Any other gets a *cap*: a
// sheet whose u follows the edge, and whose v runs straight across the hull.
#include "core/hull/sheets.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/hull/fairness.h"

namespace batten::hull {

using patch::JoinKind;
using patch::kPatchDegree;
using patch::SheetLine;
using surface::Face;
using surface::Net;

namespace {

// Returns the Bezier points of one interval of a cubic, as sums of its four
// control points. Each is the blossom at the interval's ends.
std::array<std::array<double, 4>, 4> BezierWeights(
    const curve::KnotVector& knots, int interval) {
  std::array<std::array<double, 4>, 4> weights = {};
  for (int point = 0; point < 4; ++point) {
    for (int control = 0; control < 4; ++control) {
      std::array<double, 4> values = {};
      values[control] = 1;
      for (int round = 1; round <= kCubic; ++round) {
        const double at = knots[interval + (round <= point ? 1 : 0)];
        for (int k = kCubic; k >= round; --k) {
          const double low = knots[interval - kCubic + k];
          values[k] =
              std::lerp(values[k - 1], values[k],
                        (at - low) / (knots[interval + 1 + k - round] - low));
        }
      }
      weights[point][control] = values[kCubic];
    }
  }
  return weights;
}

// Returns the net of one cell. It is summed from a control point of its own, so
// a coordinate that they all share stays exact.
Net CellOf(const SideView& view, int a, int b) {
  const auto along = BezierWeights(view.knots[0], a);
  const auto up = BezierWeights(view.knots[1], b);
  const auto blend = [](const std::array<double, 4>& weights,
                        const std::array<Vec3, 4>& points) {
    const Vec3& base =
        points[std::ranges::max_element(weights) - weights.begin()];
    Vec3 sum;
    for (int k = 0; k < 4; ++k) sum += weights[k] * (points[k] - base);
    return base + sum;
  };
  std::vector<Vec3> points;
  for (int i = 0; i < 4; ++i) {
    std::array<Vec3, 4> row;
    for (int j = 0; j < 4; ++j) {
      std::array<Vec3, 4> column;
      for (int k = 0; k < 4; ++k)
        column[k] = view.points[view.Index(a - kCubic + k, b - kCubic + j)];
      row[j] = blend(along[i], column);
    }
    for (int j = 0; j < 4; ++j) points.push_back(blend(up[j], row));
  }
  return surface::RaisedRectangle(points, kCubic, kCubic, kPatchDegree);
}

class Shipwright {
 public:
  Shipwright(const SideView& view, const std::vector<Box>& panels, bool half)
      : view_(view),
        panels_(panels),
        half_(half),
        count_(static_cast<int>(panels.size())),
        sheets_(half ? count_ : 2 * count_),
        noise_(kRoundingNoise * Box::Around(view.points).Size()) {}

  absl::StatusOr<patch::PatchSurface> Build() {
    for (int sheet = 0; sheet < count_; ++sheet) AddPanel(sheet);
    const std::vector<Face> side = patches_;
    if (!half_) Mirror();
    for (int sheet = 0; sheet < count_; ++sheet) {
      RETURN_IF_ERROR(CheckStop(static_cast<int>(side.size())));
      for (int axis = 0; axis < 2; ++axis) {
        for (const int at : {0, 1}) Close(side, FreePart(sheet, axis, at));
      }
    }
    JoinCaps();
    // On the side of positive y, du x dv points inboard.
    layout_.reversed = half_;
    return patch::PatchSurface::Create(std::move(patches_), std::move(layout_));
  }

 private:
  // One span of an edge, running the way its parameter does.
  struct EdgeSpan {
    double from;
    double to;
    Bezier curve;
  };

  double InPanel(int sheet, int axis, double t) const {
    return (t - panels_[sheet].min[axis]) / panels_[sheet].Extent()[axis];
  }

  void AddPanel(int sheet) {
    const auto& [u, v] = view_.knots;
    const Box& panel = panels_[sheet];
    for (int a = kCubic; a < u.end_interval(); ++a) {
      if (u[a] < panel.min.x || u[a] >= panel.max.x) continue;
      for (int b = kCubic; v[b] < panel.max.y && !Stopped(64); ++b) {
        if (v[b] == v[b + 1]) continue;
        patches_.push_back(patch::PatchOver(
            sheet,
            {{InPanel(sheet, 0, u[a]), InPanel(sheet, 1, v[b])},
             {InPanel(sheet, 0, u[a + 1]), InPanel(sheet, 1, v[b + 1])}},
            CellOf(view_, a, b)));
        if (u[a] == panel.min.x && b > kCubic && v[b - 2] == v[b])
          layout_.creases.push_back({sheet, 1, InPanel(sheet, 1, v[b])});
      }
    }
    if (sheet == 0) return;
    const double top = std::min(panel.max.y, panels_[sheet - 1].max.y);
    layout_.joins.push_back({{sheet - 1, 0, 1, 0, InPanel(sheet - 1, 1, top)},
                             {sheet, 0, 0, 0, InPanel(sheet, 1, top)}});
  }

  SheetLine Twin(SheetLine line) const {
    line.sheet += count_;
    return line;
  }

  void Mirror() {
    for (Face patch : std::vector(patches_)) {
      patch.sheet += count_;
      for (Vec3& point : patch.net.points) point.y = 0 - point.y;
      patches_.push_back(std::move(patch));
    }
    for (const SheetLine& crease : std::vector(layout_.creases))
      layout_.creases.push_back(Twin(crease));
    for (const patch::SheetJoin& join : std::vector(layout_.joins))
      layout_.joins.push_back({Twin(join.first), Twin(join.second)});
    for (int sheet = 0; sheet < sheets_; ++sheet)
      layout_.mirrors.push_back((sheet + count_) % sheets_);
  }

  // Returns the stretch of a panel's edge that no other panel meets.
  SheetLine FreePart(int sheet, int axis, int at) const {
    SheetLine line = {sheet, axis, 1.0 * at};
    const int next = sheet + 2 * at - 1;
    if (axis == 0 && next >= 0 && next < count_)
      line.from = std::min(1.0, InPanel(sheet, 1, panels_[next].max.y));
    return line;
  }

  void Close(const std::vector<Face>& side, const SheetLine& line) {
    const int edge =
        line.axis == 0 ? (line.at == 0 ? 3 : 1) : (line.at == 0 ? 0 : 2);
    std::vector<EdgeSpan> run;
    const auto is_sharp = [](const EdgeSpan& span) {
      return std::ranges::all_of(
          span.curve, [](const Weighted& p) { return p.scaled.y == 0; });
    };
    const auto finish = [&] {
      if (run.empty()) return;
      SheetLine stretch = line;
      stretch.from = run.front().from;
      stretch.to = run.back().to;
      if (!is_sharp(run[0])) {
        AddCap(stretch, run);
      } else if (!half_) {
        layout_.joins.push_back({stretch, Twin(stretch), JoinKind::kCrease});
      }
      run.clear();
    };
    for (const Face& patch : side) {
      const SheetLine own = patch::LineOfEdge(patch, edge);
      if (patch.sheet != line.sheet || own.at != line.at ||
          own.low() < line.from)
        continue;
      EdgeSpan span = {own.low(), own.high(), patch.net.Edge(edge)};
      if (own.from > own.to) std::ranges::reverse(span.curve);
      const bool is_point = patch.net.EdgeHull(edge).Size() <= noise_;
      if (is_point ||
          (!run.empty() && (is_sharp(span) != is_sharp(run[0]) ||
                            (!is_sharp(span) && span.curve[0].scaled.y == 0))))
        finish();
      if (!is_point) run.push_back(std::move(span));
    }
    finish();
  }

  void AddCap(const SheetLine& stretch, const std::vector<EdgeSpan>& run) {
    const int sheet = sheets_++;
    const auto share = [&](double t) {
      return (t - stretch.from) / (stretch.to - stretch.from);
    };
    for (const EdgeSpan& span : run) {
      Net net = Net::Zero(kPatchDegree);
      for (int i = 0; i <= kPatchDegree; ++i) {
        for (int j = 0; j <= kPatchDegree; ++j) {
          net(i, j) = span.curve[i].scaled;
          net(i, j).y *=
              std::lerp(half_ ? 0 : -1.0, 1.0, 1.0 * j / kPatchDegree);
        }
      }
      patches_.push_back(patch::PatchOver(
          sheet, {{share(span.from), 0}, {share(span.to), 1}}, std::move(net)));
    }
    for (const SheetLine& chine : std::vector(layout_.creases)) {
      if (stretch.axis == 0 && chine.sheet == stretch.sheet &&
          chine.at > stretch.from && chine.at < stretch.to)
        layout_.creases.push_back({sheet, 0, share(chine.at)});
    }
    layout_.joins.push_back({stretch, {sheet, 1, 1}, JoinKind::kCrease});
    cap_ends_.emplace_back(SheetLine{sheet, 0, 0},
                           run.front().curve.front().scaled);
    cap_ends_.emplace_back(SheetLine{sheet, 0, 1},
                           run.back().curve.back().scaled);
    if (half_) return;
    layout_.joins.push_back({Twin(stretch), {sheet, 1, 0}, JoinKind::kCrease});
    layout_.mirrors.push_back(sheet);
  }

  void JoinCaps() {
    for (size_t a = 0; a < cap_ends_.size(); ++a) {
      for (size_t b = 0; b < a; ++b) {
        const Vec3& corner = cap_ends_[a].second;
        if (corner.y > 0 && Distance(corner, cap_ends_[b].second) <= noise_)
          layout_.joins.push_back(
              {cap_ends_[b].first, cap_ends_[a].first, JoinKind::kCrease});
      }
    }
  }

  const SideView& view_;
  const std::vector<Box>& panels_;
  bool half_;
  int count_;
  int sheets_;
  double noise_;
  std::vector<Face> patches_;
  patch::PatchLayout layout_;
  // Each end of each cap, and its outer corner.
  std::vector<std::pair<SheetLine, Vec3>> cap_ends_;
};

}  // namespace

absl::StatusOr<patch::PatchSurface> SheetsOf(const SideView& view,
                                             const std::vector<Box>& panels,
                                             bool half) {
  return Shipwright(view, panels, half).Build();
}

}  // namespace batten::hull
