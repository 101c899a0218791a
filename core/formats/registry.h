// The one table of file formats: what each is called, how it is recognised,
// what it can hold, and its reader and writer.
//
//   const Format* dxf = FormatWithExtension(".dxf");
//
// Import, Export and the command line's lists all come from this table.
// files.h reads and writes with it.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/base/error.h"

namespace batten::document {
struct Document;
}

namespace batten::formats {

struct ExportOptions;
struct ImportOptions;
struct Written;

// What a sniffer is shown of a file.
struct Evidence {
  std::string_view content;
  bool has_extension = false;  // Whether its name ends as this format's do.
  bool has_columns = false;    // Whether the caller named a table's columns.
};

// The first format in the table that is sure of a file gets it. If none is,
// the first that would take it as a last resort does.
enum class Claim { kNo, kLastResort, kSure };

// What a format can be written with. One that holds curves holds separate
// points too.
struct Holds {
  bool curves = false;
  bool surfaces = false;
  bool meshes = false;
  bool rules = false;  // Grade rules, with or without shapes.
};

// One row of the table. A function is null if the format lacks that step.
struct Format {
  // The format's name on the command line. In the API it is in capitals, after
  // "FORMAT_".
  std::string_view name;
  std::vector<std::string_view> extensions =
      {};  // In lower case, with the dot.

  // Every format's `sniff_bytes` is asked before the file is decoded as text,
  // and only then any `sniff_text`.
  Claim (*sniff_bytes)(const Evidence&) = nullptr;
  Claim (*sniff_text)(const Evidence&) = nullptr;

  // Whether the reader must have this file's own bytes. Otherwise it is given
  // the text as UTF-8.
  bool (*needs_bytes)(std::string_view bytes) = nullptr;
  absl::StatusOr<document::Document> (*read)(std::string_view content,
                                             const ImportOptions&,
                                             Warnings&) = nullptr;

  // Shapes that the format does not hold are left out, with a warning. Then
  // `prepare` may take out more, or reorder them, and `write` gets the rest.
  Holds holds = {};
  absl::Status (*prepare)(document::Document&, const ExportOptions&,
                          Warnings&) = nullptr;
  absl::StatusOr<Written> (*write)(const document::Document&,
                                   const ExportOptions&) = nullptr;
};

// Returns every format. The first is JSON, which is the default for writing.
std::span<const Format> Formats();

// These return null if there is no such format.
const Format* FormatNamed(std::string_view name);
const Format* FormatWithExtension(std::string_view extension);

}  // namespace batten::formats
