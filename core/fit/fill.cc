// A smooth surface is first defined over a regular polygon. With w the
// coordinates of Wachspress (1975), P the corners and C[i] the side from P[i]
// to P[i + 1], it is
//
//   the sum of w[i] (C[i](w[i + 1]) + C[i - 1](1 - w[i - 1]) - P[i]).
//
// On a side only two coordinates are not zero, and both terms give that side.
//
// The polygon is cut into quadrilaterals by *spokes*, from the middle of each
// side to the centre. Each is covered by patches that take their points, slopes
// and twists from the smooth surface. The two sheets beside a spoke share its
// breaks, which are halved until the kink along it is small, and the sides
// opposite are followed. The kink that is left is then taken out exactly.
#include "core/fit/fill.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/patch/hermite.h"
#include "core/surface/curvature.h"

namespace batten::fit {

using surface::Net;
using surface::SurfaceJet;

namespace {

// The greatest kink that is taken out, in radians. A larger one would leave a
// ripple.
constexpr double kFillKink = 3e-4;

class Membrane {
 public:
  explicit Membrane(std::vector<Track> sides)
      : sides_(std::move(sides)), count_(static_cast<int>(sides_.size())) {
    for (int i = 0; i < count_; ++i) {
      corners_.push_back(Lerp(Side(i).PointAt(0), Side(i - 1).PointAt(1), 0.5));
      vertices_.push_back(
          {std::cos(2 * kPi * i / count_), std::sin(2 * kPi * i / count_)});
    }
  }

  int count() const { return count_; }
  int Wrap(int i) const { return (i + count_) % count_; }
  const Track& Side(int i) const { return sides_[Wrap(i)]; }

  // Returns the point and first derivatives on the sheet at a corner. Its u
  // runs along the side that leaves the corner, and its v back along the one
  // before.
  SurfaceJet At(int sheet, const Vec3& uv) const {
    const Vec3& corner = vertices_[Wrap(sheet)];
    const Vec3 ahead = Lerp(corner, vertices_[Wrap(sheet + 1)], 0.5);
    const Vec3 behind = Lerp(corner, vertices_[Wrap(sheet - 1)], 0.5);
    const Vec3 near = Lerp(corner, ahead, uv.x);
    const Vec3 far = (1 - uv.x) * behind;
    const std::vector<Vec3> w = CoordinatesAt(
        Lerp(near, far, uv.y), Lerp(ahead - corner, -behind, uv.y), far - near);
    SurfaceJet sum = {};
    for (int i = 0; i < count_; ++i) {
      const Vec3& next = w[Wrap(i + 1)];
      const Vec3& before = w[Wrap(i - 1)];
      const Jet leaving = Side(i).At(std::clamp(next.x, 0.0, 1.0), 0.5);
      const Jet arriving =
          Side(i - 1).At(std::clamp(1 - before.x, 0.0, 1.0), 0.5);
      const Vec3 term =
          leaving.point - corners_[i] + (arriving.point - corners_[0]);
      sum.point += w[i].x * term;
      sum.du += w[i].y * term +
                w[i].x * (next.y * leaving.d1 - before.y * arriving.d1);
      sum.dv += w[i].z * term +
                w[i].x * (next.z * leaving.d1 - before.z * arriving.d1);
    }
    sum.point += corners_[0];
    return sum;
  }

  Net PatchOn(int sheet, const Box& cell) const {
    // The step of the difference that gives a twist.
    constexpr double kTwistStep = 1e-6;
    const Vec3 size = cell.Extent();
    std::array<Vec3, 25> values;
    for (const int i : {0, 1, 4}) {
      for (const int j : {0, 1, 4}) {
        const Vec3 uv = {
            std::lerp(cell.min.x, cell.max.x, patch::kQuarticConditions[i].at),
            std::lerp(cell.min.y, cell.max.y, patch::kQuarticConditions[j].at)};
        const SurfaceJet jet = At(sheet, uv);
        values[5 * i + j] = jet.point;
        if (i < 2) values[5 * (i + 2) + j] = size.x * jet.du;
        if (j < 2) values[5 * i + j + 2] = size.y * jet.dv;
        if (i == 4 || j == 4) continue;
        const double low = std::max(0.0, uv.y - kTwistStep);
        const double high = std::min(1.0, uv.y + kTwistStep);
        values[5 * (i + 2) + j + 2] =
            size.x * size.y / (high - low) *
            (At(sheet, {uv.x, high}).du - At(sheet, {uv.x, low}).du);
      }
    }
    return patch::FromHermite(values);
  }

