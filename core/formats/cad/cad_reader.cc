#include "core/formats/cad/cad_reader.h"

#include <algorithm>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>

#include "core/base/stop.h"
#include "core/mesh/measures.h"
#include "core/mesh/mend.h"
#include "core/nurbs/sew.h"
#include "core/patch/sheet_edges.h"
#include "core/text/text.h"

namespace batten::formats {

using document::Shape;
using document::Unit;
using nlohmann::json;
using nurbs::NurbsSurface;

namespace {

std::optional<Unit> UnitOfLength(double millimetres) {
  for (const Unit unit : {Unit::kMillimetre, Unit::kCentimetre, Unit::kMetre,
                          Unit::kInch, Unit::kFoot}) {
    if (std::abs(millimetres / document::MillimetresPer(unit) - 1) < 1e-6)
      return unit;
  }
  return std::nullopt;
}

// Pins each free edge of the surface that the mesh runs along.
absl::StatusOr<NurbsSurface> PinnedTo(const mesh::Mesh& mesh, double reach,
                                      const NurbsSurface& surface) {
  const mesh::MeshProjector projector(mesh);
  nurbs::NurbsData data = surface.data();
  for (int k = 0; k < 4 * surface.sheet_count(); ++k) {
    patch::SheetLine side = patch::SideOf(k / 4, k % 4);
    const auto touches = [&](const patch::EdgeFace& part) {
      return surface.IsFree(part.face, part.edge) &&
             std::ranges::any_of(std::array{0.2, 0.5, 0.8}, [&](double share) {
               return projector
                          .Nearest(surface.PointAt(
                              surface.SpotOn({part.face, part.edge}, share)))
                          .distance <= reach;
             });
    };
    if (std::ranges::any_of(patch::FacesAlong(surface, side), touches))
      data.pinned.push_back(side);
    RETURN_IF_ERROR(CheckStop(64));
  }
  return NurbsSurface::Create(std::move(data));
}

class ReportReader {
 public:
  ReportReader(const ReadOptions& options, Warnings& warnings)
      : options_(options), warnings_(warnings) {}

  absl::StatusOr<document::Document> Read(const json& report) {
    if (report.contains("error"))
      return MakeError(
          report.value("is_limit", false) ? kLimitExceeded : kMalformedFile,
          TextOf(report.at("error")));
    for (const json& warning : report.at("warnings"))
      warnings_.push_back(TextOf(warning));
    scale_ = report.at("unit").get<double>();
    const std::optional<Unit> stated = UnitOfLength(scale_);
    document_.unit = options_.UnitOr(stated.value_or(Unit::kMillimetre));
    if (options_.unit && options_.unit != stated)
      warnings_.push_back(fmt::format(
          "the file's unit is {:g} mm, but its numbers were taken as {}",
          scale_, document::Symbol(*options_.unit)));
    if (!options_.unit && !stated) {
      warnings_.push_back(fmt::format(
          "the file's unit is {:g} mm, so it was converted to millimetres",
          scale_));
      scale_ = 1;
    }
    for (const json& part : report.at("parts")) {
      std::string name = TextOf(part.at("name"));
      if (name.empty()) name = options_.name;
      RETURN_IF_ERROR(Within(Quote(name), AddPart(part, name)));
    }
    if (document_.shapes.empty())
      return Error(kMalformedFile,
                   "the file holds no curve, surface or point{}",
                   warnings_.empty() ? "" : "; " + warnings_.back());
    return std::move(document_);
  }

 private:
  // Throws unless it is a whole number, and not negative.
  static int CountOf(const json& value) {
    return static_cast<int>(
        std::min<uint64_t>(value.get_ref<const json::number_unsigned_t&>(),
                           std::numeric_limits<int>::max()));
  }

  // A name that is not UTF-8 is taken as Latin-1, as old files have it.
  static std::string TextOf(const json& value) {
    const auto& bytes = value.get_ref<const std::string&>();
    Warnings unused;
    return std::string(Truncate(
        IsUtf8(bytes)
            ? bytes
            : text::DecodeText(bytes, "ISO-8859-1", unused).value_or(""),
        1000));
  }

