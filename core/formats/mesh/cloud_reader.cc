// The readers of XYZ, OBJ and STL. That of PLY is in ply_reader.cc.
//
// A binary STL file has no signature, and may even start with "solid" as a text
// one does. So it is known by its length, which must agree with its count of
// facets.
#include "core/formats/mesh/cloud_reader.h"

#include <bit>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/base/stop.h"
#include "core/text/number_lines.h"
#include "core/text/text.h"

namespace batten::formats {

using document::Document;
using text::NumberLines;

namespace {

// A binary STL file has 80 bytes of free text and a 32-bit count of facets.
// Each facet has a normal and three vertices, of 12 bytes each, and 2 spare
// bytes.
constexpr size_t kStlHeader = 84;
constexpr size_t kStlFacet = 50;

// Returns the little-endian 32-bit word that starts at byte `at`.
uint32_t WordAt(std::string_view bytes, size_t at) {
  uint32_t word = 0;
  for (size_t k = 4; k-- > 0;)
    word = word << 8 | static_cast<unsigned char>(bytes[at + k]);
  return word;
}

// Returns up to three words, from `first` on.
std::span<const std::string_view> ThreeOf(
    const std::vector<std::string_view>& words, size_t first) {
  return std::span(words).subspan(first,
                                  std::min<size_t>(3, words.size() - first));
}

absl::StatusOr<std::vector<Vec3>> BinaryStlVertices(std::string_view bytes) {
  if (!IsBinaryStl(bytes))
    return Error(kMalformedFile,
                 "it is no STL file, or is cut short: {} bytes do not make the "
                 "facets that it counts",
                 bytes.size());
  std::vector<Vec3> points;
  for (size_t facet = kStlHeader; facet < bytes.size(); facet += kStlFacet) {
    for (size_t at = facet + 12; at < facet + 48; at += 12) {
      const auto number = [&](size_t k) {
        return std::bit_cast<float>(WordAt(bytes, at + 4 * k));
      };
      if (!InRange(points.emplace_back(Vec3{number(0), number(1), number(2)})))
        return Error(kMalformedFile,
                     "facet {} has a coordinate that is not finite",
                     (facet - kStlHeader) / kStlFacet + 1);
    }
  }
  return points;
}

absl::StatusOr<std::vector<Vec3>> TextStlVertices(std::string_view text,
                                                  bool as_faces) {
  NumberLines lines(text);
  std::vector<Vec3> points;
  std::string key;
  size_t facet_start = 0;
  for (auto words = lines.NextWords(); !words.empty();
       words = lines.NextWords()) {
    RETURN_IF_ERROR(CheckStop());
    key = text::Lower(words[0]);
    const size_t corners = points.size() - facet_start;
    if (as_faces && key == "endfacet" && corners != 3)
      return Error(kMalformedFile,
                   "line {}: a facet has {} vertices, and needs 3",
                   lines.line(), corners);
    if (key == "endfacet") facet_start = points.size();
    if (key != "vertex") continue;
    ASSIGN_OR_RETURN(points.emplace_back(),
                     lines.Parse(std::span(words).subspan(1), 3, "x, y and z"));
  }
  if (key != "endsolid" || (as_faces && facet_start != points.size()))
    return Error(kMalformedFile,
                 "the file is cut short: it does not end with endsolid");
  return points;
}

// Reads the vertices of an OBJ face, each of which may have a texture and a
// normal after slashes. A negative number counts back from the `count` vertices
// so far.
absl::Status ReadObjFace(std::span<const std::string_view> words, size_t count,
                         int line, mesh::Faces& faces) {
  for (const std::string_view word : words) {
    const double number =
        text::ParseNumber(word.substr(0, word.find('/'))).value_or(0);
    const double index =
        number < 0 ? static_cast<double>(count) + number : number - 1;
    if (index != std::floor(index) ||
        !(index >= 0 && index < static_cast<double>(count)))
      return Error(kMalformedFile,
                   "line {}: a face has the vertex {}, but {} come before it, "
                   "counted from 1",
                   line, Quote(word), count);
    faces.indices.push_back(static_cast<int>(index));
  }
  faces.EndFace();
  return absl::OkStatus();
}

// Returns a face for each three of the points.
mesh::Faces LooseFaces(size_t points) {
  mesh::Faces faces = {.are_loose = true};
  for (size_t i = 0; i < points; ++i) {
    faces.indices.push_back(static_cast<int>(i));
    if (i % 3 == 2) faces.EndFace();
  }
  return faces;
}

}  // namespace

absl::StatusOr<Document> CloudDocument(std::vector<Vec3> points,
                                       const mesh::Faces& faces, bool has_faces,
                                       std::string_view header,
                                       const ReadOptions& options,
                                       Warnings& warnings) {
  if (points.empty()) return Error(kMalformedFile, "the file holds no points");
  // A closed mesh has six corners of triangles for each vertex.
  RETURN_IF_ERROR(options.CheckPoints(
      std::max(faces.are_loose ? 0 : points.size(), faces.indices.size() / 6)));
  // Batten's own meshes say their unit.
  const size_t at = header.find("unit: ");
  Document document = {options.UnitOr(at == std::string_view::npos
                                          ? std::nullopt
                                          : document::ParseUnit(text::Trim(
                                                header.substr(at + 6, 2)))),
                       {{.name = options.name, .geometry = {}}}};
  if (!faces.ends.empty()) {
    ASSIGN_OR_RETURN(mesh::Mesh mesh,
                     mesh::Mend(std::move(points), faces, warnings));
    RETURN_IF_ERROR(options.CheckPoints(mesh.vertices().size()));
    document.shapes[0].geometry = std::move(mesh);
    return document;
  }
  if (has_faces)
    warnings.emplace_back(
        "only the vertices were read, and not the faces; `faces` reads those");
  document.shapes[0].geometry = curve::Knots{3, false, std::move(points)};
  return document;
}

bool LooksLikeObj(std::string_view text) {
  NumberLines lines(text);
  for (int k = 0; k < 8; ++k) {
    const std::vector<std::string_view> words = lines.NextWords();
    if (words.size() >= 4 && words[0] == "v" &&
        lines.Parse(ThreeOf(words, 1), 3, "").ok()) {
      const std::vector<std::string_view> next = lines.NextWords();
      return next.empty() || next[0].starts_with('v');
    }
  }
  return false;
}

bool IsBinaryStl(std::string_view bytes) {
  return bytes.size() >= kStlHeader &&
         bytes.size() == kStlHeader + kStlFacet * WordAt(bytes, 80);
}

bool LooksLikeTextStl(std::string_view text) {
  return text::Lower(text::Trim(text).substr(0, 5)) == "solid" &&
         text::Lower(text.substr(0, 1024)).find("facet") != std::string::npos;
}

absl::StatusOr<Document> ReadXyz(std::string_view text,
                                 const ReadOptions& options,
                                 Warnings& warnings) {
  NumberLines lines(text);
  std::vector<Vec3> points;
  std::optional<double> counted;
  size_t width = 0;
  for (auto words = lines.NextWords(); !words.empty();
       words = lines.NextWords()) {
    RETURN_IF_ERROR(CheckStop());
    if (points.empty() && !counted && words.size() == 1 &&
        text::ParseNumber(words[0])) {
      counted = text::ParseNumber(words[0]);
      continue;
    }
    ASSIGN_OR_RETURN(points.emplace_back(),
                     lines.Parse(ThreeOf(words, 0), 3, "x, y and z"));
    RETURN_IF_ERROR(options.CheckPoints(points.size()));
    if (width > 0 && width != words.size())
      return Error(kMalformedFile,
                   "line {}: it has {} values, and those before have {}",
                   lines.line(), words.size(), width);
    width = words.size();
  }
  if (counted && *counted != static_cast<double>(points.size()))
    return Error(kMalformedFile, "the file counts {} points, and holds {}",
                 *counted, points.size());
  if (width > 3)
    warnings.push_back(fmt::format("passed over {} after x, y and z",
                                   Count(width - 3, "column")));
  return CloudDocument(std::move(points), {}, false, "", options, warnings);
}

absl::StatusOr<Document> ReadObj(std::string_view text,
                                 const ReadOptions& options,
                                 Warnings& warnings) {
  NumberLines lines(text);
  std::vector<Vec3> points;
  mesh::Faces faces;
  bool has_faces = false;
  size_t curves = 0;
  for (auto words = lines.NextWords(); !words.empty();
       words = lines.NextWords()) {
    RETURN_IF_ERROR(CheckStop());
    // A backslash joins the next line to this one.
    while (!words.empty() && words.back().ends_with('\\')) {
      words.back().remove_suffix(1);
      if (words.back().empty()) words.pop_back();
      std::ranges::copy(lines.NextWords(), std::back_inserter(words));
    }
    if (words.empty()) break;
    has_faces = has_faces || words[0] == "f";
    if (options.faces && words[0] == "f")
      RETURN_IF_ERROR(ReadObjFace(std::span(words).subspan(1), points.size(),
                                  lines.line(), faces));
    if (words[0] == "l" || words[0] == "surf" || words[0].starts_with("curv"))
      ++curves;
    if (!absl::ascii_islower(words[0][0]) ||
        std::ranges::any_of(
            words[0],
            [](char c) { return !absl::ascii_isalnum(c) && c != '_'; }) ||
        (words[0].size() > 1 && words[0][0] == 'v' &&
         absl::ascii_isdigit(words[0][1])))
      return Error(kMalformedFile,
                   "line {}: {} starts no statement of an OBJ file",
                   lines.line(), Quote(words[0]));
    if (words[0] != "v") continue;
    ASSIGN_OR_RETURN(points.emplace_back(),
                     lines.Parse(ThreeOf(words, 1), 3, "x, y and z"));
    RETURN_IF_ERROR(options.CheckPoints(points.size()));
  }
  if (curves > 0)
    warnings.push_back(fmt::format(
        "skipped {} of lines, curves or free-form surfaces, whose control "
        "points were read as vertices",
        Count(curves, "statement")));
  return CloudDocument(std::move(points), faces, has_faces, text.substr(0, 12),
                       options, warnings);
}

absl::StatusOr<Document> ReadStl(std::string_view bytes,
                                 const ReadOptions& options,
                                 Warnings& warnings) {
  const bool text = !IsBinaryStl(bytes) && LooksLikeTextStl(bytes);
  ASSIGN_OR_RETURN(
      std::vector<Vec3> points,
      text ? TextStlVertices(bytes, options.faces) : BinaryStlVertices(bytes));
  if (options.faces) {
    const mesh::Faces faces = LooseFaces(points.size());
    return CloudDocument(std::move(points), faces, true, bytes.substr(0, 20),
                         options, warnings);
  }
  std::set<std::array<double, 3>> seen;
  std::erase_if(points, [&](const Vec3& p) {
    return Stopped() || !seen.insert({p.x, p.y, p.z}).second;
  });
  return CloudDocument(std::move(points), {}, true, bytes.substr(0, 20),
                       options, warnings);
}

}  // namespace batten::formats
