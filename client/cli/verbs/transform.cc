#include <memory>
#include <utility>

#include "batten/v1/edit.pb.h"
#include "client/cli/format_flags.h"
#include "client/cli/verbs/edit_flags.h"
#include "client/cli/verbs/verbs.h"

namespace batten::cli {

void AddTransform(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "transform", "Mirror, scale, rotate, move and reverse, in that order",
      "  batten transform insole.json --mirror y -o left.svg\n"
      "  batten transform insole.json --scale 2 --rotate 90 --move 10,0");
  const auto request = std::make_shared<v1::TransformRequest>();
  using Vector = const std::vector<double>&;
  verb.Choice<v1::Axis>(
      "--mirror", "Negate this coordinate",
      {{"x", v1::AXIS_X}, {"y", v1::AXIS_Y}, {"z", v1::AXIS_Z}},
      [=](v1::Axis axis) { request->add_mirror(axis); }, true);
  verb.Numbers("--scale", "FACTOR", "One factor, or one for each axis",
               [=](double factor) { request->add_scale(factor); });
  verb.Number("--rotate", "DEGREES", "Counter-clockwise",
              [=](double degrees) { request->set_rotate_degrees(degrees); });
  verb.Vector("--rotate-axis", "The axis to rotate about (default 0,0,1)",
              [=](Vector v) { Assign(v, request->mutable_rotate_axis()); });
  verb.Vector("--about", "The point that those three leave in place",
              [=](Vector v) { Assign(v, request->mutable_about()); });
  verb.Vector("--move", "Then move by this much",
              [=](Vector v) { Assign(v, request->mutable_move()); });
  verb.Switch("--reverse", "Reverse the direction of travel",
              [=] { request->set_reverse(true); });
  verb.Choice("--to-units", "Convert the whole document", UnitChoices(),
              [=](v1::Unit unit) { request->set_to_unit(unit); });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, request]() -> absl::Status {
    session.ReadFacesForMeshFiles();
    RETURN_IF_ERROR(session.Load(*request));
    ASSIGN_OR_RETURN(v1::TransformResponse response,
                     session.Call<v1::TransformResponse>(*request));
    const std::string summary =
        "transformed " + Count(session.shapes().empty()
                                   ? response.document().shapes_size()
                                   : session.shapes().size(),
                               "shape");
    return session.Export(std::move(*response.mutable_document()), summary);
  });
}

}  // namespace batten::cli
