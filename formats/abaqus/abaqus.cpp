#include "formats/abaqus/abaqus.hpp"

#include <algorithm>
#include <array>

#include "formats/abaqus/deck.hpp"

namespace meshcheck::abaqus {

bool recognises(std::string_view bytes) {
  constexpr auto telling = std::to_array<std::string_view>(
      {"*HEADING", "*NODE", "*ELEMENT", "*PART", "*ASSEMBLY", "*INCLUDE", "*NSET", "*ELSET",
       "*SURFACE", "*MATERIAL", "*STEP", "*BOUNDARY", "*AMPLITUDE", "*PARAMETER"});
  constexpr std::size_t searched = 64 << 10;
  // Comments may go on for long, so the search starts at the first keyword. CalculiX lets other
  // text come before that, but a file with much of it is more likely a script that holds a deck.
  for (int strays = 0;;) {
    bytes = io::without_leading_space(bytes);
    if (!bytes.starts_with("**")) {
      if (bytes.starts_with('*')) break;
      if (++strays > 2 || bytes.substr(0, 256).find_first_of("\r\n") == bytes.npos) return false;
    }
    io::take_line(bytes);
  }
  for (bytes = bytes.substr(0, searched); !bytes.empty();) {
    const std::string_view line = io::trimmed(io::take_line(bytes));
    const std::string name = squeezed(line.substr(0, line.find(',')));
    if (name.starts_with("*KEYWORD")) return false;  // LS-DYNA
    if (std::ranges::count(telling, name) > 0) return true;
  }
  return false;
}

FormatEntry entry() {
  return {
      .name = "Abaqus",
      .extensions = {},  // too many programs call their input .inp
      .recognises = recognises,
      .format = Format::abaqus,
      .read = [](const io::Input& input, const ReadOptions&) { return read(input, input.bytes()); },
      .write = {.extensions = {".inp"}, .moved = write_moved},
      .pieces = {.listed = [](const io::Input& input) {
        return read_deck(input, input.bytes(), MissingFiles::passed_over).included_paths();
      }}};
}

}  // namespace meshcheck::abaqus
