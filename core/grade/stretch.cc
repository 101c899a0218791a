// Patches are stretched by adding to each sheet a C1 bi-cubic that approximates
// the move in x:
//
// 1. Lay a grid over each sheet, with lines at its creases, at the ends of its
//    joins, where zones meet, and wherever x changes much across a cell.
// 2. Copy lines across joins until both sides agree, so that seams stay closed.
// 3. Cut the patches along the grid.
// 4. In each cell, make the bi-cubic that has the move's value, slopes and
//    twist at the corners, and add it to the patches there.
#include "core/grade/stretch.h"

#include <algorithm>
#include <utility>

#include "core/base/stop.h"
#include "core/math/roots.h"
#include "core/patch/hermite.h"
#include "core/patch/patch_split.h"

namespace batten::grade {

using patch::Breaks;
using patch::PatchSurface;
using patch::SheetJoin;
using patch::SheetLine;
using surface::Face;
using surface::SurfaceJet;

namespace {

// Adds a value to an ascending list, unless one is already within `near` of it.
// Returns whether it was added.
bool Insert(std::vector<double>& values, double value, double near) {
  const auto next = std::ranges::lower_bound(values, value - near);
  if (next != values.end() && *next <= value + near) return false;
  values.insert(next, value);
  return true;
}

class Stretcher {
 public:
  Stretcher(const PatchSurface& surface, const Stretch& stretch)
      : surface_(surface),
        stretch_(stretch),
        grids_(surface.sheet_count(), {{{0, 1}, {0, 1}}}),
        edges_(surface.sheet_count()) {
    for (const Face& patch : surface.faces()) {
      for (int axis = 0; axis < 2; ++axis)
        edges_[patch.sheet][axis].push_back(patch.chart[0][axis]);
    }
    for (Breaks& breaks : edges_) {
      for (std::vector<double>& values : breaks) std::ranges::sort(values);
    }
  }

  absl::StatusOr<PatchSurface> Run(size_t most_faces) {
    for (const SheetLine& crease : surface_.layout().creases)
      Insert(grids_[crease.sheet][crease.axis], crease.at,
             patch::kSameParameter);
    for (const SheetJoin& join : surface_.layout().joins) {
      for (const SheetLine& line : {join.first, join.second}) {
        for (const double end : {line.from, line.to})
          Insert(grids_[line.sheet][1 - line.axis], end, patch::kSameParameter);
      }
    }
    for (int sheet = 0; sheet < surface_.sheet_count(); ++sheet) {
      for (int axis = 0; axis < 2; ++axis) Resolve(sheet, axis);
    }
    for (bool grew = true; grew;) {
      double cells = 0;
      for (const Breaks& grid : grids_)
        cells += (grid[0].size() - 1.0) * (grid[1].size() - 1.0);
      RETURN_IF_ERROR(surface::CheckFaceCount(cells, most_faces));
      RETURN_IF_ERROR(CheckStop(256));
      grew = false;
      for (const SheetJoin& join : surface_.layout().joins)
        grew = (Carry(join) + Carry(join.Swapped()) > 0) || grew;
    }
    std::vector<Face> patches;
    for (const Face& patch : surface_.faces()) {
      patch::CutPatch(patch, grids_[patch.sheet], patch::kWholeSheet, patches);
      RETURN_IF_ERROR(surface::CheckFaceCount(
          static_cast<double>(patches.size()), most_faces));
    }
    for (Face& patch : patches) {
      RETURN_IF_ERROR(CheckStop(32));
      Move(patch);
    }
    return PatchSurface::Create(std::move(patches), surface_.layout());
  }

 private:
  // Returns the surface's x where parameter `axis` is `at` and the other
  // parameter is `other`.
  double X(int sheet, int axis, double at, double other) const {
    return surface_
        .PointAt(
            *surface_.Locate(sheet, SheetLine{sheet, axis, at}.Point(other)))
        .x;
  }

  // Returns the parameter of an existing patch edge within `near` of `value`,
  // or else `value`. A grid line along an existing edge makes no new patch
  // there.
  double Snapped(int sheet, int axis, double value, double near) const {
    const std::vector<double>& edges = edges_[sheet][axis];
    const auto next = std::ranges::lower_bound(edges, value - near);
    return next != edges.end() && *next <= value + near ? *next : value;
  }

  // Adds grid lines until x changes by at most a twelfth of the length between
  // neighbours. Then adds a line wherever two zones meet.
  void Resolve(int sheet, int axis) {
    // A cell this narrow, in a sheet's parameter from 0 to 1, is not divided
    // again. That bounds the grid where x changes very fast.
    constexpr double kNarrowestCell = 1e-3;
    // A cell across which x changes by less than this, relative to the length,
    // gets no line where zones meet. It lies along their boundary, and the
    // crossing may be only rounding.
    constexpr double kLevelInX = 1e-6;
    // A line where zones meet gives way to a patch edge or grid line this near,
    // in the sheet's parameter. That avoids slivers, and is a tenth of
    // kNarrowestCell.
    constexpr double kSameLine = 1e-4;
    std::vector<double>& lines = grids_[sheet][axis];
    for (size_t k = 1; k < lines.size() && !Stopped(16);) {
      const double from = lines[k - 1];
      const double to = lines[k];
      double rise = 0;
      for (const double other : {0.0, 0.5, 1.0}) {
        const double middle = X(sheet, axis, (from + to) / 2, other);
        rise = std::max(rise, std::abs(X(sheet, axis, from, other) - middle) +
                                  std::abs(X(sheet, axis, to, other) - middle));
      }
      if (rise > stretch_.length / 12 && to - from > kNarrowestCell) {
        Insert(lines, Snapped(sheet, axis, (from + to) / 2, (to - from) / 4),
               0);
      } else {
        ++k;
      }
    }
    const std::vector<double> coarse = lines;
    for (const double place : stretch_.shares.places()) {
      const auto past = [&](double at) {
        return X(sheet, axis, at, 0.5) - stretch_.start -
               place * stretch_.length;
      };
      for (size_t k = 1; k < coarse.size() && !Stopped(4); ++k) {
        const double a = past(coarse[k - 1]);
        const double b = past(coarse[k]);
        if (a * b < 0 && std::abs(a - b) > kLevelInX * stretch_.length)
          Insert(lines,
                 Snapped(sheet, axis,
                         FindRoot(past, coarse[k - 1], a, coarse[k], b),
                         kSameLine),
                 kSameLine);
      }
    }
  }

