// The *links* between a cage's surface and the scan.
//
// They join a grid on the surface to its nearest points on the scan, and
// samples of the scan to their nearest points on the surface. A link that stays
// longer than the goal gains weight, as in Lawson's reweighting, so that least
// squares lessens the greatest error.
//
// Most calls work only on the faces that are `live`, so that the last few
// errors of a large fit cost little.
#pragma once

#include <vector>

#include "core/scan/face_grid.h"
#include "core/scan/target.h"

namespace batten::scan {

struct Link {
  surface::SurfacePoint spot;
  int far_end = -1;  // A sample of the scan, or for the grid, a triangle.
  Vec3 gap = {};     // From the surface to where it should be.
  Vec3 normal = {};
  float distance =
      0;  // From the scan. It is the gap's length, but for any Care.
  float allowance = 1;
  float weight = 1;
  bool is_opposed = false;

  double Error() const { return Norm(gap) / allowance; }
};

// The link of a face that has the greatest error.
struct FaceError {
  double error = 0;
  Vec3 st = {};
  double weight = 1;  // These two are the greatest of any of its links.
  double distance = 0;
  bool is_folded = false;
};

class Links {
 public:
  using Limit = subdivision::Limit;

  // The grid has `steps` along each edge. The connectivity and the target must
  // outlive this object. No link is measured yet.
  Links(const subdivision::Connectivity& connectivity, const Target& target,
        int steps);

  const std::vector<Link>& all() const { return links_; }
  const FaceGrid& grid() const { return grid_; }

  // Takes over the links of faces that an edit has kept. `old_faces` has the
  // index that each face had, or -1.
  void Inherit(const Links& old, const std::vector<int>& old_faces);

  // Moves the links' ends to the nearest points.
  void Measure(const Limit& limit, const std::vector<bool>& live);

  // Looks at all of the scan's samples, and between the points of the grid, and
  // keeps links at the worst. The links must have been measured. A thorough
  // look starts from a grid twice as fine. Any other passes over some samples,
  // if they are many.
  void Renew(const Limit& limit, const std::vector<bool>& live,
             bool is_thorough);

  void Reweigh(double goal, const std::vector<bool>& live);

  double GreatestDistance() const;
  std::vector<FaceError> FaceErrors() const;

 private:
  void MeasureBack(const Limit& limit, Link& link) const;
  void MeasureForward(const Limit& limit, Link& link) const;
  void ClimbToPeak(const Limit& limit, int face, double floor,
                   bool is_thorough);
  void RenewSamples(const Limit& limit, const std::vector<bool>& live,
                    bool is_thorough);

  const subdivision::Connectivity& connectivity_;
  const Target& target_;
  FaceGrid grid_;
  // One for each point of the grid, then one that climbs in each face, and from
  // `back_count_` on, those of the scan's samples.
  std::vector<Link> links_;
  int back_count_;
  int turn_ = 0;  // Decides which samples are passed over.
  std::vector<int>
      sample_faces_;  // Where each sample was last found, if that is known.
};

}  // namespace batten::scan
