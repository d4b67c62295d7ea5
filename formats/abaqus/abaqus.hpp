// The input decks of Abaqus and CalculiX.
#pragma once

#include <string_view>

#include "formats/catalogue.hpp"

namespace meshcheck::abaqus {

[[nodiscard]] FormatEntry entry();

[[nodiscard]] bool recognises(std::string_view bytes);

/// The mesh of the deck in `text`, which is the start of the input, or all of it.
[[nodiscard]] MeshFile read(const io::Input& input, std::string_view text);

/// The deck that was read, with its nodes where they now are. Returns notes.
FormatEntry::Names write_moved(io::Output& out, const MeshFile& file);

/// HOHQMesh puts an element's true shape in the comments that follow one with these words.
inline constexpr std::string_view curves_mark = "HOHQMesh boundary information";

}  // namespace meshcheck::abaqus
