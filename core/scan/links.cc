#include "core/scan/links.h"

#include <algorithm>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"

namespace batten::scan {

using surface::SurfaceJet;
using surface::SurfacePoint;

namespace {

// The steps along an edge of the flat triangles in which a sample is first
// sought. Each of those triangles keeps a link to its worst sample.
constexpr int kSearchedSteps = 3;

// A weight changes by the cube of its link's error over the goal, within these.
constexpr double kLeastGain = 0.6;
constexpr double kMostGain = 2.5;
constexpr double kMostWeight = 200;

// A face is searched between the points of its grid if its error is this share
// of the greatest, or of the detail.
constexpr double kWorthClimbing = 0.7;

// A look that is not thorough takes about this many new samples for each face,
// and this many more.
constexpr int kSamplesInFace = 12;
constexpr int kAlwaysSampled = 8000;

// A sample's face is -1 if an edit has just taken it away, and then one of the
// live faces has the sample. If a look has since passed it over, any face may.
constexpr int kUnknownFace = -2;

constexpr int kLinksInPart = 128;

}  // namespace

Links::Links(const subdivision::Connectivity& connectivity,
             const Target& target, int steps)
    : connectivity_(connectivity),
      target_(target),
      grid_(connectivity, steps),
      back_count_(grid_.size() + connectivity.face_count()),
      sample_faces_(target.samples().size(), kUnknownFace) {
  links_.reserve(2 * back_count_);
  for (int k = 0; k < grid_.size(); ++k) links_.push_back({grid_.spot(k)});
  for (int face = 0; face < connectivity.face_count(); ++face)
    links_.push_back({{face, Vec3{1, 1} / 3}});
}

void Links::Inherit(const Links& old, const std::vector<int>& old_faces) {
  turn_ = old.turn_;
  std::vector<int> new_faces(old.connectivity_.face_count(), -1);
  for (int face = 0; face < std::ssize(old_faces); ++face) {
    const int was = old_faces[face];
    if (was < 0) continue;
    new_faces[was] = face;
    for (int i = 0; i <= grid_.steps(); ++i) {
      for (int j = 0; i + j <= grid_.steps(); ++j) {
        const int index = grid_.IndexOf(face, i, j);
        links_[index] = old.links_[old.grid_.IndexOf(was, i, j)];
        links_[index].spot = grid_.spot(index);
      }
    }
    Link& peak = links_[grid_.size() + face] =
        old.links_[old.grid_.size() + was];
    peak.spot.face = face;
  }
  for (const Link& link : std::span(old.links_).subspan(old.back_count_)) {
    if (new_faces[link.spot.face] >= 0)
      links_.emplace_back(link).spot.face = new_faces[link.spot.face];
  }
  for (size_t k = 0; k < sample_faces_.size(); ++k) {
    const int was = old.sample_faces_[k];
    sample_faces_[k] = was < 0 ? kUnknownFace : new_faces[was];
  }
}

namespace {

void SetGap(const Vec3& to_scan, const Target::Care& care, Link& link) {
  link.distance = static_cast<float>(Norm(to_scan));
  link.gap = to_scan + care.lift * link.normal;
  link.allowance = care.allowance;
}

}  // namespace

void Links::MeasureBack(const Limit& limit, Link& link) const {
  const SurfaceJet jet = limit.Evaluate(link.spot.face, link.spot.st);
  link.normal = Normalized(Cross(jet.du, jet.dv));
  const Target::Foot foot =
      target_.Nearest(jet.point, link.normal, link.far_end);
  link.far_end = foot.triangle;
  link.is_opposed = foot.is_opposed;
  SetGap(foot.point - jet.point, target_.CareOn(foot.triangle), link);
}

void Links::MeasureForward(const Limit& limit, Link& link) const {
  const Target::Sample& sample = target_.samples()[link.far_end];
  SurfaceJet jet;
  link.spot = Slide(connectivity_, limit, sample.point, link.spot, jet);
  link.normal = Normalized(Cross(jet.du, jet.dv));
  SetGap(sample.point - jet.point, target_.CareAt(sample.vertex), link);
}

void Links::Measure(const Limit& limit, const std::vector<bool>& live) {
  ForEachPart(std::ssize(links_), kLinksInPart,
              [&](int64_t first, int64_t end) {
                for (int64_t k = first; k < end; ++k) {
                  if (!live[links_[k].spot.face] || Stopped(4)) continue;
                  if (k < back_count_) {
                    MeasureBack(limit, links_[k]);
                  } else {
                    MeasureForward(limit, links_[k]);
                  }
                }
              });
}

void Links::ClimbToPeak(const Limit& limit, int face, double floor,
                        bool is_thorough) {
  const int steps = grid_.steps();
  Link& peak = links_[grid_.size() + face];
  const float weight = peak.weight;
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; i + j <= steps; ++j) {
      const Link& link = links_[grid_.IndexOf(face, i, j)];
      if (link.Error() <= peak.Error()) continue;
      peak = link;
      peak.spot = {face, Vec3{1.0 * i, 1.0 * j} / steps};
    }
  }
  for (int i = 0; i < steps && is_thorough; ++i) {
    for (int j = 0; i + j < steps; ++j) {
      for (const Vec3& offset : {Vec3{0.5, 0}, {0, 0.5}, {0.5, 0.5}}) {
        Link trial = links_[grid_.IndexOf(face, i, j)];
        trial.spot = {face, (Vec3{1.0 * i, 1.0 * j} + offset) / steps};
        MeasureBack(limit, trial);
        if (trial.Error() > peak.Error()) peak = trial;
      }
    }
  }
  peak.weight = weight;
  if (peak.Error() < floor) return;
  for (const double step : {0.5, 0.25, 0.12}) {
    const Link from = peak;
    for (const Vec3& way :
         {Vec3{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}) {
      Link trial = from;
      trial.spot.st =
          surface::Footprint{true}.Clamp(from.spot.st + step / steps * way);
      MeasureBack(limit, trial);
      if (trial.Error() > peak.Error()) peak = trial;
    }
  }
}

