// The lines of a sheet must share their breaks, but the curves that they come
// from have joints of their own. So each curve is given a parameter from 0 to
// 1, and all of them are divided at the same values.
//
// The breaks start at the curves' corners, or at all their joints. On each
// interval, a curve is replaced by the quartic that has its end points, end
// derivatives and middle point. An interval is halved until every curve's
// quartic is within 0.8 of the tolerance at eight samples; the rest is a margin
// for the error between them.
#include "core/fit/tracks.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/measure/continuity.h"
#include "core/measure/extent.h"
#include "core/measure/projection.h"
#include "core/patch/hermite.h"

namespace batten::fit {
namespace {

// Joints share a break if their parameters, which run from 0 to 1, are closer
// than this. It is ten times kRoundingNoise, so that joints which differ only
// by the rounding of arc lengths leave no sliver of a patch.
constexpr double kSameJoint = 1e-11;

// Returns the index of the interval between ascending `values` that holds `x`,
// or of the nearest interval if none does.
int IntervalOf(const std::vector<double>& values, double x) {
  return static_cast<int>(
      std::upper_bound(values.begin() + 1, values.end() - 1, x) -
      values.begin() - 1);
}

Bezier QuarticOn(const Track& track, double from, double to) {
  const Jet a = track.At(from, to);
  const Jet b = track.At(to, from);
  return patch::QuarticThrough(a.point, (to - from) * a.d1, b.point,
                               (to - from) * b.d1,
                               track.PointAt((from + to) / 2));
}

// Returns the parameters of all the tracks' joints that lie strictly between 0
// and 1, ascending and without repeats.
std::vector<double> AllJoints(const std::vector<Track>& tracks,
                              bool corners_only) {
  std::vector<double> all;
  for (const Track& track : tracks)
    std::ranges::copy(track.Joints(corners_only), std::back_inserter(all));
  std::erase_if(all,
                [](double s) { return s < kSameJoint || s > 1 - kSameJoint; });
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end(),
                        [](double a, double b) { return b - a < kSameJoint; }),
            all.end());
  return all;
}

}  // namespace

bool IsQuartic(const curve::Curve& curve) {
  for (int span = 0; span < curve.span_count(); ++span) {
    const std::vector<Bezier> form = curve.ExactForm(span);
    if (form.size() != 1 || DegreeOf(form[0]) > patch::kPatchDegree ||
        !IsPolynomial(form[0]))
      return false;
  }
  return !curve.closed();
}

void CommonForm::AddCreases(int axis, patch::PatchLayout& layout) const {
  for (const double corner : corners)
    layout.creases.push_back({0, axis, corner});
}

Track::Track(const curve::Curve& curve, bool by_length)
    : curve_(&curve), corners_(measure::MeasureContinuity(curve).corners) {
  if (by_length) ruler_ = std::make_shared<measure::ArcLength>(curve);
  const edit::SmoothParameter smooth(curve, 0, curve.span_count());
  for (int t = 0; t <= curve.span_count(); ++t)
    joints_.push_back(ruler_ ? ruler_->LengthAt(curve::Locate(curve, t))
                             : smooth.At(t));
  if (ruler_) joints_.back() = ruler_->total();
  for (double& joint : joints_) joint /= joints_.back();
}

void Track::StartNear(const Vec3& point, double snap) {
  start_ =
      ruler_->LengthAt(measure::CurveProjector(*curve_).Nearest(point).place) /
      ruler_->total();
  const auto away = [&](int span) {
    return std::abs(std::remainder(joints_[span] - start_, 1));
  };
  if (corners_.empty()) return;
  if (const int nearest = std::ranges::min(corners_, {}, away);
      away(nearest) <= snap)
    start_ = joints_[nearest];
}

std::vector<double> Track::Corners() const { return AllJoints({*this}, true); }

void Track::MoveCorners(const std::vector<double>& places) {
  const std::vector<double> own = Corners();
  unmoved_.insert(unmoved_.begin() + 1, own.begin(), own.end());
  moved_.insert(moved_.begin() + 1, places.begin(), places.end());
}

Vec3 Track::Axis() const {
  return (backward_ ? -1 : 1) * Normalized(measure::VectorArea(*curve_));
}

Jet Track::At(double s, double toward) const {
  const double nudge = std::copysign(2 * kSameJoint, toward - s);
  const int k = IntervalOf(moved_, s + nudge);
  const double rate =
      (unmoved_[k + 1] - unmoved_[k]) / (moved_[k + 1] - moved_[k]);
  s = unmoved_[k] + rate * (s - moved_[k]);
  const double sign = backward_ ? -rate : rate;
  const double side = backward_ ? -nudge : nudge;
  double x = start_ + (backward_ ? 1 - s : s);
  if (curve_->closed()) x -= std::floor(x + side);
  curve::CurvePoint place = {IntervalOf(joints_, x + side)};
  const double width = joints_[place.span + 1] - joints_[place.span];
  place.u = std::clamp((x - joints_[place.span]) / width, 0.0, 1.0);
  if (ruler_ && place.u > 0 && place.u < 1)
    place.u = std::clamp(ruler_->PlaceAt(x * ruler_->total()).t() - place.span,
                         0.0, 1.0);
  Jet jet = curve_->At(place.span, place.u);
  jet.d1 = ruler_ ? sign * ruler_->total() *
                        curve::Tangent(curve::MovingJet(*curve_, place))
                  : sign / width * jet.d1;
  return jet;
}

