// Chooses where a cage is to gain points, and where it can lose some.
#pragma once

#include "core/scan/cage_edits.h"
#include "core/scan/puller.h"

namespace batten::scan {

// A face's *stress* is its error, raised a little by the weight that it has
// taken to keep the error that low.
struct EditRule {
  // A face is split only if its error is over the first, and its stress over
  // the second.
  double aim = -1;
  double high_stress = -1;
  double low_stress =
      0;              // An edge may collapse if its faces' is all under this.
  double detail = 0;  // Faces of only a few times this are not split.
};

// Returns the puller's cage with its points on the surface.
subdivision::Cage OnSurface(const Puller& puller);

// Fills in the lists of `edits`. `flat` is OnSurface. The `faulty` faces, which
// fold or cross, lose their short edges and are split only if they are large.
void ChooseEdits(const Puller& puller, const subdivision::Cage& flat,
                 const std::vector<bool>& faulty, const EditRule& rule,
                 CageEdits& edits);

}  // namespace batten::scan
