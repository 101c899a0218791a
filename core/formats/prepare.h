// What each format does to a document before it is written. See Format::prepare
// in registry.h.
#pragma once

#include "core/formats/files.h"

namespace batten::formats {

absl::Status LeaveOutNotes(document::Document& document,
                           const ExportOptions& options, Warnings& warnings);
absl::Status PrepareDxf(document::Document& document,
                        const ExportOptions& options, Warnings& warnings);
absl::Status PrepareObj(document::Document& document,
                        const ExportOptions& options, Warnings& warnings);
absl::Status PreparePicture(document::Document& document,
                            const ExportOptions& options, Warnings& warnings);
absl::Status PreparePages(document::Document& document,
                          const ExportOptions& options, Warnings& warnings);
absl::Status PreparePlot(document::Document& document,
                         const ExportOptions& options, Warnings& warnings);
absl::Status PrepareProfiles(document::Document& document,
                             const ExportOptions& options, Warnings& warnings);
absl::Status PrepareProgram(document::Document& document,
                            const ExportOptions& options, Warnings& warnings);

}  // namespace batten::formats
