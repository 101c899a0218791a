#include <utility>

#include "batten/v1/files.pb.h"
#include "core/formats/files.h"
#include "server/verbs/handlers.h"
#include "server/wire/json.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_format.h"
#include "server/wire/wire_gcode.h"
#include "server/wire/wire_pattern.h"
#include "server/wire/wire_reports.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {
namespace {

absl::StatusOr<formats::SvgOptions> SvgOptionsOf(const v1::SvgOptions& wire) {
  formats::SvgOptions options = {.knots = wire.knots(),
                                 .labels = wire.labels(),
                                 .comb = wire.comb(),
                                 .evolute = wire.evolute(),
                                 .plots = wire.plots()};
  if (wire.has_page_scale()) options.page_scale = wire.page_scale();
  RETURN_IF_ERROR(wire::CheckEnum(v1::Colouring_IsValid(wire.colouring()),
                                  wire.colouring(), "svg.colouring"));
  options.colouring = wire::ToCore<formats::Colouring>(wire.colouring());
  ASSIGN_OR_RETURN(options.look_from,
                   wire::ReadDirection(wire.look_from(), 3, "svg.look_from"));
  if (!wire.has_lines_plan()) return options;
  const v1::LinesPlan& asked = wire.lines_plan();
  if (std::max({asked.stations(), asked.waterlines(), asked.buttocks()}) > 200)
    return Error(kInvalidField,
                 "svg.lines_plan may have at most 200 sections of each kind");
  formats::LinesPlan& plan = options.lines_plan.emplace();
  if (asked.has_stations()) plan.stations = wire::ReadIndex(asked.stations());
  if (asked.has_waterlines())
    plan.waterlines = wire::ReadIndex(asked.waterlines());
  if (asked.has_buttocks()) plan.buttocks = wire::ReadIndex(asked.buttocks());
  return options;
}

absl::StatusOr<std::vector<document::Shape>> ShapesAgainst(
    const v1::SvgOptions& wire, const common::Limits& limits,
    document::Unit unit) {
  if ((wire.colouring() == v1::COLOURING_DEVIATION) != wire.has_against())
    return Error(kInvalidField,
                 "`svg.colouring` deviation and `svg.against` go together");
  if (!wire.has_against()) return std::vector<document::Shape>();
  absl::StatusOr<document::Document> against =
      wire::FromWire(wire.against(), limits);
  RETURN_IF_ERROR(Within("`svg.against`", against.status()));
  if (against->unit != unit)
    return Error(kInvalidField,
                 "`svg.against` is in {}, and the shapes are in {}",
                 document::Symbol(against->unit), document::Symbol(unit));
  if (std::ranges::none_of(against->shapes, document::IsSurfaceOrMesh,
                           &document::Shape::geometry))
    return Error(kWrongShapeType, "`svg.against` holds no mesh or surface");
  return std::move(against->shapes);
}

absl::StatusOr<std::string> WriteJsonDocument(
    const document::Document& document) {
  v1::Document wire;
  wire::ToWire(document, &wire);
  return wire::WriteJson(wire);
}

// The options of other formats than the one asked for are not looked at.
absl::StatusOr<formats::ExportOptions> ExportOptionsOf(
    const v1::ExportRequest& request, const common::Limits& limits,
    const document::Document& document) {
  formats::ExportOptions options;
  options.most_points = limits.points;
  options.write_json = WriteJsonDocument;
  options.cage = request.cage();
  ASSIGN_OR_RETURN(options.tolerance,
                   wire::ReadPositive(request.has_tolerance(),
                                      request.tolerance(), "tolerance"));
  ASSIGN_OR_RETURN(const std::optional<document::DxfDialect> dialect,
                   wire::FromWire(request.dxf_dialect()));
  options.dxf_dialect = dialect.value_or(document.style.dialect);
  if (request.format() == v1::FORMAT_SVG) {
    ASSIGN_OR_RETURN(options.svg, SvgOptionsOf(request.svg()));
    options.svg.edges = request.svg().edges();
    ASSIGN_OR_RETURN(options.svg.against,
                     ShapesAgainst(request.svg(), limits, document.unit));
  }
  if (const v1::PdfOptions& pdf = request.pdf();
      request.format() == v1::FORMAT_PDF) {
    RETURN_IF_ERROR(wire::CheckEnum(v1::Paper_IsValid(pdf.paper()), pdf.paper(),
                                    "pdf.paper"));
    options.pdf.paper = wire::FindCore<formats::Paper>(pdf.paper());
    if (pdf.has_overlap()) options.pdf.overlap = pdf.overlap();
  }
  if (request.format() == v1::FORMAT_GCODE &&
      request.gcode().ByteSizeLong() > 0) {
    ASSIGN_OR_RETURN(options.gcode, wire::FromWire(request.gcode()));
  }
  return options;
}

absl::Status KeepChosen(document::Document& document,
                        const wire::Strings& names) {
  ASSIGN_OR_RETURN(const std::vector<document::Shape*> chosen,
                   wire::Select(document, names));
  std::vector<document::Shape> shapes;
  for (document::Shape* shape : chosen) shapes.push_back(std::move(*shape));
  document.shapes = std::move(shapes);
  return absl::OkStatus();
}

void WriteApproximation(const formats::Approximation& approximation,
                        v1::Report* report) {
  const document::Shape& shape = *approximation.shape;
  report->set_shape(shape.name);
  report->set_pieces(approximation.pieces);
  wire::WriteMeasures(shape.geometry, {approximation.deviation}, report);
  if (approximation.reverse)
    report->mutable_reverse_deviation()->set_distance(*approximation.reverse);
}

}  // namespace

absl::Status HandleExport(const v1::ExportRequest& request,
                          const common::Limits& limits,
                          v1::ExportResponse& response) {
  ASSIGN_OR_RETURN(const formats::Format* asked,
                   wire::FromWire(request.format()));
  const formats::Format& format =
      asked != nullptr ? *asked : formats::Formats()[0];
  ASSIGN_OR_RETURN(document::Document document,
                   wire::FromWire(request.document(), limits));
  ASSIGN_OR_RETURN(const formats::ExportOptions options,
                   ExportOptionsOf(request, limits, document));
  if (!format.holds.rules || !document.rules || !document.shapes.empty())
    RETURN_IF_ERROR(KeepChosen(document, request.shapes()));

  Warnings left_out;
  std::vector<document::BadShape> bad;
  ASSIGN_OR_RETURN(
      formats::Written written,
      formats::WriteFile(document, format, options, bad, left_out));
  RETURN_IF_ERROR(wire::ReportBadShapes(bad, request.keep_going(),
                                        response.mutable_errors()));

  response.set_content(std::move(written.bytes));
  for (const formats::Approximation& approximation : written.approximations)
    WriteApproximation(approximation, response.add_reports());
  wire::AppendWarnings(left_out, "", response.mutable_warnings());
  wire::AppendWarnings(written.warnings, "", response.mutable_warnings());
  return absl::OkStatus();
}

}  // namespace batten::verbs
