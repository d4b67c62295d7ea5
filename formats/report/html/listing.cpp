#include "formats/report/html/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "formats/report/advice.hpp"
#include "formats/report/html/lines.hpp"
#include "formats/report/model/results.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/element/spaces.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/validity/severity.hpp"

namespace meshcheck::report::html {
namespace {

constexpr std::size_t most_failing_rows = 1000;
constexpr std::size_t most_passing_rows = 20;
constexpr std::size_t bytes_per_mark = 27;

/// The element's map at the Chebyshev points of the collapsed cube.
std::string map_json(const Mesh& mesh, ElementPlace place, const Point& witness,
                     const Frame& frame) {
  const ElementType& type = mesh.blocks[place.block].type;
  const int degree = drawn_degree(mesh, mesh.blocks[place.block]);
  const Shape cube = mesh.dimension() == 3 ? Shape::hexahedron : Shape::quadrilateral;
  const Point origin = position(mesh, place, witness);
  std::vector<double> grid;
  for (const LatticePoint& at : node_lattice(element_type(cube, degree))) {
    Point in_cube;
    for (std::size_t axis = 0; axis < 3; ++axis) in_cube[axis] = chebyshev_point(at[axis], degree);
    const Point offset = frame.offset(origin, position(mesh, place, collapse(type.shape, in_cube)));
    grid.insert(grid.end(), offset.begin(), offset.end());
  }
  return fmt::format(R"({{"degree":{},"witness":{},"grid":{}}})", degree,
                     json_numbers(uncollapse(type.shape, witness)), json_numbers(grid, 11));
}

/// The members of an element's row, without braces.
std::string row_members(const Results& results, const Frame& frame, std::size_t element,
                        ElementPlace place) {
  const Mesh& mesh = results.file.mesh;
  const Report& report = results.report;
  const Block& block = mesh.blocks[place.block];
  const Measurement& measured = report.measured[element];
  const Point at = position(mesh, place, measured.witness);
  const std::string group =
      block.regions.empty() ? "" : group_label(mesh, mesh.regions[block.regions[place.row]]);
  std::string finding;
  std::string_view wall;
  if (!report.passed()) {
    const auto among = std::ranges::lower_bound(report.failing, element) - report.failing.begin();
    wall = results.diagnosis.walls[among];
    finding = describe(results.diagnosis.findings[among], block.type.shape);
    if (report.verdicts[element] == Verdict::valid)
      finding =
          has_shape_gate(results.options) ? "too poorly shaped" : "below the least ratio allowed";
  }
  const std::string quality =
      measures_shape(results.options)
          ? R"(,"quality":)" + json_numbers(shape_columns(measured.quality), 17)
          : "";
  return fmt::format(R"("id":"{}","label":{},"shape":"{}","order":{},"group":{},"wall":{},)"
                     R"("verdict":{},"ratio":{},"min":{},"max":{},)"
                     R"("witness":{},"position":{},"mark":{},"finding":"{}"{})",
                     static_cast<std::uint64_t>(block.id(place.row)),
                     json_text(label(block.id(place.row), results.file.id_scopes)),
                     name(block.type.shape), order(block.type), json_text(group), json_text(wall),
                     static_cast<int>(report.verdicts[element]), json_number(measured.ratio),
                     json_numbers(std::array{measured.min.lower, measured.min.upper}, 17),
                     json_numbers(std::array{measured.max.lower, measured.max.upper}, 17),
                     json_numbers(measured.witness), json_numbers(at), json_numbers(frame(at), 12),
                     finding, quality);
}

/// Marks every `step`th of some elements.
std::string marks_json(const Mesh& mesh, const Report& report, const Frame& frame,
                       std::span<const std::size_t> elements, std::size_t step) {
  const ElementIndexer indexer(mesh.blocks);
  std::array<JsonArray, 4> by_verdict{JsonArray(), JsonArray(), JsonArray(), JsonArray()};
  for (std::size_t i = 0; i < elements.size(); i += step) {
    const Point at =
        position(mesh, indexer.place(elements[i]), report.measured[elements[i]].witness);
    by_verdict[static_cast<std::size_t>(report.verdicts[elements[i]])].add(frame.rounded(at));
  }
  JsonArray marks;
  for (const JsonArray& points : by_verdict) marks.add(points.text());
  return marks.text();
}

}  // namespace

Ranking rank_elements(const Results& results) {
  const Report& report = results.report;
  std::vector<std::size_t> elements = report.failing;
  if (elements.empty()) {
    elements.resize(report.measured.size());
    std::iota(elements.begin(), elements.end(), 0);
  }
  const auto rank = [&](std::size_t i) {
    const Verdict verdict = report.verdicts[i];
    const double ratio = ranking_value(results.options, verdict, report.measured[i]);
    return std::tuple{-gravity(verdict, std::ranges::binary_search(report.tangled, i)),
                      std::isnan(ratio) ? 0 : ratio, i};
  };
  auto next = elements.begin();
  for (const Verdict verdict : all_verdicts) {
    const auto worst = std::ranges::min_element(next, elements.end(), {}, [&](std::size_t i) {
      return std::pair(report.verdicts[i] != verdict, rank(i));
    });
    if (worst != elements.end() && report.verdicts[*worst] == verdict)
      std::iter_swap(next++, worst);
  }
  const auto end =
      elements.begin() +
      std::min(report.passed() ? most_passing_rows : most_failing_rows, elements.size());
  std::ranges::partial_sort(next, end, elements.end(), {}, rank);
  Ranking ranking{{elements.begin(), end}, {end, report.passed() ? end : elements.end()}};
  std::ranges::sort(ranking.listed, {}, [&](std::size_t i) {
    return std::pair(-static_cast<int>(report.verdicts[i]), rank(i));
  });
  return ranking;
}

Listing list_elements(const Results& results, const Ranking& ranking, const Frame& frame,
                      std::size_t room) {
  const Mesh& mesh = results.file.mesh;
  const Report& report = results.report;
  const ElementIndexer indexer(mesh.blocks);

  // A fifth of the room is for rows, three fifths for maps, and the rest for marks.
  JsonArray rows;
  std::size_t row_bytes = 0;
  std::size_t map_bytes = 0;
  std::size_t drawn = 0;
  bool full = false;
  std::vector<std::size_t> rest = ranking.others;
  std::optional<Verdict> previous;
  for (const std::size_t element : ranking.listed) {
    const bool first_of_verdict =
        std::exchange(previous, report.verdicts[element]) != report.verdicts[element];
    if (row_bytes > room / 5 && !first_of_verdict) {
      if (!report.passed()) rest.push_back(element);
      continue;
    }
    const ElementPlace place = indexer.place(element);
    std::string members = row_members(results, frame, element, place);
    row_bytes += members.size();
    if (!full || first_of_verdict) {
      const std::string map = map_json(mesh, place, report.measured[element].witness, frame);
      if (map_bytes + map.size() <= room / 20 * (first_of_verdict ? 12 : 11)) {
        members += R"(,"map":)" + map;
        map_bytes += map.size();
        ++drawn;
      } else {
        full = true;
      }
    }
    rows.add('{' + members + '}');
  }

  std::ranges::sort(rest);
  const std::size_t step = rest.size() * bytes_per_mark / (room / 5 + 1) + 1;
  Listing listing{rows.text(), marks_json(mesh, report, frame, rest, step), {}};
  if (!rest.empty()) {
    listing.left_out.push_back(fmt::format(
        "{} failing elements are not listed (--json lists all){}.", rest.size(),
        step > 1 ? fmt::format(", and one in {} of those is marked", step) : ", only marked"));
  }
  if (drawn < rows.size()) {
    listing.left_out.push_back(fmt::format("Only the worst {} have their shapes drawn.", drawn));
  }
  return listing;
}

}  // namespace meshcheck::report::html
