// Fits a whole hull to its offsets, as one closed solid of patches.
//
//   absl::StatusOr<patch::PatchSurface> hull =
//       FitHull(offsets, {.tolerance = 0.002}, warnings);
//
// Each side is a sheet whose edges are the keel, the sheer, the stem and the
// stern, with a crease at each chine. There is one for each level of the deck.
// Flat bottoms, transoms and decks are sheets ruled straight across.
//
// Every half-breadth is met within the tolerance, if that can be done at all;
// the verifier has the last word.
#pragma once

#include <vector>

#include "core/hull/offsets.h"
#include "core/patch/patch_surface.h"

namespace batten::hull {

struct HullOptions {
  double tolerance = 0;
  bool half = false;         // Only the side of positive y, open along y = 0.
  bool round_bilge = false;  // Whether to seek no chines but those marked.
  bool blunt = false;        // Whether the hull must end at its end stations.
  size_t most_faces = 100'000;
};

absl::StatusOr<patch::PatchSurface> FitHull(const Offsets& given,
                                            const HullOptions& options,
                                            Warnings& warnings);

}  // namespace batten::hull
