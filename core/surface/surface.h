// The one thing that generic algorithms know about a surface.
//
// A surface is a set of faces, each smooth inside, and the seams where they
// meet. Each face covers a part of one sheet, whose parameters u and v lie in
// [0, 1]. Whatever is written against this class (sampling, measuring, cutting
// sections, meshing, drawing) works for every kind of surface.
//
// A kind of surface evaluates its faces and bounds their parts, and gives its
// charts and seams to Assemble:
//
//   class Torus final : public Surface {
//    public:
//     Torus() { Assemble(charts, seams, /*reversed=*/false); }
//     SurfaceJet Evaluate(int face, const Vec3& st) const override;
//     Box Hull(int face, const Box& part) const override;
//   };
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/base/error.h"
#include "core/math/box_tree.h"
#include "core/surface/chart.h"
#include "core/surface/net.h"
#include "core/surface/rational_net.h"

namespace batten::surface {

// A stretch of a face's edge, which runs backward if `from` is the greater.
struct EdgePart {
  int face = 0;
  int edge = 0;
  double from = 0;
  double to = 1;

  double At(double fraction) const { return from + fraction * (to - from); }
};

// Two stretches of edge that are the same curve, point for point.
struct Seam {
  EdgePart a;
  EdgePart b;
  bool smooth = true;  // Whether it is meant to be smooth, and not a crease.

  // Whether the faces' own normals are on opposite sides. They are if the seam
  // runs the same way round both faces.
  bool Twists() const { return (a.to > a.from) == (b.to > b.from); }
};

// A place on a surface. On a seam it says which face is meant.
struct SurfacePoint {
  int face = 0;
  Vec3 st = {};
};

// The greatest departure of a surface from something, and where it is. It is a
// distance unless said otherwise; across a seam it may be an angle.
struct SurfaceDeviation {
  double value = 0;
  SurfacePoint spot = {};

  void Include(const SurfaceDeviation& other) {
    if (other.value > value) *this = other;
  }
};

// A triangular part of a face, and its polynomial.
struct Tile {
  // In the face's (s, t), anticlockwise. Only the first may be an irregular
  // point.
  std::array<Vec3, 3> corners;
  Net net;
  // Set if the polynomial only approximates the face. It holds the true part.
  std::optional<Box> true_hull = {};

  Box Hull() const { return true_hull ? *true_hull : net.Hull(); }

  // Returns the part of a sheet that the tile covers, given that of its face.
  Chart Within(const Chart& face) const {
    return {face.sheet,
            {face.ToSheet(corners[0]), face.ToSheet(corners[1]),
             face.ToSheet(corners[2])},
            {true}};
  }
};

// All of a face, as the `part` that Surface::Hull takes.
inline constexpr Box kWholeFace = {{0, 0}, {1, 1}};

class Surface {
 public:
  virtual ~Surface() = default;

  // Returns a face's point, with derivatives by the face's own s and t. It must
  // give finite numbers a little outside the face too, where Newton's method
  // may step.
  virtual SurfaceJet Evaluate(int face, const Vec3& st) const = 0;

  // Returns a box that holds a part of a face. `part` is a rectangle in the
  // unit square. For a triangle, its (x, y) stands for (s, t) = (x, y (1 - x)).
  //
  // The box need not be tight, but its slack must shrink about as the square of
  // the part's size, as that of a box round control points does.
  virtual Box Hull(int face, const Box& part) const = 0;

  // Returns the face as a polynomial, or null if it has no such form. It opens
  // faster paths, such as the SIMD kernel, and exact iso-curves and STEP files.
  virtual const Net* ExactForm(int /*face*/) const { return nullptr; }

  // Returns a rectangular face as a ratio of polynomials, or null. It opens the
  // SIMD kernel and exact iso-curves to a face that has no ExactForm.
  virtual const RationalNet* RationalForm(int /*face*/) const {
    return nullptr;
  }

  // Returns bounds on the lengths of the second derivatives by ss, st and tt,
  // if there are any. With them a mesh is proved to hold its tolerance; without
  // them it is measured.
  virtual std::optional<Vec3> BendBounds(int /*face*/) const {
    return std::nullopt;
  }

