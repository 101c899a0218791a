#include "tests/fuzz/requests.h"

#include <google/protobuf/reflection.h>
#include <google/protobuf/text_format.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "absl/strings/str_replace.h"
#include "core/base/stop.h"
#include "server/verbs/edit/drag_session.h"
#include "server/verbs/handlers.h"
#include "server/wire/json.h"
#include "tests/fuzz/read_file.h"

namespace batten {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;

constexpr common::Limits kSmall = {.points = 20'000,
                                   .samples = 20'000,
                                   .stream_samples = 50'000,
                                   .faces = 600};

// A request without its document, and the shapes that it must succeed on, by
// their names in the files of tests/saved. It is tried on the other
// shapes as well.
struct SeedVerb {
  std::string_view request;
  std::string_view meant_for;
};

constexpr std::string_view kCurveShapes = "fair spline spiral arcs";
constexpr std::string_view kSurfaceShapes =
    "patches triangles plane sphere tent barrel";
constexpr std::string_view kPointsAndCurves = "points fair spline spiral arcs";
constexpr std::string_view kCurvesAndSurfaces =
    "fair spline spiral arcs patches triangles plane sphere";
constexpr std::string_view kAllShapes =
    "points fair spline spiral arcs patches triangles plane sphere";
// A fine mesh of the sphere has more points than kSmall allows.
constexpr std::string_view kAllButSphere =
    "points fair spline spiral arcs patches triangles plane";

// What PIECE stands for in a seed: a half piece with a dart, a curve, a sew
// line and a notch.
constexpr const char* kPiece = R"(document{sample_size:'M'
  shapes{name:'P' piece:'P' size:'M' role:ROLE_OUTLINE
    profile{closed:true coordinates:[0,-1,21,-1,21,31,0,31]}}
  shapes{name:'sew' piece:'P' size:'M' role:ROLE_SEW_LINE knots{closed:true
    coordinates:[0,0,8,0,9,12,10,0,20,0,19.5,15,20,30,0,30]
    marks{corner:true rule:1} marks{knot:1 corner:true} marks{knot:2 corner:true}
    marks{knot:3 corner:true} marks{knot:4 corner:true rule:2}
    marks{knot:6 corner:true} marks{knot:7 corner:true}}}
  shapes{name:'fold' piece:'P' size:'M' role:ROLE_MIRROR_LINE
    knots{coordinates:[0,0,0,30]}}
  shapes{name:'notch' piece:'P' size:'M' role:ROLE_NOTCH layer:'83'
    knots{coordinates:[21,10]}}})";

