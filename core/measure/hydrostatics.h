// How a hull floats: x runs along it, y across, and z is up.
//
// Everything is measured on flat triangles. Those of a surface are within 5e-5
// of its least dimension, which puts the figures within about 0.02%.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/mesh/mesh.h"
#include "core/surface/surface.h"

namespace batten::measure {

// The level of the water, after the hull has been turned about the x axis.
struct Attitude {
  double heel = 0;  // In radians. A positive heel lifts the side of positive y.
  double level = 0;
};

// Points are in the hull's own coordinates, whatever the heel.
struct Hydrostatics {
  double volume = 0;
  Vec3 buoyancy = {};  // The centre of the volume.
  double wetted_area = 0;
  double draught = 0;
  double midship_area = 0;  // At the middle of the waterline.
  // The rest are 0 if the hull does not pass through the water's surface.
  double waterplane_area = 0;
  Vec3 flotation = {};  // The centre of the waterplane.
  double length = 0;    // Of the waterplane, as is the beam.
  double beam = 0;
  // The second moments of the waterplane about its centre, across and along.
  double transverse_inertia = 0;
  double longitudinal_inertia = 0;
  std::optional<Vec3> flooding = {};  // The lowest free edge, if it is wet.
};

class FloatingBody {
 public:
  // An open body is closed by walls along y to the plane y = 0. One that lies
  // on one side of that plane is half a hull, and is mirrored.
  static absl::StatusOr<FloatingBody> Of(const surface::Surface& surface,
                                         std::optional<double> waterline,
                                         size_t most_points);
  static FloatingBody Of(const mesh::Mesh& mesh);

  bool is_mirrored() const { return is_mirrored_; }
  const Box& bounds() const { return bounds_; }
  double whole_volume() const { return whole_volume_; }

  Hydrostatics At(const Attitude& attitude) const;

  // Returns the attitude at this heel, with no change of trim, in which the
  // body displaces `volume`. That must be positive, and at most whole_volume().
  Attitude Floating(double heel, double volume) const;

 private:
  FloatingBody(std::vector<Vec3> vertices,
               std::vector<mesh::Triangle> triangles);

  std::vector<Vec3> vertices_;
  std::vector<mesh::Triangle> triangles_;
  std::vector<bool> is_skin_;  // For each triangle, as against a closing wall.
  std::vector<Vec3> rim_;  // The free edges' points, but for the centreplane.
  Box bounds_;
  bool is_mirrored_ = false;
  double whole_volume_ = 0;
};

// Returns the height of a point of the hull, when that is heeled.
inline double HeightWhenHeeled(const Vec3& p, double heel) {
  return p.y * std::sin(heel) + p.z * std::cos(heel);
}

// Returns the level distance from the centre of gravity to the line of
// buoyancy. It is positive if that rights the hull.
double RightingArm(const Hydrostatics& floating, double heel,
                   const Vec3& gravity);

}  // namespace batten::measure
