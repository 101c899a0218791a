// An IGES file is five sections of 80-column lines: a note (S), the global
// settings (G), two directory lines for each entity (D), the entities'
// parameters (P), and the count of each (T). Entity 116 is a point, 126 a
// B-spline curve, 128 a B-spline surface, and 406 of form 15 a name.
#include "core/formats/cad/iges_writer.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/formats/cad/cad_shapes.h"
#include "core/formats/cad/step_file.h"
#include "core/nurbs/from_patches.h"

namespace batten::formats {

using document::Unit;

namespace {

using Fields = std::vector<std::string>;

// Lines are numbered in seven columns.
constexpr int kMostIgesLines = 9'999'999;

// IGES holds only ASCII, so any other character becomes an underscore.
std::string InAscii(std::string_view text) {
  std::string ascii;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x80 || byte >= 0xC0)
      ascii += byte >= ' ' && byte < 0x7F ? c : '_';
  }
  return ascii;
}

std::string Hollerith(std::string_view text) {
  const std::string ascii = InAscii(text);
  return ascii.empty() ? "" : fmt::format("{}H{}", ascii.size(), ascii);
}

// Breaks a record into lines. Only a text that is longer than a line is split.
std::vector<std::string> Wrapped(const Fields& fields, size_t width) {
  std::vector<std::string> lines(1);
  for (const std::string& field : fields) {
    if (field.size() < width && lines.back().size() + field.size() >= width)
      lines.emplace_back();
    for (const char c : field + (&field == &fields.back() ? ';' : ',')) {
      if (lines.back().size() == width) lines.emplace_back();
      lines.back() += c;
    }
  }
  return lines;
}

void AddReals(std::span<const double> values, Fields& fields) {
  std::ranges::transform(values, std::back_inserter(fields), StepReal);
}

class IgesFile {
 public:
  void AddPoint(const Vec3& point, std::string_view name) {
    Fields fields;
    AddPoints({point}, fields);
    fields.emplace_back("0");
    AddNamed(116, std::move(fields), name);
  }

  void AddCurve(const curve::BSpline& spline, std::string_view name) {
    const curve::BSplineData& data = spline.data();
    Fields fields = {std::to_string(data.points.size() - 1),
                     std::to_string(data.knots.degree),
                     "0",
                     spline.closed() ? "1" : "0",
                     data.weights.empty() ? "1" : "0",
                     "0"};
    AddReals(data.knots.values, fields);
    AddReals(data.weights.empty() ? std::vector(data.points.size(), 1.0)
                                  : data.weights,
             fields);
    AddPoints(data.points, fields);
    AddReals(std::array{data.knots.start(), data.knots.end(), 0.0, 0.0, 0.0},
             fields);
    AddNamed(126, std::move(fields), name);
  }

  // A surface's side is that of its parameters, so a `flipped` one has them
  // exchanged.
  void AddSheet(const nurbs::Sheet& sheet, bool flipped,
                std::string_view name) {
    const curve::KnotVector& first = sheet.knots[flipped ? 1 : 0];
    const curve::KnotVector& second = sheet.knots[flipped ? 0 : 1];
    Fields fields;
    for (const int number :
         {first.count() - 1, second.count() - 1, first.degree, second.degree, 0,
          0, sheet.weights.empty() ? 1 : 0, 0, 0})
      fields.push_back(std::to_string(number));
    AddReals(first.values, fields);
    AddReals(second.values, fields);
    std::vector<Vec3> points;
    for (int j = 0; j < second.count(); ++j) {
      for (int i = 0; i < first.count(); ++i) {
        const int index = flipped ? sheet.Index(j, i) : sheet.Index(i, j);
        fields.push_back(StepReal(sheet.Weight(index)));
        points.push_back(sheet.points[index]);
      }
    }
    AddPoints(points, fields);
    AddReals(std::array{0.0, 1.0, 0.0, 1.0}, fields);
    AddNamed(128, std::move(fields), name);
  }

  absl::StatusOr<std::string> Finish(std::string_view name, Unit unit) const {
    if (std::max(directory_lines_, parameter_lines_) > kMostIgesLines)
      return Error(kWrongShapeType,
                   "IGES cannot number so many lines; write STEP");
    // The date is fixed, so that the same shapes give the same bytes.
    const std::string date = Hollerith("19700101.000000");
    const std::string batten = Hollerith("Batten");
    const auto [flag, symbol] = UnitOf(unit);
    const std::vector<std::string> globals =
        Wrapped({"1H,",
                 "1H;",
                 Hollerith(name),
                 Hollerith(name),
                 batten,
                 batten,
                 "32",
                 "38",
                 "6",
                 "308",
                 "15",
                 Hollerith(name),
                 "1.",
                 flag,
                 Hollerith(symbol),
                 "1",
                 "1.",
                 date,
                 StepReal(kCadUncertainty / document::MillimetresPer(unit)),
                 StepReal(largest_),
                 "",
                 "",
                 "11",
                 "0",
                 date},
                72);
    std::string out = fmt::format("{:<72}S{:>7}\n", "Written by Batten", 1);
    for (size_t k = 0; k < globals.size(); ++k)
      out += fmt::format("{:<72}G{:>7}\n", globals[k], k + 1);
    return out + directory_ + parameters_ +
           fmt::format("S{:>7}G{:>7}D{:>7}P{:>7}{:40}T{:>7}\n", 1,
                       globals.size(), directory_lines_, parameter_lines_, "",
                       1);
  }

