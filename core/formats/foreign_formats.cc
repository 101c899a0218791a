#include "core/formats/foreign_formats.h"

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "core/text/text.h"

namespace batten::formats {
namespace {

struct ForeignFormat {
  std::string_view name;
  std::string_view instead;     // What to export from the program that made it.
  std::string_view extensions;  // With spaces between them.
  std::vector<std::string_view> starts =
      {};                       // A file starts with one of these,
  std::string_view holds = {};  // and has this near its start.
};

constexpr std::string_view kAsDrawing = "save it as DXF or SVG";
constexpr std::string_view kAsMesh = "save it as OBJ, STL or PLY";
constexpr std::string_view kAsModel = "save it as STEP or IGES";
constexpr std::string_view kAsTable = "save it as XLSX or CSV";
constexpr std::string_view kUnpacked = "unpack it first";
constexpr std::string_view kTraced = "trace it to SVG first";

// The first row that fits names the file, so ZIP follows the formats built on
// it.
std::span<const ForeignFormat> ForeignFormats() {
  static const std::vector<ForeignFormat> formats = {
      {"DWG", "save it as DXF", ".dwg", {"AC10", "AC1.", "AC2."}, {"\0", 1}},
      {"PDF", kAsDrawing, ".pdf .ai", {"%PDF-"}},
      {"PostScript", kAsDrawing, ".eps .ps", {"%!PS", "\xC5\xD0\xD3\xC6"}},

      {"Gerber", kAsDrawing, ".gbr .ger", {"G04", "%", "G75*"}, "%FSLA"},
      {"Excellon", kAsDrawing, ".drl", {"M48\n", "M48\r"}, "\nT"},
      {"CorelDRAW", kAsDrawing, ".cdr"},
      {"Rhino 3DM", kAsModel, ".3dm", {"3D Geometry File Format"}},
      {"Parasolid", kAsModel, ".x_t .x_b", {"**ABCDEFGHIJ"}},
      {"ACIS", kAsModel, ".sat .sab", {"ACIS BinaryFile"}},
      {"Open CASCADE BREP", kAsModel, ".brep", {"DBRep_", "CASCADE Topology"}},
      {"a CAD system's own files", kAsModel,
       ".sldprt .sldasm .ipt .iam .f3d .fcstd .catpart .prt .skp .blend"},
      {"GLB", kAsMesh, ".glb", {"glTF"}},
      {"glTF", kAsMesh, ".gltf", {"{"}, "\"bufferView\""},
      {"GeoJSON", kAsDrawing, ".geojson", {"{"}, "\"FeatureCollection\""},
      {"OFF meshes",
       kAsMesh,
       ".off",
       {"OFF\n", "OFF\r", "OFF ", "COFF", "NOFF"}},
      {"VTK", kAsMesh, ".vtk .vtp .vtu", {"# vtk DataFile"}},
      {"VRML", kAsMesh, ".wrl .x3d", {"#VRML"}},
      {"Gmsh", kAsMesh, ".msh", {"$MeshFormat"}},
      {"FBX", kAsMesh, ".fbx", {"Kaydara FBX", "; FBX"}},
      {"COLLADA", kAsMesh, ".dae", {"<"}, "<COLLADA"},
      {"3MF", kAsMesh, ".3mf", {"PK\3\4"}, "3D/3dmodel"},
      {"PCD clouds", kAsMesh, ".pcd", {"# .PCD", "VERSION"}, "\nFIELDS "},
      {"LAS clouds", kAsMesh, ".las .laz", {"LASF"}},
      {"E57 clouds", kAsMesh, ".e57", {"ASTM-E57"}},
      {"ODS spreadsheets",
       kAsTable,
       ".ods",
       {"PK\3\4"},
       "opendocument.spreadsheet"},
      {"XLS, or other old or encrypted Office files",
       kAsTable,
       ".xls .xlsb",
       {"\xD0\xCF\x11\xE0"}},
      {"NumPy arrays", kAsTable, ".npy .npz", {"\x93NUMPY"}},
      {"MATLAB files", kAsTable, ".mat", {"MATLAB 5.0 MAT", "MATLAB 7.3 MAT"}},
      {"PNG images", kTraced, ".png", {"\x89PNG"}},
      {"JPEG images", kTraced, ".jpg .jpeg", {"\xFF\xD8\xFF"}},
      {"GIF, BMP or TIFF images", kTraced, ".gif .bmp .tif .tiff", {"GIF8"}},
      {"gzip files, such as SVGZ", kUnpacked, ".gz .svgz", {"\x1F\x8B"}},
      {"ZIP archives", kUnpacked, ".zip", {"PK\3\4"}},
  };
  return formats;
}

absl::Status Refusal(const ForeignFormat& format) {
  return Error(kUnsupportedFormat, "Batten does not read {}; {}", format.name,
               format.instead);
}

}  // namespace

absl::Status RefuseForeignContent(std::string_view bytes) {
  for (const ForeignFormat& format : ForeignFormats()) {
    if (std::ranges::any_of(
            format.starts,
            [&](std::string_view start) { return bytes.starts_with(start); }) &&
        bytes.substr(0, 1 << 12).find(format.holds) != std::string_view::npos)
      return Refusal(format);
  }
  return absl::OkStatus();
}

absl::Status RefuseForeignName(std::string_view file_name) {
  const std::string name = text::Lower(file_name);
  for (const ForeignFormat& format : ForeignFormats()) {
    for (const std::string_view extension :
         text::SplitWords(format.extensions)) {
      if (name.ends_with(extension)) return Refusal(format);
    }
  }
  return absl::OkStatus();
}

}  // namespace batten::formats
