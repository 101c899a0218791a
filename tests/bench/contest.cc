#include "tests/bench/contest.h"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <stdexcept>

namespace batten {
namespace {

// Keeps the seconds of each round, by the benchmark's name.
class RoundKeeper final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const auto median = run.counters.find("median");
      rounds_[run.run_name.function_name].push_back(
          median != run.counters.end()
              ? median->second.value
              : run.real_accumulated_time /
                    static_cast<double>(run.iterations));
    }
  }

  double Median(const std::string& name) const {
    return Quantile(rounds_.at(name), 0.5);
  }

 private:
  std::map<std::string, std::vector<double>> rounds_;
};

void Register(const std::string& name, const std::function<void()>& work,
              bool by_median, int rounds) {
  const auto round = [&work, by_median](benchmark::State& state) {
    std::vector<double> calls;
    for ([[maybe_unused]] const auto step : state) {
      by_median ? calls.push_back(SecondsOf(work)) : work();
      benchmark::ClobberMemory();
    }
    if (by_median) state.counters["median"] = Quantile(calls, 0.5);
  };
  benchmark::RegisterBenchmark(name.c_str(), round)
      ->UseRealTime()
      ->MinTime(0.1)
      ->Repetitions(rounds);
}

}  // namespace

double Agreed(const std::string& what, double difference, double tolerance) {
  if (difference <= tolerance) return difference;
  throw std::runtime_error(fmt::format("{} differ by {:.3g}, which is over {}",
                                       what, difference, tolerance));
}

double Quantile(std::vector<double> values, double share) {
  const auto place =
      values.begin() + static_cast<ptrdiff_t>(share * std::ssize(values));
  std::ranges::nth_element(values, place);
  return *place;
}

double SecondsOf(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

std::string Duration(double seconds) {
  for (const auto& [size, unit] :
       {std::pair(1.0, "s"), {1e-3, "ms"}, {1e-6, "µs"}}) {
    if (seconds >= 0.9995 * size)
      return fmt::format("{:.3g} {}", seconds / size, unit);
  }
  return fmt::format("{:.3g} ns", seconds / 1e-9);
}

void RunContests(const Contests& contests, int rounds) {
  if (contests.empty()) return;
  for (size_t i = 0; i < contests.size(); ++i) {
    const Contest& contest = contests[i];
    Register(fmt::format("ours{}", i), contest.ours, contest.by_median, rounds);
    Register(fmt::format("theirs{}", i), contest.theirs, contest.by_median,
             rounds);
  }
  RoundKeeper keeper;
  benchmark::RunSpecifiedBenchmarks(&keeper);
  benchmark::ClearRegisteredBenchmarks();
  fmt::print(
      "\n| Work | Batten | Peer | Its time | Ratio | Target | Difference |\n"
      "|---|---|---|---|---|---|---|\n");
  for (size_t i = 0; i < contests.size(); ++i) {
    const Contest& contest = contests[i];
    const double ours = keeper.Median(fmt::format("ours{}", i));
    const double theirs = keeper.Median(fmt::format("theirs{}", i));
    const double target = contest.target.speed_up;
    const auto ratio = [&](double speed_up) {
      return target > 1 ? fmt::format("{:.3g}× faster", speed_up)
                        : fmt::format("{:.3g}× its time", 1 / speed_up);
    };
    fmt::print("| {} | {} | {} | {} | {} | {}{} | {:.1g} |\n", contest.work,
               Duration(ours / contest.items), contest.peer,
               Duration(theirs / contest.items), ratio(theirs / ours),
               ratio(target), theirs / ours < target ? ", **missed**" : "",
               contest.difference);
  }
}

}  // namespace batten
