#include "app/cli/parser.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <filesystem>
#include <sstream>
#include <type_traits>

#include "app/cli/typos.hpp"

namespace meshcheck::app {
namespace {

constexpr const char* default_config = "meshcheck.toml";
constexpr std::size_t help_column = 26;

// TOML lets an array run over several lines, and CLI11 does not. Ours hold no '#' or bracket.
std::string with_arrays_on_one_line(std::istream& input) {
  std::string text;
  bool in_array = false;
  for (std::string line; std::getline(input, line);) {
    const std::string code = CLI::detail::trim_copy(line.substr(0, line.find('#')));
    const std::size_t value = code.find_first_not_of(" \t=", code.find('='));
    in_array = in_array || (value != std::string::npos && code[value] == '[');
    text += in_array ? code : line;
    in_array = in_array && !code.ends_with(']');
    if (!in_array) text += '\n';
  }
  return text;
}

// Gives a command the keys of its own [section]. Those outside any section are the default one's.
class SectionedConfig : public CLI::ConfigTOML {
 public:
  SectionedConfig(std::span<const Command> commands, const Command& chosen)
      : commands_(commands), chosen_(&chosen) {}

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    if (input.peek() == 0xef) input.ignore(3);  // a byte-order mark
    std::vector<CLI::ConfigItem> own;
    std::istringstream lines(with_arrays_on_one_line(input));
    for (CLI::ConfigItem& item : CLI::ConfigTOML::from_config(lines)) {
      if (item.name == "++" || item.name == "--") continue;  // a section's start or end
      const std::string section = item.parents.empty() ? commands_[0].name : item.parents[0];
      if (std::ranges::find(commands_, section, &Command::name) == commands_.end()) {
        throw CLI::ConfigError(fmt::format("[{}] is not a command", section));
      }
      if (section != chosen_->name) continue;
      item.parents.clear();
      std::ranges::replace(item.name, '_', '-');
      const Option* option = find_option(item.name);
      if (option == nullptr) {
        throw CLI::ConfigError(fmt::format("{} has no option '{}'{}", section, item.name,
                                           suggest_option(item.name, *chosen_)));
      }
      if (std::holds_alternative<std::vector<std::string>*>(option->target)) {
        std::erase(item.inputs, "");  // after a last comma
        if (item.inputs.empty()) continue;
      }
      own.push_back(std::move(item));
    }
    return own;
  }

 private:
  [[nodiscard]] const Option* find_option(const std::string& key) const {
    for (const Option& option : chosen_->options) {
      if ((option.names + ',').find("--" + key + ',') != std::string::npos) return &option;
    }
    return nullptr;
  }

