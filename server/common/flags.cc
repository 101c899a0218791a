#include "server/common/flags.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/base/error.h"
#include "core/text/text.h"

namespace batten::common {
namespace {

std::vector<std::string> SplitList(const std::string& text) {
  std::vector<std::string> items = CLI::detail::split(text + ",", ',');
  for (std::string& item : items) item = std::string(text::Trim(item));
  return items;
}

double ToNumber(const std::string& flag, const std::string& text) {
  const std::optional<double> value = text::ParseNumber(text);
  if (!value || !std::isfinite(*value))
    throw CLI::ValidationError(flag, Quote(text) + " is not a finite number");
  return *value;
}

size_t ToInteger(const std::string& flag, const std::string& text, size_t least,
                 size_t most) {
  const double value = ToNumber(flag, text);
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most)) {
    throw CLI::ValidationError(
        flag, fmt::format("{} is not a whole number from {} to {}", Quote(text),
                          least, most));
  }
  return static_cast<size_t>(value);
}

std::vector<double> ToVector(const std::string& flag, const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& item : SplitList(text))
    numbers.push_back(ToNumber(flag, item));
  if (numbers.size() < 2 || numbers.size() > 3)
    throw CLI::ValidationError(
        flag,
        Quote(text) + " is not two or three numbers with commas between them");
  return numbers;
}

}  // namespace

