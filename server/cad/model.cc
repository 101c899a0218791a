// Open CASCADE passes over what it cannot read, and gives the rest. So its
// lists of failures are searched, and the file's faces are counted against
// those it made.
#include "server/cad/model.h"

#include <fmt/format.h>

#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Static.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <functional>

namespace batten::cad {

namespace {

using Entity = Handle(Standard_Transient);

std::string Text(const Handle(TCollection_HAsciiString) & text) {
  if (text.IsNull()) return "";
  TCollection_AsciiString trimmed = text->String();
  trimmed.LeftAdjust();
  trimmed.RightAdjust();
  // These are what several CAD systems write for no name.
  return trimmed == "NONE" || trimmed == "Unnamed" ? "" : trimmed.ToCString();
}

bool IsOfKind(const Entity& entity, std::string_view prefix) {
  return !entity.IsNull() &&
         std::string_view(entity->DynamicType()->Name()).starts_with(prefix);
}

// Throws if a check failed on the file as a whole, or on an entity that
// matters.
void RefuseFailures(const Interface_CheckIterator& checks,
                    const Handle(Interface_InterfaceModel) & file,
                    const std::function<bool(const Entity&)>& matters) {
  for (checks.Start(); checks.More(); checks.Next()) {
    const Handle(Interface_Check)& check = checks.Value();
    if (!check->HasFailed()) continue;
    const int number = checks.Number();
    if (number <= 0 || number > file->NbEntities())
      throw Refusal(fmt::format("the file is damaged: {}", check->CFail(1)));
    // A list of shapes may hold notes too, which Open CASCADE does not expect
    // there.
    const bool holds_note =
        file->Value(number)->IsKind("StepRepr_Representation") &&
        std::string_view(check->CFail(1)).ends_with("illegal type");
    if (matters(file->Value(number)) && !holds_note)
      throw Refusal(fmt::format("the file is damaged at entity {}: {}",
                                Text(file->StringLabel(file->Value(number))),
                                check->CFail(1)));
  }
}

// Transfers every root, and calls `visit` with each entity and its shape, which
// is null if it has none.
void Transfer(
    XSControl_Reader& reader, Model& model,
    const std::function<void(const Entity&, const TopoDS_Shape&)>& visit) {
  reader.TransferRoots();
  for (int k = 1; k <= reader.NbShapes(); ++k)
    model.roots.push_back(reader.Shape(k));
  const Handle(Transfer_TransientProcess) process =
      reader.WS()->TransferReader()->TransientProcess();
  for (int k = 1; k <= reader.Model()->NbEntities(); ++k) {
    const Entity& entity = reader.Model()->Value(k);
    visit(entity, process.IsNull()
                      ? TopoDS_Shape()
                      : TransferBRep::ShapeResult(process, entity));
  }
}

void WarnOfOtherFiles(int count, Model& model) {
  if (count > 0)
    model.warnings.push_back(fmt::format(
        "the file has {} reference{} to other files, which were not read",
        count, count == 1 ? "" : "s"));
}

double UnitOf(STEPControl_Reader& reader) {
  static const std::map<std::string, double> kMillimetres = {
      {"micrometre", 1e-3}, {"millimetre", 1}, {"centimetre", 10},
      {"decimetre", 100},   {"metre", 1e3},    {"kilometre", 1e6},
      {"inch", 25.4},       {"foot", 304.8}};
  TColStd_SequenceOfAsciiString lengths;
  TColStd_SequenceOfAsciiString angles;
  TColStd_SequenceOfAsciiString solid_angles;
  reader.FileUnits(lengths, angles, solid_angles);
  if (lengths.IsEmpty()) return 0;
  TCollection_AsciiString name = lengths.First();
  name.LowerCase();
  const auto found = kMillimetres.find(name.ToCString());
  return found == kMillimetres.end() ? 1 : found->second;
}

}  // namespace

// STEPControl_Reader, unlike the reader of whole assemblies, opens no other
// file.
Model LoadStep(const char* path) {
  STEPControl_Reader reader;
  if (reader.ReadFile(path) != IFSelect_RetDone || reader.Model().IsNull())
    throw Refusal("the file is damaged: it does not follow the syntax of STEP");
  const auto is_geometry = [](const Entity& entity) {
    return IsOfKind(entity, "StepGeom_") || IsOfKind(entity, "StepShape_") ||
           IsOfKind(entity, "StepRepr_ProductDefinitionShape") ||
           entity->IsKind("StepRepr_RepresentationRelationship") ||
           entity->IsKind("StepRepr_ItemDefinedTransformation") ||
           entity->IsKind("StepRepr_NextAssemblyUsageOccurrence") ||
           IsOfKind(entity, "StepBasic_SiUnit") ||
           IsOfKind(entity, "StepBasic_ConversionBasedUnit");
  };
  RefuseFailures(reader.WS()->ModelCheckList(false), reader.Model(),
                 is_geometry);
  Model model;
  model.unit = UnitOf(reader);
  if (model.unit == 0) {
    model.warnings.emplace_back(
        "the file states no unit, so it was read in millimetres");
    model.unit = 1;
  }
  int others = 0;
  int lost = 0;
  int empty = 0;
  std::map<const TopoDS_TShape*, std::string> products;
  Transfer(reader, model, [&](const Entity& entity, const TopoDS_Shape& shape) {
    others += IsOfKind(entity, "StepBasic_DocumentFile") ? 1 : 0;
    if (shape.IsNull()) {
      lost += entity->IsKind("StepShape_FaceSurface") ? 1 : 0;
      empty += entity->IsKind("StepRepr_NextAssemblyUsageOccurrence") ? 1 : 0;
      return;
    }
    if (const auto item = Handle(StepRepr_RepresentationItem)::DownCast(entity);
        !item.IsNull() && !Text(item->Name()).empty())
      model.names[shape.TShape().get()] = Text(item->Name());
    if (const auto made = Handle(StepBasic_ProductDefinition)::DownCast(entity);
        !made.IsNull() && !made->Formation().IsNull() &&
        !made->Formation()->OfProduct().IsNull()) {
      const Handle(StepBasic_Product) product = made->Formation()->OfProduct();
      const std::string name = Text(product->Name());
      products[shape.TShape().get()] =
          name.empty() ? Text(product->Id()) : name;
    }
  });
  if (lost > 0)
    throw Refusal(
        fmt::format("the file is damaged: {} of its faces could not be read, "
                    "or belong to no part",
                    lost));
  // A part's own name outranks that of its solid.
  model.names.swap(products);
  model.names.merge(products);
  if (empty > 0)
    model.warnings.push_back(
        fmt::format("{} of the parts in its assemblies have no shape or no "
                    "place, and were left out",
                    empty));
  WarnOfOtherFiles(others, model);
  return model;
}

Model LoadIges(const char* path) {
  IGESControl_Reader reader;
  // Or splines are smoothed, and cut up at their repeated knots.
  Interface_Static::SetIVal("read.iges.bspline.continuity", 0);
  if (reader.ReadFile(path) != IFSelect_RetDone || reader.IGESModel().IsNull())
    throw Refusal("the file is damaged: it does not follow the syntax of IGES");
  // Types from 100 to 199 are geometry, and those from 500 to 599 topology.
  const auto type_of = [](const Entity& entity) {
    const auto own = Handle(IGESData_IGESEntity)::DownCast(entity);
    return own.IsNull() ? 0 : own->TypeNumber();
  };
  const auto is_geometry = [&](const Entity& entity) {
    return type_of(entity) / 100 == 1 || type_of(entity) / 100 == 5;
  };
  RefuseFailures(reader.WS()->ModelCheckList(false), reader.Model(),
                 is_geometry);
  Model model;
  model.unit = reader.IGESModel()->GlobalSection().UnitValue();
  int others = 0;
  std::map<int, int> unread;
  Transfer(reader, model, [&](const Entity& entity, const TopoDS_Shape& shape) {
    const auto own = Handle(IGESData_IGESEntity)::DownCast(entity);
    const int type = type_of(entity);
    others += type == 416 ? 1 : 0;
    if (!shape.IsNull() && own->HasName())
      model.names[shape.TShape().get()] = Text(own->NameValue());
    const bool is_face = type == 143 || type == 144 || type == 510;
    const bool stands_alone = type != 0 && own->SubordinateStatus() == 0 &&
                              type != 123 && type != 124;
    if (entity->IsKind("IGESData_UndefinedEntity") ||
        (shape.IsNull() && is_geometry(entity) && (is_face || stands_alone)))
      ++unread[type];
  });
  for (const auto& [type, count] : unread) {
    const std::string what = fmt::format(
        "{} of its entities of type {} could not be read", count, type);
    if (type == 126 || type == 128 || type == 143 || type == 144 || type == 510)
      throw Refusal("the file is damaged: " + what);
    model.warnings.push_back(what);
  }
  WarnOfOtherFiles(others, model);
  return model;
}

}  // namespace batten::cad