  // Copies the grid lines that cross a join from its first side to its second.
  // Returns how many were new.
  int Carry(const SheetJoin& join) {
    int added = 0;
    for (const double line :
         std::vector(grids_[join.first.sheet][1 - join.first.axis])) {
      if (line > join.first.low() && line < join.first.high())
        added += Insert(grids_[join.second.sheet][1 - join.second.axis],
                        join.Across(line), 8 * patch::kSameParameter);
    }
    return added;
  }

  // Returns the move and its derivatives at the corner `uv` of the cell around
  // `centre`. They come from the patch inside the cell, since a crease has
  // other slopes on its far side.
  SurfaceJet FieldAt(int sheet, const Vec3& uv, const Vec3& centre) const {
    const Vec3 inward = {
        std::copysign(4 * patch::kSameParameter, centre.x - uv.x),
        std::copysign(4 * patch::kSameParameter, centre.y - uv.y)};
    const int face = surface_.Locate(sheet, uv + inward)->face;
    const SurfaceJet jet =
        surface_.At({face, surface_.faces()[face].FromSheet(uv)});
    const double x = jet.point.x;
    // The step of the central difference for the field's second derivative,
    // relative to the length. That derivative jumps where zones meet, and the
    // difference gives cells on both sides the same mean. The step is short
    // beside a usual zone, and far above rounding.
    constexpr double kBendStep = 1e-3;
    const double h = kBendStep * stretch_.length;
    const double slope = stretch_.Slope(x);
    const double bend =
        (stretch_.Slope(x + h) - stretch_.Slope(x - h)) / (2 * h);
    return {{stretch_.At(x)},
            {slope * jet.du.x},
            {slope * jet.dv.x},
            {},
            {slope * jet.duv.x + bend * jet.du.x * jet.dv.x},
            {}};
  }

  // Adds to a patch the part of its cell's bi-cubic that lies over it.
  void Move(Face& patch) const {
    const Box domain = patch.Domain();
    const auto around = [&](int axis) {
      const auto next = std::ranges::upper_bound(grids_[patch.sheet][axis],
                                                 domain.Centre()[axis]);
      return std::pair(*(next - 1), *next);
    };
    const Box box = {{around(0).first, around(1).first},
                     {around(0).second, around(1).second}};
    std::array<SurfaceJet, 4> corners;
    for (int k = 0; k < 4; ++k)
      corners[k] = FieldAt(
          patch.sheet,
          {(k < 2 ? box.min : box.max).x, (k % 2 == 0 ? box.min : box.max).y},
          box.Centre());
    const Face cell =
        patch::PatchOver(0, box, patch::FromCornerJets(corners, box));
    const Vec3 from = cell.FromSheet(domain.min);
    const Vec3 to = cell.FromSheet(domain.max);
    const surface::Net moves = surface::Slice(
        surface::Slice(cell.net, 0, from.x, to.x), 1, from.y, to.y);
    for (size_t k = 0; k < moves.points.size(); ++k)
      patch.net.points[k] += moves.points[k];
  }

  const PatchSurface& surface_;
  const Stretch& stretch_;
  std::vector<Breaks> grids_;
  std::vector<Breaks> edges_;
};

}  // namespace

absl::StatusOr<document::Geometry> Stretched(const document::Geometry& surface,
                                             const Stretch& stretch,
                                             size_t most_faces) {
  const auto moved = [&](std::vector<Vec3> points) {
    for (Vec3& point : points) point.x += stretch.At(point.x);
    return points;
  };
  return document::VisitSurface<document::Geometry>(
      surface, Overloaded{[&](const PatchSurface& patches) {
                            return Stretcher(patches, stretch).Run(most_faces);
                          },
                          [&](const nurbs::NurbsSurface& sheets) {
                            return StretchedNurbs(sheets, stretch, most_faces);
                          },
                          [&](const lattice::Lattice& lattice) {
                            return lattice.With(moved(lattice.points()),
                                                lattice.reversed());
                          },
                          [&](const subdivision::SubdivisionSurface& whole) {
                            return whole.With(moved(whole.cage().points));
                          },
                          [&](const triangle::TriangleSurface& triangles)
                              -> absl::StatusOr<document::Geometry> {
                            // At one degree, neighbours have the same control
                            // points along their seam.
                            ASSIGN_OR_RETURN(
                                const triangle::TriangleSurface raised,
                                triangle::RaiseTriangles(triangles, 1));
                            std::vector<Face> faces = raised.faces();
                            for (Face& face : faces)
                              face.net.points = moved(face.net.points);
                            return triangle::TriangleSurface::Create(
                                std::move(faces), raised.reversed());
                          }});
}

}  // namespace batten::grade
