// Two edges can share only a stretch that ends where some edge does, or turns
// sharply. So each edge is cut at all such places, and each stretch is tried
// against the edges whose boxes overlap its own. Two of its points fix a linear
// map between the parameters, which samples along it then confirm.
#include "core/nurbs/sew.h"

#include <algorithm>
#include <map>

#include "core/base/stop.h"
#include "core/math/disjoint_sets.h"
#include "core/patch/sheet_edges.h"
#include "core/surface/curvature.h"

namespace batten::nurbs {

using patch::SheetJoin;
using patch::SheetLine;

namespace {

// Edges that are this near touch, relative to the surface's size. CAD systems
// sew gaps of about a micron in a part of ten centimetres.
constexpr double kTouching = 2e-5;

// Parameters that are this near are one place, found from two sheets.
constexpr double kSamePlace = 1e-8;

// The shortest stretch that is joined, in an edge's parameter.
constexpr double kShortestStretch = 1e-4;

class Rim {
 public:
  Rim(const NurbsSurface& surface, const SheetLine& line)
      : surface_(&surface),
        line_(line),
        places_(BreaksOf(surface.sheet(line.sheet).knots[1 - line.axis])) {
    const int steps = std::max(2, 24 / static_cast<int>(places_.size()));
    for (const patch::EdgeFace& part : patch::FacesAlong(surface, line)) {
      box_.Add(surface.Hull(part.face, {line.Point(0), line.Point(1)}));
      const surface::SurfaceJet after =
          patch::EdgeJet(surface, line, part.from, part.to);
      if (part.from == 0 ||
          AngleBetween(patch::EdgeJet(surface, line, part.from, 0).dv,
                       after.dv) > kSmoothAngle) {
        corners_.push_back(after.point);
        CutAt(part.from);
      }
      for (int k = samples_.empty() ? 0 : 1; k <= steps; ++k) {
        const double t = std::lerp(part.from, part.to, 1.0 * k / steps);
        samples_.emplace_back(t, JetAt(t).point);
      }
    }
    corners_.push_back(samples_.back().second);
  }

  // Its ends, and the places where it turns sharply.
  const std::vector<Vec3>& corners() const { return corners_; }
  const Box& box() const { return box_; }
  const std::vector<std::pair<double, Vec3>>& samples() const {
    return samples_;
  }
  surface::SurfaceJet JetAt(double t) const {
    return patch::EdgeJet(*surface_, line_, t, 0.5);
  }

  SheetLine Stretch(double from, double to) const {
    return {line_.sheet, line_.axis, line_.at, from, to};
  }

  // Returns the parameter of the nearest point, if that is within `reach`.
  std::optional<double> Find(const Vec3& point, double reach) const {
    if (box_.SquaredDistance(point) > reach * reach) return std::nullopt;
    double t = 0;
    double least = kInfinity;
    for (size_t k = 1; k < samples_.size(); ++k) {
      const auto& [from, a] = samples_[k - 1];
      const auto& [to, b] = samples_[k];
      const double distance = DistanceToSegment(point, a, b);
      if (distance >= least) continue;
      least = distance;
      t = std::lerp(from, to, NearestFraction(point, a, b));
    }
    for (int step = 0; step < 8; ++step) {
      const surface::SurfaceJet jet = JetAt(t);
      if (jet.dv == Vec3{}) break;
      t = std::clamp(t + Dot(point - jet.point, jet.dv) / SquaredNorm(jet.dv),
                     0.0, 1.0);
    }
    if (!(Distance(JetAt(t).point, point) <= reach)) return std::nullopt;
    return t;
  }

  // Returns a knot, or the end of an earlier join, that is the same place as
  // `t`.
  double Snapped(double t) const {
    const auto near = std::ranges::find_if(places_, [&](double place) {
      return std::abs(place - t) < kSamePlace;
    });
    return near != places_.end() ? *near : std::clamp(t, 0.0, 1.0);
  }

  const std::vector<double>& cuts() const { return cuts_; }

  void CutAt(double t) {
    const auto next = std::ranges::lower_bound(cuts_, t - kShortestStretch);
    if (*next > t + kShortestStretch)
      places_.push_back(*cuts_.insert(next, Snapped(t)));
  }

  bool IsFree(const SheetLine& stretch) const {
    return std::ranges::none_of(joined_, [&](const SheetLine& other) {
      return std::min(other.high(), stretch.high()) >
             std::max(other.low(), stretch.low());
    });
  }

  void Claim(const SheetLine& stretch) {
    joined_.push_back(stretch);
    places_.insert(places_.end(), {stretch.from, stretch.to});
  }

 private:
  const NurbsSurface* surface_;
  SheetLine line_;
  std::vector<double> places_;
  std::vector<Vec3> corners_;
  std::vector<double> cuts_ = {0, 1};
  std::vector<std::pair<double, Vec3>> samples_;
  std::vector<SheetLine> joined_;
  Box box_;
};

class Tailor {
 public:
  explicit Tailor(const NurbsSurface& apart)
      : data_(apart.data()),
        groups_(apart.sheet_count()),
        same_(surface::SeamTolerance(apart.hull()) / 2),
        touching_(kTouching * apart.hull().Size() + same_) {
    for (int k = 0; k < 4 * apart.sheet_count() && !Stopped(64); ++k) {
      if (const SheetLine side = patch::SideOf(k / 4, k % 4);
          !patch::IsPole(apart, side))
        rims_.emplace_back(apart, side);
    }
  }

