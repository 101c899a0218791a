// A scan as a fit sees it: points to reach, and triangles and lines to stay on.
#pragma once

#include <optional>
#include <vector>

#include "core/mesh/measures.h"
#include "core/subdivision/cage.h"

namespace batten::scan {

// Returns the point of a mesh that `point` is to be matched with: the
// `nearest`, or one a little further that faces more nearly its own way. That
// keeps the sides of a thin wall or a narrow gap apart. `cosine` is between the
// point's normal and a triangle's. Returns nothing if all that is near is
// opposed to it.
std::optional<mesh::MeshFoot> FacingAlike(
    const mesh::MeshProjector& projector, const Vec3& point,
    const mesh::MeshFoot& nearest, double detail,
    absl::FunctionRef<double(int triangle)> cosine);

class Target {
 public:
  struct Sample {
    Vec3 point;
    Vec3 normal;
    int vertex;  // The scan's nearest.
  };
  struct Foot {
    Vec3 point;
    int triangle;
    // Whether it faces the other way, and nothing that faces alike is near.
    bool is_opposed;
  };
  // How a place is to be fitted.
  struct Care {
    float allowance = 1;  // The share of the error that it may have.
    double lift = 0;      // How far along its normal the fit is to stand.
  };
  struct LineFoot {
    Vec3 point;
    Vec3 tangent;
  };

  // `features` is the mesh with its creases. The mesh must outlive this object.
  // `detail` is about the error that the fit will have.
  Target(const mesh::Mesh& mesh, const subdivision::Cage& features,
         double detail);

  const mesh::Mesh& mesh() const { return mesh_; }
  double detail() const { return detail_; }

  // Returns the distance from each vertex to a sheet that is opposed to it, or
  // infinity if that is over a few details.
  std::vector<float> Clearances() const;

  // The vertices, and points along edges that are long and bent.
  const std::vector<Sample>& samples() const { return samples_; }

  double DistanceFrom(const Vec3& point) const {
    return projector_.Nearest(point).distance;
  }

  // Returns the nearest point of a triangle that faces as `normal` does. The
  // search is quicker if `hint`, which may be -1, is a triangle near there.
  Foot Nearest(const Vec3& point, const Vec3& normal, int hint) const;

  // Returns the nearest point of a rim, or of a crease. There must be one.
  LineFoot NearestOnLine(const Vec3& point, bool is_rim) const;

  Care CareAt(int vertex) const { return CareOf(troubles_[vertex]); }
  Care CareOn(int triangle) const;

  // Takes more care round places where the fit has failed. With `parts_sheets`,
  // if two sheets of the scan are near there, the fit is then aimed a little
  // apart from both.
  void Tighten(const std::vector<Vec3>& places, bool parts_sheets);

 private:
  struct Lines {
    std::vector<std::array<Vec3, 2>> segments;
    BoxTree tree;

    explicit Lines(std::vector<std::array<Vec3, 2>> given);
  };

  // How often the fit has failed at a place, and whether it is to stand out
  // there (1), sink (-1) or neither.
  struct Trouble {
    int8_t count = 0;
    int8_t sign = 0;
  };

  Care CareOf(const Trouble& trouble) const;
  int8_t WayApart(const Vec3& place) const;
  void AddSamples(const std::vector<int>& twins);

  const mesh::Mesh& mesh_;
  double detail_;
  mesh::MeshProjector projector_;
  std::vector<Vec3> normals_;  // Of the triangles.
  std::vector<Sample> samples_;
  std::vector<Lines> lines_;       // The creases, and then the rims.
  std::vector<Trouble> troubles_;  // For each vertex.
};

}  // namespace batten::scan
