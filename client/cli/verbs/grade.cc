#include <fmt/format.h>

#include <memory>
#include <set>
#include <utility>

#include "absl/strings/str_split.h"
#include "batten/v1/fit.pb.h"
#include "batten/v1/grade.pb.h"
#include "client/cli/format_flags.h"
#include "client/cli/pattern_flags.h"
#include "client/cli/plane_flags.h"
#include "client/cli/verbs/verbs.h"
#include "core/text/table.h"
#include "core/text/text.h"

namespace batten::cli {
namespace {

struct GradeJob {
  v1::GradeRequest request;
  v1::FitRequest fit;  // For what the flags say about the input's points.
  std::optional<v1::StepGrade> steps;
  std::vector<std::string> zones;
  std::vector<std::string> fittings;
  std::optional<std::string> ball;
  std::string rules;
  std::string second;
  std::string second_size;
  bool extract = false;
  std::string table;
  std::string allowances;
  std::string seams;
  bool by_notch = false;

  v1::StepGrade& Steps() { return steps ? *steps : steps.emplace(); }
};

using Job = std::shared_ptr<GradeJob>;

void AddStepFlags(common::Command group, const Job& job) {
  group.Choice<v1::SizeSystem>(
      "--system", "Shoe sizes, which give the steps",
      {{"eu", v1::SIZE_SYSTEM_EU},
       {"uk", v1::SIZE_SYSTEM_UK},
       {"us", v1::SIZE_SYSTEM_US},
       {"mondopoint", v1::SIZE_SYSTEM_MONDOPOINT}},
      [=](v1::SizeSystem system) { job->Steps().set_system(system); });
  group.Choice<v1::GradeKind>(
      "--kind", "How steps add up",
      {{"arithmetic", v1::GRADE_KIND_ARITHMETIC},
       {"geometric", v1::GRADE_KIND_GEOMETRIC},
       {"proportional", v1::GRADE_KIND_PROPORTIONAL}},
      [=](v1::GradeKind kind) { job->Steps().set_kind(kind); });
  group.Number("--length-step", "LENGTH", "Added length a size",
               [=](double step) { job->Steps().set_length_step(step); });
  group.Number("--width-step,--breadth-step", "LENGTH", "Added width a size",
               [=](double step) { job->Steps().set_width_step(step); });
  group.Number("--depth-step", "LENGTH",
               "Added depth a size, of a surface or a space curve",
               [=](double step) {
                 job->Steps().set_depth_step(step);
                 job->Steps().set_hold_depth(true);
               });
  group.Number("--girth-step", "LENGTH", "Added ball girth a size, of a last",
               [=](double step) { job->Steps().set_girth_step(step); });
  group.Text("--ball", "x=X",
             "The plane of that girth, as for --section (default found)",
             [=](const std::string& text) { job->ball = text; });
  group.Number("--heel-step", "LENGTH", "Added width of the heel seat a size",
               [=](double step) { job->Steps().set_heel_step(step); });
  group.Number("--last-length", "LENGTH",
               "Of the base's last, so that an upper's pieces take their share",
               [=](double length) { job->Steps().set_last_length(length); });
  group.Number("--last-width", "LENGTH",
               "At its tread (default a third of that)",
               [=](double width) { job->Steps().set_last_width(width); });
  group.Number("--length-percent", "PERCENT", "For a geometric grade",
               [=](double step) { job->Steps().set_length_percent(step); });
  group.Number("--width-percent", "PERCENT", "For a geometric grade",
               [=](double step) { job->Steps().set_width_percent(step); });
  group.Vector(
      "--length-axis", "Direction from heel to toe",
      [=](const std::vector<double>& v) {
        job->Steps().mutable_length_axis()->Assign(v.begin(), v.end());
      },
      "X,Y");
  group.Texts("--zone", "FROM,TO,SHARE",
              "A stretch from the heel (0) to the toe (1), and its share of "
              "the length step; may repeat",
              [=](const std::string& zone) { job->zones.push_back(zone); });
  group.Words("--fittings", "NAME=STEPS", "Widths, such as D=-1,E=0,F=1",
              [=](const std::string& item) { job->fittings.push_back(item); });
  group.Number("--fitting-step", "LENGTH",
               "Added width a fitting (default 2.117 mm)",
               [=](double step) { job->Steps().set_fitting_step(step); });
  group.Texts("--group", "SIZE,SIZE", "Sizes that share one shape; may repeat",
              [=](const std::string& sizes) {
                v1::SizeGroup* shared = job->Steps().add_groups();
                for (const auto size : absl::StrSplit(sizes, ','))
                  shared->add_sizes(std::string(size));
              });
  group.Choice<v1::Foot>("--pair", "Make both feet; the input is this one",
                         {{"left", v1::FOOT_LEFT}, {"right", v1::FOOT_RIGHT}},
                         [=](v1::Foot foot) { job->Steps().set_pair(foot); });
}

absl::Status ReadLists(GradeJob& job) {
  if (job.ball) {
    google::protobuf::RepeatedPtrField<v1::Plane> planes;
    RETURN_IF_ERROR(AddPlanes("--ball", *job.ball, planes));
    if (planes.size() > 1)
      return Error(kInvalidField, "--ball is {}; it must be one plane",
                   Quote(*job.ball));
    *job.Steps().mutable_ball() = planes[0];
  }
  for (const std::string& text : job.zones) {
    const std::vector<double> numbers = common::NumbersIn(text);
    if (numbers.size() != 3)
      return Error(kInvalidField,
                   "--zone is {}; it must be three numbers, such as 0,0.25,0.1",
                   Quote(text));
    v1::GradeZone* zone = job.Steps().add_zones();
    zone->set_start(numbers[0]);
    zone->set_end(numbers[1]);
    zone->set_share(numbers[2]);
  }
  for (const std::string& text : job.fittings) {
    const size_t equals = text.find('=');
    const std::optional<double> steps =
        text::ParseNumber(text.substr(equals + 1));
    if (!steps)
      return Error(kInvalidField,
                   "--fittings has {}; each is a number, or such as F=1",
                   Quote(text));
    v1::WidthFitting* fitting = job.Steps().add_fittings();
    if (equals != std::string::npos) fitting->set_name(text.substr(0, equals));
    fitting->set_steps(*steps);
  }
  return absl::OkStatus();
}

absl::Status Amend(Session& session, v1::FitRequest fit,
                   v1::Document& document) {
  if (fit.ByteSizeLong() == 0) return absl::OkStatus();
  *fit.mutable_document() = std::move(document);
  *fit.mutable_shapes() = session.shapes();
  ASSIGN_OR_RETURN(v1::FitResponse fitted, session.Call<v1::FitResponse>(fit));
  document = std::move(*fitted.mutable_document());
  return absl::OkStatus();
}

absl::Status ChooseMethod(Session& session, GradeJob& job) {
  RETURN_IF_ERROR(ReadLists(job));
  const bool second = !job.second.empty() || !job.second_size.empty();
  if (int{job.steps.has_value()} + int{!job.rules.empty()} + int{second} +
          int{job.extract} >
      1)
    return Error(
        kInvalidField,
        "give only one of --rules, --second-base, --extract-rules and the "
        "flags for steps, such as --system and --length-axis");
  if (job.steps) *job.request.mutable_steps() = *job.steps;
  if (job.extract) job.request.mutable_extract_rules();
  if (!job.rules.empty()) {
    ASSIGN_OR_RETURN(const v1::Document file, session.ImportOther(job.rules));
    if (!file.has_rules())
      return Error(kMalformedFile,
                   "{} holds no rules; a table of them has the columns point, "
                   "size, dx and dy",
                   job.rules);
    *job.request.mutable_rules() = file.rules();
  }
  if (!second) return absl::OkStatus();
  if (job.second.empty())
    return Error(kInvalidField, "--second-size needs --second-base");
  v1::SecondBase& base = *job.request.mutable_second_base();
  base.set_size(job.second_size);
  ASSIGN_OR_RETURN(*base.mutable_document(), session.ImportAlike(job.second));
  return Amend(session, job.fit, *base.mutable_document());
}

std::string SizeTable(const v1::GradeResponse& response) {
  const bool is_deep =
      std::ranges::any_of(response.sizes(), &v1::GradedSize::has_depth);
  const bool solid = is_deep && response.sizes(0).perimeter() == 0;
  // A space curve has both, and its depth comes last.
  const bool has_both = is_deep && !solid;
  const bool is_last = is_deep && response.sizes(0).has_girth();
  std::string out = fmt::format(
      "size,shape,length,width,{},area{}{}\n", solid ? "depth" : "perimeter",
      has_both ? ",depth" : "", is_last ? ",girth" : "");
  for (const v1::GradedSize& row : response.sizes()) {
    text::AppendTextCell(out, row.size());
    text::AppendTextCell(out += ',', row.shape());
    out += fmt::format(",{:.10g},{:.10g},{:.10g},{:.10g}", row.length(),
                       row.width(), solid ? row.depth() : row.perimeter(),
                       row.area());
    if (is_last) out += fmt::format(",{:.10g}", row.girth());
    out += has_both ? fmt::format(",{:.10g}\n", row.depth()) : "\n";
  }
  return out;
}

std::string SeamTable(const v1::GradeResponse& response, bool by_notch) {
  std::string out =
      fmt::format("size,piece,edge,length{}\n", by_notch ? ",part" : "");
  for (const v1::SeamLength& row : response.seams()) {
    for (int part = 0; part < (by_notch ? row.parts_size() : 1); ++part) {
      text::AppendTextCell(out, row.size());
      text::AppendTextCell(out += ',', row.piece());
      out += by_notch ? fmt::format(",{},{:.10g},{}\n", row.edge(),
                                    row.parts(part), part)
                      : fmt::format(",{},{:.10g}\n", row.edge(), row.length());
    }
  }
  return out;
}

std::string Summary(const v1::GradeResponse& response, bool extracted) {
  const v1::Document& document = response.document();
  const std::string_view unit = UnitSymbol(document.unit());
  double miss = 0;
  if (extracted) {
    for (const v1::Report& report : response.reports())
      miss = std::max(miss, report.deviation().distance());
    return fmt::format("extracted {} for {}, which miss the nest by {:.2g} {}",
                       Count(document.rules().rules_size(), "rule"),
                       Count(document.rules().sizes_size(), "size"), miss,
                       unit);
  }
  std::set<std::string> sizes;
  std::string aim;
  for (const v1::GradedSize& row : response.sizes()) {
    sizes.insert(row.size());
    if (!row.has_target_length()) continue;
    miss = std::max({miss, std::abs(row.length() - row.target_length()),
                     std::abs(row.width() - row.target_width()),
                     std::abs(row.girth() - row.target_girth())});
    aim = fmt::format(", length and {} within {:.1g} {} of target",
                      row.has_girth() ? "girth" : "width", miss, unit);
  }
  return fmt::format(
      "graded {}: {}{}", Count(sizes.size(), "size"),
      DescribeReports(response.reports(), "span", document.unit()), aim);
}

absl::Status RunGrade(Session& session, GradeJob& job) {
  RETURN_IF_ERROR(session.Load(job.request));
  RETURN_IF_ERROR(ChooseMethod(session, job));
  RETURN_IF_ERROR(Amend(session, job.fit, *job.request.mutable_document()));
  RETURN_IF_ERROR(ReadAllowances(job.allowances, job.request.document().unit(),
                                 job.request.mutable_allowances()));
  if (job.by_notch && job.seams.empty())
    return Error(kInvalidField, "--by-notch needs --seams");
  job.request.set_seams(!job.seams.empty());
  session.ShareTolerance(job.request);
  ASSIGN_OR_RETURN(v1::GradeResponse response,
                   session.Call<v1::GradeResponse>(job.request));
  if (!job.extract) session.Spend(response.reports());
  if (!job.table.empty())
    RETURN_IF_ERROR(
        session.AlsoWrite("--table", job.table, "csv", SizeTable(response)));
  if (!job.seams.empty())
    RETURN_IF_ERROR(session.AlsoWrite("--seams", job.seams, "csv",
                                      SeamTable(response, job.by_notch)));
  const std::string summary = Summary(response, job.extract);
  return session.Export(std::move(*response.mutable_document()), summary);
}

}  // namespace

void AddGrade(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "grade", "Make a run of sizes from one pattern",
      "  batten grade insole.csv --closed --system eu --base 42 --sizes 36-47 "
      "-o run.svg\n"
      "  batten grade pattern.dxf --rules pattern.rul -o nest.dxf -o "
      "'cut_{size}.dxf'\n"
      "  batten grade nest.dxf --extract-rules -o pattern.dxf -o pattern.rul");
  const Job job = std::make_shared<GradeJob>();
  verb.Text("--base", "SIZE", "The size that the input is",
            [=](const std::string& size) { job->request.set_base(size); });
  verb.Words("--sizes", "SIZE",
             "Names and ranges, such as 36-47, 6-9:0.5 or 10C-3",
             [=](const std::string& size) { job->request.add_sizes(size); });
  verb.Switch("--closed", "Make the input's points a loop",
              [=] { job->fit.set_closure(v1::CLOSURE_CLOSED); });
  verb.Indices("--corners", "Knots to make corners, counted from 0",
               [=](unsigned knot) { job->fit.add_corners(knot); });
  verb.Switch("--keep-holes", "Move holes without changing them",
              [=] { job->request.set_keep_holes(true); });
  verb.Number("--allowance", "LENGTH",
              "For every cut edge, after grading, in place of any it had",
              [=](double length) {
                job->request.set_allowance(length);
                job->request.set_replace_allowances(true);
              });
  verb.Text("--allowances", "FILE", kAllowancesHelp,
            [=](const std::string& path) { job->allowances = path; });
  verb.Text("--seams", "FILE", "Write each edge's length as CSV; - prints them",
            [=](const std::string& path) { job->seams = path; });
  verb.Switch("--by-notch", "Divide those lengths at the notches",
              [=] { job->by_notch = true; });
  verb.Choice("--joins", "At the allowance's corners", JoinChoices(),
              [=](v1::JoinStyle joins) { job->request.set_joins(joins); });
  verb.Switch("--arcs",
              "Give lines and arcs, within --tolerance (default 0.01 mm)",
              [=] { job->request.set_arcs(true); });
  verb.Text("--table", "FILE",
            "Write each size's measurements as CSV; - prints them",
            [=](const std::string& path) { job->table = path; });
  AddStepFlags(verb.Group("By steps"), job);
  common::Command rules = verb.Group("By rules, or from two sizes");
  rules.Text("--rules", "FILE",
             "A .rul file, or a table of point, size, dx, dy",
             [=](const std::string& path) { job->rules = path; });
  rules.Switch("--extract-rules", "Turn a nest into its sample size and rules",
               [=] { job->extract = true; });
  rules.Text("--second-base", "FILE", "The same shapes in another size",
             [=](const std::string& path) { job->second = path; });
  rules.Text("--second-size", "SIZE", "Which size that is",
             [=](const std::string& size) { job->second_size = size; });
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, job] { return RunGrade(session, *job); });
}

}  // namespace batten::cli
