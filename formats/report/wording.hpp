// The sentences and tables that the terminal, JUnit and GitHub reports share. None is escaped.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/report/model/summary.hpp"

namespace meshcheck::report {

struct Table {
  struct Heading {
    std::string text;
    bool numeric = false;
  };

  std::vector<Heading> headings{};
  std::vector<std::vector<std::string>> rows{};
  std::string footnote{};
};

/// Three digits, rounded outwards, so that the bracket still holds.
[[nodiscard]] std::string bracket_text(Interval bracket);

/// Like "1 element" or "2 elements".
[[nodiscard]] std::string counted(std::size_t number, std::string_view one, std::string_view many);
/// Like "hexahedron" for one, and "hexahedra" for any other number.
[[nodiscard]] std::string name_for(std::size_t number, Shape shape);

/// The file's name, or like "flow.vtu, step 1 (time 0.5)".
[[nodiscard]] std::string title(std::string_view file, const TimeStep& step);
[[nodiscard]] inline std::string title(const Summary& summary) {
  return title(summary.file, summary.step);
}

/// Like "96 prisms of order 2, 4000 hexahedra of order 2".
[[nodiscard]] std::string describe_elements(const Summary& summary);
/// The reader's choices, and what a 2D mesh was judged against.
[[nodiscard]] std::vector<std::string> describe_choices(const Summary& summary);
/// For a summary that has such elements.
[[nodiscard]] std::string describe_undecided(const Summary& summary);
/// Like "Of the failing elements, 50 lie along `aerofoil`."; empty if none lies along a boundary.
[[nodiscard]] std::string describe_walls(const Summary& summary);
/// Like "the worst ratio is at least 0.87"; empty unless the summary has one.
[[nodiscard]] std::string describe_worst_ratio(const Summary& summary);
/// Like "3 of 4096 elements failed (2 invalid, 1 reversed)", or the error.
[[nodiscard]] std::string describe_outcome(const Summary& summary);
/// Like "3 of 5 meshes passed, 1 failed, 1 could not be checked".
[[nodiscard]] std::string describe_run(std::span<const Summary> summaries);
/// With the digits that tell it from points `spacing` away.
[[nodiscard]] std::string position_text(const Point& position, double spacing);
/// Like "element 812 is invalid: ratio -0.120, min det J -0.031 at (1, 0.5, 0)".
[[nodiscard]] std::string describe_element(const Row& row, IdScopes scopes = {});

[[nodiscard]] Table worst_table(const Summary& summary);
/// Counts for the groups, and for the Gmsh entities, with the most failing elements. A table that
/// would only repeat the mesh's counts is left out.
[[nodiscard]] std::vector<Table> tally_tables(const Summary& summary);

}  // namespace meshcheck::report
