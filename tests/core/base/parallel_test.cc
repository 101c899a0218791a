#include "core/base/parallel.h"

#include "core/base/make_each.h"
#include "core/base/stop.h"
#include "tests/support/expect.h"

namespace batten {
namespace {

TEST(Parallel, PartsCoverEveryIndexOnceAndComeBackInOrder) {
  using Part = std::pair<int64_t, int64_t>;
  EXPECT_EQ(MapParts(10, 4, [](int64_t a, int64_t b) { return Part(a, b); }),
            (std::vector<Part>{{0, 4}, {4, 8}, {8, 10}}));
}

TEST(Parallel, AStopReachesEveryPartAndItsOwner) {
  const StopScope scope([] { return Error(kCancelled, "stop"); });
  EXPECT_EQ(MapParts(50, 1, [](int64_t, int64_t) { return int{Stopped()}; }),
            std::vector<int>(50, 1));
  EXPECT_TRUE(Fails(scope.status(), kCancelled, "stop"));
}

TEST(Parallel, TheFirstFailureIsReportedWithTheWarningsUpToIt) {
  for (int trial = 0; trial < 100; ++trial) {
    Warnings warnings;
    const auto make = [](size_t i, Warnings& own) -> absl::StatusOr<size_t> {
      own.push_back(std::to_string(i));
      if (i >= 2) return Error(kNoSolution, "number {}.", i);
      return i;
    };
    ASSERT_TRUE(Fails(MakeEach<size_t>(200, 1'000'000, warnings, make),
                      kNoSolution, "number 2."));
    ASSERT_EQ(warnings, (Warnings{"0", "1", "2"}));
  }
}

}  // namespace
}  // namespace batten