 private:
  // Returns each coordinate as x, and its rates along two directions as y and
  // z.
  std::vector<Vec3> CoordinatesAt(const Vec3& place, const Vec3& du,
                                  const Vec3& dv) const {
    const auto times = [](const Vec3& a, const Vec3& b) {
      return Vec3{a.x * b.x, a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x};
    };
    std::vector<Vec3> w(count_, {1});
    for (int side = 0; side < count_; ++side) {
      const Vec3 inward = Left(vertices_[Wrap(side + 1)] - vertices_[side]);
      const Vec3 height = {Dot(inward, place - vertices_[side]),
                           Dot(inward, du), Dot(inward, dv)};
      for (int i = 0; i < count_; ++i) {
        if (i != side && i != Wrap(side + 1)) w[i] = times(w[i], height);
      }
    }
    Vec3 total;
    for (const Vec3& each : w) total += each;
    for (Vec3& each : w)
      each =
          times(each, Vec3{total.x, -total.y, -total.z} / (total.x * total.x));
    return w;
  }

  std::vector<Track> sides_;
  int count_;
  std::vector<Vec3> corners_;
  std::vector<Vec3> vertices_;  // Of the polygon.
};

// Whether a stretch of a spoke, and of the two half sides that share its
// breaks, is followed well enough by one patch.
bool IsFollowed(const Membrane& membrane, int spoke, double from, double to,
                double tolerance) {
  const Net first = membrane.PatchOn(spoke, {{0, from}, {1, to}});
  const Net second = membrane.PatchOn(spoke + 1, {{from, 0}, {to, 1}});
  return std::ranges::all_of(
      std::array{0.06, 0.15, 0.28, 0.4, 0.6, 0.72, 0.85, 0.94}, [&](double t) {
        const double at = std::lerp(from, to, t);
        return Distance(PointAt(first, {0, t}),
                        membrane.At(spoke, {0, at}).point) <= tolerance &&
               Distance(PointAt(second, {t, 0}),
                        membrane.At(spoke + 1, {at, 0}).point) <= tolerance &&
               surface::KinkBetween(Evaluate(first, {1, t}),
                                    Evaluate(second, {t, 1}),
                                    false) <= kFillKink;
      });
}

absl::StatusOr<std::vector<double>> BreaksOfSpoke(const Membrane& membrane,
                                                  int spoke, double tolerance) {
  // With no more joints than this, each is a break, and polynomials stay exact.
  constexpr size_t kMostJoints = 24;
  constexpr double kNarrowest = 1e-5;
  std::vector<double> ends;
  for (const double joint : membrane.Side(spoke - 1).Joints(false))
    ends.push_back(2 - 2 * joint);
  for (const double joint : membrane.Side(spoke + 1).Joints(false))
    ends.push_back(2 * joint);
  std::erase_if(ends, [](double end) {
    return end < kNarrowest || end > 1 - kNarrowest;
  });
  if (ends.size() > kMostJoints || ends.empty()) ends = {0.5};
  ends.push_back(1);
  std::ranges::sort(ends, std::greater());
  std::vector<double> breaks = {0};
  while (!ends.empty()) {
    RETURN_IF_ERROR(CheckStop(256));
    const double width = ends.back() - breaks.back();
    if (width < kNarrowest / 2) {
      ends.pop_back();
    } else if (IsFollowed(membrane, spoke, breaks.back(), ends.back(),
                          tolerance)) {
      breaks.push_back(ends.back());
    } else if (width < 2 * kNarrowest) {
      return Error(kNoSolution,
                   "no smooth surface was found between the curves; the hole "
                   "may be too far from convex, or a curve may have a cusp");
    } else {
      ends.push_back(breaks.back() + width / 2);
    }
  }
  return breaks;
}

// Makes the join along a spoke smooth. `pairs` are the patches on its two
// sides, from the side of the hole to its centre.
//
// With t along the spoke, and r its curve, the sheets' slopes across it must
// add up to `shear` t r'. That is a quartic on each patch, and C1 if r is C2.
// So the middle point of each piece of r is moved to make it so, and each side
// takes half of what the slopes then lack. The second derivative at the centre
// is the one that changes no twist there, since the other spokes share those.
void Smooth(std::vector<std::array<surface::Face*, 2>> pairs, double shear) {
  constexpr int kLast = patch::kPatchDegree;
  std::optional<Vec3> bend;
  std::ranges::reverse(pairs);
  for (const auto& [first, second] : pairs) {
    Net& a = first->net;
    Net& b = second->net;
    const Box cell = first->Domain();
    const double h = cell.Extent().y;
    const std::array widths = {cell.Extent().x, second->Domain().Extent().y};
    // The slopes are all divided by the degree.
    std::array<std::array<Vec3, 2>, kLast + 1> slopes;
    for (int j = 0; j <= kLast; ++j)
      slopes[j] = {(a(kLast, j) - a(kLast - 1, j)) / widths[0],
                   (b(j, kLast) - b(j, kLast - 1)) / widths[1]};
    const auto r = [&](int j) -> Vec3& { return a(kLast, j); };
    const auto lack = [&](int j) {
      const Vec3 sum = (kLast - j) * cell.min.y * (r(j + 1) - r(j)) +
                       j * cell.max.y * (r(j) - r(j - 1));
      return shear / (kLast * h) * sum - slopes[j][0] - slopes[j][1];
    };
    r(2) = bend ? h * h * *bend + 2 * r(3) - r(4)
                : r(2) + kLast * h / (3 * shear) * lack(3);
    b(2, kLast) = r(2);
    bend = (r(2) - 2 * r(1) + r(0)) / (h * h);
    for (int j = 1; j < kLast; ++j) {
      const Vec3 half = lack(j) / 2;
      a(kLast - 1, j) = r(j) - widths[0] * (slopes[j][0] + half);
      b(j, kLast - 1) = b(j, kLast) - widths[1] * (slopes[j][1] + half);
    }
  }
}

void SmoothSpokes(int count, std::vector<surface::Face>& patches) {
  // With four sides the slopes are opposite already.
  for (int spoke = 0; spoke < count && count != 4; ++spoke) {
    std::vector<std::array<surface::Face*, 2>> pairs;
    for (surface::Face& patch : patches) {
      if (patch.sheet == spoke && patch.Domain().max.x == 1)
        pairs.push_back({&patch});
    }
    auto pair = pairs.begin();
    for (surface::Face& patch : patches) {
      if (patch.sheet == (spoke + 1) % count && patch.Domain().max.y == 1)
        (*pair++)[1] = &patch;
    }
    Smooth(std::move(pairs), 2 * std::cos(2 * kPi / count));
  }
}

}  // namespace

bool SurroundHole(const std::vector<const curve::Curve*>& curves, double gap) {
  const absl::StatusOr<std::vector<Track>> loop = InALoop(curves, gap);
  for (size_t a = 0; loop.ok() && a < curves.size(); ++a) {
    for (size_t b = 0; b < a; ++b) {
      if (Distance((*loop)[a].PointAt(0), (*loop)[b].PointAt(0)) <= 2 * gap)
        return false;
    }
  }
  return loop.ok() && curves.size() > 2;
}

absl::StatusOr<patch::PatchSurface> FitFill(
    const std::vector<const curve::Curve*>& boundaries,
    const SkinOptions& options) {
  if (boundaries.size() < 3 || boundaries.size() > kMostSidesOfHole)
    return Error(kInvalidField, "a fill needs 3 to {} curves, and there {} {}",
                 kMostSidesOfHole, boundaries.size() == 1 ? "is" : "are",
                 boundaries.size());
  ASSIGN_OR_RETURN(std::vector<Track> loop,
                   InALoop(boundaries, options.tolerance));
  double gap = 0;
  for (size_t k = 0; k < loop.size(); ++k) {
    gap = std::max(gap, Distance(loop[k].PointAt(1),
                                 loop[(k + 1) % loop.size()].PointAt(0)));
    if (loop[k].Corners().empty()) continue;
    const Vec3 corner = loop[k].PointAt(loop[k].Corners()[0]);
    return Error(kInvalidField,
                 "a curve has a corner at ({:.6g}, {:.6g}, {:.6g}); split it "
                 "there, so that the hole has one more side",
                 corner.x, corner.y, corner.z);
  }
  const Membrane membrane(std::move(loop));
  std::vector<std::vector<double>> spokes;
  for (int spoke = 0; spoke < membrane.count(); ++spoke) {
    ASSIGN_OR_RETURN(
        spokes.emplace_back(),
        BreaksOfSpoke(membrane, spoke, 0.8 * (options.tolerance - gap / 2)));
  }
  std::vector<surface::Face> patches;
  patch::PatchLayout layout;
  for (int sheet = 0; sheet < membrane.count(); ++sheet) {
    const std::vector<double>& u = spokes[membrane.Wrap(sheet - 1)];
    const std::vector<double>& v = spokes[sheet];
    RETURN_IF_ERROR(surface::CheckFaceCount(
        static_cast<double>(patches.size() + (u.size() - 1) * (v.size() - 1)),
        options.most_faces));
    for (size_t a = 1; a < u.size(); ++a) {
      for (size_t b = 1; b < v.size(); ++b) {
        RETURN_IF_ERROR(CheckStop(256));
        const Box cell = {{u[a - 1], v[b - 1]}, {u[a], v[b]}};
        patches.push_back(
            patch::PatchOver(sheet, cell, membrane.PatchOn(sheet, cell)));
      }
    }
    layout.joins.push_back({{sheet, 0, 1}, {membrane.Wrap(sheet + 1), 1, 1}});
  }
  SmoothSpokes(membrane.count(), patches);
  return patch::PatchSurface::Create(std::move(patches), std::move(layout));
}

}  // namespace batten::fit