constexpr SeedVerb kVerbs[] = {
    {"fit{}", "points fair"},
    {"fit{bspline{} tolerance:0.1}", kPointsAndCurves},
    {"fit{bspline{} fairest:true tolerance:0.1}", "points fair"},
    {"fit{approximate:true tolerance:0.1}", "points fair"},
    {"fit{aesthetic{alpha:1} approximate:true tolerance:0.1}", "fair"},
    {"fit{aesthetic{alpha:-2} continuity:3}", "fair"},
    {"fit{aesthetic{}}", "fair"},
    {"fit{profile{}}", "fair arcs"},
    {"fit{arc_spline{}}", "fair"},
    {"fit{biarcs{}}", "fair"},
    {"fit{arcs{smooth:true} tolerance:0.1}", kCurveShapes},
    {"fit{arcs{} tolerance:0.1}", kCurveShapes},
    {"fit{patches{}}", "triangles plane sphere"},
    {"fit{patches{grid{rows:2 columns:3}}}", "points fair"},
    {"fit{patches{loft{}}}", "spline"},
    {"fit{document{shapes{name:'a' knots{dimension:3 closed:true "
     "coordinates:[0,0,0, 4,0,0, 0,4,0]}} shapes{name:'b' knots{dimension:3 "
     "coordinates:[1,1,5]}}} shapes:['a','b'] patches{loft{} caps:true} "
     "tolerance:0.05}",
     "arcs"},
    {"fit{document{shapes{name:'a' knots{coordinates:[0,0,5,-1,9,0]}} "
     "shapes{name:'b' knots{coordinates:[9,0,4,7]}} "
     "shapes{name:'c' knots{coordinates:[4,7,0,0]}}} "
     "shapes:['a','b','c'] patches{fill{}} tolerance:0.01}",
     "arcs"},
    {"fit{document{shapes{name:'h' knots{dimension:3 coordinates:["
     "0,0.5,0, 0,0.8,0.5, 0,0.9,1, 3,0.6,0, 3,1,0.5, 3,1.1,1, "
     "6,0,0, 6,0.1,0.5, 6,0.3,1]}}} shapes:'h' hull{} tolerance:0.02}",
     "arcs"},
    {"fit{lattice{} tolerance:0.5}", "points fair"},
    {"fit{lattice{plane{region:2} point_role:3}}", "points fair"},
    {"fit{sphere{sphere{solid:1}}}", "points"},
    {"fit{triangles{degree:5}}", "points fair triangles plane sphere"},
    {"fit{subdivision{} tolerance:0.5}", "facets"},
    {"fit{subdivision{control_points:8 crease_angle:1}}", "facets"},
    {"fit{subdivision{guides:true}}", "facets"},
    {"evaluate{samples:9 quantities:[2,5]}", "tent"},
    {"drag{grip{near{values:[1,1,1]} reach:3} move{by{values:[0,0,1]}}}",
     "tent"},
    {"grade{document{shapes{name:'last' "
     "subdivision_surface{coordinates:[0,0,1,4,0,0,-4,1,0,-4,-1,0] "
     "triangles:[0,1,2,0,2,3,0,3,1,1,3,2] creases:[0,1,0,2,0,3,1,2,2,3,3,1]}}} "
     "shapes:'last' "
     "base:'2' sizes:'1' steps{length_step:0.1 girth_step:0.1 "
     "ball{normal:[1,0,0] offset:0.1}}}",
     "arcs"},
    {"offset{thickness:0.2 tolerance:0.05}", "tent plane"},
    {"export_file{format:12 tolerance:0.01}", "tent"},
    {"export_file{format:4 tolerance:0.1 svg{colouring:3 "
     "against{shapes{mesh{coordinates:[0,0,0,1,0,0,0,1,0] "
     "triangles:[0,1,2]}}}}}",
     "tent"},
    {"evaluate{samples:5 quantities:[2,5]}", kCurvesAndSurfaces},
    {"evaluate{near{coordinates:[1,2]}}", kCurvesAndSurfaces},
    {"evaluate{spacing:3}", kCurveShapes},
    {"evaluate{mesh_tolerance:0.1 quantities:7}", kSurfaceShapes},
    {"evaluate{curves{sections{normal:[1,0,0] offset:0.3} u:0.3 "
     "tolerance:0.01}}",
     "patches triangles plane"},
    {"split{parameters{values:[0.3,0.4]}}",
     "fair spline spiral arcs triangles plane sphere"},
    {"split{parameters{values:0.5} cut:true}", kCurveShapes},
    {"split{lines{u:0.3 patch_at:[0.3,0.3]}}", "patches"},
    {"split{refine{}}", kSurfaceShapes},
    {"drag{grip{near{values:[1,1]} reach:1} move{by{values:[0,1]}}}",
     "fair spline spiral arcs patches"},
    {"drag{grip{near{values:[1,1]} reach:2 refit:true} "
     "move{by{values:[0,0.1]}}}",
     "fair spiral"},
    {"drag{grip{knot:1} move{to{values:[2,1]}}}",
     "fair spline spiral arcs triangles plane sphere"},
    {"drag{grip{parameters{values:[0.4,0.1]}} move{by{values:[0,0,1]}}}",
     kSurfaceShapes},
    {"grade{base:'2' sizes:'1-3' steps{length_step:0.1 width_step:0.1 "
     "zones{start:0.2 end:0.6 share:1}}}",
     kAllShapes},
    {"join{}", "spline patches"},
    {"join{bridge:true}", "spline"},
    {"inspect{heel_degrees:20 volume:0.1 gravity_height:0}", "facets"},
    {"split{lines{u:0.3 v:0.6}}", "patches barrel"},
    {"export_file{format:22}", "spline arcs patches barrel"},
    {"offset{distance:0.3}", kCurveShapes},
    {"offset{PIECE distance:2 shapes:'P' allowances{piece:'P' width:3 "
     "corner:4}}",
     "arcs"},
    {"grade{PIECE shapes:'P' seams:true rules{sizes:['M','L'] rules{id:1 "
     "moves:[0,0,0,0]} "
     "rules{id:2 moves:[0,0,1,0]}}}",
     "arcs"},
    {"check{PIECE matches{first{piece:'P' edge:1} second{piece:'P' edge:2}} "
     "ease:[0,1]}",
     "arcs"},
    {"layout{PIECE width:60 spacing:1 unfold:true effort:0.01 "
     "quantities{piece:'P' as_drawn:1 mirrored:1}}",
     "arcs"},
    {"export_file{PIECE format:4 svg{edges:true}}", "arcs"},
    {"export_file{PIECE format:6}", "arcs"},
    {"export_file{PIECE format:20}", "arcs"},
    {"export_file{PIECE format:21 pdf{paper:1 overlap:5}}", "arcs"},
    {"combine{gap:0.1}", "arcs"},
    {"combine{operation:3 other{shapes{profile{closed:true "
     "coordinates:[0,0,2,1] bulges:[1,1]}}}}",
     "arcs"},
    {"cut{kerf:0.3 mill{tabs:2} gcode{depth:1 step_down:0.5} preview:true}",
     "arcs"},
    {"cut{kerf:0.1 laser{passes:2} engrave:'arcs' header:'M8'}", "arcs"},
    {"cut{kerf:0.2 plasma{lead:0.5} conventional:true}", "arcs"},
    {"transform{scale:[1,2] rotate_degrees:30 reverse:true}", kAllShapes},
    {"inspect{}", kAllShapes},
    {"inspect{waterline:0.5}", kSurfaceShapes},
    {"check{continuity:3 min_radius:1 closed:true no_self_crossing:true}",
     kAllButSphere},
    {"check{against{shapes{knots{coordinates:[0,0,5,5]}}} tolerance:1 "
     "draw:true}",
     kAllButSphere},
    {"export_file{format:4}", kAllButSphere},
    {"export_file{format:5}", kPointsAndCurves},
    {"export_file{format:6}", kCurveShapes},
    {"export_file{format:12}", kAllShapes},
    {"export_file{format:16 tolerance:0.1}", kSurfaceShapes},
    {"export_file{format:4 tolerance:0.1 svg{lines_plan{stations:2}}}",
     "patches triangles plane"},
};

