// Replaces trimmed faces with triangles, and measures how near those are.
#pragma once

#include <TopoDS_Face.hxx>
#include <vector>

namespace batten::cad {

struct Facets {
  std::vector<double>
      vertices;  // Packed. Faces that share an edge repeat them.
  std::vector<int> triangles;
  double deviation = 0;
};

// Returns faces that belong to no shell, made to share the edges that are
// within `gap`. Their triangles then have no crack there.
std::vector<TopoDS_Face> Sewn(const std::vector<TopoDS_Face>& faces,
                              double gap);

// If they cannot be brought within the tolerance, it returns the nearest that
// it found in `most_tries`. Throws a Refusal if a face gets no triangles, or if
// they need over `most_points`.
Facets FacetsOf(const std::vector<TopoDS_Face>& faces, double tolerance,
                int most_tries, size_t most_points);

}  // namespace batten::cad