 private:
  static std::pair<const char*, const char*> UnitOf(Unit unit) {
    switch (unit) {
      case Unit::kMillimetre:
        break;
      case Unit::kCentimetre:
        return {"10", "CM"};
      case Unit::kMetre:
        return {"6", "M"};
      case Unit::kInch:
        return {"1", "INCH"};
      case Unit::kFoot:
        return {"4", "FT"};
    }
    return {"2", "MM"};
  }

  void AddPoints(const std::vector<Vec3>& points, Fields& fields) {
    for (const Vec3& p : points) {
      AddReals(std::array{p.x, p.y, p.z}, fields);
      largest_ =
          std::max({largest_, std::abs(p.x), std::abs(p.y), std::abs(p.z)});
    }
  }

  // An entity's parameters end with its lists of associations and properties.
  void AddNamed(int type, Fields fields, std::string_view name) {
    const int property = Add(406, 15, "00010000", {"1", Hollerith(name)});
    fields.insert(fields.end(), {"0", "1", std::to_string(property)});
    Add(type, 0, "00000000", std::move(fields));
  }

  // Returns the entity's number, which is that of its first directory line.
  int Add(int type, int form, const char* status, Fields fields) {
    fields.insert(fields.begin(), std::to_string(type));
    const std::vector<std::string> lines = Wrapped(fields, 64);
    const int entity = directory_lines_ + 1;
    directory_ += fmt::format(
        "{0:>8}{1:>8}{2:>8}{2:>8}{2:>8}{2:>8}{2:>8}{2:>8}{3}D{4:>7}\n"
        "{0:>8}{2:>8}{2:>8}{5:>8}{6:>8}{7:24}{2:>8}D{8:>7}\n",
        type, parameter_lines_ + 1, 0, status, entity, lines.size(), form, "",
        entity + 1);
    directory_lines_ += 2;
    for (const std::string& line : lines)
      parameters_ +=
          fmt::format("{:<64}{:>8}P{:>7}\n", line, entity, ++parameter_lines_);
    return entity;
  }

  std::string directory_;
  std::string parameters_;
  int directory_lines_ = 0;
  int parameter_lines_ = 0;
  double largest_ = 0;
};

absl::Status AddToIges(const document::Shape& shape,
                       const WriteOptions& options, IgesFile& file,
                       Written& out) {
  if (document::AsCurve(shape.geometry) != nullptr) {
    ASSIGN_OR_RETURN(const curve::BSpline spline, AsClampedSpline(shape, out));
    file.AddCurve(spline, shape.name);
    return CheckStop(64);
  }
  if (const curve::Knots* knots = document::KnotsOf(shape.geometry)) {
    if (knots->points.empty()) return Error(kTooFewPoints, "it has no points");
    for (const Vec3& point : knots->points) file.AddPoint(point, shape.name);
    return CheckStop(knots->size());
  }
  ASSIGN_OR_RETURN(const std::optional<nurbs::NurbsSurface> sheets,
                   AsSheets(shape.geometry, options));
  if (sheets) {
    for (int k = 0; k < sheets->sheet_count() && !Stopped(256); ++k) {
      const nurbs::Sheet& sheet = sheets->sheet(k);
      file.AddSheet(sheet, sheets->IsFlipped(sheets->Locate(k, {})->face),
                    sheet.name.empty() ? shape.name : sheet.name);
    }
    return CheckStop();
  }
  ASSIGN_OR_RETURN(const surface::NetSurface faces,
                   AsFaces(shape, options, out));
  for (int face = 0; face < faces.face_count() && !Stopped(64); ++face)
    file.AddSheet(nurbs::SheetOfNet(faces.net(face)), faces.IsFlipped(face),
                  shape.name);
  return CheckStop();
}

}  // namespace

absl::StatusOr<Written> WriteIges(const document::Document& document,
                                  const WriteOptions& options) {
  Written out;
  IgesFile file;
  for (const document::Shape& shape : document.shapes) {
    RETURN_IF_ERROR(Within(document::Describe(shape),
                           AddToIges(shape, options, file, out)));
    if (InAscii(shape.name) != shape.name)
      out.warnings.push_back(
          fmt::format("{} is named {}, since IGES holds only ASCII",
                      document::Describe(shape), Quote(InAscii(shape.name))));
  }
  ASSIGN_OR_RETURN(out.bytes,
                   file.Finish(document.shapes[0].name, document.unit));
  return out;
}

}  // namespace batten::formats
