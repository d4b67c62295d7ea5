#include "formats/report/viewer.hpp"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "formats/formats.hpp"
#include "formats/report/pins.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/validity/severity.hpp"

namespace meshcheck::report {
namespace {

template <class T, class Value>
Column<T> column_of(std::size_t size, Value value) {
  return make_column<T>(size, [&](std::size_t i) { return static_cast<T>(value(i)); });
}

Tags tags_of_rows(std::span<const Row* const> rows) {
  const auto reals = [&](auto value) {
    return column_of<double>(rows.size(), [&](std::size_t i) { return value(*rows[i]); });
  };
  const auto integers = [&](auto Row::*member) {
    return column_of<std::int64_t>(rows.size(), [&](std::size_t i) { return rows[i]->*member; });
  };
  Tags tags{{{"ratio", reals([](const Row& row) { return row.ratio; })},
             {"verdict", integers(&Row::verdict)},
             {"element", integers(&Row::id)},
             {"group", integers(&Row::group_number)},
             {"order", integers(&Row::order)}}};
  for (std::size_t c = 0; c < real_column_names.size(); ++c) {
    tags.arrays.push_back({std::string(real_column_names[c]),
                           reals([c](const Row& row) { return real_columns(row)[c]; })});
  }
  for (std::size_t c = 0; !rows.empty() && rows[0]->quality && c < shape_column_names.size(); ++c) {
    tags.arrays.push_back({std::string(shape_column_names[c]), reals([c](const Row& row) {
                             return shape_columns(row.quality.value_or(Quality{}))[c];
                           })});
  }
  if (!rows.empty() && rows[0]->step >= 0) tags.arrays.push_back({"step", integers(&Row::step)});
  return tags;
}

// Elements with `each` nodes of their own, from node `first` on.
template <class Cell>
Block unshared_block(const ElementType& type, std::span<const Cell* const> rows, std::size_t first,
                     std::size_t each) {
  if (first + rows.size() * each > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("too many failing elements for one file");
  }
  const auto indices =
      column_of<std::uint32_t>(rows.size() * each, [&](std::size_t i) { return first + i; });
  return {.type = type,
          .nodes = Connectivity(indices, each),
          .ids = column_of<ElementId>(rows.size(), [&](std::size_t i) { return rows[i]->id; })};
}

template <class Cell>
std::vector<const Cell*> pointers_to(std::span<const Cell> cells) {
  std::vector<const Cell*> pointers(cells.size());
  std::iota(pointers.begin(), pointers.end(), cells.data());
  return pointers;
}

constexpr auto type_of = [](const auto* cell) { return cell->geometry.type; };

template <class Cell>
std::vector<const Cell*> by_type(std::span<const Cell> cells) {
  std::vector<const Cell*> sorted = pointers_to(cells);
  std::ranges::stable_sort(sorted, {}, type_of);
  return sorted;
}

// Cells of every dimension go into Mesh::blocks, so that each has its values in the arrays.
template <class Cell>
MeshFile unshared_mesh(std::span<const Cell* const> sorted) {
  const bool rational =
      std::ranges::any_of(sorted, [](const Cell* cell) { return !cell->geometry.weights.empty(); });
  MeshFile file{.format = Format::vtk};
  std::vector<Point> nodes;
  std::vector<double> weights;
  for (auto begin = sorted.begin(); begin != sorted.end();) {
    const Geometry& model = (*begin)->geometry;
    const auto differs = [&](const Cell* cell) { return type_of(cell) != model.type; };
    const std::span alike(begin, std::find_if(begin, sorted.end(), differs));
    Block block = unshared_block(model.type, alike, nodes.size(), model.nodes.size());
    std::vector<double> knots;
    for (const Cell* cell : alike) {
      const Geometry& own = cell->geometry;
      nodes.insert(nodes.end(), own.nodes.begin(), own.nodes.end());
      knots.insert(knots.end(), own.knots.begin(), own.knots.end());
      weights.insert(weights.end(), own.weights.begin(), own.weights.end());
      if (rational) weights.resize(nodes.size(), 1);
    }
    block.knots = std::move(knots);
    file.mesh.blocks.push_back(std::move(block));
    begin += std::ssize(alike);
  }
  file.mesh.nodes = std::move(nodes);
  file.mesh.weights = std::move(weights);
  return file;
}

int finding_number(FindingKind kind) { return 1 + static_cast<int>(kind); }

// An element in several findings shows the first, since flaws come before notes.
void add_findings(const Results& results, Tags& tags) {
  if (!results.fit) return;
  const std::vector<FitFinding>& findings = results.fit->findings;
  const auto has_elements = [](const FitFinding& finding) { return !finding.elements.empty(); };
  if (results.file.steps.empty() && std::ranges::none_of(findings, has_elements)) return;
  std::vector<std::int64_t> numbers(results.report.verdicts.size());
  for (const FitFinding& finding : findings) {
    for (const std::size_t element : finding.elements) {
      if (numbers[element] == 0) numbers[element] = finding_number(finding.kind);
    }
    if (severity_of(finding.kind, results.policy) != Severity::failure) continue;
    std::vector<std::size_t> marked;
    std::ranges::set_union(tags.marked, finding.elements, std::back_inserter(marked));
    tags.marked = std::move(marked);
  }
  tags.arrays.push_back({"finding", Column<std::int64_t>(std::move(numbers))});
}

}  // namespace

Tags tags_of(const Results& results) {
  const Mesh& mesh = results.file.mesh;
  const Report& report = results.report;
  const std::size_t size = report.measured.size();
  const ElementIndexer indexer(mesh.blocks);
  const auto view = [&](const double& first) {
    return Column<double>(&first, size, sizeof(Measurement), report.measured.owner());
  };
  const auto verdict = [&](std::size_t i) { return report.verdicts[i]; };
  const auto id = [&](std::size_t i) {
    const ElementPlace at = indexer.place(i);
    return mesh.blocks[at.block].id(at.row);
  };
  const auto group = [&](std::size_t i) { return first_group(mesh, indexer.place(i)); };

  const Measurement& first = report.measured[0];
  Tags tags{.arrays = {{"ratio", view(first.ratio)},
                       {"verdict", column_of<std::int64_t>(size, verdict)},
                       {"min_lower", view(first.min.lower)},
                       {"min_upper", view(first.min.upper)},
                       {"max_lower", view(first.max.lower)},
                       {"max_upper", view(first.max.upper)},
                       {"element", column_of<std::int64_t>(size, id)},
                       {"group", column_of<std::int64_t>(size, group)}},
            .marked = report.failing,
            .marked_name = "meshcheck failing"};
  for (std::size_t c = 0; measures_shape(results.options) && c < shape_column_names.size(); ++c) {
    const auto value = [&](std::size_t i) { return shape_columns(report.measured[i].quality)[c]; };
    tags.arrays.push_back({std::string(shape_column_names[c]), column_of<double>(size, value)});
  }
  add_findings(results, tags);
  return tags;
}

Step element_mesh(std::span<const Row> rows) {
  std::vector<Row> pins = pins_for(rows);
  std::vector<const Row*> cells = by_type(rows);
  for (const Row& pin : pins) cells.push_back(&pin);
  Step view{.tags = tags_of_rows(cells)};
  for (Row& pin : pins) pin.id = ElementId{UINT64_MAX};  // cells are written in order of id
  view.file = unshared_mesh<Row>(cells);
  const auto is_pin = [&](std::size_t i) { return i >= rows.size(); };
  view.tags.arrays.push_back({"pin", column_of<std::int64_t>(cells.size(), is_pin)});
  return view;
}

void add_finding_cells(const MeshFile& file, const FitReport& fit,
                       std::vector<FindingCell>& cells) {
  const Mesh& mesh = file.mesh;
  const int step = file.steps.empty() ? -1 : static_cast<int>(file.step);
  for (const FitFinding& finding : fit.findings) {
    const int number = finding_number(finding.kind);
    cells.push_back({.finding = number, .step = step, .geometry = {.nodes = {finding.point}}});
    const auto add = [&](std::span<const Block> blocks, std::span<const std::size_t> elements) {
      const ElementIndexer indexer(blocks);
      for (const std::size_t element : elements) {
        const ElementPlace at = indexer.place(element);
        const Block& block = blocks[at.block];
        cells.push_back({block.id(at.row), number, step, geometry_of(mesh, block, at.row)});
      }
    };
    add(mesh.blocks, finding.elements);
    add(mesh.boundary, finding.boundary);
  }
}

Step finding_mesh(std::span<const FindingCell> cells) {
  const std::vector<const FindingCell*> sorted = by_type(cells);
  Step view{.file = unshared_mesh(std::span(sorted))};
  const auto add = [&](std::string label, const auto& value) {
    view.tags.arrays.push_back(
        {std::move(label),
         column_of<std::int64_t>(sorted.size(), [&](std::size_t i) { return value(*sorted[i]); })});
  };
  add("finding", [](const FindingCell& cell) { return cell.finding; });
  add("finding_dimension",
      [](const FindingCell& cell) { return dimension(cell.geometry.type.shape); });
  add("element", [](const FindingCell& cell) { return cell.id; });
  if (!cells.empty() && cells[0].step >= 0)
    add("step", [](const FindingCell& cell) { return cell.step; });
  return view;
}

Step witness_mesh(std::span<const Row> rows) {
  const std::vector<const Row*> pointers = pointers_to(rows);
  Step result{.file = {.format = Format::vtk}, .tags = tags_of_rows(pointers)};
  Mesh& mesh = result.file.mesh;
  mesh.nodes = column_of<Point>(rows.size(), [&](std::size_t i) { return rows[i].position; });
  mesh.add(unshared_block(ElementType{}, std::span(pointers), 0, 1));
  return result;
}

bool is_selection(const MeshFile& file) {
  if (file.format != Format::vtk) return false;
  const std::vector<std::string> names = field_names(file);
  const auto has = [&](std::string_view array) { return std::ranges::count(names, array) > 0; };
  if (has("finding_dimension")) return true;
  return has("element") && has("min_lower") && (has("order") || has("containment"));
}

Step offending_mesh(std::span<const FieldResults> steps) {
  constexpr std::array integer_names{"element", "group", "component", "containment", "step"};
  std::vector<Mesh> meshes;
  std::vector<FieldColumns> reals;
  std::vector<std::array<std::int64_t, integer_names.size()>> integers;
  for (const FieldResults& step : steps) {
    const Mesh& mesh = step.file.mesh;
    const ElementFinder finder(step.file);
    const std::vector<std::size_t> elements = step.offending();
    meshes.push_back(without_unused_nodes(subset(mesh, elements)));
    for (const std::size_t i : elements) {
      const ComponentRanges& of = *step.offender(i);
      reals.push_back(finder.columns(of.ranges[i], i, i));
      integers.push_back({static_cast<std::int64_t>(finder.id(i)),
                          first_group(mesh, finder.place(i)),
                          static_cast<std::int64_t>(of.component),
                          static_cast<std::int64_t>(of.ranges[i].containment),
                          static_cast<std::int64_t>(step.file.step)});
    }
  }
  Step view{.file = {.mesh = join(meshes), .format = Format::vtk}, .tags = {}};
  const auto add = [&]<class T>(std::string_view label, const auto& rows, std::size_t c, T) {
    view.tags.arrays.push_back(
        {std::string(label), column_of<T>(rows.size(), [&](std::size_t i) { return rows[i][c]; })});
  };
  for (std::size_t c = 0; c < field_column_names.size(); ++c)
    add(field_column_names[c], reals, c, 0.0);
  for (std::size_t c = 0; c < integer_names.size() - (steps.size() > 1 ? 0 : 1); ++c) {
    add(integer_names[c], integers, c, std::int64_t{});
  }
  return view;
}

}  // namespace meshcheck::report
