#include <memory>
#include <numbers>
#include <optional>

#include "batten/v1/evaluate.pb.h"
#include "client/cli/describe.h"
#include "client/cli/files.h"
#include "client/cli/format_flags.h"
#include "client/cli/plane_flags.h"
#include "client/cli/progress.h"
#include "client/cli/verbs/edit_flags.h"
#include "client/cli/verbs/sample_table.h"
#include "client/cli/verbs/verbs.h"
#include "core/text/text.h"
#include "server/wire/json.h"

namespace batten::cli {
namespace {

constexpr int kDefaultSamples = 101;

struct Flags {
  v1::EvaluateRequest request;
  std::string project;
  std::vector<std::string> sections;
};

absl::Status ReadTargets(Session& session, const std::string& path,
                         v1::Unit unit, v1::Points& out) {
  ASSIGN_OR_RETURN(const v1::Document document, session.ImportOther(path));
  if (document.unit() != unit) {
    return Error(kInvalidField,
                 "--project: {} is in {}, but the shapes are in {}; convert "
                 "one with `batten transform --to-units`",
                 path, UnitSymbol(document.unit()), UnitSymbol(unit));
  }
  out.set_dimension(3);
  for (const v1::Shape& shape : document.shapes()) {
    if (!shape.has_knots())
      return Error(kWrongShapeType, "--project: {} must hold only points",
                   path);
    const v1::Knots& knots = shape.knots();
    for (int i = 0; i < knots.coordinates_size(); ++i) {
      out.add_coordinates(knots.coordinates(i));
      if (knots.dimension() == 2 && i % 2 == 1) out.add_coordinates(0);
    }
  }
  return absl::OkStatus();
}

// Takes the parts of the stream to every destination. CSV is written as it
// comes; JSON is one EvaluateResponse, and so waits for the end.
class Collector {
 public:
  Collector(const Session& session, const v1::EvaluateRequest& request)
      : session_(session),
        destinations_(session.destinations()),
        request_(request) {}

  std::string Summary() const {
    return fmt::format("evaluated {}, in {}", Count(count_, "sample"),
                       UnitSymbol(whole_.unit()));
  }

  absl::Status Open() {
    for (const Destination& destination : destinations_) {
      ASSIGN_OR_RETURN(files_.emplace_back(),
                       OutputFile::Open(destination.path));
    }
    return absl::OkStatus();
  }

  absl::Status Add(const v1::EvaluateStreamResponse& part) {
    Session::Warn(part.warnings());
    whole_.set_unit(part.unit());
    count_ +=
        part.samples().parameters_size() / (part.samples().surface() ? 2 : 1);
    if (session_.Writes("json")) {
      if (!part.continues() || whole_.samples().empty()) whole_.add_samples();
      whole_.mutable_samples()->rbegin()->MergeFrom(part.samples());
      whole_.mutable_warnings()->MergeFrom(part.warnings());
    }
    if (!session_.Writes("csv")) return absl::OkStatus();
    if (!table_)
      RETURN_IF_ERROR(Write(
          "csv", table_.emplace(request_, part.samples().surface()).header()));
    return Write("csv", table_->Rows(part.samples()));
  }

  absl::Status Finish() {
    ASSIGN_OR_RETURN(const std::string json, wire::WriteJson(whole_));
    RETURN_IF_ERROR(Write("json", json));
    for (const std::unique_ptr<OutputFile>& file : files_)
      RETURN_IF_ERROR(file->Commit());
    return absl::OkStatus();
  }

 private:
  absl::Status Write(std::string_view format, std::string_view bytes) {
    for (size_t i = 0; i < files_.size(); ++i) {
      if (destinations_[i].format == format)
        RETURN_IF_ERROR(files_[i]->Write(bytes));
    }
    return absl::OkStatus();
  }

