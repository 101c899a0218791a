#include <memory>

#include "batten/v1/edit.pb.h"
#include "client/cli/format_flags.h"
#include "client/cli/verbs/verbs.h"

namespace batten::cli {

void AddJoin(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "join",
      "Join two shapes where they are nearest; the first stays as it is",
      "  batten join heel.json toe.json --continuity g2\n"
      "  batten join parts.json --shape heel --shape toe --bridge\n"
      "  batten join topsides.json bottom.json --crease");
  const auto request = std::make_shared<v1::JoinRequest>();
  verb.Choice<v1::Smoothness>(
      "--continuity", "At the joint (default g1)", SmoothnessChoices(),
      [=](v1::Smoothness smoothness) { request->set_continuity(smoothness); });
  verb.Switch("--crease", "The same as --continuity g0",
              [=] { request->set_continuity(v1::SMOOTHNESS_G0); });
  verb.Choice<v1::End>("--smooth-end",
                       "Surfaces: smooth only at this end of the first's edge",
                       {{"start", v1::END_START}, {"end", v1::END_END}},
                       [=](v1::End end) { request->set_smooth_end(end); });
  verb.Exclusive({"--continuity", "--crease", "--smooth-end"});
  for (const std::string which : {"first", "second"}) {
    const auto edge = [=] {
      return which == "first" ? request->mutable_first_edge()
                              : request->mutable_second_edge();
    };
    verb.Choice<v1::Side>("--" + which + "-edge",
                          "Surfaces: which edge (default the nearest)",
                          {{"u0", v1::SIDE_U0},
                           {"u1", v1::SIDE_U1},
                           {"v0", v1::SIDE_V0},
                           {"v1", v1::SIDE_V1}},
                          [=](v1::Side side) { edge()->set_side(side); });
    verb.Integer("--" + which + "-sheet", "N",
                 "The sheet that it is on, counted from 0", 0, INT32_MAX,
                 [=](size_t sheet) { edge()->set_sheet(sheet); });
  }
  verb.Number("--reach", "LENGTH", "How much of the second may bend",
              [=](double reach) { request->set_reach(reach); });
  verb.Switch("--bridge", "Change neither, and span the gap with a new piece",
              [=] { request->set_bridge(true); });
  verb.Exclusive({"--reach", "--bridge"});
  verb.Switch("--separate", "Keep them as two shapes",
              [=] { request->set_separate(true); });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, request] {
    return session.Edit<v1::JoinResponse>(*request, "joined");
  });
}

}  // namespace batten::cli
