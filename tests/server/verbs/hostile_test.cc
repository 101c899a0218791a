// Every fitter and the offset, on awkward but ordinary input. BATTEN_CASES sets
// the number of cases, and BATTEN_FIRST_CASE the first seed.
#include "tests/support/hostile.h"

#include <cstdlib>

#include "absl/strings/str_join.h"
#include "batten/v1/fit.pb.h"
#include "batten/v1/offset.pb.h"
#include "core/check/polygon.h"
#include "core/curve/fair_fit.h"
#include "server/wire/json.h"
#include "server/wire/wire_document.h"
#include "tests/server/verbs/requests.h"

namespace batten::verbs {
namespace {

enum class Kind { kThrough, kNear, kCopy, kOffsetCurve, kOffsetPolygon };

struct Method {
  const char* name;
  Kind kind;
  const char* options;
};

constexpr auto kMethods = std::to_array<Method>({
    {"fair", Kind::kThrough, "fair {}"},
    {"bspline through", Kind::kThrough, "bspline {}"},
    {"aesthetic", Kind::kThrough, "aesthetic {}"},
    {"arc-spline", Kind::kThrough, "arc_spline {}"},
    {"biarcs", Kind::kThrough, "biarcs {}"},
    {"profile", Kind::kThrough, "profile {}"},
    {"bspline near", Kind::kNear, "bspline {}"},
    {"arcs", Kind::kNear, "arcs {}"},
    {"smooth arcs", Kind::kNear, "arcs { smooth: true }"},
    {"bspline of a curve", Kind::kCopy, "bspline {}"},
    {"arcs of a curve", Kind::kCopy, "arcs {}"},
    {"smooth arcs of a curve", Kind::kCopy, "arcs { smooth: true }"},
    {"G2 aesthetic", Kind::kThrough, "aesthetic {} continuity: SMOOTHNESS_G2"},
    {"fair near", Kind::kNear, "approximate: true"},
    {"aesthetic near", Kind::kNear, "aesthetic {} approximate: true"},
    {"fairest bspline", Kind::kNear, "bspline {} fairest: true"},
    {"fair of a curve", Kind::kCopy, "approximate: true"},
    {"aesthetic of a curve", Kind::kCopy, "aesthetic {} approximate: true"},
    {"offset of a curve", Kind::kOffsetCurve, ""},
    {"offset of a polygon", Kind::kOffsetPolygon, ""},
});

struct Outcome {
  bool has_answer = true;
  absl::Status status = {};
  std::string warnings = {};
  std::string fault = {};
};

int Setting(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : otherwise;
}

// A case that is run alone prints its request, so that it can be looked at.
void ShowIfAlone(const google::protobuf::Message& request) {
  if (Setting("BATTEN_CASES", 0) == 1)
    fmt::print("{}", Must(wire::WriteJson(request)));
}

v1::Document OneShape(document::Geometry geometry) {
  v1::Document wire;
  wire::ToWire({.shapes = {{.name = "s", .geometry = std::move(geometry)}}},
               &wire);
  return wire;
}

// Returns a curve through the points: their fair curve if they have one, or
// else their polygon.
document::Geometry CurveThrough(const curve::Knots& knots) {
  Warnings ignored;
  absl::StatusOr<curve::FairFit> fair = curve::FitFairCurve(knots, {}, ignored);
  if (fair.ok()) return fair->curve;
  return Must(check::PolygonThrough(knots));
}

Outcome TryFit(const Method& method, const HostilePoints& input) {
  const document::Geometry source =
      method.kind == Kind::kCopy ? CurveThrough(input.knots) : input.knots;
  auto request = Parse<v1::FitRequest>(method.options);
  *request.mutable_document() = OneShape(source);
  if (method.kind != Kind::kThrough) request.set_tolerance(input.tolerance);
  ShowIfAlone(request);
  v1::FitResponse response;
  Outcome out = {.status = HandleFit(request, {}, response)};
  if (!out.status.ok()) return out;
  out.warnings = absl::StrJoin(response.warnings(), "; ");
  const document::Document made = Must(wire::FromWire(response.document(), {}));
  const curve::Curve& result = *document::AsCurve(made.shapes.at(0).geometry);
  const bool crosses = out.warnings.find("crosses itself") != std::string::npos;
  const bool swings = method.kind == Kind::kThrough &&
                      out.warnings.find("swings") != std::string::npos;
  out.fault = method.kind == Kind::kCopy
                  ? JudgeCopy(*document::AsCurve(source), result,
                              input.tolerance, crosses)
                  : JudgeFit(input.knots, result,
                             method.kind == Kind::kNear ? input.tolerance
                                                        : 1e-6 * input.size,
                             swings, crosses);
  return out;
}

Outcome TryOffset(const Method& method, Random& random) {
  HostilePoints input;
  document::Geometry source;
  // Only a simple loop has an inside.
  do {
    input = MakeHostile(random);
    if (!input.knots.closed) continue;
    source = method.kind == Kind::kOffsetCurve
                 ? CurveThrough(input.knots)
                 : Must(check::PolygonThrough(input.knots));
  } while (!input.knots.closed || Crosses(*document::AsCurve(source)));
  v1::OffsetRequest request;
  *request.mutable_document() = OneShape(source);
  request.set_distance((random.Chance(0.5) ? 1 : -1) * input.size *
                       std::pow(10, random.Between(-2, -0.5)));
  request.set_tolerance(
      std::min(input.tolerance, std::abs(request.distance()) / 20));
  ShowIfAlone(request);
  v1::OffsetResponse response;
  Outcome out = {.status = HandleOffset(request, {}, response)};
  // A loop that crosses itself too finely for the judge to see has no one
  // inside. It is refused, or is healed with a warning.
  out.warnings = absl::StrJoin(response.warnings(), "; ");
  out.has_answer = ReasonOf(out.status) != kSelfCrossing.name &&
                   !out.warnings.starts_with("healed");
  if (!out.status.ok() || !out.has_answer) return out;
  const document::Document made =
      response.document().shapes().empty()
          ? document::Document()
          : Must(wire::FromWire(response.document(), {}));
  std::vector<const curve::Curve*> results;
  for (const document::Shape& shape : made.shapes)
    results.push_back(document::AsCurve(shape.geometry));
  out.fault = JudgeOffset(*document::AsCurve(source), results,
                          request.distance(), request.tolerance());
  return out;
}

TEST(HostileInput, NoSuccessIsWrongAndNearlyAllSucceed) {
  struct Tally {
    int cases = 0, answerable = 0, succeeded = 0, warned = 0, wrong = 0;
  };
  std::array<Tally, kMethods.size()> tallies;
  const int first = Setting("BATTEN_FIRST_CASE", 0);
  for (int seed = first; seed < first + Setting("BATTEN_CASES", 1000); ++seed) {
    Random random(seed);
    const Method& method = kMethods[seed % kMethods.size()];
    const Outcome out = method.kind >= Kind::kOffsetCurve
                            ? TryOffset(method, random)
                            : TryFit(method, MakeHostile(random));
    Tally& tally = tallies[seed % kMethods.size()];
    ++tally.cases;
    tally.answerable += out.has_answer;
    tally.succeeded += out.status.ok() && out.has_answer;
    tally.warned += out.warnings.find("swings") != std::string::npos ||
                    out.warnings.find("crosses") != std::string::npos ||
                    out.warnings.find("follows") != std::string::npos ||
                    out.warnings.find("apart") != std::string::npos;
    tally.wrong += !out.fault.empty();
    EXPECT_EQ(out.fault, "")
        << method.name << ", seed " << seed << "; " << out.warnings;
    if (!out.status.ok() && out.has_answer)
      fmt::print("refused: {}, seed {}: {}\n", method.name, seed,
                 std::string(out.status.message()));
  }
  fmt::print(
      "| Method | Cases | With an answer | Succeeded | With a warning | Wrong "
      "|\n");
  Tally all;
  for (size_t i = 0; i < kMethods.size(); ++i) {
    const Tally& t = tallies[i];
    fmt::print("| {} | {} | {} | {} | {} | {} |\n", kMethods[i].name, t.cases,
               t.answerable, t.succeeded, t.warned, t.wrong);
    // In a short run, a single refusal is over one in a hundred.
    EXPECT_LE(t.answerable - t.succeeded, std::max(1, t.answerable / 100))
        << kMethods[i].name;
    all.cases += t.cases;
    all.succeeded += t.succeeded;
  }
  EXPECT_GE(all.succeeded, 0.98 * all.cases);
}

}  // namespace
}  // namespace batten::verbs
