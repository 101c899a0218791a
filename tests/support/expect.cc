#include "tests/support/expect.h"

namespace batten {

std::ostream& operator<<(std::ostream& out, const Vec3& v) {
  return out << fmt::format("({}, {}, {})", v.x, v.y, v.z);
}

testing::AssertionResult Near(const Vec3& a, const Vec3& b, double tolerance) {
  if (Distance(a, b) <= tolerance) return testing::AssertionSuccess();
  return testing::AssertionFailure() << a << " is " << Distance(a, b)
                                     << " from " << b << ", over " << tolerance;
}

testing::AssertionResult Fails(const absl::Status& status, const Reason& reason,
                               std::string_view words) {
  if (status.code() == reason.code && ReasonOf(status) == reason.name &&
      std::string(status.message()).find(words) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "got " << status.ToString();
}

testing::AssertionResult Warns(const Warnings& warnings,
                               std::string_view words) {
  for (const std::string& warning : warnings) {
    if (warning.find(words) != std::string::npos)
      return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "got " << testing::PrintToString(warnings);
}

}  // namespace batten
