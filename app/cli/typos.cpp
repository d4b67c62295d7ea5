#include "app/cli/typos.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <sstream>

namespace meshcheck::app {
namespace {

// The fewest letters to add, drop, replace or swap with a neighbour. Case does not count.
std::size_t edit_distance(std::string_view typed, std::string_view known) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(typed[i - 1])) == known[j - 1];
  };
  // d[i][j] is the distance between the first i and the first j letters.
  std::vector d(typed.size() + 1, std::vector<std::size_t>(known.size() + 1));
  for (std::size_t i = 0; i <= typed.size(); ++i) {
    for (std::size_t j = 0; j <= known.size(); ++j) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      d[i][j] =
          std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d.back().back();
}

// The word within two edits, or else one that was cut short; empty if there is none.
std::string nearest(std::string_view typed, const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& word) { return edit_distance(typed, word); };
  std::string best = std::ranges::min(known, {}, distance);
  if (distance(best) <= std::min<std::size_t>(2, typed.size() / 2)) return best;
  const auto longer =
      std::ranges::find_if(known, [&](const auto& w) { return w.starts_with(typed); });
  return typed.size() >= 3 && longer != known.end() ? *longer : "";
}

// Without their dashes.
std::vector<std::string> long_options(const Command& command) {
  std::vector<std::string> names{"help", "version", "config"};
  for (const Option& option : command.options) {
    std::istringstream list(option.names);
    for (std::string name; std::getline(list, name, ',');) {
      const std::size_t dashes = name.find("--");
      if (dashes != std::string::npos) names.push_back(name.substr(dashes + 2));
    }
  }
  return names;
}

std::string option_name(const std::string& word) {
  const std::string name = word.substr(0, word.find('='));
  return name.substr(std::min(name.find_first_not_of('-'), name.size()));
}

}  // namespace

bool names_input(const std::string& word) {
  std::error_code absent;
  return word == "-" || std::filesystem::exists(word, absent) ||
         std::filesystem::exists(word + ".000000", absent);
}

void refuse_mistyped_command(const std::string& word, std::span<const Command> commands) {
  if (word.starts_with('-') || word.find_first_of("./") != std::string::npos || names_input(word))
    return;
  std::vector<std::string> names{"help", "version"};
  for (const Command& command : commands) names.push_back(command.name);
  std::string meant = nearest(word, names);
  if (word == "fix" || word == "mend" || word == "untangle") meant = "repair";
  if (meant.empty()) return;
  throw UsageError(
      fmt::format("'{}' is neither a command nor a file; did you mean '{}'?", word, meant));
}

void refuse_single_dashes(std::span<const std::string> arguments, const Command& command) {
  const std::vector<std::string> known = long_options(command);
  for (const std::string& word : arguments) {
    if (word == "--") break;
    if (word.size() < 3 || word[0] != '-' || word[1] == '-') continue;
    // Letters after -h would never be looked at.
    if (word[1] == 'h' || word.starts_with("-qh") ||
        std::ranges::count(known, option_name(word)) > 0) {
      throw UsageError(fmt::format("there is no option {}{}", word, suggest_option(word, command)));
    }
  }
}

std::string suggest_option(const std::string& word, const Command& command) {
  const std::string meant =
      word == "-v" ? "version" : nearest(option_name(word), long_options(command));
  return meant.empty() ? "" : fmt::format("; did you mean --{}?", meant);
}

std::string suggest_word(const std::string& word, const std::vector<std::string>& known) {
  const std::string meant = nearest(word, known);
  return meant.empty() ? "" : fmt::format("; did you mean '{}'?", meant);
}

std::string suggest_command(const std::string& option, std::span<const Command> commands) {
  const std::string listed = ',' + option.substr(0, option.find('=')) + ',';
  const auto is_it = [&](const Option& own) {
    return (',' + own.names + ',').find(listed) != std::string::npos;
  };
  std::string names;
  for (const Command& command : commands) {
    if (std::ranges::any_of(command.options, is_it))
      names += (names.empty() ? "" : ", ") + command.name;
  }
  return names.empty() ? "" : fmt::format("; did you mean a command that has it ({})?", names);
}

}  // namespace meshcheck::app
