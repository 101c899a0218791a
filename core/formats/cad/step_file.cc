// A STEP file is a list of records, "#12=TYPE(arguments);", which refer to each
// other by number. Among the arguments, $ is a value that is left out, * is one
// that is derived, and .T., .F. and .U. are true, false and unknown. A record
// of several types at once lists them in brackets, in alphabetical order, each
// with only its own arguments.
#include "core/formats/cad/step_file.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text/text.h"

namespace batten::formats {

using document::Unit;

namespace {

// Quotes UTF-8 text. Apostrophes and backslashes are doubled, and characters
// outside printable ASCII are written in hexadecimal.
std::string StepString(std::string_view text) {
  std::string out = "'";
  for (size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead >= ' ' && lead < 0x7F) {
      out.append(lead == '\'' || lead == '\\' ? 2 : 1, static_cast<char>(lead));
      continue;
    }
    const int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    unsigned code = more == 0 ? lead : lead & (0x3F >> more);
    for (int k = 0; k < more && i < text.size(); ++k)
      code = code << 6 | (text[i++] & 0x3F);
    out += code > 0xFFFF ? fmt::format(R"(\X4\{:08X}\X0\)", code)
                         : fmt::format(R"(\X2\{:04X}\X0\)", code);
  }
  return out + "'";
}

// STEP lists each distinct knot once, with the number of times it repeats.
// Returns the repeats, and the knots.
std::pair<std::string, std::string> KnotLists(
    const std::vector<double>& values) {
  std::vector<std::string> repeats;
  std::vector<std::string> knots;
  for (auto knot = values.begin(); knot != values.end();) {
    const auto next = std::upper_bound(knot, values.end(), *knot);
    repeats.push_back(std::to_string(next - knot));
    knots.push_back(StepReal(*knot));
    knot = next;
  }
  return {StepFile::List(repeats), StepFile::List(knots)};
}

}  // namespace

std::string StepReal(double value) {
  std::string text;
  text::AppendNumber(text, value);
  const size_t exponent = std::min(text.find('e'), text.size());
  if (exponent < text.size()) text[exponent] = 'E';
  if (std::ranges::count(text, '.') == 0) text.insert(exponent, 1, '.');
  return text;
}

StepFile::StepFile(Unit unit, double uncertainty) {
  const StepId application =
      Add("APPLICATION_CONTEXT('core data for automotive mechanical design "
          "processes')");
  Add("APPLICATION_PROTOCOL_DEFINITION('international "
      "standard','automotive_design',2000,{})",
      application);
  product_context_ = Add("PRODUCT_CONTEXT('',{},'mechanical')", application);
  definition_context_ = Add(
      "PRODUCT_DEFINITION_CONTEXT('part definition',{},'design')", application);
  const StepId length = AddLengthUnit(unit);
  const StepId angle =
      Add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
  const StepId solid_angle =
      Add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
  geometry_context_ =
      Add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_"
          "CONTEXT(({}))"
          "GLOBAL_UNIT_ASSIGNED_CONTEXT(({},{},{}))REPRESENTATION_CONTEXT('','"
          "3D'))",
          Add("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{},'distance_"
              "accuracy_value','')",
              StepReal(uncertainty), length),
          length, angle, solid_angle);
}

StepId StepFile::AddRecord(const std::string& record) {
  StepId id = fmt::format("#{}", ++count_);
  records_ += fmt::format("{}={};\n", id, record);
  return id;
}

StepId StepFile::AddLengthUnit(Unit unit) {
  StepId metric =
      Add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({},.METRE.))",
          unit == Unit::kMetre
              ? "$"
              : (unit == Unit::kCentimetre ? ".CENTI." : ".MILLI."));
  // Inches and feet are defined as multiples of the millimetre.
  if (unit != Unit::kInch && unit != Unit::kFoot) return metric;
  const StepId measure = Add("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{})",
                             StepReal(document::MillimetresPer(unit)), metric);
  return Add("(CONVERSION_BASED_UNIT('{}',{})LENGTH_UNIT()NAMED_UNIT({}))",
             unit == Unit::kInch ? "INCH" : "FOOT", measure,
             Add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)"));
}

std::string StepFile::List(const std::vector<std::string>& items) {
  std::string out = "(";
  for (size_t i = 0; i < items.size(); ++i)
    out.append(i == 0 ? "" : (i % 8 == 0 ? ",\n" : ",")).append(items[i]);
  return out + ")";
}

StepId StepFile::AddPoint(const Vec3& point) {
  return Add("CARTESIAN_POINT('',({},{},{}))", StepReal(point.x),
             StepReal(point.y), StepReal(point.z));
}

