// A loop that can all be seen from one point inside it is covered by a *fan*: a
// sheet whose u runs round the loop, and whose v runs in to that point. Any
// other loop, such as a cambered airfoil, is cut in two along a diagonal, and
// each part is treated in the same way.
#include "core/fit/caps.h"

#include <algorithm>
#include <map>

#include "core/base/stop.h"
#include "core/math/banded_programme.h"
#include "core/patch/hermite.h"

namespace batten::fit {

using patch::JoinKind;
using patch::kPatchDegree;
using patch::SheetLine;

namespace {

// A piece of a loop: a stretch of the section, or a diagonal.
struct Leg {
  Bezier curve;
  double from = 0;  // The loft's v, on the section.
  double to = 0;
  int diagonal = -1;
};

using Legs = std::vector<Leg>;

constexpr int kStepsInLeg = 8;

// The legs are halved until there are this many, to give diagonals more ends.
constexpr size_t kMostLegs = 256;

class Capper {
 public:
  Capper(const Sections& sections, int end, std::vector<surface::Face>& patches,
         patch::PatchLayout& layout)
      : sections_(sections), end_(end), patches_(patches), layout_(layout) {}

  absl::Status Run() {
    const CommonForm& form = sections_.form;
    const std::vector<Bezier>& pieces =
        end_ == 0 ? form.pieces.front() : form.pieces.back();
    Legs legs;
    for (size_t k = 0; k < pieces.size(); ++k)
      legs.push_back({pieces[k], form.breaks[k], form.breaks[k + 1]});
    const Vec3 origin = pieces[0][0].scaled;
    Vec3 area;
    Box box;
    ForEachSample(legs, [&](const Jet& jet) {
      area += Cross(jet.point - origin, jet.d1);
      box.Add(jet.point);
    });
    if (Norm(area) > kNegligibleLength * box.Size() * box.Size()) {
      level_ = Affine::Scale(Vec3{1, 1, 1} / box.Size()) *
               Affine::OntoPlane(origin, Normalized(area)).Inverse();
      if (Cover(std::move(legs), 0)) return absl::OkStatus();
    }
    RETURN_IF_ERROR(CheckStop());
    return Error(kNoSolution,
                 "the {} section cannot be capped: it crosses itself, or has a "
                 "part with no width",
                 end_ == 0 ? "first" : "last");
  }

 private:
  static void ForEachSample(const Legs& legs,
                            absl::FunctionRef<void(const Jet&)> visit) {
    for (const Leg& leg : legs) {
      for (int k = 0; k <= kStepsInLeg; ++k)
        visit(Evaluate(leg.curve, 1.0 * k / kStepsInLeg));
    }
  }

  // Returns the point that lies furthest inside all of the loop's tangents, if
  // it is inside them, and the loop goes round it once.
  std::optional<Vec3> HubOf(const Legs& legs) const {
    // How far inside it must be, relative to the loop's area over its length.
    constexpr double kLeastRoom = 0.02;
    BandedProgramme programme(3);
    programme.Keep({{2}, {1}}, 1, kInfinity, 1);
    std::vector<Vec3> points;
    ForEachSample(legs, [&](const Jet& jet) {
      const Vec3 inward = Normalized(Left(level_.Vector(jet.d1)));
      points.push_back(level_.Point(jet.point));
      if (inward != Vec3{})
        programme.Keep({{0, 1, 2}, {inward.x, inward.y, -1}},
                       Dot(inward, points.back()), kInfinity,
                       BandedProgramme::kFirm);
    });
    const std::optional<std::vector<double>> best = programme.Solve();
    if (!best) return std::nullopt;
    Vec3 hub = {(*best)[0], (*best)[1]};
    double turn = 0;
    double area = 0;
    double length = 0;
    double height = 0;
    for (size_t k = 1; k < points.size(); ++k) {
      const double step = Distance(points[k - 1], points[k]);
      turn += Turn(points[k - 1] - hub, points[k] - hub);
      area += Cross2(points[k - 1] - hub, points[k] - hub) / 2;
      length += step;
      height += step * points[k].z;
    }
    if (!((*best)[2] > kLeastRoom * area / length) ||
        std::abs(turn - 2 * kPi) > 1)
      return std::nullopt;
    hub.z = height / length;
    return level_.Inverse().Point(hub);
  }

