#include "core/formats/registry.h"

#include <algorithm>
#include <utility>

#include "core/formats/cad/bpt_reader.h"
#include "core/formats/cad/cad_reader.h"
#include "core/formats/cad/iges_writer.h"
#include "core/formats/cad/step_writer.h"
#include "core/formats/dxf/dxf_reader.h"
#include "core/formats/dxf/dxf_writer.h"
#include "core/formats/files.h"
#include "core/formats/gcode/gcode_machine.h"
#include "core/formats/gcode/gcode_program.h"
#include "core/formats/gcode/gcode_reader.h"
#include "core/formats/mesh/cloud_reader.h"
#include "core/formats/mesh/mesh_writer.h"
#include "core/formats/pattern/pattern_reader.h"
#include "core/formats/pattern/pattern_writer.h"
#include "core/formats/pattern/rule_table.h"
#include "core/formats/plot/hpgl_reader.h"
#include "core/formats/plot/hpgl_writer.h"
#include "core/formats/prepare.h"
#include "core/formats/svg/svg_reader.h"
#include "core/formats/table/airfoil_reader.h"
#include "core/formats/table/bulge_table.h"
#include "core/formats/table/offsets_reader.h"
#include "core/formats/table/points_reader.h"
#include "core/formats/table/points_writer.h"
#include "core/formats/table/xlsx_reader.h"
#include "core/text/text.h"