std::vector<double> NumbersIn(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& item : SplitList(text)) {
    const std::optional<double> number = text::ParseNumber(item);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

Command::Command(CLI::App* app) : app_(app) {
  app->callback([actions = actions_] {
    for (const std::function<void()>& action : *actions) action();
  });
}

Command Command::Group(const std::string& title) const {
  Command group = *this;
  group.group_ = title;
  return group;
}

Command Command::Verb(const std::string& name, const std::string& summary,
                      const std::string& examples) {
  app_->require_subcommand(1);
  return Command(app_->add_subcommand(name, summary)
                     ->group("Verbs")
                     ->footer("Examples:\n" + examples));
}

void Command::OnChosen(std::function<void()> action) {
  actions_->push_back(std::move(action));
}

void Command::Arguments(const std::string& name, const std::string& help,
                        const Setter<std::string>& add) {
  app_->add_option_function<std::vector<std::string>>(
          name,
          [add](const std::vector<std::string>& words) {
            for (const std::string& word : words) add(word);
          },
          help)
      ->option_text(" ");
}

void Command::Switch(const std::string& name, const std::string& help,
                     std::function<void()> set) {
  app_->add_flag_callback(name, std::move(set), help)
      ->group(group_)
      ->option_text(" ");
}

void Command::Text(const std::string& name, const std::string& value,
                   const std::string& help, const Setter<std::string>& set) {
  app_->add_option_function<std::string>(name, set, help)
      ->group(group_)
      ->option_text(value)
      ->type_name(value);
}

void Command::Texts(const std::string& name, const std::string& value,
                    const std::string& help, const Setter<std::string>& add) {
  app_->add_option_function<std::vector<std::string>>(
          name,
          [add](const std::vector<std::string>& texts) {
            for (const std::string& text : texts) add(text);
          },
          help)
      ->allow_extra_args(false)
      ->group(group_)
      ->option_text(value)
      ->type_name(value);
}

void Command::Number(const std::string& name, const std::string& value,
                     const std::string& help, const Setter<double>& set) {
  Text(name, value, help,
       [name, set](const std::string& text) { set(ToNumber(name, text)); });
}

void Command::Integer(const std::string& name, const std::string& value,
                      const std::string& help, size_t least, size_t most,
                      const Setter<size_t>& set) {
  Text(name, value, help, [=](const std::string& text) {
    set(ToInteger(name, text, least, most));
  });
}

void Command::Vector(const std::string& name, const std::string& help,
                     const Setter<std::vector<double>>& set,
                     const std::string& value) {
  Text(name, value, help,
       [name, set](const std::string& text) { set(ToVector(name, text)); });
}

void Command::Vectors(const std::string& name, const std::string& help,
                      const Setter<std::vector<double>>& add) {
  Texts(name, "X,Y[,Z]", help,
        [name, add](const std::string& text) { add(ToVector(name, text)); });
}

void Command::Words(const std::string& name, const std::string& value,
                    const std::string& help, const Setter<std::string>& add) {
  Texts(name, value + ",...", help, [add](const std::string& text) {
    for (const std::string& item : SplitList(text)) add(item);
  });
}

void Command::Numbers(const std::string& name, const std::string& value,
                      const std::string& help, const Setter<double>& add) {
  Words(name, value, help,
        [name, add](const std::string& item) { add(ToNumber(name, item)); });
}

void Command::Indices(const std::string& name, const std::string& help,
                      const Setter<unsigned>& add) {
  Words(name, "N", help, [name, add](const std::string& item) {
    add(ToInteger(name, item, 0, INT32_MAX));
  });
}

void Command::Pick(const std::string& name, const std::string& help,
                   const std::vector<std::string>& words, bool many,
                   const Setter<size_t>& set) {
  const std::string listed = fmt::format("{}", fmt::join(words, ", "));
  const auto pick = [=](const std::string& word) {
    const auto found = std::ranges::find(words, text::Lower(word));
    if (found == words.end())
      throw CLI::ValidationError(name,
                                 Quote(word) + " is not one of " + listed);
    set(found - words.begin());
  };
  if (many) {
    Words(name, "NAME", help + ": " + listed, pick);
  } else {
    Text(name, "NAME", help + ": " + listed, pick);
  }
}

void Command::Exclusive(const std::vector<std::string>& names) {
  for (size_t i = 0; i < names.size(); ++i) {
    for (size_t j = 0; j < i; ++j)
      app_->get_option(names[i])->excludes(app_->get_option(names[j]));
  }
}

void Command::OneOf(const std::vector<std::string>& names) {
  Exclusive(names);
  OnChosen([app = app_, names] {
    if (std::ranges::none_of(names, [&](const std::string& name) {
          return app->count(name) > 0;
        })) {
      throw CLI::ValidationError(
          fmt::format("give one of {}", fmt::join(names, ", ")));
    }
  });
}

void Command::Seconds(const std::string& name, const std::string& help,
                      const Setter<std::chrono::milliseconds>& set) {
  Number(name, "SECONDS", help, [=](double seconds) {
    if (seconds < 0 || seconds > 1e6)
      throw CLI::ValidationError(name, "it must be from 0 to 1000000 seconds");
    set(std::chrono::milliseconds(
        static_cast<int64_t>(std::ceil(1000 * seconds))));
  });
}

void Command::FromEnvironment(const std::string& name,
                              const std::string& prefix) {
  const std::string capitals = absl::AsciiStrToUpper(name.substr(2));
  app_->get_option(name)->envname(prefix +
                                  absl::StrReplaceAll(capitals, {{"-", "_"}}));
}

void Command::AllFromEnvironment(const std::string& prefix) {
  for (const CLI::Option* option : app_->get_options()) {
    const std::string name = option->get_name();
    if (name != "--help" && name != "--version") FromEnvironment(name, prefix);
  }
}

CommandLine::CommandLine(const std::string& program, const std::string& summary,
                         const std::string& examples)
    : app_(std::make_unique<CLI::App>(summary, program)), root_(app_.get()) {
  app_->set_version_flag("--version", program + " " BATTEN_VERSION);
  app_->footer("Examples:\n" + examples);
  app_->get_formatter()->label("SUBCOMMAND", "VERB");
  app_->get_formatter()->label("Positionals", "Arguments");
}

CommandLine::~CommandLine() = default;

std::optional<int> CommandLine::Parse(int argc, char** argv) {
  try {
    app_->parse(argc, argv);
    return std::nullopt;
  } catch (const CLI::Success& request) {
    return app_->exit(request);
  } catch (const CLI::ParseError& error) {
    std::string command = app_->get_name();
    std::string message = error.what();
    if (!app_->get_subcommands().empty()) {
      command += " " + app_->get_subcommands().front()->get_name();
    } else if (app_->get_require_subcommand_min() > 0) {
      message =
          argc > 1 ? Quote(argv[1]) + " is not a verb" : "a verb is required";
    }
    std::cerr << app_->get_name() << ": error: " << message << "\nTry `"
              << command << " --help`.\n";
    return kUsageExit;
  }
}

}  // namespace batten::common
