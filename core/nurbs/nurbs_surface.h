// Rational B-spline sheets of any degree, and their joins: what CAD systems
// send. Its faces are the cells between the knots. Copies share their data.
#pragma once

#include <memory>
#include <vector>

#include "core/nurbs/sheet.h"
#include "core/patch/patch_surface.h"

namespace batten::nurbs {

// Faces that meet at less than this angle are meant to be smooth, in radians.
// CAD systems hold tangency to about a twentieth of a degree.
inline constexpr double kSmoothAngle = 1e-3;

struct NurbsData {
  std::vector<Sheet> sheets = {};
  std::vector<patch::SheetJoin> joins = {};
  // Stretches of free edge that touch something which is not joined to them.
  // A drag keeps them still.
  std::vector<patch::SheetLine> pinned = {};
  bool reversed = false;
};

class NurbsSurface final : public surface::Surface {
 public:
  // Returns InvalidArgument, with the place, unless each sheet is sound and
  // each join's two edges are the same curve.
  static absl::StatusOr<NurbsSurface> Create(NurbsData data);

  const NurbsData& data() const { return parts_->data; }
  const Sheet& sheet(int index) const { return data().sheets[index]; }
  const surface::RationalNet& cell(int face) const {
    return parts_->cells[face];
  }

  size_t control_point_count() const;
  int highest_degree() const;

  surface::SurfaceJet Evaluate(int face, const Vec3& st) const override;
  Box Hull(int face, const Box& part) const override;
  const surface::Net* ExactForm(int face) const override;
  const surface::RationalNet* RationalForm(int face) const override {
    return &cell(face);
  }
  std::optional<Vec3> BendBounds(int face) const override;

 private:
  struct Parts {
    NurbsData data;
    std::vector<surface::RationalNet> cells = {};
    // Those of the cells that are polynomials of modest degree. The others have
    // no points.
    std::vector<surface::Net> nets = {};
  };

  NurbsSurface() = default;

  std::shared_ptr<const Parts> parts_;
};

// Returns the greatest angle between the two sides of a seam, from five
// samples.
double WorstKink(const surface::Surface& surface, const surface::Seam& seam);

// Returns how many faces the sheets make.
double FaceCountOf(const std::vector<Sheet>& sheets);

absl::StatusOr<NurbsSurface> Transformed(const NurbsSurface& surface,
                                         const Affine& map);
absl::StatusOr<NurbsSurface> Reversed(const NurbsSurface& surface);

}  // namespace batten::nurbs
