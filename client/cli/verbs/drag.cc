#include <climits>
#include <memory>

#include "batten/v1/edit.pb.h"
#include "client/cli/verbs/edit_flags.h"
#include "client/cli/verbs/verbs.h"

namespace batten::cli {
namespace {

std::string DescribeChange(const v1::DragResponse& response) {
  const v1::Change& change = response.change();
  return fmt::format(
      "; {} went to {}, and {} changed", DescribePoint(change.start_point()),
      DescribePoint(change.end_point()),
      change.has_region()
          ? fmt::format("t = {:.6g} to {:.6g}", change.region().start(),
                        change.region().end())
          : Count(change.faces_size(), "face"));
}

}  // namespace

void AddDrag(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "drag", "Pull a point, so that only its neighbourhood moves",
      "  batten drag insole.json --near 135,-41 --by 0,-4 --reach 30\n"
      "  batten drag insole.json --knot 6 --to 135,-45\n"
      "  batten drag hull.json --at 0.3,0.7 --by 0,0.2,0 --reach 1.5");
  const auto request = std::make_shared<v1::DragRequest>();
  using Vector = const std::vector<double>&;
  v1::Grip* grip = request->mutable_grip();
  verb.Numbers("--at", "T",
               "Hold the point at this one t, or on a surface this u,v",
               [=](double t) { grip->mutable_parameters()->add_values(t); });
  verb.Number("--at-length", "LENGTH", "Hold the point at this arc length",
              [=](double length) { grip->set_arc_length(length); });
  verb.Vector("--near", "Hold the nearest point to this one", [=](Vector v) {
    Assign(v, grip->mutable_near()->mutable_values());
  });
  verb.Integer("--knot", "N", "Hold a knot or control point, counted from 0", 0,
               INT_MAX, [=](size_t knot) { grip->set_knot(knot); });
  verb.OneOf({"--at", "--at-length", "--near", "--knot"});
  verb.Vector("--by", "Move it by this much", [=](Vector v) {
    Assign(v, request->mutable_move()->mutable_by()->mutable_values());
  });
  verb.Vector("--to", "Move it to here", [=](Vector v) {
    Assign(v, request->mutable_move()->mutable_to()->mutable_values());
  });
  verb.OneOf({"--by", "--to"});
  verb.Number("--reach", "LENGTH", "How far to each side may move",
              [=](double reach) { grip->set_reach(reach); });
  verb.Switch("--refit", "Keep the curve's kind, and its G2",
              [=] { grip->set_refit(true); });
  verb.Vector("--view", "Drop the part of the move along this direction",
              [=](Vector v) { Assign(v, grip->mutable_view()); });
  AddSheetFlag(verb, [=](size_t sheet) { grip->set_sheet(sheet); });
  verb.Switch("--pin-boundary", "Keep a surface's free edges still",
              [=] { grip->set_pin_boundary(true); });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, request] {
    return session.Edit<v1::DragResponse>(*request, "dragged", DescribeChange);
  });
}

}  // namespace batten::cli