  const Session& session_;
  const std::vector<Destination>& destinations_;
  const v1::EvaluateRequest& request_;
  std::optional<SampleTable> table_;
  std::vector<std::unique_ptr<OutputFile>> files_;
  v1::EvaluateResponse whole_;
  size_t count_ = 0;
};

absl::Status WriteCurves(Session& session, Flags& flags) {
  v1::SurfaceCurves& curves = *flags.request.mutable_curves();
  for (const std::string& text : flags.sections)
    RETURN_IF_ERROR(AddPlanes("--section", text, *curves.mutable_sections()));
  session.ShareTolerance(curves);
  return session.Edit<v1::EvaluateResponse>(flags.request, "took");
}

void AddSurfaceFlags(common::Command group, Session& session, Flags* flags) {
  const auto curves = [&session, flags] {
    session.WriteDocument();
    return flags->request.mutable_curves();
  };
  AddSheetFlag(group, [=](size_t sheet) { flags->request.set_sheet(sheet); });
  group.Texts("--section", "z=Z",
              "Curves where a plane cuts, such as x=1,2,3; may repeat",
              [=](const std::string& text) {
                curves();
                flags->sections.push_back(text);
              });
  group.Numbers("--u", "U", "Curves of constant u",
                [=](double u) { curves()->add_u(u); });
  group.Numbers("--v", "V", "Curves of constant v",
                [=](double v) { curves()->add_v(v); });
  group.Number(
      "--mesh", "TOLERANCE",
      "At the vertices of a mesh; JSON has its triangles too",
      [=](double tolerance) { flags->request.set_mesh_tolerance(tolerance); });
}

absl::Status RunEvaluate(Session& session, Flags& flags) {
  session.import_request().set_faces(true);
  if (flags.request.has_curves()) return WriteCurves(session, flags);
  v1::EvaluateStreamRequest stream;
  v1::EvaluateRequest& request = *stream.mutable_request();
  request = std::move(flags.request);
  RETURN_IF_ERROR(session.Load(request));
  if (!flags.project.empty())
    RETURN_IF_ERROR(ReadTargets(session, flags.project,
                                request.document().unit(),
                                *request.mutable_near()));
  if (request.where_case() == v1::EvaluateRequest::WHERE_NOT_SET)
    request.set_samples(kDefaultSamples);

  Collector collector(session, request);
  RETURN_IF_ERROR(collector.Open());
  std::optional<Progress> progress;
  if (session.destinations()[0].path != "-") progress.emplace("Evaluate");
  v1::EvaluateStreamResponse part;
  RETURN_IF_ERROR(session.connection().Stream(
      stream, part, [&] { return collector.Add(part); }));
  RETURN_IF_ERROR(collector.Finish());
  progress.reset();
  session.Summarize(collector.Summary());
  return absl::OkStatus();
}

}  // namespace

void AddEvaluate(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "evaluate",
      "List points of shapes and what is true there, or cut sections",
      "  batten evaluate insole.json --samples 1000\n"
      "  batten evaluate insole.json --at 0.5 --with tangent,curvature\n"
      "  batten evaluate insole.json --spacing 5 -o stitches.csv\n"
      "  batten evaluate insole.json --project measured.csv\n"
      "  batten evaluate hull.json --samples 50 --with normal\n"
      "  batten evaluate hull.json --section z=2.5 -o waterline.dxf");
  const auto flags = std::make_shared<Flags>();
  v1::EvaluateRequest* request = &flags->request;
  verb.Integer("--samples", "N",
               fmt::format("Even in t, or N x N on a sheet (default {})",
                           kDefaultSamples),
               2, size_t{1} << 53,
               [=](size_t count) { request->set_samples(count); });
  verb.Numbers("--at", "T", "At these t, where knot i is at t = i; or at u,v",
               [=](double t) { request->mutable_parameters()->add_values(t); });
  verb.Number("--spacing", "LENGTH", "Even in arc length",
              [=](double spacing) { request->set_spacing(spacing); });
  verb.Numbers("--at-length", "LENGTH", "At these arc lengths",
               [=](double length) {
                 request->mutable_arc_lengths()->add_values(length);
               });
  verb.Numbers("--direction", "DEGREES", "Wherever a 2D curve heads this way",
               [=](double degrees) {
                 request->mutable_directions()->add_values(
                     degrees * std::numbers::pi / 180);
               });
  verb.Vectors("--near", "At the nearest point to this one; may repeat",
               [=](const std::vector<double>& point) {
                 AddPoint(point, request->mutable_near());
               });
  verb.Text("--project", "FILE", "At the nearest point to each in this file",
            [=](const std::string& path) { flags->project = path; });
  AddSurfaceFlags(verb.Group("Surfaces"), session, flags.get());
  for (const char* curves : {"--section", "--u", "--v"})
    verb.Exclusive({"--samples", "--at", "--spacing", "--at-length",
                    "--direction", "--near", "--project", "--mesh", curves});
  verb.Choice<v1::Quantity>(
      "--with", "More columns",
      {{"tangent", v1::QUANTITY_TANGENT},
       {"curvature", v1::QUANTITY_CURVATURE},
       {"torsion", v1::QUANTITY_TORSION},
       {"arc-length", v1::QUANTITY_ARC_LENGTH},
       {"derivatives", v1::QUANTITY_DERIVATIVES},
       {"evolute", v1::QUANTITY_EVOLUTE},
       {"normal", v1::QUANTITY_NORMAL},
       {"principal-direction", v1::QUANTITY_PRINCIPAL_DIRECTION}},
      [=](v1::Quantity quantity) { request->add_quantities(quantity); }, true);
  session.AddInputFlags(verb);
  session.AddOutputFlags(verb, {"csv", "json"}, DocumentFormats());
  AddExportFlags(verb, session.export_request());
  session.OnRun(verb,
                [&session, flags] { return RunEvaluate(session, *flags); });
}

}  // namespace batten::cli
