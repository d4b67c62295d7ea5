#include "formats/exodus/pieces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

namespace meshcheck::exodus {

std::optional<PieceName> PieceName::of(const std::string& path) {
  PieceName piece{path};
  for (std::size_t* number : {&piece.rank, &piece.count}) {
    const std::size_t dot = piece.whole.rfind('.');
    if (dot == std::string::npos) return std::nullopt;
    std::from_chars(&piece.whole[dot + 1], piece.whole.data() + piece.whole.size(), *number);
    piece.whole.resize(dot);
  }
  if (piece.rank >= piece.count || piece.path() != path) return std::nullopt;
  return piece;
}

std::string PieceName::path() const {
  return fmt::format("{}.{}.{:0{}}", whole, count, rank, std::to_string(count).size());
}

std::vector<PieceName> pieces_of(const std::string& whole) {
  namespace fs = std::filesystem;
  const std::string name = fs::path(whole).filename();
  std::vector<PieceName> pieces;
  std::error_code ignored;
  for (fs::directory_iterator entry(fs::absolute(whole, ignored).parent_path(), ignored), end;
       entry != end; entry.increment(ignored)) {
    const std::optional<PieceName> piece = PieceName::of(entry->path().filename());
    if (piece && piece->whole == name) pieces.push_back({whole, piece->count, piece->rank});
  }
  std::ranges::sort(pieces, {},
                    [](const PieceName& piece) { return std::pair(piece.count, piece.rank); });
  return pieces;
}

std::vector<PieceName> set_of(const PieceName& piece) {
  std::vector<PieceName> pieces = pieces_of(piece.whole);
  std::erase_if(pieces, [&](const PieceName& other) { return other.count != piece.count; });
  return pieces;
}

}  // namespace meshcheck::exodus
