// What every verb shares: its common flags, its connection, and the way that it
// reads its input, reports, and writes its output.
//
// A verb adds flags that fill in its request, and a function that runs it:
//
//   void AddFit(Command root, Session& session) {
//     Command verb = root.Verb("fit", ...);
//     session.AddDocumentFlags(verb);
//     session.OnRun(verb, [&] { return session.Edit<Response>(request, ...);
//     });
//   }
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "batten/v1/files.pb.h"
#include "client/cli/connection.h"
#include "client/cli/describe.h"
#include "core/base/error.h"
#include "server/common/flags.h"

namespace batten::cli {

using Strings = google::protobuf::RepeatedPtrField<std::string>;

// Where some output goes, and the name of its format.
struct Destination {
  std::string path;
  std::string format;
  std::string size = {};  // Set if the file is for one size of a run.
};

class Session {
 public:
  // Adds the input file, the flags that say how to read it, and --shape.
  void AddInputFlags(common::Command verb);

  // Adds -o and --format. The first of `formats` is the default. `others`
  // become available if a flag calls WriteDocument.
  void AddOutputFlags(common::Command verb,
                      const std::vector<std::string>& formats,
                      const std::vector<std::string>& others = {});

  // Adds both sets of flags, and those that say how to write a document.
  void AddDocumentFlags(common::Command verb);

  // Makes the output a document. It is for a flag of a verb that otherwise
  // writes something else.
  void WriteDocument();

  // Makes Import give an empty document if no input is named.
  void AllowNoInput() { input_is_optional_ = true; }

  // Adds the flags of the connection, and makes `run` the verb's work.
  void OnRun(common::Command verb, std::function<absl::Status()> run);

  // Does the work of the verb that was chosen.
  absl::Status Run();

  ConnectionOptions& connection_options() { return connection_options_; }
  Connection& connection() { return *connection_; }
  const Strings& shapes() const { return shapes_; }
  const std::vector<Destination>& destinations() const { return destinations_; }
  bool Writes(std::string_view format) const;
  bool WritesMesh() const;

  // Asks for the input's faces, if some output is a format of meshes.
  void ReadFacesForMeshFiles();

  // Makes `input` what a picture's deviation is measured from, if one is asked
  // for and --against does not say.
  void ColourAgainst(const v1::Document& input);

  v1::ImportRequest& import_request() { return import_; }
  v1::ExportRequest& export_request() { return export_; }

  // Makes a call, and shows its warnings.
  template <typename Response>
  absl::StatusOr<Response> Call(const Connection::Message& request) {
    Response response;
    RETURN_IF_ERROR(connection_->Call(request, response));
    if constexpr (requires { response.errors(); })
      RETURN_IF_ERROR(NoteErrors(response.errors()));
    Warn(response.warnings());
    return response;
  }

  // Puts the input and the chosen shapes into a request.
  template <typename Request>
  absl::Status Load(Request& request) {
    ASSIGN_OR_RETURN(*request.mutable_document(), Import());
    *request.mutable_shapes() = shapes_;
    // An error's message is too short to list many shapes, so they are always
    // asked for one by one.
    if constexpr (requires { request.keep_going(); })
      request.set_keep_going(true);
    return absl::OkStatus();
  }

  // Shares --tolerance between a verb that approximates and the files that it
  // writes. The verb is offered all of it. Spend then gives the files what the
  // verb left, so that they too are within it of the input. With `leaves_room`,
  // the verb is offered less if G-code is written, to allow for its rounding.
  template <typename Request>
  void ShareTolerance(Request& request, bool leaves_room = true) {
    if (!export_.has_tolerance()) return;
    shared_tolerance_ = export_.tolerance();
    const bool less = leaves_room && Writes("gcode") && export_.tolerance() > 0;
    request.set_tolerance((less ? 0.8 : 1) * export_.tolerance());
  }
  void Spend(const Reports& reports);

  // Runs a verb that takes a document, and returns one with reports. The input
  // is loaded unless it has been. `done` starts the summary, and `more` may add
  // to it.
  template <typename Response, typename Request>
  absl::Status Edit(Request& request, std::string_view done,
                    std::string (*more)(const Response&) = nullptr) {
    if (!request.has_document()) RETURN_IF_ERROR(Load(request));
    ASSIGN_OR_RETURN(Response response, Call<Response>(request));
    Spend(response.reports());
    const std::string summary =
        DescribeEdit(done, response.reports(), response.document().unit(),
                     piece_noun_) +
        (more != nullptr ? more(response) : "");
    return Export(std::move(*response.mutable_document()), summary);
  }

  // Says what the summary of Edit calls the pieces of a shape that is no
  // surface.
  void CountPiecesAs(std::string_view noun) { piece_noun_ = noun; }

  // Reads the verb's input files, as one document.
  absl::StatusOr<v1::Document> Import();

  // Reads a second file, ignoring the flags that describe the input. It is
  // taken to be in the input's unit unless it states its own.
  absl::StatusOr<v1::Document> ImportOther(const std::string& path,
                                           bool faces = false);

  // Does the same, but applies those flags if the file has the input's format.
  absl::StatusOr<v1::Document> ImportAlike(const std::string& path);

  // Adds a file to write, which `flag` asked for. With a path of "-", it goes
  // to standard output, and the default output does not.
  absl::Status AlsoWrite(std::string_view flag, const std::string& path,
                         std::string_view format, std::string content);

  // Writes the document to every destination, or to none, and then the summary.
  // A path with "{size}" in it stands for one file for each size.
  absl::Status Export(v1::Document document, std::string summary);

  // Writes each content to its destination, and the extra files. If any fails,
  // none is written.
  absl::Status WriteAll(const std::vector<std::string>& contents) const;

  static void Warn(const Strings& warnings, const std::string& path = "");
  void Summarize(const std::string& summary) const;

 private:
  absl::Status FindDestinations(const std::vector<std::string>& formats);
  void WarnOfIdleFlags() const;

  // Shows the shapes that failed. Without --keep-going, the last is returned as
  // the verb's error.
  absl::Status NoteErrors(
      const google::protobuf::RepeatedPtrField<v1::ShapeError>& errors);
  absl::StatusOr<v1::ExportResponse> CallExport();
  absl::Status SplitBySize(const v1::Document& document);
  absl::StatusOr<v1::Document> Import(const std::string& path,
                                      v1::ImportRequest request);

  std::function<absl::Status()> run_;
  ConnectionOptions connection_options_;
  std::unique_ptr<Connection> connection_;
  bool quiet_ = false;
  bool keep_going_ = false;
  std::set<std::string> failed_;  // The error of each shape that was left out.

  std::vector<std::string> inputs_;
  bool input_is_optional_ = false;
  v1::ImportRequest import_;
  v1::Unit input_unit_ = v1::UNIT_UNSPECIFIED;  // Once it has been read.
  Strings shapes_;

  std::vector<std::string> formats_;  // Those that the verb can write.
  std::string format_;
  std::vector<Destination> destinations_;
  std::vector<std::pair<std::string, std::string>> extras_;  // Path, content.
  v1::ExportRequest export_;
  std::string against_;  // The file that a picture's deviation is from.
  std::optional<double> shared_tolerance_;
  std::string_view piece_noun_ = "span";
  bool output_is_default_ = false;
};

}  // namespace batten::cli
