#include "core/nurbs/refine.h"

#include <algorithm>
#include <set>

#include "core/base/stop.h"

namespace batten::nurbs {

using patch::SheetJoin;

namespace {

// A new knot is at least this far from any other, in a range of 1.
constexpr double kNearestKnot = 1e-9;

absl::StatusOr<NurbsSurface> WithAllKnots(
    const NurbsSurface& surface, const std::vector<patch::Breaks>& lines,
    size_t most_faces) {
  NurbsData data = surface.data();
  double faces = 0;
  for (size_t k = 0; k < lines.size(); ++k) {
    const auto spans = [&](int axis) {
      return static_cast<double>(BreaksOf(data.sheets[k].knots[axis]).size() -
                                 1 + lines[k][axis].size());
    };
    faces += spans(0) * spans(1);
  }
  RETURN_IF_ERROR(surface::CheckFaceCount(faces, most_faces));
  for (size_t k = 0; k < lines.size(); ++k) {
    for (int axis = 0; axis < 2; ++axis)
      data.sheets[k] = WithKnots(data.sheets[k], axis, lines[k][axis]);
  }
  return NurbsSurface::Create(std::move(data));
}

// Gives the second sheet of a join what the first has along it. Returns whether
// that changed anything.
bool Match(const SheetJoin& join, std::vector<Sheet>& sheets) {
  const curve::KnotVector given =
      sheets[join.first.sheet].knots[1 - join.first.axis];
  Sheet& sheet = sheets[join.second.sheet];
  const int axis = 1 - join.second.axis;
  const int before = sheet.count(axis);
  sheet = WithDegree(std::move(sheet), axis, given.degree);
  const curve::KnotVector& own = sheet.knots[axis];
  std::vector<double> more;
  for (const double value : BreaksOf(given)) {
    if (value <= join.first.low() || value >= join.first.high()) continue;
    double place = join.Across(value);
    if (const auto near =
            std::ranges::lower_bound(own.values, place - kNearestKnot);
        *near <= place + kNearestKnot)
      place = *near;
    for (int k = MultiplicityOf(own, place); k < MultiplicityOf(given, value);
         ++k)
      more.push_back(place);
  }
  sheet = WithKnots(sheet, axis, more);
  return sheet.count(axis) > before;
}

}  // namespace

absl::StatusOr<NurbsSurface> SplitSheet(const NurbsSurface& surface, int sheet,
                                        const patch::Breaks& lines,
                                        size_t most_faces) {
  RETURN_IF_ERROR(surface.CheckSheet(sheet));
  std::vector<patch::Breaks> all(surface.sheet_count());
  for (int axis = 0; axis < 2; ++axis) {
    const std::vector<double>& values = surface.sheet(sheet).knots[axis].values;
    std::set<double> knots(values.begin(), values.end());
    for (const double at : lines[axis]) {
      if (!(at >= 0 && at <= 1))
        return Error(kOutOfRange, "{} is {}; it must be between 0 and 1",
                     "uv"[axis], at);
      if (*knots.lower_bound(at - kNearestKnot) <= at + kNearestKnot)
        return Error(kSplitOnEdge, "{} = {} is a knot of sheet {} already",
                     "uv"[axis], at, sheet);
      knots.insert(at);
    }
  }
  all[sheet] = lines;
  return WithAllKnots(surface, all, most_faces);
}

absl::StatusOr<NurbsSurface> Halved(const NurbsSurface& surface,
                                    const std::vector<Halving>& spans,
                                    size_t most_faces) {
  std::vector<std::array<std::set<double>, 2>> middles(surface.sheet_count());
  const auto add = [&](const Halving& span) {
    const Box domain = surface.chart(span.face).Domain();
    if (domain.Extent()[span.axis] > 2 * kNearestKnot)
      middles[surface.chart(span.face).sheet][span.axis].insert(
          domain.Centre()[span.axis]);
  };
  std::ranges::for_each(spans, add);
  for (int k = 0; k < 2 * surface.face_count() && spans.empty(); ++k)
    add({k / 2, k % 2});
  std::vector<patch::Breaks> lines;
  for (const auto& [u, v] : middles)
    lines.push_back({{{u.begin(), u.end()}, {v.begin(), v.end()}}});
  return WithAllKnots(surface, lines, most_faces);
}

absl::StatusOr<NurbsSurface> MadeSupple(const NurbsSurface& surface,
                                        const std::vector<bool>& chosen,
                                        size_t most_faces) {
  // Round a ring of sheets whose joins are out of step, knots could be passed
  // on for ever.
  constexpr int kMostPasses = 8;
  NurbsData data = surface.data();
  for (int k = 0; k < 2 * surface.sheet_count(); ++k) {
    if (chosen[k / 2])
      data.sheets[k / 2] = WithDegree(std::move(data.sheets[k / 2]), k % 2, 3);
  }
  bool grew = true;
  for (int pass = 0; grew && pass < kMostPasses; ++pass) {
    grew = false;
    for (const SheetJoin& join : data.joins) {
      if (!chosen[join.first.sheet] || !chosen[join.second.sheet]) continue;
      grew = Match(join, data.sheets) || grew;
      grew = Match(join.Swapped(), data.sheets) || grew;
      RETURN_IF_ERROR(CheckStop(256));
      RETURN_IF_ERROR(surface::CheckFaceCount(
          FaceCountOf({data.sheets[join.first.sheet]}), most_faces));
    }
    RETURN_IF_ERROR(
        surface::CheckFaceCount(FaceCountOf(data.sheets), most_faces));
  }
  return NurbsSurface::Create(std::move(data));
}

double LengthAlong(const NurbsSurface& surface, int face, int axis) {
  const surface::RationalNet& net = surface.cell(face);
  double longest = 0;
  for (int line = 0; line <= net.degrees[1 - axis]; ++line) {
    const auto point = [&](int k) {
      return (axis == 0 ? net(k, line) : net(line, k)).Point();
    };
    double length = 0;
    for (int k = 0; k < net.degrees[axis]; ++k)
      length += Distance(point(k), point(k + 1));
    longest = std::max(longest, length);
  }
  return longest;
}

}  // namespace batten::nurbs
