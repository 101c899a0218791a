#include <utility>

#include "client/cli/verbs/verbs.h"

namespace batten::cli {

void AddConvert(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "convert", "Write a file's shapes in another format",
      "  batten convert insole.json --knots --labels -o insole.svg\n"
      "  batten convert insole.json --tolerance 0.01 -o polyline.csv");
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session]() -> absl::Status {
    session.ReadFacesForMeshFiles();
    ASSIGN_OR_RETURN(v1::Document document, session.Import());
    *session.export_request().mutable_shapes() = session.shapes();
    const std::string summary =
        "read " + Count(document.shapes_size(), "shape");
    return session.Export(std::move(document), summary);
  });
}

}  // namespace batten::cli
