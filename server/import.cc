#include <string>
#include <string_view>

#include "batten/v1/files.pb.h"
#include "core/formats/airfoil_reader.h"
#include "core/formats/bulge_table.h"
#include "core/formats/points_reader.h"
#include "core/formats/text.h"
#include "server/handlers.h"
#include "server/json.h"
#include "server/wire_document.h"

namespace batten {
namespace {

std::string Stem(std::string_view file_name) {
  file_name = file_name.substr(file_name.find_last_of("/\\") + 1);
  file_name = file_name.substr(0, file_name.rfind('.'));
  return file_name.empty() ? "shape" : std::string(Truncate(file_name, 255));
}

absl::StatusOr<ReadOptions> ReadOptionsOf(const v1::ImportRequest& request,
                                          const Limits& limits) {
  RETURN_IF_ERROR(CheckEnum(v1::Format_IsValid(request.format()),
                            request.format(), "format"));
  RETURN_IF_ERROR(CheckEnum(v1::DecimalMark_IsValid(request.decimal_mark()),
                            request.decimal_mark(), "decimal_mark"));
  ASSIGN_OR_RETURN(const std::optional<Unit> unit, FromWire(request.unit()));
  return ReadOptions{
      .name = Stem(request.file_name()),
      .unit = unit,
      .columns = {request.columns().begin(), request.columns().end()},
      .decimal_mark = static_cast<DecimalMark>(request.decimal_mark()),
      .most_points = limits.points};
}

v1::Format FindFormat(std::string_view text, const v1::ImportRequest& request) {
  if (request.format() != v1::FORMAT_UNSPECIFIED) return request.format();
  const std::string_view start = Trim(text);
  if (start.starts_with('{')) return v1::FORMAT_JSON;
  if (start.starts_with('<')) return v1::FORMAT_SVG;
  if (request.columns().empty() &&
      LooksLikeAirfoil(text, Lower(request.file_name()).ends_with(".dat")))
    return v1::FORMAT_AIRFOIL;
  return request.columns().empty() && LooksLikeBulgeTable(text)
             ? v1::FORMAT_BULGE
             : v1::FORMAT_CSV;
}

absl::StatusOr<Document> ReadJson(const std::string& text,
                                  const ReadOptions& options,
                                  const Limits& limits, Warnings& warnings) {
  ASSIGN_OR_RETURN(const v1::Document wire, ReadJsonDocument(text));
  ASSIGN_OR_RETURN(Document document, FromWire(wire, limits));
  if (options.unit && wire.unit() != v1::UNIT_UNSPECIFIED &&
      options.unit != document.unit) {
    warnings.push_back(
        fmt::format("the file says {}, but its numbers were taken as {}",
                    Symbol(document.unit), Symbol(*options.unit)));
  }
  document.unit = options.unit.value_or(document.unit);
  return document;
}

absl::StatusOr<Document> Read(v1::Format format, const std::string& text,
                              const ReadOptions& options, const Limits& limits,
                              Warnings& warnings) {
  switch (format) {
    case v1::FORMAT_JSON:
      return ReadJson(text, options, limits, warnings);
    case v1::FORMAT_CSV:
      return ReadPoints(text, options, warnings);
    case v1::FORMAT_AIRFOIL:
      return ReadAirfoil(text, options, warnings);
    case v1::FORMAT_BULGE:
      return ReadBulgeTable(text, options, warnings);
    default:
      return Error(kUnsupportedFormat, "Batten does not read {}",
                   v1::Format_Name(format));
  }
}

}  // namespace

absl::Status HandleImport(const v1::ImportRequest& request,
                          const Limits& limits, v1::ImportResponse& response) {
  ASSIGN_OR_RETURN(const ReadOptions options, ReadOptionsOf(request, limits));
  Warnings warnings;
  ASSIGN_OR_RETURN(const std::string text,
                   DecodeText(request.content(), request.encoding(), warnings));
  if (Trim(text).empty()) return Error(kMalformedFile, "the file is empty");
  response.set_format(FindFormat(text, request));
  ASSIGN_OR_RETURN(const Document document,
                   Read(response.format(), text, options, limits, warnings));
  ToWire(document, response.mutable_document());
  AppendWarnings(warnings, "", response.mutable_warnings());
  return absl::OkStatus();
}

}  // namespace batten
