// A smooth surface from control points on a regular triangular lattice, over a
// region of the plane or over the sphere (Sabin, 1977, chapter 3).
#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "core/lattice/plane_lattice.h"
#include "core/lattice/sphere_lattice.h"
#include "core/math/affine.h"

namespace batten::lattice {

using LatticeDomain = std::variant<PlaneLattice, SphereLattice>;

absl::StatusOr<LatticeForm> FormOf(const LatticeDomain& domain);

// Returns a phrase such as "a hexagon of 3 cells a side".
std::string Describe(const LatticeDomain& domain);

class Lattice : public surface::NetSurface {
 public:
  // Returns InvalidArgument if the number of points is wrong. The message gives
  // the right number.
  static absl::StatusOr<Lattice> Create(const LatticeDomain& domain,
                                        std::vector<Vec3> points,
                                        bool reversed = false);

  // Returns the same lattice with other control points.
  absl::StatusOr<Lattice> With(std::vector<Vec3> points, bool reversed) const;

  const LatticeDomain& domain() const { return domain_; }
  const LatticeForm& form() const { return *form_; }
  const std::vector<Vec3>& points() const { return points_; }

 private:
  Lattice(const LatticeDomain& domain, std::shared_ptr<const LatticeForm> form,
          std::vector<Vec3> points, bool reversed)
      : surface::NetSurface(form->Build(points, reversed)),
        domain_(domain),
        form_(std::move(form)),
        points_(std::move(points)) {}

  static absl::StatusOr<Lattice> Checked(
      const LatticeDomain& domain, std::shared_ptr<const LatticeForm> form,
      std::vector<Vec3> points, bool reversed);

  LatticeDomain domain_;
  std::shared_ptr<const LatticeForm> form_;
  std::vector<Vec3> points_;
};

absl::StatusOr<Lattice> Transformed(const Lattice& lattice, const Affine& map);
absl::StatusOr<Lattice> Reversed(const Lattice& lattice);

// Returns the same surface with each face in four, or NO_SOLUTION if the basis
// does not allow that.
absl::StatusOr<Lattice> Refined(const Lattice& lattice);

}  // namespace batten::lattice
