#include "client/cli/format_flags.h"

#include "server/wire/wire_format.h"

namespace batten::cli {

using common::Choices;

std::vector<std::string> DocumentFormats() {
  std::vector<std::string> names;
  for (const formats::Format& format : formats::Formats()) {
    if (format.write != nullptr) names.emplace_back(format.name);
  }
  return names;
}

v1::Format FormatNamed(const std::string& name) {
  const formats::Format* format = formats::FormatNamed(name);
  return format != nullptr ? wire::ToWire(*format) : v1::FORMAT_UNSPECIFIED;
}

std::string FormatOfExtension(const std::string& extension) {
  if (const formats::Format* format = formats::FormatWithExtension(extension))
    return std::string(format->name);
  if (extension == ".txt") return "text";
  return extension.empty() ? "" : extension.substr(1);
}

const Choices<v1::Unit>& UnitChoices() {
  static const Choices<v1::Unit> choices = {{"mm", v1::UNIT_MILLIMETRE},
                                            {"cm", v1::UNIT_CENTIMETRE},
                                            {"m", v1::UNIT_METRE},
                                            {"in", v1::UNIT_INCH},
                                            {"ft", v1::UNIT_FOOT}};
  return choices;
}

Choices<v1::Smoothness> SmoothnessChoices() {
  return {{"g0", v1::SMOOTHNESS_G0},
          {"g1", v1::SMOOTHNESS_G1},
          {"g2", v1::SMOOTHNESS_G2}};
}

Choices<v1::JoinStyle> JoinChoices() {
  return {{"round", v1::JOIN_STYLE_ROUND},
          {"mitre", v1::JOIN_STYLE_MITRE},
          {"miter", v1::JOIN_STYLE_MITRE},
          {"bevel", v1::JOIN_STYLE_BEVEL}};
}

namespace {

Choices<v1::DxfDialect> DialectChoices() {
  return {{"plain", v1::DXF_DIALECT_PLAIN},
          {"astm", v1::DXF_DIALECT_ASTM},
          {"aama", v1::DXF_DIALECT_AAMA}};
}

}  // namespace

void AddImportFlags(common::Command group, v1::ImportRequest& request) {
  group.Choice("--units", "Unit of the file's numbers", UnitChoices(),
               [&](v1::Unit unit) { request.set_unit(unit); });
  Choices<v1::Format> readable;
  for (const formats::Format& format : formats::Formats()) {
    if (format.read != nullptr)
      readable.emplace_back(format.name, wire::ToWire(format));
  }
  group.Choice("--input-format", "Read as", readable,
               [&](v1::Format format) { request.set_format(format); });
  group.Choice("--input-dxf-dialect", "Read DXF as a drawing or as a pattern",
               DialectChoices(), [&](v1::DxfDialect dialect) {
                 request.set_dxf_dialect(dialect);
               });
  group.Words("--columns", "NAME",
              "What a table's columns are, such as x,y,-,label",
              [&](const std::string& name) { request.add_columns(name); });
  group.Choice<v1::DecimalMark>(
      "--decimal-mark", "A table's decimal mark",
      {{"point", v1::DECIMAL_MARK_POINT}, {"comma", v1::DECIMAL_MARK_COMMA}},
      [&](v1::DecimalMark mark) { request.set_decimal_mark(mark); });
  group.Text("--encoding", "NAME", "The text's encoding, such as CP1251",
             [&](const std::string& name) { request.set_encoding(name); });
  group.Text("--worksheet", "NAME",
             "The sheet of a workbook (default the first)",
             [&](const std::string& name) { request.set_worksheet(name); });
  group.Switch("--faces", "Read OBJ, STL or PLY as a mesh, and not as points",
               [&] { request.set_faces(true); });
  group.Switch("--include-hidden",
               "Read what a drawing hides, such as frozen layers",
               [&] { request.set_include_hidden(true); });
}

namespace {

void AddSurfaceSvgFlags(common::Command group, v1::SvgOptions& svg) {
  group.Choice<v1::Colouring>(
      "--colouring",
      "Colour a surface by its curvature, or its distance from a scan",
      {{"gaussian", v1::COLOURING_GAUSSIAN},
       {"mean", v1::COLOURING_MEAN},
       {"deviation", v1::COLOURING_DEVIATION}},
      [&](v1::Colouring colouring) { svg.set_colouring(colouring); });
  group.Vector("--look-from", "Direction from a surface to the eye",
               [&](const std::vector<double>& v) {
                 svg.mutable_look_from()->Assign(v.begin(), v.end());
               });
  group.Switch("--lines-plan",
               "Draw a hull's stations, waterlines and buttocks",
               [&] { svg.mutable_lines_plan(); });
  group.Integer(
      "--stations", "N", "In a lines plan (default 21)", 0, 200,
      [&](size_t count) { svg.mutable_lines_plan()->set_stations(count); });
  group.Integer(
      "--waterlines", "N", "In a lines plan (default 9)", 0, 200,
      [&](size_t count) { svg.mutable_lines_plan()->set_waterlines(count); });
  group.Integer(
      "--buttocks", "N", "In a lines plan (default 5)", 0, 200,
      [&](size_t count) { svg.mutable_lines_plan()->set_buttocks(count); });
}

}  // namespace

void AddGcodeFlags(common::Command group, v1::GcodeOptions& gcode) {
  group.Number("--feed", "SPEED", "Length a minute (default 600 mm)",
               [&](double feed) { gcode.set_feed(feed); });
  group.Number("--plunge-feed", "SPEED",
               "The same going down (default a third)",
               [&](double feed) { gcode.set_plunge_feed(feed); });
  group.Number("--depth", "LENGTH",
               "How far below the shapes to cut (default 0)",
               [&](double depth) { gcode.set_depth(depth); });
  group.Number("--step-down", "LENGTH", "The most that one pass cuts",
               [&](double step) { gcode.set_step_down(step); });
  group.Number("--safe-height", "LENGTH",
               "How far above them to travel (default 5 mm)",
               [&](double height) { gcode.set_safe_height(height); });
  group.Number("--spindle", "RPM", "Start and stop the spindle",
               [&](double speed) { gcode.set_spindle(speed); });
  group.Integer("--decimals", "N",
                "Digits after the point (default 3, or 4 in inches)", 0, 8,
                [&](size_t decimals) { gcode.set_decimals(decimals); });
}

void AddExportFlags(common::Command verb, v1::ExportRequest& request) {
  AddGcodeFlags(verb.Group("G-code"), *request.mutable_gcode());
  verb.Group("Output").Number(
      "--tolerance", "LENGTH", "How far an approximation may stray",
      [&](double tolerance) { request.set_tolerance(tolerance); });
  verb.Group("Output").Choice(
      "--dxf-dialect", "Write DXF as a drawing or as a pattern",
      DialectChoices(),
      [&](v1::DxfDialect dialect) { request.set_dxf_dialect(dialect); });
  verb.Group("Output").Switch(
      "--cage", "Write a subdivision surface's cage to OBJ, and not its mesh",
      [&] { request.set_cage(true); });
  common::Command pdf = verb.Group("PDF");
  pdf.Choice<v1::Paper>(
      "--paper", "Tile on pages of this size (default one sheet)",
      {{"a4", v1::PAPER_A4},
       {"letter", v1::PAPER_LETTER},
       {"a0", v1::PAPER_A0}},
      [&](v1::Paper paper) { request.mutable_pdf()->set_paper(paper); });
  pdf.Number(
      "--overlap", "LENGTH", "What each two tiles share (default 10 mm)",
      [&](double overlap) { request.mutable_pdf()->set_overlap(overlap); });
  common::Command svg = verb.Group("SVG");
  svg.Switch("--edges", "Number the edges of each piece",
             [&] { request.mutable_svg()->set_edges(true); });
  svg.Switch("--knots", "Mark the knots, joints and control points",
             [&] { request.mutable_svg()->set_knots(true); });
  svg.Switch("--labels", "Show the knots' labels, or their numbers",
             [&] { request.mutable_svg()->set_labels(true); });
  svg.Switch("--comb", "Draw a curvature comb",
             [&] { request.mutable_svg()->set_comb(true); });
  svg.Switch("--evolute", "Draw the path of the centre of curvature",
             [&] { request.mutable_svg()->set_evolute(true); });
  svg.Switch("--plots", "Plot the curvature, and its logarithmic graph",
             [&] { request.mutable_svg()->set_plots(true); });
  svg.Number(
      "--page-scale", "RATIO", "Length on the page over true length",
      [&](double scale) { request.mutable_svg()->set_page_scale(scale); });
  AddSurfaceSvgFlags(svg, *request.mutable_svg());
}

}  // namespace batten::cli
