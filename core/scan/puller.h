// Moves the control points of one cage, to bring its surface to the scan.
//
//   Puller puller(cage, connectivity, target, tables, 6);
//   puller.Focus(std::vector(cage.triangles.size(), true));
//   puller.Step();
#pragma once

#include <optional>
#include <vector>

#include "core/scan/links.h"
#include "core/scan/normal_equations.h"

namespace batten::scan {

class Puller {
 public:
  // The target and the tables must outlive this object. `steps` is as for
  // Links.
  Puller(subdivision::Cage cage, subdivision::Connectivity connectivity,
         const Target& target, subdivision::WeightTables& tables, int steps);
  Puller(const Puller&) = delete;
  Puller& operator=(const Puller&) = delete;

  const subdivision::Cage& cage() const { return cage_; }
  const subdivision::Connectivity& connectivity() const {
    return connectivity_;
  }
  const subdivision::Limit& limit() const { return limit_; }
  const Links& links() const { return links_; }

  // Returns the share of the faces that a step may change.
  double LiveShare() const;

  // Takes over what was learnt of the faces and points that an edit has kept.
  // `origins` has the index that each point had, or -1. Returns the same for
  // faces.
  std::vector<int> Inherit(const Puller& old, const std::vector<int>& origins);

  // Lets later steps move only the points that shape the `hot` faces, and
  // renews the links that those affect. If `toward` is not empty, each such
  // point first moves by the miss from its own place on the surface to its
  // place in that list.
  void Focus(const std::vector<bool>& hot,
             const std::vector<Vec3>& toward = {});

  // Seeks the greatest errors thoroughly, on every face that has changed since
  // it last did.
  void Survey();

  void Renew() { links_.Renew(limit_, live_, /*is_thorough=*/false); }

  void Reweigh(double goal) { links_.Reweigh(goal, live_); }

  // Takes one step of least squares, and measures the links again.
  void Step();

  // Makes the face and its neighbours hold their shape more firmly.
  void Stiffen(int face);

 private:
  std::vector<double> MoveLimits() const;

  // Sums the weighted squares of the links round each point. `faces` are the
  // links'.
  std::vector<double> EnergiesAtPoints(const std::vector<int>& faces) const;

  // Shortens moves that would turn a triangle of the cage over, or make it a
  // sliver.
  void KeepFacesUpright(std::vector<Vec3>& moves) const;

  void PullLink(const Link& link, FacePulls& pulls) const;
  void PullLines(int face, FacePulls& pulls) const;
  void PullFair(int face, FacePulls& pulls) const;

  subdivision::Cage cage_;
  subdivision::Connectivity connectivity_;
  const Target& target_;
  subdivision::WeightTables& tables_;
  subdivision::Limit limit_;
  Links links_;
  std::vector<bool> live_;  // The faces that a step may change.
  std::vector<bool> surveyed_;
  std::optional<NormalEquations> equations_;
  // For each control point: how firmly its faces hold their shape, and the
  // share of the longest move that it may make. Both are 1 until there is
  // trouble there.
  std::vector<double> stiffness_;
  std::vector<double> trust_;
};

}  // namespace batten::scan
