#include <memory>

#include "batten/v1/edit.pb.h"
#include "client/verbs.h"

namespace batten {

void AddJoin(Command root, Session& session) {
  Command verb = root.Verb(
      "join",
      "Join two shapes where they are nearest; the first stays as it is",
      "  batten join heel.json toe.json --continuity g2\n"
      "  batten join parts.json --shape heel --shape toe --bridge");
  const auto request = std::make_shared<v1::JoinRequest>();
  verb.Choice<v1::Smoothness>(
      "--continuity", "At the joint (default g1)",
      {{"g0", v1::SMOOTHNESS_G0},
       {"g1", v1::SMOOTHNESS_G1},
       {"g2", v1::SMOOTHNESS_G2}},
      [=](v1::Smoothness smoothness) { request->set_smoothness(smoothness); });
  verb.Switch("--crease", "The same as --continuity g0",
              [=] { request->set_smoothness(v1::SMOOTHNESS_G0); });
  verb.Exclusive({"--continuity", "--crease"});
  verb.Number("--reach", "LENGTH", "How much of the second may bend",
              [=](double reach) { request->set_reach(reach); });
  verb.Switch("--bridge", "Change neither, and span the gap with a new piece",
              [=] { request->set_bridge(true); });
  verb.Exclusive({"--reach", "--bridge"});
  verb.Switch("--separate", "Keep them as two shapes",
              [=] { request->set_separate(true); });
  session.AddDocumentFlags(verb);
  session.AddSecondInput(verb);
  session.OnRun(verb, [&session, request] {
    return session.Edit<v1::JoinResponse>(*request, "joined");
  });
}

}  // namespace batten
