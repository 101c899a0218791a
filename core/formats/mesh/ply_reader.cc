// A PLY header lists elements, such as "vertex" and "face", each with a count
// and typed properties. The body then holds each element's records in turn, as
// text or in binary of either byte order. A record with a list has no fixed
// length, so any elements before those that are wanted are read and dropped.
// Those after them are not read.
#include <bit>
#include <climits>
#include <utility>

#include "core/base/stop.h"
#include "core/formats/mesh/cloud_reader.h"
#include "core/text/number_lines.h"
#include "core/text/text.h"

namespace batten::formats {
namespace {

struct PlyType {
  size_t bytes = 0;
  char kind = 'u';  // 'u' is unsigned, 'i' signed and 'f' floating.
};

struct PlyProperty {
  std::string_view name;
  PlyType type;
  std::optional<PlyType> count = {};  // For a list, the type of its length.
};

struct PlyElement {
  std::string_view name;
  double count;
  std::vector<PlyProperty> properties = {};
};

class PlyFile {
 public:
  explicit PlyFile(std::string_view bytes) : lines_(bytes) {}

  absl::Status Read(const ReadOptions& options) {
    RETURN_IF_ERROR(ReadHeader());
    body_ = lines_.rest();
    const auto vertex =
        std::ranges::find(elements_, "vertex", &PlyElement::name);
    const auto has = [&](std::string_view name) {
      return std::ranges::count(vertex->properties, name, &PlyProperty::name) ==
             1;
    };
    if (vertex == elements_.end() || !(has("x") && has("y") && has("z")))
      return Error(kMalformedFile,
                   "the header has no element vertex with x, y and z");
    const auto face =
        options.faces && HasFaces()
            ? std::ranges::find(elements_, "face", &PlyElement::name)
            : vertex;
    if (face != vertex &&
        std::ranges::count_if(face->properties, IsCorners) != 1)
      return Error(kMalformedFile,
                   "the element face has no list vertex_indices");
    vertex_count_ = vertex->count;
    for (auto element = elements_.begin(); element <= std::max(vertex, face);
         ++element) {
      for (size_t k = 0; static_cast<double>(k) < element->count &&
                         !element->properties.empty();
           ++k) {
        RETURN_IF_ERROR(CheckStop());
        const absl::StatusOr<Vec3> point =
            ReadRecord(*element, element == face && face != vertex);
        if (!point.ok())
          return Within(fmt::format("{} {}", Quote(element->name), k + 1),
                        point.status());
        if (element != vertex) continue;
        numbers_.push_back(
            IsMissing(*point) ? -1 : static_cast<int>(points_.size()));
        if (!IsMissing(*point)) points_.push_back(*point);
        RETURN_IF_ERROR(options.CheckPoints(points_.size()));
      }
    }
    return absl::OkStatus();
  }

  std::vector<Vec3> TakePoints() { return std::move(points_); }

  // Returns the faces that have no missing vertex.
  mesh::Faces WholeFaces() const {
    mesh::Faces whole;
    for (size_t face = 0, first = 0; face < faces_.ends.size();
         first = faces_.ends[face++]) {
      const auto corners =
          std::span(faces_.indices).subspan(first, faces_.ends[face] - first);
      if (std::ranges::any_of(corners, [&](int i) { return numbers_[i] < 0; }))
        continue;
      for (const int corner : corners)
        whole.indices.push_back(numbers_[corner]);
      whole.EndFace();
    }
    return whole;
  }
  size_t face_count() const { return faces_.ends.size(); }

  bool HasFaces() const {
    return std::ranges::any_of(elements_, [](const PlyElement& e) {
      return e.name == "face" && e.count > 0;
    });
  }

  // How many vertices had no place.
  size_t missing() const { return std::ranges::count(numbers_, -1); }

 private:
  static bool IsCorners(const PlyProperty& property) {
    return property.count && (property.name == "vertex_indices" ||
                              property.name == "vertex_index");
  }

  // A depth camera writes NaN for each pixel that saw nothing.
  static bool IsMissing(const Vec3& point) {
    return std::isnan(point.x) || std::isnan(point.y) || std::isnan(point.z);
  }

  absl::StatusOr<PlyType> TypeOf(std::string_view word) const {
    // Each of kTypes has two names.
    constexpr std::array<std::string_view, 16> kNames = {
        "char",   "int8",    "uchar",  "uint8",  "short", "int16",
        "ushort", "uint16",  "int",    "int32",  "uint",  "uint32",
        "float",  "float32", "double", "float64"};
    constexpr std::array<PlyType, 8> kTypes = {{{1, 'i'},
                                                {1, 'u'},
                                                {2, 'i'},
                                                {2, 'u'},
                                                {4, 'i'},
                                                {4, 'u'},
                                                {4, 'f'},
                                                {8, 'f'}}};
    const size_t index = std::ranges::find(kNames, word) - kNames.begin();
    if (index < kNames.size()) return kTypes[index / 2];
    return Error(kMalformedFile, "line {}: {} is no type of PLY's",
                 lines_.line(), Quote(word));
  }