namespace batten::formats {

using document::Document;
using document::DxfDialect;

namespace {

// Sniffers.

Claim SureIf(bool sure) { return sure ? Claim::kSure : Claim::kNo; }

template <bool (*kLooksLike)(std::string_view)>
Claim ByContent(const Evidence& file) {
  return SureIf(kLooksLike(file.content));
}

Claim ByName(const Evidence& file) { return SureIf(file.has_extension); }

template <bool (*kLooksLike)(std::string_view)>
Claim ByNameOrContent(const Evidence& file) {
  return SureIf(file.has_extension || kLooksLike(file.content));
}

bool OpensJson(std::string_view content) {
  return text::Trim(content).starts_with('{');
}
bool OpensXml(std::string_view content) {
  return text::Trim(content).starts_with('<');
}
bool OpensStep(std::string_view content) {
  return text::Trim(content).starts_with("ISO-10303");
}
bool HasNul(std::string_view bytes) {
  return bytes.find('\0') != std::string_view::npos;
}

// Any text may be a table of points, so this is sure only if the caller named
// the columns.
Claim SniffPoints(const Evidence& file) {
  return file.has_columns ? Claim::kSure : Claim::kLastResort;
}

Claim SniffStl(const Evidence& file) {
  if (IsBinaryStl(file.content) || LooksLikeTextStl(file.content))
    return Claim::kSure;
  // A binary file named .stl is taken even if its length is wrong, so that the
  // reader can say how it is damaged.
  return file.has_extension && HasNul(file.content) ? Claim::kLastResort
                                                    : Claim::kNo;
}

// Claims a file named .xyz, unless it starts with delimiters or a header: the
// reader of tables does better with those.
Claim SniffXyz(const Evidence& file) {
  const std::string_view start = text::Trim(file.content).substr(0, 200);
  return SureIf(file.has_extension &&
                start.find_first_of(",;xX") == std::string_view::npos);
}

Claim SniffAirfoil(const Evidence& file) {
  return SureIf(LooksLikeAirfoil(file.content, file.has_extension));
}

Claim SniffDxf(const Evidence& file) {
  return SureIf(IsBinaryDxf(file.content) || LooksLikeTextDxf(file.content));
}

Claim SniffHpgl(const Evidence& file) {
  return SureIf(LooksLikeHpgl(file.content, file.has_extension));
}

Claim SniffGcode(const Evidence& file) {
  return SureIf(!OpensXml(file.content) && !OpensJson(file.content) &&
                !LooksLikeXlsx(file.content) && LooksLikeGcode(file.content));
}

// A program of subroutines may have no move to know it by. Named as a program,
// it is one unless it starts as a table does.
Claim SniffNamedGcode(const Evidence& file) {
  return SureIf(file.has_extension &&
                text::Trim(file.content).find_first_of("(;%#oOnNgGmM") == 0);
}

// Readers.

bool Always(std::string_view /*bytes*/) { return true; }

// Whether a PLY or STL file is binary. "format binary" is in a PLY header.
bool IsBinaryMesh(std::string_view bytes) {
  return HasNul(bytes) ||
         bytes.substr(0, 1024).find("format binary") != std::string_view::npos;
}

// Adapts a reader to the signature of Format::read, whether or not it takes
// warnings.
template <auto kRead>
absl::StatusOr<Document> Reader(std::string_view content,
                                const ImportOptions& options,
                                Warnings& warnings) {
  if constexpr (requires { kRead(content, options); }) {
    return kRead(content, options);
  } else {
    return kRead(content, options, warnings);
  }
}

absl::StatusOr<Document> ReadOwnFormat(std::string_view json,
                                       const ImportOptions& options,
                                       Warnings& warnings) {
  return options.read_json(json, warnings);
}

absl::StatusOr<Document> ReadDrawingOrPattern(std::string_view bytes,
                                              const ImportOptions& options,
                                              Warnings& warnings) {
  DxfFile file;
  RETURN_IF_ERROR(file.Parse(bytes, options.encoding, warnings));
  const bool pattern = options.dxf_dialect
                           ? options.dxf_dialect != DxfDialect::kPlain
                           : IsPattern(file);
  return pattern ? ReadPattern(file, options, warnings)
                 : ReadDxf(file, options, warnings);
}

// A sheet may hold any kind of table that a text file may.
absl::StatusOr<Document> ReadWorkbook(std::string_view bytes,
                                      const ImportOptions& options,
                                      Warnings& warnings) {
  ASSIGN_OR_RETURN(const std::string sheet,
                   SheetAsText(bytes, options, warnings));
  for (const char* name : {"rule-csv", "airfoil", "offsets"}) {
    const Format& format = *FormatNamed(name);
    if (options.columns.empty() && format.sniff_text({sheet}) == Claim::kSure)
      return format.read(sheet, options, warnings);
  }
  return ReadPoints(sheet, options, warnings);
}

// Writers.

// Adapts a writer to the signature of Format::write, whether or not it takes
// options.
template <auto kWrite>
absl::StatusOr<Written> Writer(const Document& document,
                               const ExportOptions& options) {
  if constexpr (requires { kWrite(document); }) {
    return kWrite(document);
  } else {
    return kWrite(document, options);
  }
}

template <MeshFormat kFormat>
absl::StatusOr<Written> MeshWriter(const Document& document,
                                   const ExportOptions& options) {
  return WriteMeshes(document, kFormat, options);
}

absl::StatusOr<Written> WriteOwnFormat(const Document& document,
                                       const ExportOptions& options) {
  ASSIGN_OR_RETURN(std::string json, options.write_json(document));
  return Written{std::move(json)};
}

absl::Status NoRules() {
  return Error(kUnsupportedFormat,
               "there are no rules to write; grading with `extract_rules` "
               "finds those of a nest");
}

absl::StatusOr<Written> WriteRulesAsRul(const Document& document) {
  if (!document.rules) return NoRules();
  return WriteRul(*document.rules, document.unit);
}

absl::StatusOr<Written> WriteRulesAsCsv(const Document& document) {
  if (!document.rules) return NoRules();
  return WriteRuleCsv(*document.rules);
}

absl::StatusOr<Written> WritePointsOrRules(const Document& document,
                                           const ExportOptions& options) {
  return document.shapes.empty() ? WriteRulesAsCsv(document)
                                 : WritePoints(document, options);
}

absl::StatusOr<Written> WritePicture(const Document& document,
                                     const ExportOptions& options) {
  return WriteSvg(document, options.svg, options);
}

absl::StatusOr<Written> WritePages(const Document& document,
                                   const ExportOptions& options) {
  return WritePdf(document, options.pdf, options);
}

absl::StatusOr<Written> WriteDrawingOrPattern(const Document& document,
                                              const ExportOptions& options) {
  return options.dxf_dialect == DxfDialect::kPlain
             ? WriteDxf(document, options)
             : WritePattern(document, options.dxf_dialect, options);
}

absl::StatusOr<Written> WriteOldOrNewProgram(const Document& document,
                                             const ExportOptions& options) {
  return WriteProgram(document, options.gcode, options);
}

}  // namespace

// Sniffers are asked in the order of this table, so it settles which format
// gets a file that several would claim.
// NOLINTNEXTLINE(readability-function-size): it is one table, with no logic.
std::span<const Format> Formats() {
  static const std::vector<Format> formats = {
      {.name = "json",
       .extensions = {".json"},
       .sniff_text = ByNameOrContent<OpensJson>,
       .read = ReadOwnFormat,
       .holds =
           {.curves = true, .surfaces = true, .meshes = true, .rules = true},
       .write = WriteOwnFormat},
      {.name = "step",
       .extensions = {".step", ".stp"},
       .sniff_bytes = ByContent<OpensStep>,
       .sniff_text = ByNameOrContent<OpensStep>,
       .read = ReadStep,
       .holds = {.curves = true, .surfaces = true},
       .write = Writer<WriteStep>},
      {.name = "iges",
       .extensions = {".igs", ".iges"},
       .sniff_bytes = ByContent<LooksLikeIges>,
       .sniff_text = ByNameOrContent<LooksLikeIges>,
       .needs_bytes = LooksLikeIges,
       .read = ReadIges,
       .holds = {.curves = true, .surfaces = true},
       .write = Writer<WriteIges>},
      {.name = "svg",
       .extensions = {".svg"},
       .sniff_text = ByNameOrContent<OpensXml>,
       .read = Reader<ReadSvg>,
       .holds = {.curves = true, .surfaces = true, .meshes = true},
       .prepare = PreparePicture,
       .write = WritePicture},
      {.name = "csv",
       .extensions = {".csv"},
       .sniff_text = SniffPoints,
       .read = Reader<ReadPoints>,
       .holds = {.curves = true, .rules = true},
       .prepare = LeaveOutNotes,
       .write = WritePointsOrRules},
      {.name = "rul",
       .extensions = {".rul"},
       .sniff_text = ByNameOrContent<LooksLikeRul>,
       .read = Reader<ReadRul>,
       .holds = {.rules = true},
       .write = Writer<WriteRulesAsRul>},
      {.name = "rule-csv",
       .sniff_text = ByContent<LooksLikeRuleCsv>,
       .read = Reader<ReadRuleCsv>,
       .holds = {.rules = true},
       .write = Writer<WriteRulesAsCsv>},
      {.name = "bpt",
       .extensions = {".bpt"},
       .sniff_text = ByNameOrContent<LooksLikeBpt>,
       .read = Reader<ReadBpt>},
      {.name = "obj",
       .extensions = {".obj"},
       .sniff_text = ByNameOrContent<LooksLikeObj>,
       .read = Reader<ReadObj>,
       .holds = {.surfaces = true, .meshes = true},
       .prepare = PrepareObj,
       .write = MeshWriter<MeshFormat::kObj>},
      {.name = "ply",
       .extensions = {".ply"},
       .sniff_bytes = ByContent<LooksLikePly>,
       .sniff_text = ByContent<LooksLikePly>,
       .needs_bytes = IsBinaryMesh,
       .read = Reader<ReadPly>},
      {.name = "stl",
       .extensions = {".stl"},
       .sniff_bytes = SniffStl,
       .sniff_text = ByContent<LooksLikeTextStl>,
       .needs_bytes = IsBinaryMesh,
       .read = Reader<ReadStl>,
       .holds = {.surfaces = true, .meshes = true},
       .write = MeshWriter<MeshFormat::kStl>},
      {.name = "xyz",
       .extensions = {".xyz"},
       .sniff_text = SniffXyz,
       .read = Reader<ReadXyz>},
      {.name = "airfoil",
       .extensions = {".dat"},
       .sniff_text = SniffAirfoil,
       .read = Reader<ReadAirfoil>},
      {.name = "dxf",
       .extensions = {".dxf"},
       .sniff_bytes = SniffDxf,
       .sniff_text = ByName,
       .needs_bytes = Always,
       .read = ReadDrawingOrPattern,
       .holds = {.curves = true},
       .prepare = PrepareDxf,
       .write = WriteDrawingOrPattern},
      {.name = "hpgl",
       .extensions = {".plt", ".hpgl", ".hpg", ".hgl", ".hp"},
       .sniff_bytes = SniffHpgl,
       .needs_bytes = Always,
       .read = Reader<ReadHpgl>,
       .holds = {.curves = true},
       .prepare = PreparePlot,
       .write = Writer<WriteHpgl>},
      {.name = "gcode",
       .extensions = {".gcode", ".nc", ".ngc", ".gco", ".tap", ".cnc", ".g"},
       .sniff_bytes = SniffGcode,
       .sniff_text = SniffNamedGcode,
       .needs_bytes = Always,
       .read = Reader<ReadGcode>,
       .holds = {.curves = true},
       .prepare = PrepareProgram,
       .write = WriteOldOrNewProgram},
      {.name = "bulge",
       .extensions = {".bulge"},
       .sniff_text = ByContent<LooksLikeBulgeTable>,
       .read = Reader<ReadBulgeTable>,
       .holds = {.curves = true},
       .prepare = PrepareProfiles,
       .write = Writer<WriteBulgeTable>},
      {.name = "offsets",
       .sniff_text = ByContent<LooksLikeOffsets>,
       .read = Reader<ReadOffsets>},
      {.name = "xlsx",
       .extensions = {".xlsx", ".xlsm"},
       .sniff_bytes = ByContent<LooksLikeXlsx>,
       .needs_bytes = Always,
       .read = ReadWorkbook},
      {.name = "pdf",
       .extensions = {".pdf"},
       .holds = {.curves = true},
       .prepare = PreparePages,
       .write = WritePages},
      {.name = "gltf",
       .extensions = {".gltf"},
       .holds = {.surfaces = true, .meshes = true},
       .write = MeshWriter<MeshFormat::kGltf>},
      {.name = "glb",
       .extensions = {".glb"},
       .holds = {.surfaces = true, .meshes = true},
       .write = MeshWriter<MeshFormat::kGlb>},
  };
  return formats;
}

const Format* FormatNamed(std::string_view name) {
  const auto found = std::ranges::find(Formats(), name, &Format::name);
  return found != Formats().end() ? &*found : nullptr;
}

const Format* FormatWithExtension(std::string_view extension) {
  for (const Format& format : Formats()) {
    if (std::ranges::count(format.extensions, extension) > 0) return &format;
  }
  return nullptr;
}

}  // namespace batten::formats
