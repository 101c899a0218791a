// Reads STEP and IGES, by way of a separate program.
//
// That program turns a file into a *report*: CBOR, with lengths in millimetres.
//
//   {error, is_limit}, or {unit, warnings, parts}
//   part:  {name, is_loose, sheets, curves, points, mesh}
//   sheet: {name, degrees, knots, points, weights, reversed}
//   curve: {name, degree, knots, points, weights}
//   mesh:  {faces, why, vertices, triangles, deviation}
//
// `unit` is the millimetres in the file's own unit. Points are packed in
// threes. The faces of a loose part belong to no shell.
#pragma once

#include <string_view>

#include "core/formats/files.h"

namespace batten::formats {

bool LooksLikeIges(std::string_view bytes);

// Each calls `options.translate_cad` for the report.
absl::StatusOr<document::Document> ReadStep(std::string_view bytes,
                                            const ImportOptions& options,
                                            Warnings& warnings);
absl::StatusOr<document::Document> ReadIges(std::string_view bytes,
                                            const ImportOptions& options,
                                            Warnings& warnings);

// Makes a document of a report, which is not trusted.
absl::StatusOr<document::Document> ReadCadReport(std::string_view report,
                                                 const ReadOptions& options,
                                                 Warnings& warnings);

}  // namespace batten::formats
