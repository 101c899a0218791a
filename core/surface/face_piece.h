// A rectangle of one face, with parameters of its own from 0 to 1, for
// algorithms that divide a face until each piece is simple enough.
//
//   const FacePiece left = FacePiece(surface, face).Slice(0, 0, 0.5);
//   if (left.Hull().Overlaps(box)) ...
//
// A piece of a polynomial face carries its own control points, so dividing it
// again is cheap. A piece of any other face asks the surface, which must
// outlive it.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/surface/surface.h"

namespace batten::surface {

class FacePiece {
 public:
  // One line of constant s or t.
  class Line {
   public:
    Vec3 PointAt(double along) const;

   private:
    friend class FacePiece;
    Line(const FacePiece& piece, int axis, double at);

    const FacePiece& piece_;
    int axis_;
    double at_;
    Bezier exact_;  // Empty unless the piece is a polynomial.
  };

  // The whole face. A triangle becomes a rectangle whose edge s = 1 is a single
  // point, as in Surface::Hull.
  FacePiece(const Surface& surface, int face);

  // Returns pieces that together are the face: its tiles at `depth` if it has
  // any, and otherwise the whole. The part() of a tile means nothing.
  static std::vector<FacePiece> Cover(const Surface& surface, int face,
                                      int depth);

  // Returns the part between two values of s (axis 0) or of t.
  FacePiece Slice(int axis, double from, double to) const;

  // Returns the four pieces that halving s and t makes.
  std::array<FacePiece, 4> Quarters() const;

  // Measures all points from `origin`, which keeps digits in what is computed
  // from a piece that is far from the true origin.
  void MeasureFrom(const Vec3& origin);

  // Returns a point and its first derivatives. The second ones are not given.
  struct Frame {
    Vec3 point;
    Vec3 ds;
    Vec3 dt;
  };
  Frame At(const Vec3& st) const;

  // Returns the line on which s (axis 0) or t is `at`. It refers to this piece.
  Line LineAt(int axis, double at) const { return {*this, axis, at}; }

  Box Hull() const;

  // The rectangle of the face that it covers, as Surface::Hull takes it.
  const Box& part() const { return part_; }

  // Null unless the face is a polynomial.
  const Net* ExactForm() const { return exact_ ? &*exact_ : nullptr; }

 private:
  const Surface* surface_;
  int face_;
  Box part_ = kWholeFace;
  Vec3 origin_ = {};
  std::optional<Net> exact_;
};

}  // namespace batten::surface
