// Draws a document as SVG, true to scale and with y up.
//
// Each shape is one path in the document's own coordinates, exact where SVG
// allows. Shapes that are not level get three views at one scale: top, front
// and side. A document with a surface is drawn as svg_surface.h says.
#pragma once

#include <optional>

#include "core/document/document.h"
#include "core/formats/common/written.h"

namespace batten::formats {

enum class Colouring { kPlain, kGaussian, kMean, kDeviation };

// How many sections of each kind a lines plan has.
struct LinesPlan {
  int stations = 21;
  int waterlines = 9;
  int buttocks = 5;
};

struct SvgOptions {
  // These five add decorations to a drawing of curves. See docs/files.md.
  bool knots = false;
  bool labels = false;
  bool comb = false;
  bool evolute = false;
  bool plots = false;
  bool edges = false;  // Whether each edge of a piece has its number.
  // Length on the page over true length. The default is 1, unless the drawing
  // would then be under 5 mm or over 5 m across: it is scaled by a power of
  // ten instead, with a warning.
  std::optional<double> page_scale = {};
  // The rest apply only to a drawing of surfaces.
  Colouring colouring = Colouring::kPlain;
  // The meshes and surfaces that kDeviation measures from.
  std::vector<document::Shape> against = {};
  std::optional<Vec3> look_from = {};  // The direction toward the eye.
  std::optional<LinesPlan> lines_plan = {};
};

absl::StatusOr<Written> WriteSvg(const document::Document& document,
                                 const SvgOptions& svg,
                                 const WriteOptions& options);

}  // namespace batten::formats
