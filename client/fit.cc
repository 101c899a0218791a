#include <memory>

#include "batten/v1/fit.pb.h"
#include "client/describe.h"
#include "client/verbs.h"

namespace batten {
namespace {

absl::Status Run(Session& session, v1::FitRequest& request) {
  ASSIGN_OR_RETURN(*request.mutable_document(), session.Import());
  *request.mutable_shapes() = session.shapes();
  if (session.export_request().has_tolerance())
    request.set_tolerance(session.export_request().tolerance());
  ASSIGN_OR_RETURN(v1::FitResponse response,
                   session.Call<v1::FitResponse>(request));
  const std::string summary = fmt::format(
      "fitted {}: {}", DescribeShapes(response.reports()),
      DescribeReports(response.reports(), "span", response.document().unit()));
  return session.Export(std::move(*response.mutable_document()), summary);
}

}  // namespace

void AddFit(Command root, Session& session) {
  Command verb = root.Verb(
      "fit", "Fit curves to points",
      "  batten fit insole.csv --closed --comb -o insole.svg\n"
      "  batten fit points.csv --start-tangent 1,0 --end-tangent 0,1\n"
      "  batten fit wing.dat -o wing.json");
  const auto request = std::make_shared<v1::FitRequest>();
  verb.Choice<int>("--method", "The kind of curve (default fair)",
                   {{"fair", 0}}, [=](int) { request->mutable_fair(); });
  verb.Switch("--closed",
              "Make a loop, even if the last point is not the first",
              [=] { request->set_closure(v1::CLOSURE_CLOSED); });
  verb.Switch("--open", "Leave the ends apart, even if they meet",
              [=] { request->set_closure(v1::CLOSURE_OPEN); });
  verb.Exclusive({"--closed", "--open"});
  verb.Vector("--start-tangent", "Direction at the start",
              [=](const std::vector<double>& v) {
                request->mutable_start_tangent()->Add(v.begin(), v.end());
              });
  verb.Vector("--end-tangent", "Direction at the end",
              [=](const std::vector<double>& v) {
                request->mutable_end_tangent()->Add(v.begin(), v.end());
              });
  verb.Indices("--corners", "Knots to make corners, counted from 0",
               [=](unsigned knot) { request->add_corners(knot); });
  verb.Number("--alpha", "A", "Manning's alpha, 0.5 to 1 (default 2/3)",
              [=](double alpha) { request->mutable_fair()->set_alpha(alpha); });
  verb.Choice<v1::SignRule>(
      "--sign-rule", "Manning's sign rule",
      {{"positive", v1::SIGN_RULE_POSITIVE},
       {"least-change", v1::SIGN_RULE_LEAST_CHANGE}},
      [=](v1::SignRule rule) { request->mutable_fair()->set_sign_rule(rule); });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, request] { return Run(session, *request); });
}

}  // namespace batten