std::string Contents(const std::filesystem::path& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::vector<Seed> MakeSeeds() {
  v1::Document all;
  for (const char* path : {BATTEN_TESTS_DIR "/saved/1/every-shape.json",
                           BATTEN_TESTS_DIR "/saved/2/mesh.json",
                           BATTEN_TESTS_DIR "/saved/2/nurbs.json",
                           BATTEN_TESTS_DIR "/saved/2/subdivision.json"})
    all.MergeFrom(wire::ReadJsonDocument(Contents(path)).value());
  std::vector<Seed> seeds;
  for (const auto& [verb, meant_for] : kVerbs) {
    for (int i = 0; i < all.shapes_size(); ++i) {
      const std::string& shape = all.shapes(i).name();
      seeds.push_back({std::string(verb), shape,
                       meant_for.find(shape) != std::string_view::npos});
      v1::BatchRequest& seed = seeds.back().request;
      if (!pb::TextFormat::ParseFromString(
              absl::StrReplaceAll(std::string(verb), {{"PIECE", kPiece}}),
              &seed))
        throw std::logic_error(std::string(verb));
      pb::Message* request = seed.GetReflection()->MutableMessage(
          &seed, seed.GetDescriptor()->FindFieldByNumber(seed.request_case()));
      auto* document =
          dynamic_cast<v1::Document*>(request->GetReflection()->MutableMessage(
              request, request->GetDescriptor()->FindFieldByName("document")));
      *document->add_shapes() = all.shapes(i);
      if (seed.has_join() || seed.fit().patches().has_loft())
        *document->add_shapes() = all.shapes((i + 1) % all.shapes_size());
    }
  }
  for (const auto& entry : std::filesystem::recursive_directory_iterator(
           BATTEN_TESTS_DIR "/fuzz/corpus")) {
    if (!entry.is_regular_file()) continue;
    const std::string name = entry.path().filename();
    seeds.push_back({"import_file{}", name, name != "stray-encoding.rul"});
    // Every other format is recognised from its content alone.
    if (name.ends_with(".xyz"))
      seeds.back().request.mutable_import_file()->set_file_name(name);
    seeds.back().request.mutable_import_file()->set_content(
        Contents(entry.path()));
  }
  return seeds;
}

double OddNumber(double old, std::mt19937& random) {
  const std::array odd = {0.0,       1.0,
                          -1.0,      0.5,
                          1e-9,      1e-30,
                          1e-300,    1e9,
                          1e29,      1e300,
                          kInfinity, std::nan(""),
                          -old,      old * (1 + 1e-12),
                          old / 2,   old + 1,
                          10 * old};
  return random() % 2 == 0 ? odd[random() % odd.size()]
                           : static_cast<double>(random() % 2000) / 200 - 2;
}

uint64_t OddCount(std::mt19937& random) {
  return random() % 4 > 0 ? random() % 8 : ~uint64_t{0} >> random() % 64;
}

template <typename T, typename Make>
void Change(pb::Message& message, const Field* field, std::mt19937& random,
            T (pb::Reflection::*get)(const pb::Message&, const Field*) const,
            void (pb::Reflection::*set)(pb::Message*, const Field*, T) const,
            const Make& make) {
  const pb::Reflection& mirror = *message.GetReflection();
  if (!field->is_repeated())
    return (mirror.*set)(&message, field, make((mirror.*get)(message, field)));
  const auto list = mirror.GetMutableRepeatedFieldRef<T>(&message, field);
  const auto any = [&] { return static_cast<int>(random() % list.size()); };
  if (list.empty() || random() % 6 == 0) {
    for (auto count = 1 + random() % 3; count > 0; --count) list.Add(make(T()));
  } else {
    const T other = list.Get(any());
    list.Set(any(), random() % 4 == 0 ? other : make(other));
  }
}

bool HasNoNumber(const pb::Message& message) {
  const pb::Reflection& mirror = *message.GetReflection();
  std::vector<const Field*> fields;
  mirror.ListFields(message, &fields);
  for (const Field* field : fields) {
    const bool many = field->is_repeated();
    for (int i = 0; i < (many ? mirror.FieldSize(message, field) : 1); ++i) {
      if (field->cpp_type() == Field::CPPTYPE_DOUBLE &&
          !std::isfinite(many ? mirror.GetRepeatedDouble(message, field, i)
                              : mirror.GetDouble(message, field)))
        return true;
      if (field->cpp_type() == Field::CPPTYPE_MESSAGE &&
          HasNoNumber(many ? mirror.GetRepeatedMessage(message, field, i)
                           : mirror.GetMessage(message, field)))
        return true;
    }
  }
  return false;
}

absl::Status Numeric(const pb::Message& reply) {
  return HasNoNumber(reply)
             ? absl::InternalError("a reply holds NaN or infinity")
             : absl::OkStatus();
}

}  // namespace

