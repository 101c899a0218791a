#include <utility>

#include "batten/v1/files.pb.h"
#include "core/formats/files.h"
#include "server/verbs/files/translate_cad.h"
#include "server/verbs/handlers.h"
#include "server/wire/json.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_format.h"
#include "server/wire/wire_pattern.h"

namespace batten::verbs {

using document::Document;
using document::Unit;

namespace {

std::string Stem(std::string_view file_name) {
  file_name = file_name.substr(file_name.find_last_of("/\\") + 1);
  file_name = file_name.substr(0, file_name.rfind('.'));
  return file_name.empty() ? "shape" : std::string(Truncate(file_name, 255));
}

absl::StatusOr<Document> ReadJson(std::string_view text,
                                  const formats::ReadOptions& options,
                                  const common::Limits& limits,
                                  Warnings& warnings) {
  ASSIGN_OR_RETURN(const v1::Document wire, wire::ReadJsonDocument(text));
  ASSIGN_OR_RETURN(Document document, wire::FromWire(wire, limits));
  if (wire.unit() == v1::UNIT_UNSPECIFIED) document.unit = options.UnitOr();
  if (options.unit && options.unit != document.unit) {
    warnings.push_back(fmt::format(
        "the file says {}, but its numbers were taken as {}",
        document::Symbol(document.unit), document::Symbol(*options.unit)));
  }
  document.unit = options.unit.value_or(document.unit);
  return document;
}

absl::StatusOr<formats::ImportOptions> ImportOptionsOf(
    const v1::ImportRequest& request, const common::Limits& limits) {
  RETURN_IF_ERROR(
      wire::CheckEnum(v1::DecimalMark_IsValid(request.decimal_mark()),
                      request.decimal_mark(), "decimal_mark"));
  if (request.has_tolerance())
    RETURN_IF_ERROR(wire::CheckPositive(request.tolerance(), "tolerance"));
  ASSIGN_OR_RETURN(const std::optional<Unit> unit,
                   wire::FromWire(request.unit()));
  ASSIGN_OR_RETURN(const std::optional<Unit> default_unit,
                   wire::FromWire(request.default_unit()));
  const formats::ReadOptions common = {
      .name = Stem(request.file_name()),
      .unit = unit,
      .default_unit = default_unit.value_or(Unit::kMillimetre),
      .columns = {request.columns().begin(), request.columns().end()},
      .decimal_mark = wire::ToCore<text::DecimalMark>(request.decimal_mark()),
      .include_hidden = request.include_hidden(),
      .include_points = request.include_points(),
      .faces = request.faces(),
      .worksheet = request.worksheet(),
      .most_bytes = limits.message_bytes(),
      .most_points = limits.points,
      .most_faces = limits.faces,
      .most_depth = limits.depth};
  return formats::ImportOptions{
      common,
      request.file_name(),
      request.encoding(),
      wire::FindCore<document::DxfDialect>(request.dxf_dialect()),
      [common, limits](std::string_view text, Warnings& warnings) {
        return ReadJson(text, common, limits, warnings);
      },
      [&request, limits](std::string_view format, std::string_view bytes) {
        return TranslateCad(format, bytes, request, limits);
      }};
}

}  // namespace

absl::Status HandleImport(const v1::ImportRequest& request,
                          const common::Limits& limits,
                          v1::ImportResponse& response) {
  ASSIGN_OR_RETURN(const formats::Format* format,
                   wire::FromWire(request.format()));
  ASSIGN_OR_RETURN(formats::ImportOptions options,
                   ImportOptionsOf(request, limits));

  Warnings warnings;
  ASSIGN_OR_RETURN(const formats::Imported imported,
                   formats::ReadFile(request.content(), format,
                                     std::move(options), warnings));

  response.set_format(wire::ToWire(*imported.format));
  // A dialect that is not known is an error only where it would have applied.
  if (response.format() == v1::FORMAT_DXF)
    RETURN_IF_ERROR(wire::FromWire(request.dxf_dialect()).status());
  wire::ToWire(imported.document, response.mutable_document());
  wire::AppendWarnings(warnings, "", response.mutable_warnings());
  return absl::OkStatus();
}

}  // namespace batten::verbs
