#include <memory>

#include "batten/v1/edit.pb.h"
#include "client/edit_flags.h"
#include "client/verbs.h"

namespace batten {

void AddSplit(Command root, Session& session) {
  Command verb = root.Verb(
      "split", "Add joints to shapes, or cut them apart",
      "  batten split insole.json --at 3.25\n"
      "  batten split insole.json --at-length 100,400 --cut -o halves.svg");
  const auto request = std::make_shared<v1::SplitRequest>();
  verb.Numbers("--at", "T", "At these parameters",
               [=](double t) { request->mutable_parameters()->add_values(t); });
  verb.Numbers("--at-length", "LENGTH", "At these arc lengths",
               [=](double length) {
                 request->mutable_arc_lengths()->add_values(length);
               });
  verb.Vectors("--near", "At the nearest point to this one; may repeat",
               [=](const std::vector<double>& point) {
                 AddPoint(point, request->mutable_near());
               });
  verb.OneOf({"--at", "--at-length", "--near"});
  verb.Switch("--cut", "Make separate shapes", [=] { request->set_cut(true); });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, request] {
    return session.Edit<v1::SplitResponse>(*request, "split");
  });
}

}  // namespace batten
