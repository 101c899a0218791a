// The control points are moved by the field, which is exact where that is
// linear. Where it is not, the spans are first made short in x, and the moves
// are then corrected to keep the joins.
#include <algorithm>

#include "core/grade/stretch.h"
#include "core/nurbs/field.h"
#include "core/nurbs/refine.h"

namespace batten::grade {

using nurbs::NurbsSurface;

namespace {

// Returns the spans along which x changes by more than `step`.
std::vector<nurbs::Halving> SpansOver(const NurbsSurface& surface,
                                      double step) {
  std::vector<nurbs::Halving> spans;
  for (int face = 0; face < surface.face_count(); ++face) {
    for (int axis = 0; axis < 2; ++axis) {
      double rise = 0;
      for (const double at : {0.0, 0.5, 1.0}) {
        Box line;
        for (const Weighted& point : IsoLine(surface.cell(face), 1 - axis, at))
          line.Add(point.Point());
        rise = std::max(rise, line.Extent().x);
      }
      if (rise > step) spans.push_back({face, axis});
    }
  }
  return spans;
}

}  // namespace

absl::StatusOr<NurbsSurface> StretchedNurbs(NurbsSurface surface,
                                            const Stretch& stretch,
                                            size_t most_faces) {
  constexpr int kSpansInLength = 32;
  constexpr int kMostRounds = 8;
  const bool is_even =
      stretch.shares.places().size() <= 2 || stretch.added == 0;
  for (int round = 0; round < kMostRounds && !is_even; ++round) {
    const std::vector<nurbs::Halving> spans =
        SpansOver(surface, stretch.length / kSpansInLength);
    if (spans.empty()) break;
    ASSIGN_OR_RETURN(surface, Halved(surface, spans, most_faces));
  }
  if (!is_even) {
    ASSIGN_OR_RETURN(
        surface, MadeSupple(surface, std::vector(surface.sheet_count(), true),
                            most_faces));
  }
  std::vector<double> moves;
  for (const nurbs::Sheet& sheet : surface.data().sheets) {
    for (const Vec3& point : sheet.points) moves.push_back(stretch.At(point.x));
  }
  if (!is_even) {
    ASSIGN_OR_RETURN(
        moves, KeepingSeams(surface, moves, std::vector(moves.size(), true)));
  }
  return Moved(surface, moves, {1});
}

}  // namespace batten::grade
