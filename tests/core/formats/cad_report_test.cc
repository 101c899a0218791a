// The report comes from a program that has read a stranger's file.
#include <nlohmann/json.hpp>

#include "core/formats/cad/cad_reader.h"
#include "tests/support/expect.h"

namespace batten::formats {
namespace {

constexpr const char* kReport = R"({"unit": 10, "warnings": [], "parts": [{
  "name": "p", "is_loose": false, "points": [1, 2, 3],
  "sheets": [{"name": "", "degrees": [1, 1], "reversed": false,
              "knots": [[0, 0, 1, 1], [0, 0, 1, 1]], "weights": [1, 2, 1, 2],
              "points": [0, 0, 0, 0, 10, 0, 10, 0, 0, 10, 10, 5]}],
  "curves": [{"name": "c", "degree": 1, "knots": [0, 0, 1, 1], "weights": [],
              "points": [0, 0, 0, 30, 40, 0]}],
  "mesh": {"faces": 1, "why": "it is trimmed", "deviation": 0.1,
           "vertices": [0, 0, 0, 9, 0, 0, 0, 9, 0], "triangles": [0, 1, 2]}}]})";

absl::StatusOr<document::Document> ReadAsReport(const nlohmann::json& report) {
  std::string bytes;
  nlohmann::json::to_cbor(report, bytes);
  Warnings warnings;
  return ReadCadReport(bytes, {}, warnings);
}

TEST(CadReport, AnyValueMayBeNonsense) {
  const nlohmann::json sound = nlohmann::json::parse(kReport);
  const document::Document document = Must(ReadAsReport(sound));
  EXPECT_EQ(document.unit, document::Unit::kCentimetre);
  EXPECT_EQ(document.shapes.size(), 4);
  const nlohmann::json leaves = sound.flatten();
  int refused = 0;
  for (const auto& leaf : leaves.items()) {
    for (const nlohmann::json& odd : std::vector<nlohmann::json>{
             nullptr, -1, 0, 99, 1e300, std::nan(""), "\xff", {1, 2}}) {
      nlohmann::json report = sound;
      report[nlohmann::json::json_pointer(leaf.key())] = odd;
      const absl::Status status = ReadAsReport(report).status();
      EXPECT_FALSE(absl::IsInternal(status)) << leaf.key() << ": " << status;
      refused += status.ok() ? 0 : 1;
    }
  }
  EXPECT_GT(refused, leaves.size() * 4);
}

}  // namespace
}  // namespace batten::formats
