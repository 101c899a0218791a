#include "core/lattice/lattice.h"

#include <utility>

namespace batten::lattice {

absl::StatusOr<LatticeForm> FormOf(const LatticeDomain& domain) {
  const auto* plane = std::get_if<PlaneLattice>(&domain);
  if (plane == nullptr) return FormOf(std::get<SphereLattice>(domain));
  RETURN_IF_ERROR(plane->Validate());
  return FormOf(*plane);
}

std::string Describe(const LatticeDomain& domain) {
  if (const auto* sphere = std::get_if<SphereLattice>(&domain))
    return fmt::format(
        "the {}{}", sphere->faceted ? "faceted " : "",
        std::array{"tetrahedron", "octahedron",
                   "icosahedron"}[static_cast<int>(sphere->solid) - 1]);
  const auto& plane = std::get<PlaneLattice>(domain);
  if (plane.region == Planform::kParallelogram)
    return fmt::format("a parallelogram of {} by {} cells", plane.cells[0],
                       plane.cells[1]);
  return fmt::format(
      "a {} of {} a side",
      plane.region == Planform::kTriangle ? "triangle" : "hexagon",
      Count(plane.cells[0], "cell"));
}

absl::StatusOr<Lattice> Lattice::Checked(
    const LatticeDomain& domain, std::shared_ptr<const LatticeForm> form,
    std::vector<Vec3> points, bool reversed) {
  if (std::ssize(points) != form->count)
    return Error(kWrongCount,
                 "{} needs {} control points with this basis, and there are {}",
                 Describe(domain), form->count, points.size());
  Lattice lattice(domain, std::move(form), std::move(points), reversed);
  RETURN_IF_ERROR(surface::CheckFaces(lattice.faces()));
  RETURN_IF_ERROR(surface::CheckFaces({{.net = {1, true, lattice.points()}}}));
  return lattice;
}

absl::StatusOr<Lattice> Lattice::Create(const LatticeDomain& domain,
                                        std::vector<Vec3> points,
                                        bool reversed) {
  ASSIGN_OR_RETURN(LatticeForm form, FormOf(domain));
  return Checked(domain, std::make_shared<LatticeForm>(std::move(form)),
                 std::move(points), reversed);
}

absl::StatusOr<Lattice> Lattice::With(std::vector<Vec3> points,
                                      bool reversed) const {
  return Checked(domain_, form_, std::move(points), reversed);
}

absl::StatusOr<Lattice> Transformed(const Lattice& lattice, const Affine& map) {
  std::vector<Vec3> points = lattice.points();
  for (Vec3& point : points) point = map.Point(point);
  return lattice.With(std::move(points),
                      lattice.reversed() != (map.Determinant() < 0));
}

absl::StatusOr<Lattice> Refined(const Lattice& lattice) {
  const auto* plane = std::get_if<PlaneLattice>(&lattice.domain());
  const auto finer =
      plane != nullptr ? Halved(*plane, lattice.points()) : std::nullopt;
  if (!finer) return Error(kNoSolution, "its basis has no exact refinement");
  return Lattice::Create(finer->first, finer->second, lattice.reversed());
}

absl::StatusOr<Lattice> Reversed(const Lattice& lattice) {
  return lattice.With(lattice.points(), !lattice.reversed());
}

}  // namespace batten::lattice
