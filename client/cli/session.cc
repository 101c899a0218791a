#include "client/cli/session.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <span>
#include <utility>

#include "absl/strings/str_replace.h"
#include "client/cli/describe.h"
#include "client/cli/files.h"
#include "client/cli/flag_names.h"
#include "client/cli/format_flags.h"
#include "client/cli/merge.h"
#include "core/text/text.h"

namespace batten::cli {
namespace {

std::string FormatOfPath(const std::string& path) {
  return FormatOfExtension(
      text::Lower(std::filesystem::path(path).extension().string()));
}

}  // namespace

void Session::AddInputFlags(common::Command verb) {
  verb.Arguments("INPUT",
                 "A file, or - for standard input. Several make one document",
                 [this](const std::string& path) { inputs_.push_back(path); });
  common::Command group = verb.Group("Input");
  group.Texts("--shape", "NAME", "Work on this shape only; may repeat",
              [this](const std::string& name) { *shapes_.Add() = name; });
  AddImportFlags(group, import_);
}

void Session::AddOutputFlags(common::Command verb,
                             const std::vector<std::string>& formats,
                             const std::vector<std::string>& others) {
  common::Command group = verb.Group("Output");
  group.Texts(
      "-o,--output", "FILE",
      "Write here, in the extension's format; may repeat",
      [this](const std::string& path) { destinations_.push_back({path, ""}); });
  common::Choices<std::string> choices;
  for (const std::string& format : formats)
    choices.emplace_back(format, format);
  for (const std::string& format : others) {
    if (std::ranges::count(formats, format) == 0)
      choices.emplace_back(format, format);
  }
  group.Choice("--format", "Format of standard output", choices,
               [this](const std::string& format) { format_ = format; });
  verb.OnChosen([this, formats] {
    if (formats_.empty()) formats_ = formats;
  });
}

void Session::AddDocumentFlags(common::Command verb) {
  AddInputFlags(verb);
  AddOutputFlags(verb, DocumentFormats());
  AddExportFlags(verb, export_);
  verb.Group("SVG").Text("--against", "FILE",
                         "The mesh or surface for --colouring deviation",
                         [this](const std::string& path) { against_ = path; });
  verb.Group("Output").Switch("--keep-going",
                              "If some shapes fail, write the rest, and exit 3",
                              [this] { keep_going_ = true; });
}

void Session::WriteDocument() { formats_ = DocumentFormats(); }

void Session::OnRun(common::Command verb, std::function<absl::Status()> run) {
  common::Command group = verb.Group("Service");
  group.Text("--server", "ADDRESS",
             "Use this HOST:PORT or unix:PATH, as BATTEN_SERVER also does",
             [this](const std::string& server) {
               connection_options_.server = server;
             });
  group.FromEnvironment("--server", "BATTEN_");
  AddAccessFlags(group, connection_options_.access);
  group.Integer(
      "--retries", "N",
      "If the server is unavailable (default 5; for health, 0)", 0, 1000,
      [this](size_t retries) { connection_options_.retries = retries; });
  group.Number(
      "--timeout", "SECONDS", "Give up after this long",
      [this](double seconds) { connection_options_.timeout = seconds; });
  group.Switch("-q,--quiet", "Leave out the summary; warnings still show",
               [this] { quiet_ = true; });
  common::AddLimitFlags(verb.Group("Limits, without --server"),
                        connection_options_.limits);
  verb.OnChosen([this, run = std::move(run)] { run_ = run; });
}

absl::Status Session::Run() {
  if (!formats_.empty()) RETURN_IF_ERROR(FindDestinations(formats_));
  WarnOfIdleFlags();
  ASSIGN_OR_RETURN(connection_, Connection::Open(connection_options_));
  RETURN_IF_ERROR(run_());
  if (failed_.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      fmt::format("left out {} that failed", Count(failed_.size(), "shape")));
}

absl::Status Session::NoteErrors(
    const google::protobuf::RepeatedPtrField<v1::ShapeError>& errors) {
  std::vector<absl::Status> all;
  for (const v1::ShapeError& shape : errors) {
    const v1::ErrorStatus& error = shape.error();
    const std::string reason =
        error.details().empty() ? "" : error.details(0).value().reason();
    all.push_back(
        MakeError({static_cast<absl::StatusCode>(error.code()), reason.c_str()},
                  WithFlags(error.message())));
  }
  if (all.empty()) return absl::OkStatus();
  if (all.size() == 1 && !keep_going_) return all[0];
  for (const absl::Status& error : all) {
    const std::string message(error.message());
    // A shape may fail in the same way for each of several files.
    if (failed_.insert(message).second)
      fmt::print(stderr, "batten: error: {} [{}]\n", message, ReasonOf(error));
  }
  if (keep_going_) return absl::OkStatus();
  const std::string reason = ReasonOf(all[0]);
  return MakeError(
      {all[0].code(), reason.c_str()},
      fmt::format(
          "{} failed, so nothing was written; --keep-going writes the rest",
          Count(all.size(), "shape")));
}

void Session::WarnOfIdleFlags() const {
  Strings warnings;
  const auto idle = [&](bool given, const char* flags, const char* format) {
    if (given && !Writes(format))
      warnings.Add(fmt::format("{} had no effect, since no output is {}", flags,
                               format));
  };
  idle(export_.gcode().ByteSizeLong() > 0, "the flags for G-code", "gcode");
  idle(export_.cage(), "--cage", "obj");
  idle(export_.svg().ByteSizeLong() > 0 || !against_.empty(),
       "the flags for SVG", "svg");
  idle(export_.pdf().ByteSizeLong() > 0, "the flags for PDF", "pdf");
  idle(export_.dxf_dialect() != v1::DXF_DIALECT_UNSPECIFIED, "--dxf-dialect",
       "dxf");
  if (!connection_options_.server.empty() &&
      connection_options_.limits != common::kLocalLimits)
    warnings.Add("the --max flags had no effect, since a server has its own");
  Warn(warnings);
}

void Session::Spend(const Reports& reports) {
  if (!shared_tolerance_) return;
  double spent = 0;
  for (const v1::Report& report : reports)
    // Only from a mesh is the reverse a true distance, with no room taken off.
    spent =
        std::max({spent, report.deviation().distance(),
                  import_.faces() ? report.reverse_deviation().distance() : 0});
  // The fit may have used all of the tolerance. The export's must still be
  // positive, and an exact format will succeed with any.
  constexpr double kLeastShare = 1e-6;
  export_.set_tolerance(
      std::max(*shared_tolerance_ - spent, kLeastShare * *shared_tolerance_));
}

bool Session::Writes(std::string_view format) const {
  return std::ranges::count(destinations_, format, &Destination::format) > 0;
}

void Session::ColourAgainst(const v1::Document& input) {
  if (export_.svg().colouring() == v1::COLOURING_DEVIATION && against_.empty())
    *export_.mutable_svg()->mutable_against() = input;
}

bool Session::WritesMesh() const {
  return Writes("obj") || Writes("stl") || Writes("gltf") || Writes("glb");
}

void Session::ReadFacesForMeshFiles() {
  if (WritesMesh()) import_.set_faces(true);
}

absl::Status Session::FindDestinations(
    const std::vector<std::string>& formats) {
  output_is_default_ = destinations_.empty() && format_.empty();
  if (destinations_.empty()) destinations_.push_back({"-", ""});
  if (!format_.empty() && std::ranges::count(formats, format_) == 0)
    return Error(kUnsupportedFormat, "--format is {}, and this writes {}",
                 format_, fmt::join(formats, ", "));
  for (Destination& destination : destinations_) {
    destination.format = FormatOfPath(destination.path);
    if (std::ranges::count(formats, destination.format) > 0) continue;
    if (format_.empty() && destination.path != "-" &&
        !destination.path.starts_with("/dev/")) {
      return Error(kUnsupportedFormat,
                   "cannot tell what to write to {} from its extension; this "
                   "verb writes {}, and --format chooses",
                   destination.path, fmt::join(formats, ", "));
    }
    destination.format = format_.empty() ? formats[0] : format_;
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Document> Session::Import(const std::string& path,
                                             v1::ImportRequest request) {
  ASSIGN_OR_RETURN(*request.mutable_content(), ReadFile(path));
  const std::string file_name = std::filesystem::path(path).filename();
  if (path != "-" && IsUtf8(file_name)) request.set_file_name(file_name);
  const std::string shown = path == "-" ? "standard input" : path;
  v1::ImportResponse response;
  const absl::Status status = connection_->Call(request, response);
  RETURN_IF_ERROR(absl::IsInvalidArgument(status) ? Within(shown, status)
                                                  : status);
  Warn(response.warnings(), shown);
  return std::move(*response.mutable_document());
}

absl::StatusOr<v1::Document> Session::Import() {
  if (inputs_.empty()) {
    if (!input_is_optional_)
      return absl::InvalidArgumentError(
          "INPUT is required: a file, or - for standard input");
    v1::Document empty;
    empty.set_unit(import_.unit());
    return empty;
  }
  if (std::ranges::count(inputs_, "-") > 1)
    return absl::InvalidArgumentError("standard input can be read only once");
  // A verb that spends the tolerance leaves little for a CAD file's meshes.
  constexpr double kShareForReading = 0.1;
  if (export_.tolerance() > 0)
    import_.set_tolerance((shared_tolerance_ ? kShareForReading : 1) *
                          export_.tolerance());
  ASSIGN_OR_RETURN(v1::Document document, Import(inputs_[0], import_));
  input_unit_ = document.unit();
  for (const std::string& path : std::span(inputs_).subspan(1)) {
    ASSIGN_OR_RETURN(const v1::Document next, ImportAlike(path));
    if (!document.program().empty() || !next.program().empty()) {
      Strings warnings;
      warnings.Add(
          "of a G-code program among several files, only the paths are kept");
      Warn(warnings);
    }
    RETURN_IF_ERROR(Within(fmt::format("{} and {}", inputs_[0], path),
                           MergeDocuments(next, document)));
  }
  return document;
}

absl::StatusOr<v1::Document> Session::ImportOther(const std::string& path,
                                                  bool faces) {
  v1::ImportRequest request;
  request.set_faces(faces);
  if (import_.has_tolerance()) request.set_tolerance(import_.tolerance());
  request.set_default_unit(input_unit_);
  return Import(path, std::move(request));
}

absl::StatusOr<v1::Document> Session::ImportAlike(const std::string& path) {
  if (FormatOfPath(path) != FormatOfPath(inputs_[0]))
    return ImportOther(path, import_.faces());
  v1::ImportRequest request = import_;
  // For an SVG, --units means that its coordinates count and not its page size,
  // so it must apply to both files. For other formats it is only a default.
  if (FormatOfPath(path) != "svg") request.clear_unit();
  request.set_default_unit(input_unit_);
  return Import(path, std::move(request));
}

absl::Status Session::AlsoWrite(std::string_view flag, const std::string& path,
                                std::string_view format, std::string content) {
  if (const std::string named = FormatOfPath(path);
      named != format && std::ranges::count(formats_, named) > 0 &&
      named != "text")
    return Error(kUnsupportedFormat, "{} writes {}, which is not what {} says",
                 flag, format, path);
  if (path == "-" && output_is_default_) destinations_.clear();
  if (std::ranges::count(destinations_, path, &Destination::path) > 0)
    return Error(kInvalidField, "{} and the output would both go to {}", flag,
                 path == "-" ? "standard output" : path);
  extras_.emplace_back(path, std::move(content));
  return absl::OkStatus();
}

absl::Status Session::SplitBySize(const v1::Document& document) {
  constexpr const char* kSlot = "{size}";
  std::vector<Destination> split;
  for (const Destination& destination : destinations_) {
    if (destination.path.find(kSlot) == std::string::npos) {
      split.push_back(destination);
      continue;
    }
    std::map<std::string, std::string> sizes;  // By their names in a path.
    for (const v1::Shape& shape : document.shapes()) {
      if (shape.size().empty()) continue;
      const std::string name = absl::StrReplaceAll(
          shape.size(),
          {{"/", "-"}, {"..", "--"}, {absl::string_view("\0", 1), "-"}});
      const auto [known, is_new] = sizes.emplace(name, shape.size());
      if (known->second != shape.size())
        return Error(kInvalidField, "sizes {} and {} would share a file",
                     Quote(known->second), Quote(shape.size()));
      if (is_new)
        split.push_back({absl::StrReplaceAll(destination.path, {{kSlot, name}}),
                         destination.format, shape.size()});
    }
    if (sizes.empty())
      return Error(kInvalidField,
                   "{} asks for a file for each size, and no shape has a size",
                   destination.path);
  }
  destinations_ = std::move(split);
  return absl::OkStatus();
}

absl::StatusOr<v1::ExportResponse> Session::CallExport() {
  absl::StatusOr<v1::ExportResponse> response =
      Call<v1::ExportResponse>(export_);
  if (!shared_tolerance_ || export_.tolerance() >= *shared_tolerance_ / 10)
    return response;
  const std::string left =
      fmt::format("the verb left only {:.2g} of the --tolerance for the file",
                  export_.tolerance());
  const std::string reason = ReasonOf(response.status());
  if (reason == kToleranceNotMet.name || reason == kLimitExceeded.name)
    return Within(left, response.status());
  if (response.ok() && !response->reports().empty() &&
      export_.format() != v1::FORMAT_SVG)
    fmt::print(stderr,
               "batten: warning: {}; for a smaller file, write JSON and then "
               "convert it\n",
               left);
  return response;
}

absl::Status Session::Export(v1::Document document, std::string summary) {
  if (document.shapes().empty() && !document.has_rules())
    return Error(kNoSolution, "no shape is left to write");
  RETURN_IF_ERROR(SplitBySize(document));
  if (!against_.empty()) {
    ASSIGN_OR_RETURN(*export_.mutable_svg()->mutable_against(),
                     ImportOther(against_, /*faces=*/true));
  }
  google::protobuf::RepeatedPtrField<v1::Shape> shapes;
  shapes.Swap(document.mutable_shapes());
  *export_.mutable_document() = std::move(document);
  export_.set_keep_going(true);
  std::vector<std::string> contents;
  for (const Destination& destination : destinations_) {
    export_.mutable_document()->clear_shapes();
    for (const v1::Shape& shape : shapes) {
      if (destination.size.empty() || shape.size().empty() ||
          shape.size() == destination.size)
        *export_.mutable_document()->add_shapes() = shape;
    }
    export_.set_format(FormatNamed(destination.format));
    ASSIGN_OR_RETURN(v1::ExportResponse response, CallExport());
    if (response.content().empty() && !response.errors().empty())
      return Error(kNoSolution, "no shape is left to write");
    contents.push_back(std::move(*response.mutable_content()));
    if (destination.path != "-") summary += "; wrote " + destination.path;
    if (!response.reports().empty())
      summary +=
          fmt::format(" ({})", DescribeReports(response.reports(), "piece",
                                               export_.document().unit()));
  }
  for (const auto& [path, content] : extras_) {
    if (path != "-") summary += "; wrote " + path;
  }
  RETURN_IF_ERROR(WriteAll(contents));
  Summarize(summary);
  return absl::OkStatus();
}

absl::Status Session::WriteAll(const std::vector<std::string>& contents) const {
  std::vector<std::unique_ptr<OutputFile>> files;
  for (const Destination& destination : destinations_) {
    ASSIGN_OR_RETURN(files.emplace_back(), OutputFile::Open(destination.path));
  }
  for (const auto& [path, content] : extras_) {
    ASSIGN_OR_RETURN(files.emplace_back(), OutputFile::Open(path));
  }
  for (size_t i = 0; i < files.size(); ++i)
    RETURN_IF_ERROR(files[i]->Write(i < contents.size()
                                        ? contents[i]
                                        : extras_[i - contents.size()].second));
  for (const std::unique_ptr<OutputFile>& file : files)
    RETURN_IF_ERROR(file->Commit());
  return absl::OkStatus();
}

void Session::Warn(const Strings& warnings, const std::string& path) {
  for (const std::string& warning : warnings)
    fmt::print(stderr, "batten: warning: {}{}{}\n", path,
               path.empty() ? "" : ": ", WithFlags(warning));
}

void Session::Summarize(const std::string& summary) const {
  if (!quiet_) fmt::print(stderr, "{}\n", summary);
}

}  // namespace batten::cli
