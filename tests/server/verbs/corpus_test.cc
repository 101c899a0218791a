#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/formats/registry.h"
#include "server/wire/wire_document.h"
#include "tests/fuzz/read_file.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"
#include "tests/support/oracles.h"
#include "tests/support/shapes.h"

namespace batten::verbs {
namespace {

// Returns the bytes of every file in the corpus, by "folder/name".
std::map<std::string, std::string> CorpusFiles() {
  const std::filesystem::path root = BATTEN_TESTS_DIR "/fuzz/corpus";
  std::map<std::string, std::string> files;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(root)) {
    if (!entry.is_regular_file()) continue;
    std::ifstream in(entry.path(), std::ios::binary);
    files[entry.path().lexically_relative(root)] = {
        std::istreambuf_iterator<char>(in), {}};
  }
  return files;
}

std::string FolderOf(const std::string& file) {
  return file.substr(0, file.find('/'));
}

// What a file of the corpus holds, according to its own text.
struct Holdings {
  size_t shapes = 0;
  size_t rules = 0;
  // A point on a shape, a corner of a face, or a move of a grade rule.
  Vec3 landmark;
};

// Returns where the start of the line in everything.svg belongs, in millimetres
// from the bottom left corner of its page.
Vec3 SvgLandmark() {
  const Vec3 arm = Vec3{130, 70} - Vec3{5, 5};
  const Vec3 turned = std::cos(kPi / 12) * arm + std::sin(kPi / 12) * Left(arm);
  const Vec3 user = Vec3{20, 30} + Vec3{5, 5} + turned;
  return {(user.x + 10) / 2, 150 - user.y / 2};
}

const std::map<std::string, Holdings>& ReadableFiles() {
  static const std::map<std::string, Holdings> files = {
      {"airfoil/lednicer.dat", {1, 0, {0.5, -0.04}}},
      {"airfoil/repeated-tail.dat", {1, 0, {0.1, -0.03}}},
      {"bpt/two.bpt", {1, 0, {2, 0, 1}}},
      {"bulge/hook.bulge", {2, 0, {5, 1}}},
      {"csv/arcs.csv", {1, 0, {4, 4}}},
      {"csv/marks.csv", {2, 0, {1000.5, 2}}},
      {"dxf/binary.dxf", {27, 0, {13, 3}}},
      {"dxf/pattern.dxf", {8, 0, {115, 6}}},
      {"dxf/text.dxf", {32, 0, {13, 3}}},
      {"gcode/mill.nc", {4, 0, {4, 0.8, -1}}},
      {"gcode/print.gcode", {1, 0, {4.54, 8.91, 0.2}}},
      {"hpgl/encoded.plt", {1, 0, {143, 143}}},
      {"hpgl/figures.plt", {4, 0, {10, 5}}},
      {"json/kinds.json", {5, 0, {1, 1, 1}}},
      {"json/surfaces.json", {4, 0, {3, 0, 1}}},
      {"obj/one.obj", {1, 0, {1, 0, 0.5}}},
      {"offsets/small.csv", {1, 0, {1, 0.7, 0.5}}},
      {"ply/binary.ply", {1, 0, {1.5, 0, 2}}},
      {"ply/text.ply", {1, 0, {1.5, 0, 2}}},
      {"rul/pocket.rul", {0, 4, {10, 8}}},
      {"rule_csv/points.csv", {0, 2, {6.67, 0}}},
      {"stl/binary.stl", {1, 0, {0, 1, 2}}},
      {"stl/text.stl", {1, 0, {0, 1, 2}}},
      {"svg/everything.svg", {11, 0, SvgLandmark()}},
      {"json/inflecting.json",
       {1, 0, {42.970789274541616, -32.463993171544665}}},
      {"json/nurbs.json", {1, 0, {0, 2, 3}}},
      {"iges/barrel.igs", {1, 0, {0, 2, 3}}},
      {"step/plate.step", {2, 0, {40, 30, 5}}},
      {"json/mesh.json", {1, 0, {0, 0, 2.5}}},
      {"json/subdivision.json", {1, 0, {-2, 1.5, 0}}},
      {"obj/faces.obj", {1, 0, {2, 1, 5}}},
      {"ply/faces.ply", {1, 0, {0, 1, 1}}},
      {"xlsx/points.xlsx", {1, 0, {10.5, 8.25}}},
      {"xyz/three.xyz", {1, 0, {0, 1, -0.3}}}};
  return files;
}

// Returns the distance from the point to the nearest landmark of the document.
double DistanceToContent(const Vec3& point,
                         const document::Document& document) {
  std::vector<double> distances;
  const auto add = [&](const Vec3& other) {
    distances.push_back(Distance(point, other));
  };
  for (const document::Shape& shape : document.shapes) {
    if (const auto* curve = document::AsCurve(shape.geometry)) {
      distances.push_back(DistanceToCurve(point, *curve));
    } else if (const auto* surface = document::AsSurface(shape.geometry)) {
      for (int face = 0; face < surface->face_count(); ++face) {
        for (const Vec3& st : {Vec3{0, 0}, Vec3{1, 0}, Vec3{0, 1}})
          add(surface->Evaluate(face, st).point);
      }
    } else if (const auto* mesh = document::AsMesh(shape.geometry)) {
      std::ranges::for_each(mesh->vertices(), add);
    } else {
      std::ranges::for_each(document::DefiningPoints(shape.geometry), add);
    }
  }
  if (document.rules) {
    for (const document::GradeRule& rule : document.rules->rules)
      std::ranges::for_each(rule.moves, add);
  }
  return MinOrNan(distances);
}

TEST(Corpus, HasAFolderForEveryReadableFormatAndNoOther) {
  std::set<std::string> readable;
  for (const formats::Format& format : formats::Formats()) {
    if (format.read != nullptr)
      readable.insert(
          absl::StrReplaceAll(std::string(format.name), {{"-", "_"}}));
  }
  std::set<std::string> folders;
  for (const auto& [file, holdings] : ReadableFiles())
    folders.insert(FolderOf(file));
  EXPECT_EQ(folders, readable);
}

TEST(Corpus, EveryIntactFileIsReadOrIsRefusedForItsOwnReason) {
  std::map<std::string, std::string> files = CorpusFiles();
  for (const auto& [file, holdings] : ReadableFiles()) {
    SCOPED_TRACE(file);
    const absl::StatusOr<v1::ImportResponse> imported =
        ImportAs(FolderOf(file), files.at(file));
    files.erase(file);
    EXPECT_EQ(imported.status(), absl::OkStatus());
    if (!imported.ok()) continue;
    EXPECT_EQ(v1::Format_Name(imported->format()),
              "FORMAT_" + absl::AsciiStrToUpper(FolderOf(file)));
    const document::Document document =
        Must(wire::FromWire(imported->document(), {}));
    EXPECT_EQ(document.shapes.size(), holdings.shapes);
    EXPECT_EQ(document.rules ? document.rules->rules.size() : 0,
              holdings.rules);
    EXPECT_LT(DistanceToContent(holdings.landmark, document), 1e-9);
  }
  EXPECT_TRUE(Fails(ImportAs("rul", files.at("rul/stray-encoding.rul")),
                    kMalformedFile, "a rule comes before any SIZE LIST"));
  files.erase("rul/stray-encoding.rul");
  for (const auto& [file, bytes] : files)
    ADD_FAILURE() << "this test does not say what " << file << " holds";
}

// Each file is tried whole, cut short, and with a byte changed here and there.
TEST(Corpus, EveryReaderSurvivesItsFilesAndTheirWrecks) {
  Random random(60);
  const std::map<std::string, std::string> files = CorpusFiles();
  EXPECT_GE(files.size(), ReadableFiles().size());
  for (const auto& [file, bytes] : files) {
    const std::string format = FolderOf(file);
    EXPECT_EQ(CheckReader(format, bytes), "") << file;
    for (int trial = 0; trial < 60; ++trial) {
      std::string wreck = bytes;
      const int at = random.Below(static_cast<int>(bytes.size()));
      trial % 3 == 0 ? wreck.erase(at)
                     : wreck.replace(at, 1, 1, "0-9e.\n \xff"[random.Below(8)]);
      EXPECT_EQ(CheckReader(format, wreck), "") << file << " at " << at;
    }
  }
}

}  // namespace
}  // namespace batten::verbs