void Links::Renew(const Limit& limit, const std::vector<bool>& live,
                  bool is_thorough) {
  const double floor =
      kWorthClimbing * std::min(GreatestDistance(), target_.detail());
  ForEachPart(connectivity_.face_count(), 32, [&](int64_t first, int64_t end) {
    for (auto face = static_cast<int>(first); face < end; ++face) {
      if (live[face] && !Stopped(32))
        ClimbToPeak(limit, face, floor, is_thorough);
    }
  });
  const bool seeks_all =
      is_thorough && std::ranges::count(sample_faces_, kUnknownFace) > 0;
  RenewSamples(limit, seeks_all ? std::vector(live.size(), true) : live,
               is_thorough);
}

void Links::RenewSamples(const Limit& limit, const std::vector<bool>& live,
                         bool is_thorough) {
  std::vector<int> faces;
  for (int face = 0; face < std::ssize(live); ++face) {
    if (live[face]) faces.push_back(face);
  }
  const bool is_whole = faces.size() == live.size();
  const FaceGrid coarse(connectivity_, kSearchedSteps);
  const absl::StatusOr<mesh::Mesh> flat = mesh::Mesh::Create(
      coarse.PointsOn(limit, live), coarse.TrianglesOf(faces));
  if (!flat.ok() || Stopped()) return;
  const mesh::MeshProjector projector(*flat);
  const std::vector<Target::Sample>& samples = target_.samples();
  std::vector<float> weights(samples.size());  // 0 if it has no link.
  for (const Link& link : std::span(links_).subspan(back_count_)) {
    weights[link.far_end] = link.weight;
    sample_faces_[link.far_end] = link.spot.face;
  }
  const auto is_live = [&](int face) {
    return face == kUnknownFace ? is_whole : face < 0 || live[face];
  };
  const int64_t stride =
      is_thorough
          ? 1
          : 1 + std::ranges::count_if(sample_faces_, is_live) /
                    (kSamplesInFace * std::ssize(faces) + kAlwaysSampled);
  struct Found {
    SurfacePoint spot = {};
    int triangle = -1;
    float error = 0;
  };
  std::vector<Found> found(samples.size());
  ForEachPart(
      std::ssize(samples), 4 * kLinksInPart, [&](int64_t first, int64_t end) {
        mesh::MeshFoot foot;
        for (auto k = static_cast<int>(first); k < end; ++k) {
          if (!is_live(sample_faces_[k]) || Stopped(8)) continue;
          if (weights[k] == 0 && (k + turn_) % stride != 0) {
            if (sample_faces_[k] < 0) sample_faces_[k] = kUnknownFace;
            continue;
          }
          const Target::Sample& sample = samples[k];
          foot = projector.NearestFrom(foot.triangle, sample.point);
          foot = FacingAlike(projector, sample.point, foot, target_.detail(),
                             [&](int triangle) {
                               return Dot(Normalized(flat->AreaOf(triangle)),
                                          sample.normal);
                             })
                     .value_or(foot);
          Link link = {coarse.SpotIn(faces, foot.triangle, foot.shares), k};
          MeasureForward(limit, link);
          found[k] = {link.spot, foot.triangle,
                      static_cast<float>(link.Error())};
          sample_faces_[k] = link.spot.face;
        }
      });
  ++turn_;
  std::vector<int> worst(flat->triangle_count(), -1);
  for (int k = 0; k < std::ssize(found); ++k) {
    if (found[k].triangle < 0) continue;
    int& kept = worst[found[k].triangle];
    if (kept < 0 || found[k].error > found[kept].error) kept = k;
  }
  links_.erase(
      std::remove_if(links_.begin() + back_count_, links_.end(),
                     [&](const Link& link) { return live[link.spot.face]; }),
      links_.end());
  const auto known = std::ssize(links_);
  for (int k = 0; k < std::ssize(found); ++k) {
    if (found[k].triangle >= 0 &&
        (worst[found[k].triangle] == k || weights[k] > 1))
      links_.push_back({.spot = found[k].spot,
                        .far_end = k,
                        .weight = std::max(weights[k], 1.F)});
  }
  ForEachPart(std::ssize(links_) - known, kLinksInPart,
              [&](int64_t first, int64_t end) {
                for (int64_t k = first; k < end && !Stopped(4); ++k)
                  MeasureForward(limit, links_[known + k]);
              });
}

void Links::Reweigh(double goal, const std::vector<bool>& live) {
  for (Link& link : links_) {
    if (!live[link.spot.face]) continue;
    const double ratio = link.Error() / goal;
    const double gain =
        std::clamp(ratio * ratio * ratio, kLeastGain, kMostGain);
    link.weight =
        static_cast<float>(std::clamp(link.weight * gain, 1.0, kMostWeight));
  }
}

double Links::GreatestDistance() const {
  return std::ranges::max(links_, {}, &Link::distance).distance;
}

std::vector<FaceError> Links::FaceErrors() const {
  std::vector<FaceError> errors(connectivity_.face_count());
  for (const Link& link : links_) {
    FaceError& face = errors[link.spot.face];
    face.weight = std::max<double>(face.weight, link.weight);
    face.distance = std::max<double>(face.distance, link.distance);
    face.is_folded = face.is_folded || link.is_opposed;
    if (const double error = link.Error(); error > face.error) {
      face.error = error;
      face.st = link.spot.st;
    }
  }
  return errors;
}

}  // namespace batten::scan
