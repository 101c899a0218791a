// The control points of a subdivision surface, how they are connected, and the
// rules that refine them (Loop, 1987).
//
// An edge is *sharp* if it is a crease or has only one triangle. Sharp edges
// divide the triangles round a vertex into *fans*, and the surface of a
// triangle depends only on the three fans that it is in.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/mesh/topology.h"

namespace batten::subdivision {

struct Cage {
  std::vector<Vec3> points;
  std::vector<mesh::Triangle> triangles;
  std::vector<std::array<int, 2>> creases = {};  // Edges, by their two ends.
  std::vector<int> corners = {};  // Points that the surface passes through.
};

// How a vertex moves in a refinement.
enum class Rule {
  kSmooth,  // It has no sharp edge, or only one, and then is a *dart*.
  kCrease,  // It has two, and follows them as a cubic B-spline does.
  kCorner,  // It has more, or one triangle, or is marked. It stays still.
};

// The form of one fan. Its *spokes* are its edges, anticlockwise.
struct FanShape {
  Rule rule = Rule::kSmooth;
  int spokes = 6;
  // Whether it goes right round. If not, its first and last spokes are sharp.
  bool closed = true;
  bool slit = false;  // Whether it is closed, and its first spoke is sharp.

  int triangles() const { return closed ? spokes : spokes - 1; }
  int After(int spoke) const { return spoke + 1 == spokes ? 0 : spoke + 1; }
  int Before(int spoke) const { return (spoke == 0 ? spokes : spoke) - 1; }
  bool IsSharp(int spoke) const {
    return closed ? slit && spoke == 0 : spoke == 0 || spoke == spokes - 1;
  }
  // Whether it is as on Sabin's plane lattice: inside, on an edge, or at a
  // corner of 60 degrees.
  bool IsRegular() const {
    if (closed) return rule == Rule::kSmooth && spokes == 6 && !slit;
    return spokes == (rule == Rule::kCrease ? 4 : 2);
  }
  auto operator<=>(const FanShape&) const = default;
};

// Returns the weight of each neighbour in a smooth vertex's refined point, and
// in its point on the surface.
double RefinedWeight(int neighbours);
double LimitWeight(int neighbours);

// Sides are numbered as in mesh/topology.h.
inline int NextSide(int side) { return side % 3 == 2 ? side - 2 : side + 1; }
inline int PreviousSide(int side) {
  return side % 3 == 0 ? side + 2 : side - 1;
}

// Receives one term of a sum of control points.
using TermVisitor = absl::FunctionRef<void(int point, double weight)>;

class Connectivity {
 public:
  // The most edges at one vertex. Evaluating beside it takes time in
  // proportion.
  static constexpr int kMostSpokes = 1000;

  struct Spoke {
    int vertex;  // At its far end.
    int edge;
  };
  struct Fan {
    FanShape shape;
    int first;  // The index of its first spoke.
  };

  // Returns InvalidArgument unless the cage is a manifold whose triangles agree
  // on a side, it uses every point, and its creases and corners exist.
  static absl::StatusOr<Connectivity> Of(const Cage& cage);

  const mesh::Topology& topology() const { return topology_; }
  int point_count() const { return static_cast<int>(vertex_sides_.size()); }
  int edge_count() const { return static_cast<int>(edge_sides_.size()); }
  int face_count() const { return static_cast<int>(triangles_.size()); }

  int StartOf(int side) const { return mesh::StartOf(triangles_, side); }
  int EndOf(int side) const { return mesh::EndOf(triangles_, side); }
  int TwinOf(int side) const { return twins_[side]; }  // Negative on a rim.
  int EdgeOf(int side) const { return edges_[side]; }
  int SideOfEdge(int edge) const { return edge_sides_[edge]; }
  int SideFrom(int vertex) const { return vertex_sides_[vertex]; }
  bool IsSharp(int side) const { return sharp_[side]; }

  // The fan that holds a side's triangle at the side's start, and the side's
  // place among its spokes.
  const Fan& FanOf(int side) const { return fans_[fan_of_[side]]; }
  int SpokeOf(int side) const { return spoke_of_[side]; }
  std::span<const Spoke> SpokesOf(const Fan& fan) const {
    return std::span(spokes_).subspan(fan.first, fan.shape.spokes);
  }

  // Whether the face is a single polynomial.
  bool IsRegular(int face) const;

  // Returns the control points that shape a face, ascending.
  std::vector<int> SupportOf(int face) const;

  // A refinement has a point for each control point, and then one for each
  // edge. This visits the terms of one of those.
  void VisitRefined(int index, TermVisitor visit) const;
  std::vector<Vec3> RefinedPoints(std::span<const Vec3> points) const;

 private:
  Connectivity() = default;

  absl::Status MarkCreases(const Cage& cage);
  absl::Status FindFans(const Cage& cage);
  void AddFan(int first_side, Rule rule);

  mesh::Topology topology_;
  std::vector<mesh::Triangle> triangles_;
  std::vector<int> twins_;
  std::vector<int> edges_;
  std::vector<bool> sharp_;
  std::vector<int> fan_of_;
  std::vector<int> spoke_of_;
  std::vector<int> edge_sides_;
  std::vector<int> vertex_sides_;
  std::vector<Fan> fans_;
  std::vector<Spoke> spokes_;
};

// Returns the cage of the same surface with each triangle in four. Triangle f
// becomes 4f to 4f + 3: one at each of its corners, and then the middle.
Cage Refined(const Cage& cage, const Connectivity& connectivity);

// Returns the (s, t) in a triangle of the three corners of one of those four.
std::array<Vec3, 3> CornersOfQuarter(int quarter);

}  // namespace batten::subdivision
