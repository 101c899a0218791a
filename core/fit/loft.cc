// Corresponding control points, one from each section, make a *rail*. A cubic
// is passed along each rail from section to section, so the only choice is that
// of the rails' slopes at the sections.
//
// The shape-preserving slopes are those of parabolas, scaled down until each
// cubic is monotone along the axes of the sections' plane (Fritsch and Butland,
// 1984). The three rails at a joint between two quartics are in line, which is
// what makes the sheet smooth in v. So they share one scale.
#include "core/fit/loft.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/fit/caps.h"
#include "core/math/tolerances.h"
#include "core/patch/grid_fit.h"
#include "core/patch/hermite.h"

namespace batten::fit {

using patch::Interpolation;
using patch::kPatchDegree;

namespace {

// A point or a slope at each section.
using Rail = std::vector<Vec3>;

// Rail r holds control point r % 5 of quartic r / 5.
constexpr size_t kRailsInColumn = kPatchDegree + 1;

std::vector<Rail> RailsOf(const CommonForm& form) {
  std::vector<Rail> rails((form.breaks.size() - 1) * kRailsInColumn);
  for (size_t r = 0; r < rails.size(); ++r) {
    for (const std::vector<Bezier>& section : form.pieces)
      rails[r].push_back(
          section[r / kRailsInColumn][r % kRailsInColumn].scaled);
  }
  return rails;
}

// Returns the factor, from 0 to 1, that brings `slope` to `limited`. A
// difference within `noise` needs none.
double ScaleFor(double slope, double limited, double noise) {
  return std::abs(slope - limited) <= noise
             ? 1
             : std::clamp(limited / slope, 0.0, 1.0);
}

std::vector<Rail> PreservingSlopes(const Sections& sections,
                                   const std::vector<Rail>& rails) {
  const Affine frame = Affine::OntoPlane({}, sections.normal);
  const Affine level = frame.Inverse();
  std::vector<Rail> slopes;
  std::vector<Rail> scales;
  for (Rail rail : rails) {
    for (Vec3& point : rail) point = level.Vector(point);
    const Rail& free = slopes.emplace_back(
        patch::ParabolaSlopes(sections.sites, rail, sections.ring));
    const Rail limited =
        patch::MonotoneSlopes(sections.sites, rail, sections.ring);
    Rail& scale = scales.emplace_back();
    for (size_t k = 0; k < rail.size(); ++k) {
      const auto along = [&](int axis) {
        return ScaleFor(free[k][axis], limited[k][axis],
                        kNegligibleLength * Norm(free[k]));
      };
      scale.push_back({along(0), along(1), along(2)});
    }
  }
  // Each joint has the last two rails of one column, and the first two of the
  // next.
  const size_t count = rails.size();
  for (size_t first = 0; first <= count; first += kRailsInColumn) {
    std::vector<size_t> joint;
    for (size_t r = first + count - 2; r < first + count + 2; ++r) {
      if (sections.closed || (r >= count && r < 2 * count))
        joint.push_back(r % count);
    }
    for (size_t k = 0; k < sections.sites.size(); ++k) {
      Box least;
      for (const size_t r : joint) least.Add(scales[r][k]);
      for (const size_t r : joint) scales[r][k] = least.min;
    }
  }
  for (size_t r = 0; r < count; ++r) {
    for (size_t k = 0; k < sections.sites.size(); ++k)
      slopes[r][k] =
          frame.Vector(Affine::Scale(scales[r][k]).Vector(slopes[r][k]));
  }
  return slopes;
}

patch::PatchLayout LayoutOf(const Sections& sections, bool ruled) {
  patch::PatchLayout layout;
  sections.form.AddCreases(1, layout);
  for (size_t k = 1; ruled && k + 1 < sections.sites.size(); ++k)
    layout.creases.push_back({0, 0, sections.sites[k]});
  const auto close = [&](int axis, bool crease) {
    layout.joins.push_back(patch::ClosingJoin(axis));
    if (crease) layout.joins.back().kind = patch::JoinKind::kCrease;
  };
  if (sections.closed) close(1, sections.starts_at_corner);
  if (sections.ring) close(0, ruled);
  return layout;
}

}  // namespace

absl::StatusOr<patch::PatchSurface> Loft(const Sections& sections,
                                         Interpolation interpolation,
                                         bool caps) {
  const std::vector<double>& sites = sections.sites;
  const std::vector<double>& breaks = sections.form.breaks;
  const std::vector<Rail> rails = RailsOf(sections.form);
  const bool ruled = interpolation == Interpolation::kRuled;
  std::vector<Rail> slopes;
  if (interpolation == Interpolation::kShapePreserving)
    slopes = PreservingSlopes(sections, rails);
  for (size_t r = slopes.size(); r < rails.size() && !ruled; ++r) {
    RETURN_IF_ERROR(CheckStop(static_cast<int>(sites.size())));
    slopes.push_back(patch::SplineSlopes(sites, rails[r], sections.ring));
  }
  std::vector<surface::Face> patches;
  for (size_t a = 0; a + 1 < sites.size(); ++a) {
    const double h = sites[a + 1] - sites[a];
    for (size_t b = 0; b + 1 < breaks.size(); ++b) {
      RETURN_IF_ERROR(CheckStop(16));
      surface::Face& face = patches.emplace_back(patch::PatchOver(
          0, {{sites[a], breaks[b]}, {sites[a + 1], breaks[b + 1]}},
          surface::Net::Zero(kPatchDegree)));
      for (int j = 0; j <= kPatchDegree; ++j) {
        const size_t r = b * kRailsInColumn + j;
        const Vec3 chord = rails[r][a + 1] - rails[r][a];
        const Bezier line = patch::QuarticThrough(
            rails[r][a], ruled ? chord : h * slopes[r][a], rails[r][a + 1],
            ruled ? chord : h * slopes[r][a + 1]);
        for (int i = 0; i <= kPatchDegree; ++i) face.net(i, j) = line[i].scaled;
      }
    }
  }
  patch::PatchLayout layout = LayoutOf(sections, ruled);
  for (int end = 0; end < 2; ++end) {
    if (caps && !sections.ring && !sections.tips[end])
      RETURN_IF_ERROR(AddCap(sections, end, patches, layout));
  }
  return patch::PatchSurface::Create(std::move(patches), std::move(layout));
}

}  // namespace batten::fit