  // Whether the line between the starts of two legs stays inside the loop, and
  // leaves it at a fair angle.
  bool IsDiagonal(const Legs& legs, const std::vector<Vec3>& outline, size_t a,
                  size_t b) const {
    constexpr double kLeastAngle = 0.05;
    const Vec3& from = outline[a * kStepsInLeg];
    const Vec3& to = outline[b * kStepsInLeg];
    for (const auto& [leg, way] :
         {std::pair(a, to - from), std::pair(b, from - to)}) {
      const Vec3 leaving = level_.Vector(Evaluate(legs[leg].curve, 0).d1);
      const Vec3 back = -level_.Vector(
          Evaluate(legs[(leg + legs.size() - 1) % legs.size()].curve, 1).d1);
      const auto angle = [&](const Vec3& other) {
        return std::fmod(Turn(leaving, other) + 2 * kPi, 2 * kPi);
      };
      if (angle(way) < kLeastAngle || angle(way) > angle(back) - kLeastAngle)
        return false;
    }
    for (size_t k = 0; k < outline.size(); ++k) {
      const Vec3& p = outline[k];
      const Vec3& q = outline[(k + 1) % outline.size()];
      if (p == from || p == to || q == from || q == to) continue;
      if (Cross2(to - from, p - from) * Cross2(to - from, q - from) <= 0 &&
          Cross2(q - p, from - p) * Cross2(q - p, to - p) < 0)
        return false;
    }
    return true;
  }

  // Returns the ends of the diagonal that is shortest beside the parts it
  // leaves.
  std::optional<std::pair<size_t, size_t>> BestDiagonal(
      const Legs& legs) const {
    std::vector<Vec3> outline;
    std::vector<double> lengths = {0};
    for (const Leg& leg : legs) {
      for (int k = 0; k < kStepsInLeg; ++k)
        outline.push_back(Flat(
            level_.Point(Evaluate(leg.curve, 1.0 * k / kStepsInLeg).point)));
      lengths.push_back(lengths.back() +
                        Distance(level_.Point(leg.curve.front().scaled),
                                 level_.Point(leg.curve.back().scaled)));
    }
    std::multimap<double, std::pair<size_t, size_t>> candidates;
    const size_t stride = 1 + legs.size() / kMostLegs;
    for (size_t a = 0; a < legs.size(); a += stride) {
      for (size_t b = a + stride; b < legs.size(); b += stride) {
        const double part = lengths[b] - lengths[a];
        const double least = std::min(part, lengths.back() - part);
        const double across =
            Distance(outline[a * kStepsInLeg], outline[b * kStepsInLeg]);
        if (across < least)
          candidates.emplace(across / std::pow(least, 3), std::pair(a, b));
      }
    }
    for (const auto& [cost, ends] : candidates) {
      if (Stopped(static_cast<int>(legs.size()))) break;
      if (IsDiagonal(legs, outline, ends.first, ends.second)) return ends;
    }
    return std::nullopt;
  }

  static Legs Halves(const Legs& legs) {
    Legs halves;
    for (const Leg& leg : legs) {
      if (leg.diagonal >= 0) {
        halves.push_back(leg);
        continue;
      }
      const double middle = (leg.from + leg.to) / 2;
      halves.push_back({Segment(leg.curve, 0, 0.5), leg.from, middle});
      halves.push_back({Segment(leg.curve, 0.5, 1), middle, leg.to});
    }
    return halves;
  }

