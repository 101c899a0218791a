// The records of a STEP file (ISO 10303-21), and its points and B-splines.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/curve/bspline.h"
#include "core/document/unit.h"
#include "core/nurbs/sheet.h"

namespace batten::formats {

// The distance within which a file tells its reader to take points as one, in
// millimetres whatever the document's unit. It is a margin between the rounding
// at the seams of a part of ordinary size and the smallest feature that could
// be machined.
inline constexpr double kCadUncertainty = 1e-5;

// Formats a real number. STEP and IGES need it to have a point, and a capital
// E.
std::string StepReal(double value);

// A record's name, such as "#12".
using StepId = std::string;

class StepFile {
 public:
  // `uncertainty` is the length under which two points are one.
  StepFile(document::Unit unit, double uncertainty);

  // Appends a record with this formatted text, and returns its name.
  template <typename... Args>
  StepId Add(fmt::format_string<Args...> format, Args&&... args) {
    return AddRecord(fmt::format(format, std::forward<Args>(args)...));
  }

  // Each of these appends a piece of geometry, with any points that it needs.
  StepId AddPoint(const Vec3& point);
  StepId AddCurve(const curve::BSplineData& clamped);
  StepId AddCurve(const Bezier& polynomial);
  StepId AddSurface(const nurbs::Sheet& sheet);

  // Each of these appends a piece of topology.
  StepId AddVertex(const Vec3& point);
  StepId AddEdge(const StepId& from, const StepId& to, const StepId& curve);
  StepId AddOrientedEdge(const StepId& edge, bool forward);
  // The loop runs anticlockwise in the surface's parameters.
  StepId AddFace(std::string_view name, const std::vector<StepId>& loop,
                 const StepId& surface, bool flipped);

  // Appends a named part, whose shape is `items`. `kind` is the start of the
  // representation's type, such as "ADVANCED_BREP".
  void AddProduct(std::string_view name, std::string_view kind,
                  const std::vector<StepId>& items);

  // Returns the whole file, with `name` in its header.
  std::string Finish(std::string_view name) const;

  // Returns the items as a STEP list, "(a,b,c)", broken into lines if it is
  // long.
  static std::string List(const std::vector<std::string>& items);

 private:
  StepId AddRecord(const std::string& record);
  StepId AddLengthUnit(document::Unit unit);

  std::string records_;
  int count_ = 0;
  StepId geometry_context_;
  StepId product_context_;
  StepId definition_context_;
};

}  // namespace batten::formats
