// Spans the gap between two surfaces' edges with a blending surface, such as
// the fillet of a wing (MacCallum, 1970, section 6). Neither surface changes.
#pragma once

#include <optional>

#include "core/check/verifier.h"
#include "core/patch/sheet_edges.h"

namespace batten::fit {

struct BridgeOptions {
  patch::EdgeChoice first = {};
  patch::EdgeChoice second = {};
  bool ruled = false;  // Whether it runs straight across, between two creases.
  size_t most_faces = 100'000;
};

struct Bridge {
  // One sheet. Its u runs from the first surface to the second, and its v is
  // the first edge's own parameter.
  check::Verified alone;
  // The surfaces and the bridge, joined. It is set if both are of patches.
  std::optional<patch::PatchSurface> whole = {};
};

// Each surface is of patches or NURBS. With no `second`, both edges are of the
// first.
absl::StatusOr<Bridge> BridgeBetween(const document::Geometry& first,
                                     const document::Geometry* second,
                                     const BridgeOptions& options);

}  // namespace batten::fit