  // Returns tiles that cover a face which has no ExactForm, or none if it
  // cannot be tiled. Only those at its corners may be inexact, and their sides
  // are 2^-(1 + depth) of the face's. Tiles open the same faster paths.
  virtual std::vector<Tile> Tiles(int /*face*/, int /*depth*/) const {
    return {};
  }

  int face_count() const { return static_cast<int>(layout_->charts.size()); }
  int sheet_count() const { return layout_->charts.back().sheet + 1; }
  const Chart& chart(int face) const { return layout_->charts[face]; }
  Footprint footprint(int face) const { return chart(face).footprint; }
  const std::vector<Seam>& seams() const { return layout_->seams; }

  // A box that holds the whole surface. Its Size() is the scale for tolerances.
  const Box& hull() const { return layout_->hull; }

  // Faces that seams connect are one part, named by its first face. A part is
  // closed if it has no free edge, and the surface if all of its parts are.
  int PartOf(int face) const { return layout_->parts[face]; }
  bool IsPartClosed(int face) const { return !layout_->open[PartOf(face)]; }
  bool closed() const;

  // Normals keep to one side across seams. On a closed part that is the
  // outside, unless the kind gives its own sides. Otherwise it is ds x dt of
  // the first face, unless `reversed`. A face is flipped if its own ds x dt
  // points to the other side.
  bool reversed() const { return layout_->reversed; }
  bool IsFlipped(int face) const { return layout_->flipped[face]; }

  // Whether the edge is a single point, as at a pole.
  bool IsCollapsed(int face, int edge) const;

  // Whether the edge has length, and some of that is in no seam.
  bool IsFree(int face, int edge) const { return layout_->free[face][edge]; }

  // Finds the place with a sheet's (u, v), in logarithmic time. On a seam it
  // takes the face of highest Chart::Rank.
  std::optional<SurfacePoint> Locate(int sheet, const Vec3& uv) const;

  // Like Locate, but a miss is an error that says what the range is.
  absl::StatusOr<SurfacePoint> Find(int sheet, const Vec3& uv) const;
  absl::Status CheckSheet(int sheet) const;

  // Returns the faces whose Chart::Domain meets `domain`, ascending.
  std::vector<int> FacesIn(int sheet, Box domain) const;

  Vec3 ParametersOf(const SurfacePoint& spot) const {
    return chart(spot.face).ToSheet(spot.st);
  }
  Vec3 PointAt(const SurfacePoint& spot) const {
    return Evaluate(spot.face, spot.st).point;
  }
  SurfacePoint SpotOn(const EdgePart& part, double fraction) const {
    return {part.face,
            footprint(part.face).OnEdge(part.edge, part.At(fraction))};
  }

  // Returns a point, with derivatives by the sheet's u and v.
  SurfaceJet At(const SurfacePoint& spot) const;

 protected:
  Surface() = default;
  Surface(const Surface&) = default;  // Copies share their layout.
  Surface& operator=(const Surface&) = default;

  // Whether a closed part is turned to face outward, or keeps its faces' side.
  enum class Sides { kOutward, kAsGiven };

  // Works out the hull, the parts and the side of the normals. Each kind calls
  // it once, as soon as it can Evaluate. There is at least one chart, and they
  // come in the order of their sheets.
  void Assemble(std::vector<Chart> charts, std::vector<Seam> seams,
                bool reversed, Sides sides = Sides::kOutward);

 private:
  struct Layout {
    std::vector<Chart> charts;
    std::vector<Seam> seams;
    bool reversed;
    BoxTree domains;  // With the sheet's number as z.
    Box hull = {};
    std::vector<int> parts = {};
    std::vector<bool> open = {};
    std::vector<std::array<bool, 4>> free = {};
    std::vector<bool> flipped = {};
  };

  void Orient(Layout& layout, Sides sides) const;

  std::shared_ptr<const Layout> layout_;
};

// Returns how far apart two edges may be, and still be the same curve.
double SeamTolerance(const Box& hull);

// Whether an edge that lies in the box `edge` is a single point. `face` and
// `surface` are the hulls of what it belongs to.
bool IsOnePoint(const Box& edge, const Box& face, const Box& surface);

// Returns ResourceExhausted if `count` faces are more than `most`.
absl::Status CheckFaceCount(double count, size_t most);

}  // namespace batten::surface