  bool Cover(Legs legs, int depth) {
    constexpr int kDeepest = 24;
    constexpr int kMostDiagonals = 200;
    if (const std::optional<Vec3> hub = HubOf(legs)) {
      AddFan(legs, *hub);
      return true;
    }
    if (depth == kDeepest || diagonal_count_ > kMostDiagonals || Stopped(256))
      return false;
    const auto ends = BestDiagonal(legs);
    if (!ends) return legs.size() < kMostLegs && Cover(Halves(legs), depth + 1);
    const auto first = legs.begin() + static_cast<ptrdiff_t>(ends->first);
    const auto count = static_cast<ptrdiff_t>(ends->second - ends->first);
    std::rotate(legs.begin(), first, legs.end());
    std::array parts = {Legs(legs.begin(), legs.begin() + count),
                        Legs(legs.begin() + count, legs.end())};
    const int diagonal = diagonal_count_++;
    return std::ranges::all_of(parts, [&](Legs& part) {
      const Vec3 from = part.back().curve.back().scaled;
      const Vec3 to = part.front().curve.front().scaled;
      part.push_back({patch::QuarticThrough(from, to - from, to, to - from), 0,
                      1, diagonal});
      return Cover(std::move(part), depth + 1);
    });
  }

  void AddFan(const Legs& legs, const Vec3& hub) {
    // The share of u that a diagonal gets, beside the whole section's 1.
    constexpr double kDiagonalWidth = 0.1;
    const int sheet = patches_.back().sheet + 1;
    std::vector<double> places = {0};
    for (const Leg& leg : legs)
      places.push_back(places.back() +
                       (leg.diagonal < 0 ? leg.to - leg.from : kDiagonalWidth));
    const double whole = places.back();
    for (double& place : places) place /= whole;
    size_t run = 0;
    for (size_t k = 0; k < legs.size(); ++k) {
      const Leg& leg = legs[k];
      surface::Net net = surface::Net::Zero(kPatchDegree);
      for (int i = 0; i <= kPatchDegree; ++i) {
        for (int j = 0; j <= kPatchDegree; ++j)
          net(i, j) = j == kPatchDegree ? hub
                                        : Lerp(leg.curve[i].scaled, hub,
                                               1.0 * j / kPatchDegree);
      }
      patches_.push_back(patch::PatchOver(
          sheet, {{places[k], 0}, {places[k + 1], 1}}, std::move(net)));
      const bool runs_on = k + 1 < legs.size() && leg.diagonal < 0 &&
                           legs[k + 1].diagonal < 0 &&
                           legs[k + 1].from == leg.to;
      if (k + 1 < legs.size() &&
          (!runs_on || std::ranges::count(sections_.form.corners, leg.to) > 0))
        layout_.creases.push_back({sheet, 0, places[k + 1]});
      if (runs_on) continue;
      Join(legs[run].from, leg, {sheet, 1, 0, places[run], places[k + 1]});
      run = k + 1;
    }
    const bool is_smooth = diagonal_count_ == 0 && !sections_.starts_at_corner;
    layout_.joins.push_back(
        {{sheet, 0, 0},
         {sheet, 0, 1},
         is_smooth ? JoinKind::kSmooth : JoinKind::kCrease});
  }

  // Joins a stretch of a fan's rim, which ends with the leg `last`.
  void Join(double from, const Leg& last, SheetLine rim) {
    if (last.diagonal < 0) {
      layout_.joins.push_back(
          {{0, 0, 1.0 * end_, from, last.to}, rim, JoinKind::kCrease});
    } else if (const auto [other, is_new] =
                   diagonals_.try_emplace(last.diagonal, rim);
               !is_new) {
      std::swap(rim.from, rim.to);
      layout_.joins.push_back({other->second, rim, JoinKind::kCrease});
    }
  }

  const Sections& sections_;
  int end_;
  std::vector<surface::Face>& patches_;
  patch::PatchLayout& layout_;
  Affine level_;  // It lays the section anticlockwise in z = 0, at a size of 1.
  int diagonal_count_ = 0;
  std::map<int, SheetLine> diagonals_;
};

}  // namespace

absl::Status AddCap(const Sections& sections, int end,
                    std::vector<surface::Face>& patches,
                    patch::PatchLayout& layout) {
  return Capper(sections, end, patches, layout).Run();
}

}  // namespace batten::fit
