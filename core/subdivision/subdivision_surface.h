// Sabin's quartic lattice on any triangulation, which is Loop's surface (1987).
//
// It may have any genus, rims, creases and corners. It is C2, except that it is
// only G1 at a vertex that has other than six edges. A rim or a crease is the
// cubic B-spline of its control points. Each triangle of the cage is one face
// and one sheet, whose (u, v) are the shares of the way to its second and third
// vertices. Normals follow the cage, so a cavity faces inward.
//
//   absl::StatusOr<SubdivisionSurface> blob =
//       SubdivisionSurface::Create({points, triangles});
#pragma once

#include <memory>

#include "core/subdivision/limit.h"

namespace batten::subdivision {

class SubdivisionSurface final : public surface::Surface {
 public:
  // Returns the errors of Connectivity::Of.
  static absl::StatusOr<SubdivisionSurface> Create(Cage cage);

  // Returns the surface of the same cage with other control points.
  absl::StatusOr<SubdivisionSurface> With(std::vector<Vec3> points) const;

  const Cage& cage() const { return data_->cage; }
  const Connectivity& connectivity() const { return data_->connectivity; }
  const Limit& limit() const { return data_->limit; }

  surface::SurfaceJet Evaluate(int face, const Vec3& st) const override;
  Box Hull(int face, const Box& part) const override;
  const surface::Net* ExactForm(int face) const override;
  std::optional<Vec3> BendBounds(int face) const override;
  std::vector<surface::Tile> Tiles(int face, int depth) const override;

 private:
  struct Data {
    Cage cage;
    Connectivity connectivity;
    Limit limit;
    std::vector<surface::Net> nets;  // With no points for an irregular face.
    std::vector<Box> hulls;

    Data(Cage given, Connectivity found);
  };

  explicit SubdivisionSurface(std::shared_ptr<const Data> data);

  std::shared_ptr<const Data> data_;
};

// A mirror image keeps its outside outward.
absl::StatusOr<SubdivisionSurface> Transformed(
    const SubdivisionSurface& surface, const Affine& map);
absl::StatusOr<SubdivisionSurface> Reversed(const SubdivisionSurface& surface);

// Returns the same surface, with each face in four.
absl::StatusOr<SubdivisionSurface> Refined(const SubdivisionSurface& surface);

}  // namespace batten::subdivision
