#include <memory>
#include <pugixml.hpp>
#include <sstream>

#include "batten/v1/check.pb.h"
#include "client/cli/format_flags.h"
#include "client/cli/pattern_flags.h"
#include "client/cli/verbs/verbs.h"
#include "core/text/escape.h"
#include "core/text/text.h"
#include "server/wire/json.h"

namespace batten::cli {
namespace {

struct CheckJob {
  v1::CheckRequest request;
  std::string against;
  std::string junit;
  std::vector<std::string> matches;
};

std::string NameOf(v1::Criterion criterion) {
  std::string name = text::Lower(v1::Criterion_Name(criterion));
  std::ranges::replace(name, '_', '-');
  return name.substr(name.find('-') + 1);
}

std::string Explained(const v1::Verdict& verdict) {
  return verdict.message() +
         (verdict.has_location()
              ? "; at " + DescribePoint(verdict.location().point())
              : "");
}

std::string Line(const v1::Verdict& verdict) {
  return fmt::format("{} {}: {}", NameOf(verdict.criterion()),
                     Quote(verdict.shape()), Explained(verdict));
}

std::string AsText(const v1::CheckResponse& response) {
  std::string text;
  for (const v1::Verdict& verdict : response.verdicts())
    text += (verdict.passed() ? "ok   " : "FAIL ") + Line(verdict) + "\n";
  return text;
}

std::string AsJunit(const v1::CheckResponse& response, size_t failures) {
  pugi::xml_document xml;
  pugi::xml_node declaration = xml.append_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  pugi::xml_node suite =
      xml.append_child("testsuites").append_child("testsuite");
  suite.append_attribute("name") = "batten check";
  suite.append_attribute("tests") = response.verdicts_size();
  suite.append_attribute("failures") = failures;
  suite.append_attribute("errors") = 0;
  for (const v1::Verdict& verdict : response.verdicts()) {
    pugi::xml_node test = suite.append_child("testcase");
    test.append_attribute("classname") =
        text::FitForXml(verdict.shape()).c_str();
    test.append_attribute("name") = NameOf(verdict.criterion()).c_str();
    const std::string words = text::FitForXml(Explained(verdict));
    pugi::xml_node result =
        test.append_child(verdict.passed() ? "system-out" : "failure");
    if (!verdict.passed()) result.append_attribute("message") = words.c_str();
    result.text() = words.c_str();
  }
  std::ostringstream out;
  xml.save(out, "  ");
  return std::move(out).str();
}

absl::Status RunCheck(Session& session, CheckJob& job) {
  for (const std::string& match : job.matches) {
    ASSIGN_OR_RETURN(*job.request.add_matches(), ParseMatch(match));
  }
  // The line through a mesh's vertices, in the file's order, would mean
  // nothing.
  if (!job.request.scattered()) session.import_request().set_faces(true);
  RETURN_IF_ERROR(session.Load(job.request));
  if (!job.against.empty()) {
    ASSIGN_OR_RETURN(*job.request.mutable_against(),
                     session.ImportAlike(job.against));
  }
  job.request.set_draw(session.Writes("svg"));
  ASSIGN_OR_RETURN(v1::CheckResponse response,
                   session.Call<v1::CheckResponse>(job.request));
  const std::string svg = std::move(*response.mutable_svg());
  response.clear_svg();
  // Ranks the verdicts: the largest distance over its tolerance first, and then
  // the other failures in order.
  const auto badness = [](const v1::Verdict& verdict) {
    return verdict.passed() ? -1
                            : (verdict.criterion() <= v1::CRITERION_COVERAGE
                                   ? verdict.value()
                                   : 0);
  };
  const auto failures =
      std::ranges::count(response.verdicts(), false, &v1::Verdict::passed);
  if (!job.junit.empty())
    RETURN_IF_ERROR(session.AlsoWrite("--junit", job.junit, "xml",
                                      AsJunit(response, failures)));
  std::vector<std::string> contents;
  for (const Destination& destination : session.destinations()) {
    ASSIGN_OR_RETURN(
        contents.emplace_back(),
        destination.format == "json"
            ? wire::WriteJson(response, wire::JsonStyle::kWithZeros)
            : (destination.format == "svg" ? svg : AsText(response)));
  }
  RETURN_IF_ERROR(session.WriteAll(contents));
  if (failures > 0)
    return absl::AbortedError(fmt::format(
        "{} of {} failed; the worst is {}", failures,
        Count(response.verdicts_size(), "check"),
        Line(*std::ranges::max_element(response.verdicts(), {}, badness))));
  session.Summarize("passed " + Count(response.verdicts_size(), "check"));
  return absl::OkStatus();
}

}  // namespace

void AddCheck(common::Command root, Session& session) {
  common::Command verb =
      root.Verb("check", "Hold shapes to criteria, and exit 1 if any fails",
                "  batten check new.dxf --against approved.dxf --tolerance "
                "0.05 --junit report.xml -o difference.svg\n"
                "  batten check hull.json --continuity g1 --min-radius 2 "
                "--no-self-crossing");
  const auto job = std::make_shared<CheckJob>();
  verb.Text("--against", "FILE", "The approved shapes",
            [=](const std::string& path) { job->against = path; });
  verb.Number("--tolerance", "LENGTH",
              "How far each file may be from the other",
              [=](double tolerance) { job->request.set_tolerance(tolerance); });
  verb.Switch("--scattered", "Lists of points are a scan, and not lines",
              [=] { job->request.set_scattered(true); });
  verb.Choice("--continuity", "At every joint and seam", SmoothnessChoices(),
              [=](v1::Smoothness smoothness) {
                job->request.set_continuity(smoothness);
              });
  verb.Number("--min-radius", "LENGTH",
              "The tightest bend allowed, corners aside",
              [=](double radius) { job->request.set_min_radius(radius); });
  verb.Switch("--closed", "Outlines must be loops, and surfaces closed",
              [=] { job->request.set_closed(true); });
  verb.Switch("--no-self-crossing", "No shape may cross itself",
              [=] { job->request.set_no_self_crossing(true); });
  verb.Texts(
      "--match", "PIECE:EDGE=PIECE:EDGE",
      "Seams that must be as long in every size; + sums edges; may repeat",
      [=](const std::string& match) { job->matches.push_back(match); });
  verb.Numbers(
      "--ease", "LENGTH",
      "The least and most that the second may be longer (default -1,1 mm)",
      [=](double ease) { job->request.add_ease(ease); });
  verb.Text("--junit", "FILE", "Write the results as JUnit XML",
            [=](const std::string& path) { job->junit = path; });
  session.AddInputFlags(verb);
  session.AddOutputFlags(verb, {"text", "json", "svg"});
  session.OnRun(verb, [&session, job] { return RunCheck(session, *job); });
}

}  // namespace batten::cli
