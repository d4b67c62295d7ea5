// The files of a mesh that was divided among N processors: whole.N.0 to whole.N.(N-1).
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace meshcheck::exodus {

struct PieceName {
  std::string whole{};
  std::size_t count = 0;
  std::size_t rank = 0;

  /// Nothing if the path is not like "mesh.e.16.03".
  [[nodiscard]] static std::optional<PieceName> of(const std::string& path);
  /// The rank has as many digits as the count.
  [[nodiscard]] std::string path() const;
};

/// The pieces of a mesh that exist, by count and then by rank.
[[nodiscard]] std::vector<PieceName> pieces_of(const std::string& whole);

/// Those of them that have this one's count.
[[nodiscard]] std::vector<PieceName> set_of(const PieceName& piece);

}  // namespace meshcheck::exodus
