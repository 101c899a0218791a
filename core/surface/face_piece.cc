#include "core/surface/face_piece.h"

#include <cmath>
#include <utility>

namespace batten::surface {

FacePiece::Line::Line(const FacePiece& piece, int axis, double at)
    : piece_(piece), axis_(axis), at_(at) {
  if (piece.exact_) exact_ = IsoLine(*piece.exact_, axis, at);
}

Vec3 FacePiece::Line::PointAt(double along) const {
  if (!exact_.empty()) return math::Evaluate(exact_, along).point;
  return piece_.At(axis_ == 0 ? Vec3{at_, along} : Vec3{along, at_}).point;
}

FacePiece::FacePiece(const Surface& surface, int face)
    : surface_(&surface), face_(face) {
  if (const Net* net = surface.ExactForm(face)) exact_ = AsRectangle(*net);
}

std::vector<FacePiece> FacePiece::Cover(const Surface& surface, int face,
                                        int depth) {
  const FacePiece whole(surface, face);
  if (whole.exact_) return {whole};
  std::vector<FacePiece> pieces;
  for (const Tile& tile : surface.Tiles(face, depth))
    pieces.emplace_back(whole).exact_ = AsRectangle(tile.net);
  if (pieces.empty()) pieces.push_back(whole);
  return pieces;
}

FacePiece FacePiece::Slice(int axis, double from, double to) const {
  FacePiece part = *this;
  (axis == 0 ? part.part_.min.x : part.part_.min.y) =
      std::lerp(part_.min[axis], part_.max[axis], from);
  (axis == 0 ? part.part_.max.x : part.part_.max.y) =
      std::lerp(part_.min[axis], part_.max[axis], to);
  if (part.exact_)
    part.exact_ = surface::Slice(*std::move(part.exact_), axis, from, to);
  return part;
}

std::array<FacePiece, 4> FacePiece::Quarters() const {
  const FacePiece low = Slice(0, 0, 0.5);
  const FacePiece high = Slice(0, 0.5, 1);
  return {low.Slice(1, 0, 0.5), low.Slice(1, 0.5, 1), high.Slice(1, 0, 0.5),
          high.Slice(1, 0.5, 1)};
}

void FacePiece::MeasureFrom(const Vec3& origin) {
  origin_ += origin;
  if (!exact_) return;
  for (Vec3& point : exact_->points) point -= origin;
}

FacePiece::Frame FacePiece::At(const Vec3& st) const {
  if (exact_) {
    const SurfaceJet jet = Evaluate(*exact_, st);
    return {jet.point, jet.du, jet.dv};
  }
  const double x = std::lerp(part_.min.x, part_.max.x, st.x);
  const double y = std::lerp(part_.min.y, part_.max.y, st.y);
  const Footprint footprint = surface_->footprint(face_);
  const SurfaceJet jet = surface_->Evaluate(face_, {x, y * footprint.TopAt(x)});
  // On a triangle t = y (1 - x), so a step in x moves t as well as s.
  const Vec3 by_x = footprint.triangle ? jet.du - y * jet.dv : jet.du;
  const Vec3 size = part_.Extent();
  return {jet.point - origin_, size.x * by_x,
          size.y * footprint.TopAt(x) * jet.dv};
}

Box FacePiece::Hull() const {
  if (exact_) return exact_->Hull();
  const Box hull = surface_->Hull(face_, part_);
  return {hull.min - origin_, hull.max - origin_};
}

}  // namespace batten::surface