  absl::StatusOr<Sewn> Run() {
    std::vector<Box> boxes;
    for (const Rim& rim : rims_) boxes.push_back(rim.box().Grown(touching_));
    std::vector<std::pair<int, int>> pairs;
    if (!boxes.empty()) {
      const BoxTree tree(boxes);
      for (int a = 0; a < std::ssize(rims_) && !Stopped(64); ++a) {
        tree.ForEachOverlap(boxes[a], [&](int b) {
          if (b == a) return;
          if (b > a) pairs.emplace_back(a, b);
          for (const Vec3& end : rims_[b].corners()) {
            if (const std::optional<double> t = rims_[a].Find(end, touching_))
              rims_[a].CutAt(*t);
          }
        });
      }
    }
    std::ranges::sort(pairs);
    for (const auto& [a, b] : pairs) {
      RETURN_IF_ERROR(CheckStop(64));
      const std::vector<double>& cuts = rims_[a].cuts();
      for (size_t k = 1; k < cuts.size(); ++k)
        TryStretch(rims_[a], rims_[b], cuts[k - 1], cuts[k]);
    }
    for (const auto& [a, b, near] : touches_) {
      // Beside a knife edge, stretches that are joined elsewhere come near too.
      if (a->IsFree(near.first)) data_.pinned.push_back(near.first);
      if (b->IsFree(near.second)) data_.pinned.push_back(b->Stretch(0, 1));
    }
    std::vector<int> groups;
    std::map<int, int> firsts;
    for (int sheet = 0; sheet < std::ssize(data_.sheets); ++sheet)
      groups.push_back(
          firsts.try_emplace(groups_.Find(sheet), sheet).first->second);
    ASSIGN_OR_RETURN(NurbsSurface surface,
                     NurbsSurface::Create(std::move(data_)));
    return Sewn{std::move(surface), std::move(groups)};
  }

 private:
  void TryStretch(Rim& a, Rim& b, double from, double to) {
    std::array<double, 2> thirds;
    for (int k = 0; k < 2; ++k) {
      const std::optional<double> t =
          b.Find(a.JetAt(std::lerp(from, to, (k + 1) / 3.0)).point, touching_);
      if (!t) return;
      thirds[k] = *t;
    }
    if (std::abs(thirds[1] - thirds[0]) < kShortestStretch / 3) return;
    SheetJoin join = {a.Stretch(from, to),
                      b.Stretch(b.Snapped(2 * thirds[0] - thirds[1]),
                                b.Snapped(2 * thirds[1] - thirds[0]))};
    groups_.Unite(join.first.sheet, join.second.sheet);
    const std::optional<double> kink = KinkAlong(a, b, join);
    if (!kink || !a.IsFree(join.first) || !b.IsFree(join.second)) {
      touches_.push_back({&a, &b, join});
      return;
    }
    if (*kink >= kSmoothAngle) join.kind = patch::JoinKind::kCrease;
    a.Claim(join.first);
    b.Claim(join.second);
    data_.joins.push_back(join);
  }

  // Returns the greatest kink along a join, or nothing if it is open anywhere.
  std::optional<double> KinkAlong(const Rim& a, const Rim& b,
                                  const SheetJoin& join) const {
    std::vector<double> places;
    for (const auto& [t, point] : a.samples()) places.push_back(t);
    for (const auto& [t, point] : b.samples())
      places.push_back(join.Swapped().Across(t));
    std::erase_if(places, [&](double t) {
      return t <= join.first.from || t >= join.first.to;
    });
    places.insert(places.end(), {join.first.from, join.first.to});
    std::ranges::sort(places);
    double kink = 0;
    for (size_t k = 1; k < places.size(); ++k) {
      for (const double share : {0.0, 0.37, 1.0}) {
        const double t = std::lerp(places[k - 1], places[k], share);
        const surface::SurfaceJet own = a.JetAt(t);
        const surface::SurfaceJet other = b.JetAt(join.Across(t));
        if (!(Distance(own.point, other.point) <= same_)) return std::nullopt;
        // At a sample the edge may have a corner, with two normals on each
        // side.
        if (share == 0.37 && places[k] - places[k - 1] > kSamePlace)
          kink = std::max(
              kink, surface::KinkBetween(own, other,
                                         join.second.to > join.second.from));
      }
    }
    return kink;
  }

  struct Touch {
    const Rim* a;
    const Rim* b;
    SheetJoin near;  // The stretch of `b` is only a guess.
  };

  std::vector<Touch> touches_;
  NurbsData data_;
  DisjointSets groups_;
  double same_;
  double touching_;
  std::vector<Rim> rims_;
};

}  // namespace

absl::StatusOr<Sewn> Sew(std::vector<Sheet> sheets, bool reversed) {
  ASSIGN_OR_RETURN(const NurbsSurface apart,
                   NurbsSurface::Create({std::move(sheets), {}, {}, reversed}));
  return Tailor(apart).Run();
}

}  // namespace batten::nurbs