  absl::StatusOr<std::vector<Vec3>> PointsOf(const json& packed) {
    points_ += packed.size() / 3;
    RETURN_IF_ERROR(options_.CheckPoints(points_));
    std::vector<Vec3> points;
    for (size_t k = 0; k + 2 < packed.size(); k += 3) {
      points.push_back(Vec3{packed.at(k).get<double>(),
                            packed.at(k + 1).get<double>(),
                            packed.at(k + 2).get<double>()} /
                       scale_);
      if (!InRange(points.back()))
        return Error(kMalformedFile, "a coordinate is not under {:g}",
                     kLargestLength);
    }
    return points;
  }

  void Add(const std::string& name, document::Geometry geometry) {
    document_.shapes.push_back({.name = name, .geometry = std::move(geometry)});
  }

  absl::Status AddPart(const json& part, const std::string& name) {
    std::optional<mesh::Mesh> trimmed;
    double deviation = 0;
    if (part.contains("mesh")) {
      ASSIGN_OR_RETURN(trimmed, MeshOf(part.at("mesh")));
      deviation = part.at("mesh").at("deviation").get<double>() / scale_;
      warnings_.push_back(fmt::format(
          "{}: {} came as a mesh within {:.3g} {}, since {}; `tolerance` sets "
          "how fine",
          Quote(name), Count(CountOf(part.at("mesh").at("faces")), "face"),
          deviation, document::Symbol(document_.unit),
          TextOf(part.at("mesh").at("why"))));
    }
    ASSIGN_OR_RETURN(const std::vector<NurbsSurface> surfaces,
                     SurfacesOf(part));
    for (NurbsSurface surface : surfaces) {
      if (!surface.data().pinned.empty())
        warnings_.push_back(fmt::format(
            "{}: some sheets touch without matching point for point, so they "
            "are not joined there, and a drag keeps those edges still",
            Quote(name)));
      if (trimmed) {
        ASSIGN_OR_RETURN(
            surface,
            PinnedTo(*trimmed,
                     2 * deviation + surface::SeamTolerance(trimmed->bounds()),
                     surface));
      }
      const std::string first = surface.sheet(0).name;
      const bool names_it =
          part.at("is_loose").get<bool>() && !first.empty() &&
          std::ranges::count(surface.data().sheets, first,
                             &nurbs::Sheet::name) == surface.sheet_count();
      Add(names_it ? first : name, std::move(surface));
    }
    if (trimmed)
      Add(surfaces.empty() ? name : name + "-trimmed", *std::move(trimmed));
    for (const json& curve : part.at("curves"))
      RETURN_IF_ERROR(AddCurve(curve, name));
    ASSIGN_OR_RETURN(std::vector<Vec3> points, PointsOf(part.at("points")));
    if (!points.empty()) Add(name, curve::Knots{3, false, std::move(points)});
    return CheckStop(64);
  }

  absl::Status AddCurve(const json& curve, const std::string& part) {
    // GCC 12 destroys a member twice if a nested initialiser throws.
    curve::BSplineData data;
    data.knots.degree = CountOf(curve.at("degree"));
    curve.at("knots").get_to(data.knots.values);
    curve.at("weights").get_to(data.weights);
    ASSIGN_OR_RETURN(data.points, PointsOf(curve.at("points")));
    data.dimension =
        std::ranges::count(data.points, 0, &Vec3::z) == std::ssize(data.points)
            ? 2
            : 3;
    ASSIGN_OR_RETURN(curve::BSpline spline,
                     curve::BSpline::Create(std::move(data)));
    const std::string name = TextOf(curve.at("name"));
    Add(name.empty() ? part : name, std::move(spline));
    return absl::OkStatus();
  }

