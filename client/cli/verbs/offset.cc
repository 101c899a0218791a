#include <memory>

#include "batten/v1/offset.pb.h"
#include "client/cli/format_flags.h"
#include "client/cli/pattern_flags.h"
#include "client/cli/verbs/verbs.h"

namespace batten::cli {

void AddOffset(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "offset", "Make parallel curves, round corners, or thicken a surface",
      "  batten offset part.dxf --distance -3 -o pocket.nc\n"
      "  batten offset insole.json --distance 8 --joins mitre --tolerance "
      "0.01\n"
      "  batten offset part.dxf --fillet 2\n"
      "  batten offset footbed.json --thickness 3 -o footbed.stl");
  const auto request = std::make_shared<v1::OffsetRequest>();
  verb.Number("--distance", "LENGTH",
              "Outward from loops, and to the left of open curves",
              [=](double distance) { request->set_distance(distance); });
  verb.Choice("--joins", "At outside corners", JoinChoices(),
              [=](v1::JoinStyle joins) { request->set_joins(joins); });
  verb.Number("--mitre-limit,--miter-limit", "RATIO",
              "Square off a mitre at this many distances (default 4)",
              [=](double limit) { request->set_mitre_limit(limit); });
  verb.Number("--fillet", "RADIUS", "Round every corner of the result",
              [=](double radius) { request->set_fillet(radius); });
  verb.Number("--gap", "LENGTH",
              "Join ends that are this near (default 0.01 mm)",
              [=](double gap) { request->set_gap(gap); });
  verb.Number("--thickness", "LENGTH",
              "Make an open surface a solid, this far behind it",
              [=](double thickness) { request->set_thickness(thickness); });
  const auto table = std::make_shared<std::string>();
  verb.Text("--allowances", "FILE", kAllowancesHelp,
            [=](const std::string& path) { *table = path; });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, request, table] {
    session.ShareTolerance(*request);
    RETURN_IF_ERROR(session.Load(*request));
    RETURN_IF_ERROR(ReadAllowances(*table, request->document().unit(),
                                   request->mutable_allowances()));
    if (request->has_thickness()) session.CountPiecesAs("triangle");
    return session.Edit<v1::OffsetResponse>(*request, "offset");
  });
}

}  // namespace batten::cli
