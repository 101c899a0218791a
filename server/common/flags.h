// Command-line parsing for both programs.
//
// This wraps CLI11 so that its header, which is slow to compile, is included
// once, and so that every number and list is read and refused in one way.
//
//   CommandLine line("batten", "...", "Examples: ...");
//   line.root().Number("--alpha", "A", "...", [&](double a) { ... });
//   if (std::optional<int> code = line.Parse(argc, argv)) return *code;
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace batten::common {

inline constexpr int kUsageExit = 2;

template <typename T>
using Setter = std::function<void(T)>;

template <typename T>
using Choices = std::vector<std::pair<std::string, T>>;

// Parses a list of numbers separated by commas. Returns none if it holds
// anything else.
std::vector<double> NumbersIn(const std::string& text);

// A handle on a program or one of its verbs. Setters run during Parse, in the
// order that their flags were added.
class Command {
 public:
  explicit Command(CLI::App* app);

  Command Verb(const std::string& name, const std::string& summary,
               const std::string& examples);

  // Returns the same command, whose further flags --help lists under `title`.
  Command Group(const std::string& title) const;

  // Runs after the setters, if this verb was chosen.
  void OnChosen(std::function<void()> action);

  // Takes any number of words that belong to no flag.
  void Arguments(const std::string& name, const std::string& help,
                 const Setter<std::string>& add);
  void Switch(const std::string& name, const std::string& help,
              std::function<void()> set);
  void Text(const std::string& name, const std::string& value,
            const std::string& help, const Setter<std::string>& set);

  // Adds a flag that may be given many times.
  void Texts(const std::string& name, const std::string& value,
             const std::string& help, const Setter<std::string>& add);

  void Number(const std::string& name, const std::string& value,
              const std::string& help, const Setter<double>& set);
  void Integer(const std::string& name, const std::string& value,
               const std::string& help, size_t least, size_t most,
               const Setter<size_t>& set);

  void Seconds(const std::string& name, const std::string& help,
               const Setter<std::chrono::milliseconds>& set);

  // Adds a flag that takes two or three numbers, separated by commas.
  void Vector(const std::string& name, const std::string& help,
              const Setter<std::vector<double>>& set,
              const std::string& value = "X,Y[,Z]");

  // The same, given any number of times.
  void Vectors(const std::string& name, const std::string& help,
               const Setter<std::vector<double>>& add);

  // Adds a flag that takes a list separated by commas, and may be given many
  // times.
  void Words(const std::string& name, const std::string& value,
             const std::string& help, const Setter<std::string>& add);
  void Numbers(const std::string& name, const std::string& value,
               const std::string& help, const Setter<double>& add);
  void Indices(const std::string& name, const std::string& help,
               const Setter<unsigned>& add);

  // Adds a flag that takes one of `choices`, or if `many`, a list of them.
  template <typename T, typename Set>
  void Choice(const std::string& name, const std::string& help,
              const Choices<T>& choices, const Set& set, bool many = false) {
    std::vector<std::string> words;
    for (const auto& choice : choices) words.push_back(choice.first);
    Pick(name, help, words, many,
         [choices, set](size_t index) { set(choices[index].second); });
  }

  // Makes it an error to give more than one of these flags.
  void Exclusive(const std::vector<std::string>& names);

  // Makes it an error not to give exactly one of these flags.
  void OneOf(const std::vector<std::string>& names);

  // If the flag is not given, takes its value from the environment. The
  // variable's name is `prefix` and then the flag's own, as in
  // BATTEN_MAX_POINTS.
  void FromEnvironment(const std::string& name, const std::string& prefix);
  void AllFromEnvironment(const std::string& prefix);

 private:
  using Actions = std::vector<std::function<void()>>;

  void Pick(const std::string& name, const std::string& help,
            const std::vector<std::string>& words, bool many,
            const Setter<size_t>& set);

  CLI::App* app_;
  std::string group_ = "Options";
  std::shared_ptr<Actions> actions_ = std::make_shared<Actions>();
};

class CommandLine {
 public:
  // Adds --help and --version.
  CommandLine(const std::string& program, const std::string& summary,
              const std::string& examples);
  ~CommandLine();
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;

  Command root() { return root_; }

  // Returns an exit code if the program should stop, having said why.
  std::optional<int> Parse(int argc, char** argv);

 private:
  std::unique_ptr<CLI::App> app_;
  Command root_;
};

}  // namespace batten::common