  absl::StatusOr<mesh::Mesh> MeshOf(const json& mesh) {
    ASSIGN_OR_RETURN(std::vector<Vec3> vertices, PointsOf(mesh.at("vertices")));
    mesh::Faces faces = {.are_loose = true};
    for (const json& index : mesh.at("triangles")) {
      if (CountOf(index) >= std::ssize(vertices))
        return Error(kMalformedFile,
                     "a triangle has a vertex that does not exist");
      faces.indices.push_back(CountOf(index));
      if (faces.indices.size() % 3 == 0) faces.EndFace();
    }
    // What a file of triangles would be told of, such as holes, is as it should
    // be.
    Warnings unused;
    return mesh::Mend(std::move(vertices), faces, unused);
  }

  // Loose faces make one surface for each group that hangs together.
  absl::StatusOr<std::vector<NurbsSurface>> SurfacesOf(const json& part) {
    const json& given = part.at("sheets");
    std::vector<nurbs::Sheet> sheets;
    for (const json& each : given) {
      nurbs::Sheet sheet;
      each.at("weights").get_to(sheet.weights);
      sheet.name = TextOf(each.at("name"));
      for (int axis = 0; axis < 2; ++axis) {
        sheet.knots[axis].degree = CountOf(each.at("degrees").at(axis));
        each.at("knots").at(axis).get_to(sheet.knots[axis].values);
      }
      ASSIGN_OR_RETURN(sheet.points, PointsOf(each.at("points")));
      ASSIGN_OR_RETURN(sheets.emplace_back(),
                       nurbs::Normalised(std::move(sheet)));
    }
    if (sheets.empty()) return std::vector<NurbsSurface>();
    faces_ += nurbs::FaceCountOf(sheets);
    RETURN_IF_ERROR(surface::CheckFaceCount(faces_, options_.most_faces));
    const auto is_reversed = [&](int sheet) {
      return given.at(sheet).at("reversed").get<bool>();
    };
    ASSIGN_OR_RETURN(nurbs::Sewn all, nurbs::Sew(sheets, is_reversed(0)));
    if (!part.at("is_loose").get<bool>() || std::ranges::max(all.groups) == 0)
      return std::vector{std::move(all.surface)};
    std::map<int, std::vector<nurbs::Sheet>> groups;
    for (size_t k = 0; k < sheets.size(); ++k)
      groups[all.groups[k]].push_back(std::move(sheets[k]));
    std::vector<NurbsSurface> surfaces;
    for (auto& [first, group] : groups) {
      ASSIGN_OR_RETURN(nurbs::Sewn own,
                       nurbs::Sew(std::move(group), is_reversed(first)));
      surfaces.push_back(std::move(own.surface));
    }
    return surfaces;
  }