  absl::Status ReadHeader() {
    for (auto words = lines_.NextWords(); !words.empty();
         words = lines_.NextWords()) {
      if (words[0] == "end_header" && !format_.empty()) return absl::OkStatus();
      if (words[0] == "ply" || words[0] == "comment" || words[0] == "obj_info")
        continue;
      const double count =
          words.size() == 3 ? text::ParseNumber(words[2]).value_or(-1) : -1;
      if (words[0] == "format" && count >= 0 &&
          (words[1] == "ascii" || words[1] == "binary_little_endian" ||
           words[1] == "binary_big_endian")) {
        format_ = words[1];
      } else if (words[0] == "element" && count >= 0 &&
                 count == std::floor(count)) {
        elements_.push_back({words[1], count});
      } else if (words[0] == "property" && !elements_.empty() &&
                 (words.size() == 3 ||
                  (words.size() == 5 && words[1] == "list"))) {
        PlyProperty& property = elements_.back().properties.emplace_back(
            PlyProperty{words.back(), {}});
        ASSIGN_OR_RETURN(property.type, TypeOf(words[words.size() - 2]));
        if (words.size() == 3) continue;
        ASSIGN_OR_RETURN(property.count, TypeOf(words[2]));
      } else {
        return Error(kMalformedFile,
                     "line {}: this {} does not belong in a PLY header",
                     lines_.line(), Quote(words[0]));
      }
    }
    return Error(kMalformedFile, "the header has no end_header");
  }

  // Reads the next value of the body.
  absl::StatusOr<double> Next(const PlyType& type) {
    if (format_ == "ascii") {
      const std::optional<double> value =
          used_ < words_.size() ? text::ParseNumber(words_[used_++])
                                : std::nullopt;
      if (value) return *value;
      return Error(kMalformedFile, "line {}: a number is missing",
                   lines_.line());
    }
    if (body_.size() < type.bytes)
      return Error(kMalformedFile, "the file is cut short");
    uint64_t bits = 0;
    for (size_t k = 0; k < type.bytes; ++k)
      bits =
          bits << 8 |
          static_cast<unsigned char>(
              body_[format_ == "binary_big_endian" ? k : type.bytes - 1 - k]);
    body_.remove_prefix(type.bytes);
    if (type.kind == 'f')
      return type.bytes == 8
                 ? std::bit_cast<double>(bits)
                 : std::bit_cast<float>(static_cast<uint32_t>(bits));
    // A signed integer is in two's complement.
    const double range = std::ldexp(1, 8 * static_cast<int>(type.bytes));
    const auto value = static_cast<double>(bits);
    return type.kind == 'i' && value >= range / 2 ? value - range : value;
  }

  // Reads one record, and returns its x, y and z, or 0 for any that it lacks.
  // If it `is_face`, its corners are added to the faces.
  absl::StatusOr<Vec3> ReadRecord(const PlyElement& element, bool is_face) {
    if (format_ == "ascii") words_ = lines_.NextWords();
    used_ = 0;
    Vec3 point;
    for (const PlyProperty& property : element.properties) {
      ASSIGN_OR_RETURN(const double value,
                       Next(property.count.value_or(property.type)));
      for (size_t k = 0; property.count && static_cast<double>(k) < value;
           ++k) {
        ASSIGN_OR_RETURN(const double item, Next(property.type));
        if (!is_face || !IsCorners(property)) continue;
        if (item != std::floor(item) ||
            !(item >= 0 && item < std::min<double>(vertex_count_, INT_MAX)))
          return Error(kMalformedFile,
                       "it has the vertex {}, but there are {}, counted from 0",
                       item, vertex_count_);
        faces_.indices.push_back(static_cast<int>(item));
      }
      if (property.name == "x") point.x = value;
      if (property.name == "y") point.y = value;
      if (property.name == "z") point.z = value;
    }
    if (is_face) faces_.EndFace();
    if (used_ < words_.size())
      return Error(kMalformedFile,
                   "line {}: it has more values than the header names",
                   lines_.line());
    if (!InRange(point) && !IsMissing(point))
      return Error(kMalformedFile, "a coordinate is not finite");
    return point;
  }

  text::NumberLines lines_;
  std::string_view format_;
  std::vector<PlyElement> elements_;
  std::string_view body_;                // The unread bytes of a binary body.
  std::vector<std::string_view> words_;  // The current record of a text body.
  size_t used_ = 0;
  double vertex_count_ = 0;
  std::vector<Vec3> points_;
  std::vector<int>
      numbers_;        // Of each vertex in `points_`, or -1 if it is missing.
  mesh::Faces faces_;  // By the file's own numbers.
};

}  // namespace

bool LooksLikePly(std::string_view bytes) {
  return bytes.starts_with("ply") &&
         bytes.substr(0, 1024).find("format ") != std::string_view::npos;
}

absl::StatusOr<document::Document> ReadPly(std::string_view bytes,
                                           const ReadOptions& options,
                                           Warnings& warnings) {
  PlyFile file(bytes);
  RETURN_IF_ERROR(file.Read(options));
  if (file.missing() > 0)
    warnings.push_back(fmt::format("skipped {} whose coordinates are NaN",
                                   Count(file.missing(), "point")));
  const mesh::Faces faces = file.WholeFaces();
  if (faces.ends.size() < file.face_count())
    warnings.push_back(
        fmt::format("skipped {} of those",
                    Count(file.face_count() - faces.ends.size(), "face")));
  return CloudDocument(file.TakePoints(), faces,
                       file.HasFaces() && !options.faces, "", options,
                       warnings);
}

}  // namespace batten::formats
