#include "tests/fuzz/read_file.h"

#include "absl/strings/ascii.h"
#include "batten/v1/files.pb.h"
#include "batten/v1/fit.pb.h"
#include "core/text/text.h"
#include "server/verbs/handlers.h"
#include "server/wire/wire_document.h"

namespace batten {
namespace {

constexpr common::Limits kLimits = {.points = 20'000, .faces = 600};

std::string CheckWeld(const v1::Document& document) {
  v1::FitRequest request;
  *request.mutable_document() = document;
  request.mutable_arcs();
  request.set_tolerance(0.05);
  v1::FitResponse response;
  const absl::Status status = verbs::HandleFit(request, kLimits, response);
  return status.ok() && response.weld().deviation().distance() > 0.05
             ? "the weld missed its tolerance"
             : Fault(status);
}

}  // namespace

std::string Fault(const absl::Status& status) {
  const bool fair =
      status.ok() || (!absl::IsInternal(status) && !ReasonOf(status).empty() &&
                      IsUtf8(std::string(status.message())));
  return fair ? "" : status.ToString();
}

absl::StatusOr<v1::ImportResponse> ImportAs(std::string_view format,
                                            std::string_view bytes,
                                            bool faces) {
  v1::ImportRequest request;
  request.set_faces(faces);
  v1::Format named = v1::FORMAT_UNSPECIFIED;
  v1::Format_Parse("FORMAT_" + absl::AsciiStrToUpper(std::string(format)),
                   &named);
  request.set_format(named);
  request.set_content(std::string(bytes));
  v1::ImportResponse response;
  RETURN_IF_ERROR(verbs::HandleImport(request, kLimits, response));
  return response;
}

namespace {

std::string CheckImport(const absl::StatusOr<v1::ImportResponse>& imported) {
  if (!imported.ok()) return Fault(imported.status());
  const v1::ImportResponse& response = *imported;
  if (v1::ImportResponse copy;
      !copy.ParseFromString(response.SerializeAsString()))
    return "the reply holds text that is not UTF-8";
  if (const absl::Status valid =
          wire::FromWire(response.document(), {}).status();
      !valid.ok())
    return "the document is not valid: " + valid.ToString();
  if (!response.document().program().empty())
    return CheckWeld(response.document());

  v1::ExportRequest write;
  *write.mutable_document() = response.document();
  write.set_format(response.format() == v1::FORMAT_JSON ? v1::FORMAT_SVG
                                                        : response.format());
  v1::ExportResponse written;
  return Fault(verbs::HandleExport(write, kLimits, written));
}

}  // namespace

std::string CheckReader(std::string_view format, std::string_view bytes) {
  std::string fault = CheckImport(ImportAs(format, bytes));
  if (fault.empty() && (format == "obj" || format == "ply" || format == "stl"))
    return CheckImport(ImportAs(format, bytes, /*faces=*/true));
  return fault;
}

}  // namespace batten
