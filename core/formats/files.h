// Reads and writes a file of any format in registry.h.
//
//   absl::StatusOr<Imported> in = ReadFile(bytes, nullptr, options, warnings);
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/document/bad_shapes.h"
#include "core/formats/common/read_options.h"
#include "core/formats/common/written.h"
#include "core/formats/drawing/svg_writer.h"
#include "core/formats/gcode/gcode_writer.h"
#include "core/formats/plot/pdf_writer.h"
#include "core/formats/registry.h"

namespace batten::formats {

// Batten's own format is protobuf's JSON, of which the core knows nothing. So
// the caller supplies `read_json` here, and `write_json` in ExportOptions.
struct ImportOptions : ReadOptions {
  std::string file_name = {};  // Its extension helps to find the format.
  std::string encoding = {};   // By default it is found from the content.
  // Whether DXF is a drawing or a pattern. By default the content says.
  std::optional<document::DxfDialect> dxf_dialect = {};
  std::function<absl::StatusOr<document::Document>(std::string_view, Warnings&)>
      read_json = {};
  // Turns "step" or "iges" bytes into the report of cad/cad_reader.h.
  std::function<absl::StatusOr<std::string>(std::string_view format,
                                            std::string_view bytes)>
      translate_cad = {};
};

struct ExportOptions : WriteOptions {
  SvgOptions svg = {};
  PdfOptions pdf = {};
  std::optional<GcodeOptions> gcode = {};
  bool cage = false;  // Whether OBJ holds cages, and not their surfaces.
  document::DxfDialect dxf_dialect = document::DxfDialect::kPlain;
  std::function<absl::StatusOr<std::string>(const document::Document&)>
      write_json = {};
};

struct Imported {
  document::Document document;
  const Format* format;
};

// Reads a file's bytes as a document. If `format` is null, it is found from the
// content and the file's name.
absl::StatusOr<Imported> ReadFile(std::string_view bytes, const Format* format,
                                  ImportOptions options, Warnings& warnings);

// Writes the document in `format`. It first takes out of `document` whatever
// the format cannot hold, with a warning, and fails if that is every shape. The
// result's approximations point into `document`, which must outlive them.
//
// If some of several shapes cannot be written, they are moved to `bad`, and the
// result holds the rest.
absl::StatusOr<Written> WriteFile(document::Document& document,
                                  const Format& format,
                                  const ExportOptions& options,
                                  std::vector<document::BadShape>& bad,
                                  Warnings& warnings);

}  // namespace batten::formats
