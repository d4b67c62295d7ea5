// One element's results, with all that a report says about it. Rows need no mesh to be read.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lib/diagnosis/diagnosis.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck::report {

/// Enough to draw one element by itself.
struct Geometry {
  ElementType type{};
  std::vector<Point> nodes{};
  std::vector<double> weights{};
  std::vector<double> knots{};
};

struct Row {
  ElementId id{};
  Shape shape = Shape::point;
  Verdict verdict = Verdict::degenerate;
  bool failed = true;
  bool loose = false;  ///< a bracket is wider than the tolerance
  int order = 0;
  int step = -1;           ///< its time step, if the file has several
  int group_number = 0;    ///< of its first group; 0 if it has none
  std::string group{};     ///< names where there are any, else numbers, joined by ';'
  std::string boundary{};  ///< that a failing element lies along; see Diagnosis::walls
  Interval min{};
  Interval max{};
  double ratio = 0;
  Point witness{};
  Point position{};    ///< of the witness
  double spacing = 0;  ///< of a failing element: from its first node to the nearest other
  Finding finding{};
  Geometry geometry{};  ///< empty unless asked for
  std::optional<Quality> quality{};
  std::optional<double> ranking{};  ///< its ranking_value(), if that is not its unclamped_ratio()
};

/// A row's brackets and points, by the names that every report gives them.
inline constexpr std::array<std::string_view, 10> real_column_names{
    "min_lower", "min_upper", "max_lower", "max_upper", "u", "v", "w", "x", "y", "z"};
[[nodiscard]] inline std::array<double, 10> real_columns(const Row& row) {
  return {row.min.lower,  row.min.upper,  row.max.lower,   row.max.upper,   row.witness[0],
          row.witness[1], row.witness[2], row.position[0], row.position[1], row.position[2]};
}

/// Whether both brackets are within `tolerance` times max |det J|.
[[nodiscard]] bool is_tight(const Row& row, double tolerance);

/// See lib/validity/severity.hpp.
[[nodiscard]] double unclamped_ratio(const Row& row);

/// Keeps the worst failing row of each verdict, and then those that a Report::worst would have.
/// They are in its order.
void keep_worst(std::vector<Row>& rows, std::size_t length);

/// Rows in ascending id. Each call replaces the argument with the next batch; false at the end.
using RowStream = std::function<bool(std::vector<Row>&)>;

/// The rows of all the streams. It holds one batch of each at a time.
[[nodiscard]] RowStream merge(std::vector<RowStream> streams);

}  // namespace meshcheck::report