absl::Status AnswerEveryWay(const v1::BatchRequest& request) {
  v1::BatchResponse response;
  RETURN_IF_ERROR(verbs::HandleBatch(request, kSmall, response));
  RETURN_IF_ERROR(Numeric(response));
  // Curves on a surface come as a document, which cannot be streamed.
  if (request.has_evaluate() && !request.evaluate().has_curves())
    return verbs::HandleEvaluateStream(request.evaluate(), kSmall, Numeric);
  if (!request.has_drag()) return absl::OkStatus();
  v1::DragSessionRequest first;
  first.ParseFromString(request.drag().SerializeAsString());
  ASSIGN_OR_RETURN(const std::unique_ptr<verbs::DragSession> session,
                   verbs::DragSession::Start(first, kSmall));
  v1::DragSessionResponse reply;
  session->Answer(first, true, reply);
  return Numeric(reply);
}

const std::vector<Seed>& Seeds() {
  static const std::vector<Seed> seeds = MakeSeeds();
  return seeds;
}

void Mutate(pb::Message& message, std::mt19937& random) {
  const pb::Reflection& mirror = *message.GetReflection();
  std::vector<const Field*> fields;
  mirror.ListFields(message, &fields);
  const int known = message.GetDescriptor()->field_count();
  if (known == 0) return;
  const Field* field =
      !fields.empty() && random() % 6 > 0
          ? fields[random() % fields.size()]
          : message.GetDescriptor()->field(static_cast<int>(random() % known));
  const int size = field->is_repeated() ? mirror.FieldSize(message, field) : 0;
  if (random() % 24 == 0)
    return size > 0 ? mirror.RemoveLast(&message, field)
                    : mirror.ClearField(&message, field);
  using R = pb::Reflection;
  const auto count = [&](auto) { return OddCount(random); };
  switch (field->cpp_type()) {
    case Field::CPPTYPE_DOUBLE:
      return Change(message, field, random, &R::GetDouble, &R::SetDouble,
                    [&](double old) { return OddNumber(old, random); });
    case Field::CPPTYPE_UINT32:
      return Change(message, field, random, &R::GetUInt32, &R::SetUInt32,
                    count);
    case Field::CPPTYPE_UINT64:
      return Change(message, field, random, &R::GetUInt64, &R::SetUInt64,
                    count);
    case Field::CPPTYPE_BOOL:
      return Change(message, field, random, &R::GetBool, &R::SetBool,
                    [](bool old) { return !old; });
    case Field::CPPTYPE_ENUM:
      return Change(
          message, field, random, &R::GetEnumValue, &R::SetEnumValue, [&](int) {
            return static_cast<int>(random() %
                                    (field->enum_type()->value_count() + 2)) -
                   1;
          });
    case Field::CPPTYPE_STRING:
      return Change(
          message, field, random, &R::GetString, &R::SetString,
          [&](std::string old) {
            if (old.size() < 20)
              return std::string(std::array{"", "2", "1-4:0.5", "1e9", "shape1",
                                            "<a>\n"}[random() % 6]);
            old[random() % old.size()] = "0123456789-.e, \n"[random() % 16];
            return old;
          });
    case Field::CPPTYPE_MESSAGE:
      if (!field->is_repeated())
        return Mutate(*mirror.MutableMessage(&message, field), random);
      if (size > 0 && random() % 10 == 0) {
        const pb::Message& twin = mirror.GetRepeatedMessage(
            message, field, static_cast<int>(random() % size));
        mirror.AddMessage(&message, field)->CopyFrom(twin);
      }
      return Mutate(
          size == 0 ? *mirror.AddMessage(&message, field)
                    : *mirror.MutableRepeatedMessage(
                          &message, field, static_cast<int>(random() % size)),
          random);
    default:
      return;
  }
}

std::string CheckRequest(const v1::BatchRequest& request) {
  // Work that ignores this deadline shows as a hang.
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::milliseconds(300);
  const StopScope scope([&] {
    return std::chrono::steady_clock::now() < deadline
               ? absl::OkStatus()
               : Error(kDeadlineExceeded, "late");
  });
  const absl::Status status = AnswerEveryWay(request);
  return scope.status().ok() ? Fault(status) : "";
}

}  // namespace batten