StepId StepFile::AddCurve(const curve::BSplineData& clamped) {
  std::vector<std::string> points;
  for (const Vec3& point : clamped.points) points.push_back(AddPoint(point));
  const auto [repeats, knots] = KnotLists(clamped.knots.values);
  const std::string curve = fmt::format("{},{},.UNSPECIFIED.,.U.,.U.",
                                        clamped.knots.degree, List(points));
  const std::string spacing =
      fmt::format("{},{},.UNSPECIFIED.", repeats, knots);
  if (clamped.weights.empty())
    return Add("B_SPLINE_CURVE_WITH_KNOTS('',{},{})", curve, spacing);
  std::vector<std::string> weights;
  for (const double weight : clamped.weights)
    weights.push_back(StepReal(weight));
  return Add(
      "(BOUNDED_CURVE()B_SPLINE_CURVE({})B_SPLINE_CURVE_WITH_KNOTS({})CURVE()"
      "GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({})"
      "REPRESENTATION_ITEM(''))",
      curve, spacing, List(weights));
}

StepId StepFile::AddCurve(const Bezier& polynomial) {
  curve::BSplineData data = {
      3, curve::KnotVector::FromBreaks(DegreeOf(polynomial), {0, 1}, false)};
  for (const Weighted& point : polynomial) data.points.push_back(point.Point());
  return AddCurve(data);
}

StepId StepFile::AddSurface(const nurbs::Sheet& sheet) {
  std::vector<std::string> rows;
  std::vector<std::string> weights;
  for (int i = 0; i < sheet.count(0); ++i) {
    std::vector<std::string> row;
    std::vector<std::string> row_weights;
    for (int j = 0; j < sheet.count(1); ++j) {
      row.push_back(AddPoint(sheet.points[sheet.Index(i, j)]));
      if (!sheet.weights.empty())
        row_weights.push_back(StepReal(sheet.weights[sheet.Index(i, j)]));
    }
    rows.push_back(List(row));
    weights.push_back(List(row_weights));
  }
  const auto [u_repeats, u_knots] = KnotLists(sheet.knots[0].values);
  const auto [v_repeats, v_knots] = KnotLists(sheet.knots[1].values);
  const std::string surface =
      fmt::format("{},{},{},.UNSPECIFIED.,.U.,.U.,.U.", sheet.knots[0].degree,
                  sheet.knots[1].degree, List(rows));
  const std::string spacing = fmt::format(
      "{},{},{},{},.UNSPECIFIED.", u_repeats, v_repeats, u_knots, v_knots);
  if (sheet.weights.empty())
    return Add("B_SPLINE_SURFACE_WITH_KNOTS('',{},{})", surface, spacing);
  return Add(
      "(BOUNDED_SURFACE()B_SPLINE_SURFACE({})B_SPLINE_SURFACE_WITH_KNOTS({})"
      "GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({})"
      "REPRESENTATION_ITEM('')SURFACE())",
      surface, spacing, List(weights));
}

StepId StepFile::AddVertex(const Vec3& point) {
  return Add("VERTEX_POINT('',{})", AddPoint(point));
}

StepId StepFile::AddEdge(const StepId& from, const StepId& to,
                         const StepId& curve) {
  return Add("EDGE_CURVE('',{},{},{},.T.)", from, to, curve);
}

StepId StepFile::AddOrientedEdge(const StepId& edge, bool forward) {
  return Add("ORIENTED_EDGE('',*,*,{},{})", edge, forward ? ".T." : ".F.");
}

StepId StepFile::AddFace(std::string_view name, const std::vector<StepId>& loop,
                         const StepId& surface, bool flipped) {
  const char* sense = flipped ? ".F." : ".T.";
  const StepId bound = Add("FACE_OUTER_BOUND('',{},{})",
                           Add("EDGE_LOOP('',{})", List(loop)), sense);
  return Add("ADVANCED_FACE({},({}),{},{})", StepString(name), bound, surface,
             sense);
}

void StepFile::AddProduct(std::string_view name, std::string_view kind,
                          const std::vector<StepId>& items) {
  const StepId product =
      Add("PRODUCT({0},{0},'',({1}))", StepString(name), product_context_);
  Add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({}))", product);
  const StepId shape =
      Add("PRODUCT_DEFINITION_SHAPE('','',{})",
          Add("PRODUCT_DEFINITION('design','',{},{})",
              Add("PRODUCT_DEFINITION_FORMATION('','',{})", product),
              definition_context_));
  Add("SHAPE_DEFINITION_REPRESENTATION({},{})", shape,
      Add("{}_SHAPE_REPRESENTATION({},{},{})", kind, StepString(name),
          List(items), geometry_context_));
}

std::string StepFile::Finish(std::string_view name) const {
  // The date is fixed, so that the same shapes give the same bytes.
  return fmt::format(
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
      "FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'Batten','Batten','');\n"
      "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\n"
      "ENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
      StepString(name), records_);
}

}  // namespace batten::formats
