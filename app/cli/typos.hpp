// Mistyped commands and options, and what was probably meant.
#pragma once

#include <span>
#include <string>

#include "app/cli/command.hpp"

namespace meshcheck::app {

/// Throws UsageError if a first argument is no file and nearly a command.
void refuse_mistyped_command(const std::string& word, std::span<const Command> commands);

/// Throws UsageError for a long option with one dash, like -html, which would be read as -h.
void refuse_single_dashes(std::span<const std::string> arguments, const Command& command);

/// Like "; did you mean --html?" for an unknown option; empty if none is near.
[[nodiscard]] std::string suggest_option(const std::string& word, const Command& command);

/// Whether a word names a file, a directory or the pieces of a mesh.
[[nodiscard]] bool names_input(const std::string& word);

/// Like "; did you mean 'reversed'?", or nothing.
[[nodiscard]] std::string suggest_word(const std::string& word,
                                       const std::vector<std::string>& known);

/// Like "; did you mean a command that has it (repair, optimize)?", or nothing.
[[nodiscard]] std::string suggest_command(const std::string& option,
                                          std::span<const Command> commands);

}  // namespace meshcheck::app
