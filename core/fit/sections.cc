// 1. Turn each section to run the same way as the one before it.
// 2. Choose where each loop starts. The section with the most corners leads,
//    and the choice spreads outward from it. A neighbour is carried onto the
//    loop's plane, centre and size. If the two have as many corners, every
//    pairing of them is tried. Otherwise the loop starts nearest to the
//    neighbour's start.
// 3. Give corresponding corners the same parameter.
#include "core/fit/sections.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/curve/bspline.h"
#include "core/measure/continuity.h"
#include "core/measure/deviation.h"
#include "core/measure/extent.h"
#include "core/patch/grid_fit.h"

namespace batten::fit {

using curve::Curve;

namespace {

// A loop whose corners are not paired still starts at one, if that is within
// this fraction of its length from where it would have started.
constexpr double kSnapToCorner = 0.05;

Vec3 PointOf(const Track& track, double s) { return track.PointAt(s); }
Vec3 PointOf(const Vec3& tip, double /*s*/) { return tip; }

// `b` is a track or a tip.
double MeanDistance(const Track& a, const auto& b) {
  constexpr int kSteps = 16;
  double sum = 0;
  for (int k = 0; k <= kSteps; ++k)
    sum += Distance(a.PointAt(1.0 * k / kSteps), PointOf(b, 1.0 * k / kSteps));
  return sum / (kSteps + 1);
}

// Reverses `track` if it runs against the section `before` it.
void Direct(const Track& before, Track& track) {
  if (!track.curve().closed()) {
    const double forward = MeanDistance(before, track);
    track.Reverse();
    if (MeanDistance(before, track) >= forward) track.Reverse();
    return;
  }
  const Vec3 travel = Normalized(measure::TightBounds(track.curve()).Centre() -
                                 measure::TightBounds(before.curve()).Centre());
  const double through = Dot(before.Axis(), travel) * Dot(track.Axis(), travel);
  if ((std::abs(through) > 0.1 ? through : Dot(before.Axis(), track.Axis())) <
      0)
    track.Reverse();
}

// Carries points from one loop to another: by the least turn between their
// planes, and then onto the other's centre and size.
class Carrier {
 public:
  Carrier(const Track& from, const Track& to)
      : from_(from.Axis()),
        to_(to.Axis()),
        old_(measure::TightBounds(from.curve())),
        new_(measure::TightBounds(to.curve())),
        scale_(to.Length() / from.Length()) {}

  Vec3 operator()(const Vec3& point) const {
    // Opposite axes have no least turn between them, and the formula divides by
    // 1 + cos(angle). At this value of it they are 0.08 degrees from opposite,
    // and the quotient still has ten good digits.
    constexpr double kShortOfOpposite = 1e-6;
    Vec3 spoke = point - old_.Centre();
    if (1 + Dot(from_, to_) > kShortOfOpposite)
      spoke -= Dot(spoke, to_) / (1 + Dot(from_, to_)) * (from_ + to_);
    return new_.Centre() + scale_ * spoke;
  }

