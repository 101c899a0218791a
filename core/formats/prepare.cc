// A pattern's lines are read as knots. Whatever draws or cuts them fits them
// first, since the straight lines between knots are not the piece.
#include "core/formats/prepare.h"

#include <set>

#include "core/cut/layout/stacked.h"
#include "core/cut/order.h"
#include "core/cut/pattern/true_curve.h"

namespace batten::formats {

using document::Document;

absl::Status LeaveOutNotes(Document& document, const ExportOptions& /*options*/,
                           Warnings& warnings) {
  const size_t count =
      std::erase_if(document.shapes, [](const document::Shape& shape) {
        return shape.role == document::Role::kNote;
      });
  if (count > 0) warnings.push_back("left out " + Count(count, "note"));
  return absl::OkStatus();
}

absl::Status PrepareDxf(Document& document, const ExportOptions& options,
                        Warnings& warnings) {
  if (options.dxf_dialect != document::DxfDialect::kPlain)
    return absl::OkStatus();
  RETURN_IF_ERROR(LeaveOutNotes(document, options, warnings));
  std::set<std::string_view> layers;
  for (const document::Shape& shape : document.shapes) {
    if (!shape.size.empty()) layers.insert(shape.layer);
  }
  if (layers.size() > 1)
    warnings.emplace_back(
        "each size is one layer, in place of the shapes' own layers");
  return absl::OkStatus();
}

absl::Status PrepareObj(Document& document, const ExportOptions& options,
                        Warnings& warnings) {
  for (document::Shape& shape : document.shapes) {
    if (!options.cage) break;
    const auto* surface =
        std::get_if<subdivision::SubdivisionSurface>(&shape.geometry);
    if (surface == nullptr)
      return Error(kWrongShapeType,
                   "{} is a {}, and only a subdivision surface has a `cage`",
                   document::Describe(shape),
                   document::TypeName(shape.geometry));
    const subdivision::Cage cage = surface->cage();
    if (!cage.creases.empty() || !cage.corners.empty())
      warnings.push_back(fmt::format(
          "{}: OBJ does not hold its {} and {}; JSON does",
          document::Describe(shape), Count(cage.creases.size(), "crease"),
          Count(cage.corners.size(), "corner")));
    ASSIGN_OR_RETURN(shape.geometry,
                     mesh::Mesh::Create(cage.points, cage.triangles));
  }
  return absl::OkStatus();
}

// A picture is how one finds out why a line cannot be fitted, so that is no
// error. Knots and their numbers are shown as the file has them.
absl::Status PreparePicture(Document& document, const ExportOptions& options,
                            Warnings& warnings) {
  if (options.svg.knots || options.svg.labels) return absl::OkStatus();
  absl::Status fitted = cut::FitLines(document.shapes);
  if (!document::IsFaultOfShape(fitted)) return fitted;
  warnings.push_back(std::string(fitted.message()) +
                     "; so some lines are drawn straight between their points");
  return absl::OkStatus();
}

absl::Status PreparePages(Document& document, const ExportOptions& /*options*/,
                          Warnings& warnings) {
  RETURN_IF_ERROR(cut::FitLines(document.shapes));
  return cut::SpreadPieces(document, warnings);
}

absl::Status PreparePlot(Document& document, const ExportOptions& /*options*/,
                         Warnings& warnings) {
  RETURN_IF_ERROR(cut::FitLines(document.shapes));
  return cut::WarnOfStackedPieces(document, false, warnings);
}

absl::Status PrepareProfiles(Document& document,
                             const ExportOptions& /*options*/,
                             Warnings& warnings) {
  cut::KeepWhatIsCut(document, warnings);
  return absl::OkStatus();
}

absl::Status PrepareProgram(Document& document,
                            const ExportOptions& /*options*/,
                            Warnings& warnings) {
  RETURN_IF_ERROR(cut::FitLines(document.shapes));
  RETURN_IF_ERROR(cut::WarnOfStackedPieces(document, true, warnings));
  cut::PrepareForMachine(document, warnings);
  return absl::OkStatus();
}

}  // namespace batten::formats