  std::span<const Command> commands_;
  const Command* chosen_;
};

// Shows an option as its names and its value's name, without CLI11's notes on types and counts.
class PlainFormatter : public CLI::Formatter {
 public:
  std::string make_option_name(const CLI::Option* option, bool positional) const override {
    const std::string names = CLI::Formatter::make_option_name(option, positional);
    return names.substr(0, names.find("{false}"));
  }
  std::string make_option_opts(const CLI::Option* option) const override {
    const std::string& value = option->get_option_text();
    std::string text = value.empty() ? "" : " " + value;
    // The man page is made from the help, and needs two spaces or a new line after an option.
    if (make_option_name(option, false).size() + text.size() + 3 == help_column) text += ' ';
    return text;
  }
};

// Unlike CLI::Range, this refuses NaN.
std::string number_fault(const std::string& text, const Option& option, bool whole) {
  char* end = nullptr;
  const double value = whole ? static_cast<double>(std::strtoll(text.c_str(), &end, 10))
                             : std::strtod(text.c_str(), &end);
  if (!text.empty() && *end == '\0' && value >= option.least && value <= option.most) return {};
  std::string wanted = whole ? "a whole number" : "a number";
  if (option.least > std::numeric_limits<double>::lowest()) {
    wanted += option.most < std::numeric_limits<double>::max()
                  ? fmt::format(" from {} to {}", option.least, option.most)
                  : fmt::format(" of at least {}", option.least);
  }
  return fmt::format("'{}' is not {}", text, wanted);
}

std::string text_fault(const std::string& text, const Option& option) {
  if (text.empty()) return "the value is empty";
  if (option.names.starts_with('-') && text.starts_with("--")) {
    return fmt::format("its value is missing before {}", text);
  }
  if (option.choices.empty() || std::ranges::count(option.choices, text) > 0) return {};
  return fmt::format("'{}' is not one of {}{}", text, CLI::detail::join(option.choices, ", "),
                     suggest_word(text, option.choices));
}

// CLI11 would read a double through long double, and so round it twice.
double to_double(const std::string& text) { return std::strtod(text.c_str(), nullptr); }

void store(const CLI::results_t& words, int& target) { target = std::stoi(words[0]); }
void store(const CLI::results_t& words, double& target) { target = to_double(words[0]); }
void store(const CLI::results_t& words, std::string& target) { target = words[0]; }
void store(const CLI::results_t& words, std::vector<std::string>& target) { target = words; }
void store(const CLI::results_t& words, std::optional<double>& target) {
  target = to_double(words[0]);
}
void store(const CLI::results_t& words, std::optional<std::array<double, 2>>& target) {
  target = {to_double(words[0]), to_double(words[1])};
}

CLI::Option* bind(CLI::App& app, const Option& option, bool& target) {
  return app.add_flag(option.names, target, option.help);
}

template <class T>
CLI::Option* bind(CLI::App& app, const Option& option, T& target) {
  const CLI::callback_t take = [&target](const CLI::results_t& words) {
    store(words, target);
    return true;
  };
  CLI::Option* added = app.add_option(option.names, take, option.help);
  constexpr bool list = std::is_same_v<T, std::vector<std::string>>;
  constexpr bool text = list || std::is_same_v<T, std::string>;
  added->check([&option](const std::string& word) {
    return text ? text_fault(word, option) : number_fault(word, option, std::is_same_v<T, int>);
  });
  if (std::is_same_v<T, std::optional<std::array<double, 2>>>) added->expected(2);
  if (!list) added->take_last();
  if (list) added->expected(1, -1)->allow_extra_args(added->get_positional());
  if (list && !added->get_positional()) added->delimiter(',');
  return added;
}

void declare(CLI::App& app, const Option& option) {
  const std::string value =
      option.value.empty() ? CLI::detail::join(option.choices, "|") : option.value;
  std::visit([&](auto* target) { return bind(app, option, *target); }, option.target)
      ->required(option.required)
      ->group(option.section)
      ->type_name(value)
      ->option_text(value);
}

// The first meshcheck.toml in a folder above the working directory, or above one of the meshes.
std::string config_above(const Command& command) {
  namespace fs = std::filesystem;
  std::vector<std::string> starts{"."};
  for (const Option& option : command.options) {
    if (option.names.starts_with('-')) continue;
    if (auto* const* one = std::get_if<std::string*>(&option.target)) starts.push_back(**one);
    if (auto* const* many = std::get_if<std::vector<std::string>*>(&option.target)) {
      starts.insert(starts.end(), (*many)->begin(), (*many)->end());
    }
  }
  std::error_code ignored;
  for (const std::string& start : starts) {
    for (fs::path folder = fs::absolute(start, ignored).lexically_normal();
         folder.has_relative_path(); folder = folder.parent_path()) {
      if (fs::is_regular_file(folder / default_config, ignored)) return folder / default_config;
    }
  }
  return {};
}

std::string with_single_blank_lines(std::string text) {
  for (std::size_t at = 0; (at = text.find("\n\n\n", at)) != std::string::npos;) text.erase(at, 1);
  return text;
}

std::string footer(std::span<const Command> commands, const Command& chosen,
                   const std::string& program) {
  std::string text;
  if (&chosen == commands.data() && commands.size() > 1) {
    text = fmt::format("Commands ({} COMMAND --help):\n", program);
    for (const Command& command : commands) {
      text += fmt::format("  {:{}}{}\n", command.name, help_column - 2, command.summary);
    }
    text += '\n';
  }
  if (!chosen.examples.empty()) text += fmt::format("Examples:\n{}\n", chosen.examples);
  return text + "Exit codes: 0 passed, 1 the mesh or field failed, 2 the run failed.";
}

// `help repair` is `repair --help`, and `version` is `--version`, unless a file has that name.
std::vector<std::string> with_questions_as_flags(std::span<const std::string> arguments) {
  std::vector<std::string> words(arguments.begin(), arguments.end());
  if (!words.empty() && (words[0] == "help" || words[0] == "version") && !names_input(words[0])) {
    words.push_back("--" + words[0]);
    words.erase(words.begin());
  }
  return words;
}

}  // namespace