  const ReadOptions& options_;
  Warnings& warnings_;
  document::Document document_;
  double scale_ = 1;
  size_t points_ = 0;
  double faces_ = 0;
};

// The parameters of an IGES entity of geometry or topology are all numbers.
// Open CASCADE would read anything else as 0. `lines` are 81 bytes each.
absl::Status CheckIgesNumbers(std::string_view lines) {
  std::string_view entity;
  bool is_numeric = false;
  for (size_t at = 0; at < lines.size(); at += 81) {
    if (lines[at + 72] != 'P') continue;
    std::string_view data = lines.substr(at, 64);
    if (std::exchange(entity, lines.substr(at + 64, 8)) !=
        lines.substr(at + 64, 8)) {
      const std::string_view type = text::Trim(data).substr(0, 4);
      is_numeric = type.size() == 4 && (type[0] == '1' || type[0] == '5') &&
                   type[3] == ',';
    }
    if (!is_numeric) continue;
    // A comment may follow the end of the record.
    is_numeric = data.find(';') == std::string_view::npos;
    data = data.substr(0, data.find(';'));
    if (const size_t odd = data.find_first_not_of("0123456789+-.,EeDd ");
        odd != std::string_view::npos)
      return Error(kMalformedFile,
                   "line {}: the file is damaged: {} is no number", at / 81 + 1,
                   Quote(IsUtf8(data) ? text::Trim(data.substr(odd, 12))
                                      : "a parameter"));
  }
  return absl::OkStatus();
}

absl::StatusOr<document::Document> ReadCad(std::string_view format,
                                           std::string_view bytes,
                                           const ImportOptions& options,
                                           Warnings& warnings) {
  ASSIGN_OR_RETURN(const std::string report,
                   options.translate_cad(format, bytes));
  return ReadCadReport(report, options, warnings);
}

}  // namespace

// Each line of IGES has its section's letter in column 73, and then its number
// in that section. A file starts with line 1 of the start or global section.
bool LooksLikeIges(std::string_view bytes) {
  return bytes.size() >= 80 && (bytes[72] == 'S' || bytes[72] == 'G') &&
         bytes.find_first_not_of("0 ", 73) == 79 && bytes[79] == '1' &&
         bytes.find('\n') >= 80;
}

absl::StatusOr<document::Document> ReadStep(std::string_view bytes,
                                            const ImportOptions& options,
                                            Warnings& warnings) {
  if (!text::Trim(bytes).starts_with("ISO-10303-21"))
    return Error(kMalformedFile,
                 "a STEP file starts with ISO-10303-21, and this does not");
  if (bytes.find("END-ISO-10303-21") == std::string_view::npos)
    return Error(kMalformedFile,
                 "the STEP file is cut short: it has no END-ISO-10303-21");
  if (bytes.find("ISO-10303-21;", bytes.find("END-ISO-10303-21") + 5) !=
      std::string_view::npos)
    return Error(kMalformedFile,
                 "a second STEP file follows the first; give them separately");
  return ReadCad("step", bytes, options, warnings);
}

// The last line of IGES counts the lines of each section.
absl::StatusOr<document::Document> ReadIges(std::string_view bytes,
                                            const ImportOptions& options,
                                            Warnings& warnings) {
  constexpr size_t kWidth = 80;
  constexpr size_t kLetter = 72;
  std::map<char, int> counts;
  std::string lines;
  for (size_t at = 0; at < bytes.size() && !counts.contains('T');) {
    const std::string_view line = bytes.substr(at, kWidth);
    if (line.size() < kWidth || line.find('\n') != std::string_view::npos)
      break;
    ++counts[line[kLetter]];
    lines.append(line).push_back('\n');
    // Some files have spaces after the last column, and some no line ends at
    // all.
    at += kWidth;
    if (const size_t end = bytes.find_first_not_of(' ', at);
        end < bytes.size() && (bytes[end] == '\r' || bytes[end] == '\n'))
      at = bytes.find_first_not_of("\r\n", end);
  }
  if (!counts.contains('T'))
    return Error(kMalformedFile,
                 "line {}: the IGES file is cut short, or the line is not 80 "
                 "columns wide",
                 lines.size() / (kWidth + 1) + 1);
  const std::string_view last =
      std::string_view(lines).substr(lines.size() - kWidth - 1);
  for (const char section : {'D', 'P'}) {
    const std::string stated(last.substr(section == 'D' ? 17 : 25, 7));
    if (std::strtol(stated.c_str(), nullptr, 10) != counts[section])
      return Error(
          kMalformedFile,
          "the IGES file has {} in its section {}, and its last line says {}",
          Count(counts[section], "line"), section, Quote(text::Trim(stated)));
  }
  RETURN_IF_ERROR(CheckIgesNumbers(lines));
  return ReadCad("iges", lines, options, warnings);
}

absl::StatusOr<document::Document> ReadCadReport(std::string_view report,
                                                 const ReadOptions& options,
                                                 Warnings& warnings) {
  try {
    return ReportReader(options, warnings).Read(json::from_cbor(report));
  } catch (const json::exception&) {
    return Error(kMalformedFile,
                 "the reader of CAD files gave a report that makes no sense; "
                 "batten-cad and Batten must be of one version");
  }
}

}  // namespace batten::formats