std::vector<double> Track::Joints(bool corners_only) const {
  std::vector<double> joints = joints_;
  if (corners_only) {
    joints.clear();
    for (const int span : corners_) joints.push_back(joints_[span]);
  }
  for (double& joint : joints) {
    joint = backward_ ? start_ - joint : joint - start_;
    joint -= std::floor(joint);
    const int k = IntervalOf(unmoved_, joint);
    joint = std::lerp(moved_[k], moved_[k + 1],
                      (joint - unmoved_[k]) / (unmoved_[k + 1] - unmoved_[k]));
  }
  return joints;
}

absl::StatusOr<std::vector<Track>> InALoop(
    const std::vector<const curve::Curve*>& curves, double tolerance) {
  std::vector<Track> tracks;
  for (const curve::Curve* curve : curves) {
    if (curve->closed())
      return Error(kBoundariesApart,
                   "a boundary is closed, so it has no ends to meet; to pass "
                   "through the curves as sections, use `patches.loft`");
    tracks.emplace_back(*curve, !IsQuartic(*curve));
  }
  for (size_t i = 0; i < tracks.size(); ++i) {
    const Vec3 end = tracks[i].PointAt(1);
    const auto gap = [&](const Track& track) {
      return std::min(Distance(track.PointAt(0), end),
                      Distance(track.PointAt(1), end));
    };
    Track& next = tracks[(i + 1) % tracks.size()];
    if (i + 1 < tracks.size()) {
      const auto nearest = std::ranges::min_element(tracks.begin() + i + 1,
                                                    tracks.end(), {}, gap);

      std::swap(*nearest, next);
      if (Distance(next.PointAt(0), end) > gap(next)) next.Reverse();
    }
    if (Distance(next.PointAt(0), end) > tolerance)
      return Error(
          kBoundariesApart,
          "the boundaries do not meet: the end at ({:.7g}, {:.7g}, {:.7g}) is "
          "{:.3g} from the next, and the tolerance is {:.3g}; to pass through "
          "the curves as sections, use `patches.loft`",
          end.x, end.y, end.z, Distance(next.PointAt(0), end), tolerance);
  }
  return tracks;
}

absl::StatusOr<CommonForm> OnCommonBreaks(const std::vector<Track>& tracks,
                                          bool every_joint, double tolerance,
                                          size_t most_faces) {
  // An interval narrower than this, of a parameter from 0 to 1, is not halved
  // again. A quartic's error falls as the fifth power of the width, so a smooth
  // curve would have been met long before.
  constexpr double kNarrowestInterval = 1e-7;
  CommonForm form = {{0}, AllJoints(tracks, true), {}};
  form.pieces.resize(tracks.size());
  std::vector<double> ends =
      every_joint ? AllJoints(tracks, false) : form.corners;
  for (double& corner : form.corners)
    corner = *std::ranges::lower_bound(ends, corner - kSameJoint);
  ends.push_back(1);
  std::ranges::reverse(ends);
  while (!ends.empty()) {
    RETURN_IF_ERROR(CheckStop(32 * static_cast<int>(tracks.size())));
    const double from = form.breaks.back();
    const double to = ends.back();
    std::vector<Bezier> pieces;
    double error = 0;
    for (const Track& track : tracks) {
      const Bezier& piece = pieces.emplace_back(QuarticOn(track, from, to));
      for (const double u : {0.06, 0.14, 0.26, 0.38, 0.62, 0.74, 0.86, 0.94})
        error =
            std::max(error, Distance(Evaluate(piece, u).point,
                                     track.PointAt(std::lerp(from, to, u))));
      if (error > 0.8 * tolerance) break;
    }
    if (error > 0.8 * tolerance) {
      if (to - from < kNarrowestInterval)
        return Error(
            kToleranceNotMet,
            "a curve cannot be followed within {:.3g} at {:.4g} of its "
            "length; it may have a cusp there",
            tolerance, from);
      ends.push_back((from + to) / 2);
      continue;
    }
    for (size_t i = 0; i < tracks.size(); ++i)
      form.pieces[i].push_back(std::move(pieces[i]));
    form.breaks.push_back(to);
    ends.pop_back();
    RETURN_IF_ERROR(surface::CheckFaceCount(
        static_cast<double>((form.breaks.size() - 1) * (tracks.size() - 1)),
        most_faces));
  }
  return form;
}

}  // namespace batten::fit
