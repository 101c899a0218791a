// A cage in OpenMesh's half-edges, with the steps that keep it a good one.
#pragma once

#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>

#include "core/scan/cage_edits.h"

namespace batten::scan {

struct HalfEdgeTraits : OpenMesh::DefaultTraits {
  using Point = OpenMesh::Vec3d;
  using Normal = OpenMesh::Vec3d;
  VertexAttributes(OpenMesh::Attributes::Status);
  HalfedgeAttributes(OpenMesh::Attributes::Status |
                     OpenMesh::Attributes::PrevHalfedge);
  EdgeAttributes(OpenMesh::Attributes::Status);
  FaceAttributes(OpenMesh::Attributes::Status);
};

using HalfEdgeMesh = OpenMesh::TriMesh_ArrayKernelT<HalfEdgeTraits>;
using Vertex = OpenMesh::VertexHandle;
using HalfEdge = OpenMesh::HalfedgeHandle;

// A sharp edge is a *feature*, and a corner is *selected*. A point that may not
// be removed is *locked*: a corner, or the end or branch of a crease.
class HalfEdges {
 public:
  explicit HalfEdges(const subdivision::Cage& cage);

  HalfEdgeMesh& mesh() { return mesh_; }
  const HalfEdgeMesh& mesh() const { return mesh_; }

  Vec3 PointOf(Vertex vertex) const {
    const OpenMesh::Vec3d& point = mesh_.point(vertex);
    return {point[0], point[1], point[2]};
  }
  Vertex From(HalfEdge side) const { return mesh_.from_vertex_handle(side); }
  Vertex To(HalfEdge side) const { return mesh_.to_vertex_handle(side); }
  bool IsSharp(HalfEdge side) const {
    return mesh_.status(mesh_.edge_handle(side)).feature();
  }

  // Whether the side's start may go along it, with no crease or corner lost or
  // moved.
  bool MayLeaveBy(HalfEdge side) const {
    const auto& status = mesh_.status(From(side));
    return !status.locked() && (!status.feature() || IsSharp(side));
  }

  // Returns how far the side's start would be from the triangles, once
  // collapsed.
  double LossOf(HalfEdge side) const;

  // Merges the side's start into its end, and moves that to `middle` if it is
  // free to. Returns false instead if that would change the topology or a
  // crease, turn a triangle over, or make one much thinner.
  bool Collapse(HalfEdge side, const Vec3& middle);

  Vertex Split(HalfEdge side, const Vec3& middle);

  // Flips the edges round the points while that improves the cage.
  void Improve(std::vector<Vertex> points, ScanDistance distance);

  EditedCage Result() const;

 private:
  // The triangles at a side's start that no sharp edge parts from its own.
  struct Sector {
    int count = 0;
    double ideal = 6;
    int fewest = 1;
  };
  bool MayCollapse(HalfEdge side, const Vec3& merged) const;
  void PrepareCollapse(HalfEdge side);
  Sector SectorOf(HalfEdge side) const;
  bool GainsByFlip(HalfEdge side, ScanDistance distance) const;

  HalfEdgeMesh mesh_;
  std::vector<int> origins_;
  // For each point, the sum of the first triangles that it stands for.
  std::vector<Vec3> normals_;
};

}  // namespace batten::scan