 private:
  Vec3 from_;
  Vec3 to_;
  Box old_;
  Box new_;
  double scale_;
};

// Returns each corner of a loop and the middle of the side after it, in order
// from the loop's start, which must be a corner.
std::vector<Vec3> Landmarks(const Track& track) {
  std::vector<double> ends = track.Corners();
  ends.push_back(1);
  std::vector<Vec3> points;
  double from = 0;
  for (const double to : ends) {
    points.push_back(track.PointAt(from));
    points.push_back(track.PointAt((from + to) / 2));
    from = to;
  }
  return points;
}

// Chooses the start of a loop, given that of its neighbour.
void Start(const Track& neighbour, Track& track) {
  const Carrier carry(neighbour, track);
  const size_t corners = track.corner_count();
  const bool pairs = corners > 0 && corners == neighbour.corner_count() &&
                     neighbour.Corners().size() + 1 == corners;
  track.StartNear(carry(neighbour.PointAt(0)), pairs ? 1 : kSnapToCorner);
  if (!pairs) return;
  std::vector<Vec3> theirs = Landmarks(neighbour);
  for (Vec3& point : theirs) point = carry(point);
  const std::vector<Vec3> own = Landmarks(track);
  if (own.size() != theirs.size()) return;
  size_t best = 0;
  double least = kInfinity;
  for (size_t shift = 0; shift < own.size() && !Stopped(); shift += 2) {
    double sum = 0;
    for (size_t i = 0; i < own.size() && sum < least; ++i)
      sum += SquaredNorm(own[(i + shift) % own.size()] - theirs[i]);
    if (sum < least) std::tie(best, least) = std::pair(shift, sum);
  }
  if (best > 0) track.StartNear(own[best], 1);
}

void ChooseStarts(std::vector<Track>& tracks) {
  const auto lead = std::ranges::max_element(tracks, {}, &Track::corner_count);
  lead->StartNear(lead->PointAt(0), 1);
  for (auto track = lead + 1; track != tracks.end(); ++track)
    Start(track[-1], *track);
  for (auto track = lead; track != tracks.begin(); --track)
    Start(*track, track[-1]);
}

// If all the sections have the same number of corners, gives corresponding
// corners the same parameter: the mean of their own.
void MatchCorners(std::vector<Track>& tracks) {
  std::vector<double> places(tracks[0].Corners().size());
  for (const Track& track : tracks) {
    const std::vector<double> own = track.Corners();
    if (own.size() != places.size() ||
        track.corner_count() != tracks[0].corner_count())
      return;
    for (size_t k = 0; k < own.size(); ++k)
      places[k] += own[k] / static_cast<double>(tracks.size());
  }
  for (Track& track : tracks) track.MoveCorners(places);
}

}  // namespace

absl::StatusOr<Sections> MatchSections(const std::vector<const Curve*>& curves,
                                       const Tips& tips,
                                       const SkinOptions& options) {
  if (curves.size() < 2 && tips == Tips())
    return Error(kTooFewPoints,
                 "a loft needs two sections or more; to fit points in rows, "
                 "give their rows and columns in `patches.grid`");
  Sections out;
  out.tips = tips;
  out.closed = curves[0]->closed();
  const bool alike = std::ranges::all_of(curves, [&](const Curve* curve) {
    return dynamic_cast<const curve::BSpline*>(curve) != nullptr &&
           IsQuartic(*curve) && curve->span_count() == curves[0]->span_count();
  });
  std::vector<Track> tracks;
  for (const Curve* curve : curves) {
    RETURN_IF_ERROR(CheckStop(64));
    if (curve->closed() != out.closed)
      return Error(kInvalidField,
                   "the sections must be all open or all closed");
    Track track(*curve, !alike);
    if (!tracks.empty()) Direct(tracks.back(), track);
    if (out.normal == Vec3{}) out.normal = track.Axis();
    tracks.push_back(std::move(track));
  }
  if (out.normal == Vec3{}) out.normal = {0, 0, 1};
  if (out.closed) ChooseStarts(tracks);
  std::vector<double> gaps;
  for (size_t k = 1; k < tracks.size(); ++k)
    gaps.push_back(MeanDistance(tracks[k - 1], tracks[k]));
  out.ring = tracks.size() > 3 && tips == Tips() &&
             measure::DeviationBetween(*curves[0], *curves.back()).distance <=
                 options.tolerance / 10;
  if (out.ring) tracks.back() = tracks[0];
  MatchCorners(tracks);
  out.starts_at_corner =
      out.closed && std::ranges::any_of(tracks, [](const Track& track) {
        return AngleBetween(track.At(0, 1).d1, track.At(1, 0).d1) >
               measure::kCornerAngle;
      });
  if (tips[0])
    gaps.insert(gaps.begin(), MeanDistance(tracks.front(), *tips[0]));
  if (tips[1]) gaps.push_back(MeanDistance(tracks.back(), *tips[1]));
  ASSIGN_OR_RETURN(out.sites, patch::SitesFromGaps(gaps, "sections"));
  ASSIGN_OR_RETURN(out.form, OnCommonBreaks(tracks, alike, options.tolerance,
                                            options.most_faces));
  for (int end = 0; end < 2; ++end) {
    if (!tips[end]) continue;
    std::vector<std::vector<Bezier>>& pieces = out.form.pieces;
    pieces.emplace(end == 0 ? pieces.begin() : pieces.end(),
                   out.form.breaks.size() - 1,
                   Bezier(patch::kPatchDegree + 1, Weighted::Of(*tips[end])));
  }
  return out;
}

}  // namespace batten::fit
