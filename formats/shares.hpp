// Reading one mesh in shares, so that no process holds all of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/ranges.hpp"
#include "formats/vtk/vtk.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

/// How a mesh can be divided.
struct Division {
  enum class Into : std::uint8_t { nothing, pieces, ranges };

  Into into = Into::nothing;
  Format format{};

  explicit operator bool() const { return into != Into::nothing; }
};

/// Looks only at the start of the file. Never throws.
[[nodiscard]] Division division_of(const std::string& path);

/// Throws FileError.
[[nodiscard]] MeshShare read_share(const std::string& path, Division division,
                                   const RangeRequest& request);

struct Offsets {
  std::uint64_t ids = 0;
  std::uint64_t boundary_ids = 0;
  std::uint64_t nodes = 0;
};

/// What the reader of a share must tell the readers of the others.
struct Survey {
  std::string description{};
  std::vector<std::string> notes{};
  std::vector<std::string> inputs{};
  int dimension = 0;
  Offsets offsets{};  ///< what it adds to the numbers of later shares
  std::size_t pieces = 0;
  vtk::Census census{};
};

[[nodiscard]] Survey survey_of(const MeshFile& share, Division division);

/// The survey that one process would make of the whole mesh.
[[nodiscard]] Survey whole_survey(std::span<const Survey> shares, Division division,
                                  const ReadOptions& options);

/// The options to read a share again with, if the others outvote a choice that its reader made.
[[nodiscard]] std::optional<ReadOptions> options_to_agree(const Survey& share, const Survey& whole,
                                                          ReadOptions options);

/// Numbers its elements, boundary elements and nodes as in the whole mesh.
void put_in_place(MeshShare& share, std::span<const Survey> earlier);

}  // namespace meshcheck
