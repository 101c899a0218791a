// Reading first narrows UTF-16 and UTF-32 to UTF-8. The formats that can be
// told from raw bytes are then asked whether the file is theirs, since decoding
// would spoil a binary file. If none claims it, it is decoded as text and the
// others are asked. A format that Batten does not read is refused by its name.
//
// Writing removes the shapes that the format cannot hold, lets the format
// prepare the rest, and calls its writer.
#include "core/formats/files.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/base/stop.h"
#include "core/formats/dxf/dxf_file.h"
#include "core/formats/foreign_formats.h"
#include "core/formats/mesh/cloud_reader.h"
#include "core/formats/table/xlsx_reader.h"
#include "core/text/text.h"

namespace batten::formats {
namespace {

using Sniffer = Claim (*)(const Evidence&);

// Asks every format's `sniffer`. Returns null if none claims the file.
const Format* Recognise(Sniffer Format::* sniffer, std::string_view content,
                        const ImportOptions& options) {
  const std::string name = text::Lower(options.file_name);
  const auto ends_name = [&](std::string_view extension) {
    return name.ends_with(extension);
  };
  const Format* last_resort = nullptr;
  for (const Format& format : Formats()) {
    if (format.*sniffer == nullptr) continue;
    const Claim claim = (format.*sniffer)(
        {content, std::ranges::any_of(format.extensions, ends_name),
         !options.columns.empty()});
    if (claim == Claim::kSure) return &format;
    if (claim == Claim::kLastResort && last_resort == nullptr)
      last_resort = &format;
  }
  return last_resort;
}

// Whether the file is UTF-16 or UTF-32 text. Binary formats are ruled out by
// their own signs, since their many zero bytes can look like wide text.
bool NeedsNarrowing(std::string_view bytes) {
  return text::IsWideText(bytes) && !IsBinaryDxf(bytes) &&
         !IsBinaryStl(bytes) && !LooksLikePly(bytes) && !LooksLikeXlsx(bytes);
}

absl::Status Unsupported(std::string_view verb, const Format& format) {
  return Error(kUnsupportedFormat, "Batten does not {} {}", verb,
               absl::AsciiStrToUpper(std::string(format.name)));
}

// Takes out the curves, surfaces or meshes that the format does not hold.
absl::Status KeepWhatFits(const Holds& holds, document::Document& document,
                          Warnings& warnings) {
  const char* why = "this format holds none of the shapes";
  const size_t count =
      std::erase_if(document.shapes, [&](const document::Shape& shape) {
        const bool is_mesh = document::AsMesh(shape.geometry) != nullptr;
        const bool is_surface = document::AsSurface(shape.geometry) != nullptr;
        if (is_mesh      ? holds.meshes
            : is_surface ? holds.surfaces
                         : holds.curves || !holds.surfaces)
          return false;
        why = is_mesh ? "this format holds no mesh; OBJ, STL and glTF do, and "
                        "evaluate gives sections"
              : is_surface ? "this format holds no surface; STEP, OBJ, STL and "
                             "glTF do, and evaluate gives points and sections"
                           : "a mesh holds only surfaces";
        return true;
      });
  if (document.shapes.empty()) return Error(kWrongShapeType, "{}", why);
  if (count > 0)
    warnings.push_back(
        fmt::format("left out {}: {}", Count(count, "shape"), why));
  return absl::OkStatus();
}

// Whether a writer's error is one that a single shape can cause.
bool MayBeOfOneShape(const absl::Status& error) {
  return absl::IsFailedPrecondition(error) || absl::IsInternal(error) ||
         ReasonOf(error) == kNotPlanar.name;
}

// Tries writing each shape alone, and moves those that fail to `bad`.
absl::Status RemoveBadShapes(document::Document& document, const Format& format,
                             const ExportOptions& options,
                             std::vector<document::BadShape>& bad) {
  document::Document alone = {.unit = document.unit, .style = document.style};
  for (document::Shape& shape : std::exchange(document.shapes, {})) {
    RETURN_IF_ERROR(CheckStop(64));
    alone.shapes = {shape};
    if (absl::Status status = format.write(alone, options).status();
        MayBeOfOneShape(status)) {
      bad.push_back({shape.name, std::move(status)});
    } else {
      document.shapes.push_back(std::move(shape));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Imported> ReadKnown(std::string_view bytes, const Format* format,
                                   ImportOptions& options, Warnings& warnings) {
  std::string narrowed;
  if (NeedsNarrowing(bytes)) {
    ASSIGN_OR_RETURN(
        narrowed,
        text::DecodeText(bytes, std::exchange(options.encoding, "UTF-8"),
                         warnings));
    bytes = narrowed;
  }
  if (text::Trim(bytes).empty())
    return Error(kMalformedFile, "the file is empty");
  if (format == nullptr)
    format = Recognise(&Format::sniff_bytes, bytes, options);
  const auto needs_bytes = [&] {
    return format != nullptr && format->needs_bytes != nullptr &&
           format->needs_bytes(bytes);
  };
  std::string decoded;
  if (!needs_bytes()) {
    ASSIGN_OR_RETURN(decoded,
                     text::DecodeText(bytes, options.encoding, warnings));
  }
  // This always finds one, since any text may be a table of points.
  if (format == nullptr)
    format = Recognise(&Format::sniff_text, decoded, options);
  if (format->read == nullptr) return Unsupported("read", *format);
  ASSIGN_OR_RETURN(
      document::Document document,
      format->read(needs_bytes() ? bytes : decoded, options, warnings));
  if (!options.worksheet.empty() && format->name != "xlsx")
    warnings.emplace_back("`worksheet` was not used: the file is no workbook");
  return Imported{std::move(document), format};
}

}  // namespace

absl::StatusOr<Imported> ReadFile(std::string_view bytes, const Format* format,
                                  ImportOptions options, Warnings& warnings) {
  // A binary STL file may start with any text.
  const absl::Status foreign = IsBinaryStl(bytes) || LooksLikeXlsx(bytes)
                                   ? absl::OkStatus()
                                   : RefuseForeignContent(bytes);
  if (format == nullptr) RETURN_IF_ERROR(foreign);
  absl::StatusOr<Imported> imported =
      ReadKnown(bytes, format, options, warnings);
  if (absl::IsInvalidArgument(imported.status())) {
    RETURN_IF_ERROR(foreign);
    if (format == nullptr)
      RETURN_IF_ERROR(RefuseForeignName(options.file_name));
  }
  return imported;
}

absl::StatusOr<Written> WriteFile(document::Document& document,
                                  const Format& format,
                                  const ExportOptions& options,
                                  std::vector<document::BadShape>& bad,
                                  Warnings& warnings) {
  if (format.write == nullptr) return Unsupported("write", format);
  const bool only_rules =
      format.holds.rules && document.rules && document.shapes.empty();
  if (!only_rules) {
    RETURN_IF_ERROR(KeepWhatFits(format.holds, document, warnings));
    if (format.prepare != nullptr)
      RETURN_IF_ERROR(format.prepare(document, options, warnings));
    if (document.shapes.empty())
      return Error(kWrongShapeType, "this format holds none of the shapes");
  }
  absl::StatusOr<Written> written = format.write(document, options);
  if (!MayBeOfOneShape(written.status()) || document.shapes.size() < 2)
    return written;
  RETURN_IF_ERROR(RemoveBadShapes(document, format, options, bad));
  if (bad.empty()) return written;
  if (document.shapes.empty()) return Written();
  return format.write(document, options);
}

}  // namespace batten::formats