Invocation parse(std::span<const Command> commands, std::span<const std::string> arguments,
                 const std::string& program, const std::function<std::string()>& version) {
  const std::vector<std::string> words = with_questions_as_flags(arguments);
  arguments = words;
  const auto named = arguments.empty() ? commands.end()
                                       : std::ranges::find(commands, arguments[0], &Command::name);
  const Command& command = named == commands.end() ? commands[0] : *named;
  const std::string call = named == commands.end() ? program : program + ' ' + command.name;
  if (named != commands.end()) arguments = arguments.subspan(1);
  if (named == commands.end() && !arguments.empty())
    refuse_mistyped_command(arguments[0], commands);
  refuse_single_dashes(arguments, command);

  CLI::App app(command.summary + ".\n", call);
  app.set_help_flag();
  app.formatter(std::make_shared<PlainFormatter>())->get_formatter()->column_width(help_column);
  app.footer(footer(commands, command, program));
  for (const Option& option : command.options) declare(app, option);
  app.config_formatter(std::make_shared<SectionedConfig>(commands, command));
  const CLI::Option* config =
      app.set_config("--config", default_config, "Read options from FILE (default: meshcheck.toml)")
          ->option_text("FILE")
          ->group("General");
  app.set_version_flag("-V,--version", version, "Print the version and vector kernel")
      ->group("General");
  app.set_help_flag("-h,--help", "Print this help")->group("General");

  const auto config_file = [&] {
    const std::string path = config->empty() ? default_config : config->results().back();
    return CLI::ExistingFile(path).empty() ? path : "";
  };
  // CLI11 answers --help, and misses a required option, before it looks at what it did not know.
  const auto refuse_unknown = [&] {
    for (const std::string& word : app.remaining()) {
      if (!word.starts_with('-') || word == "--") continue;
      std::string hint = suggest_command(word, commands);
      if (hint.empty()) hint = suggest_option(word, command);
      throw UsageError(fmt::format("there is no option {}{}", word,
                                   hint.empty() ? fmt::format("; see '{} --help'", call) : hint));
    }
  };
  const auto answer = [&](std::string text) -> Invocation {
    refuse_unknown();
    if (named == commands.end() && !arguments[0].starts_with('-') && !names_input(arguments[0])) {
      throw UsageError(
          fmt::format("'{}' is neither a command nor a file; see '{} --help'", arguments[0], call));
    }
    return {.text = std::move(text)};
  };
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    return answer(with_single_blank_lines(app.help()));
  } catch (const CLI::CallForVersion&) {
    return answer(version() + '\n');
  } catch (const CLI::ConfigError& error) {
    throw UsageError(fmt::format("{}: {}", config_file(), error.what()));
  } catch (const CLI::ParseError& error) {
    refuse_unknown();
    const std::string file = config_file();
    if (std::string_view(error.what()).ends_with('?') && file.empty())
      throw UsageError(error.what());
    throw UsageError(fmt::format("{}; see '{} --help'{}", error.what(), call,
                                 file.empty() ? "" : " and " + file));
  }
  const std::string file = config_file();
  return {.command = &command,
          .config = file,
          .unused_config = file.empty() ? config_above(command) : ""};
}

}  // namespace meshcheck::app
