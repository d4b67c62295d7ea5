#include "formats/report/field/data.hpp"

#include <fmt/core.h>

#include <cmath>

#include "formats/io/number.hpp"
#include "formats/report/escape.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"

namespace meshcheck::report {
namespace {

/// Those of det J's reports, and then the point of the maximum and the nodal range.
constexpr auto field_columns = std::to_array<std::string_view>(
    {"min_lower", "min_upper", "max_lower", "max_upper", "u", "v", "w", "x", "y", "z", "max_u",
     "max_v", "max_w", "max_x", "max_y", "max_z", "nodal_min", "nodal_max"});
using FieldValues = std::array<double, field_columns.size()>;

FieldValues field_values(const ElementFinder& finder, const FieldRange& range,
                         std::size_t min_element, std::size_t max_element) {
  FieldValues values{range.min.lower, range.min.upper, range.max.lower, range.max.upper};
  std::size_t next = 4;
  for (const Point& point : {range.at_min, finder.position(min_element, range.at_min), range.at_max,
                             finder.position(max_element, range.at_max)}) {
    for (const double coordinate : point) values[next++] = coordinate;
  }
  values[next] = range.nodal.lower;
  values[next + 1] = range.nodal.upper;
  return values;
}

/// JSON has no infinity.
std::string real_or_null(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "null";
}

std::string value_members(const FieldValues& values) {
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i) {
    text += fmt::format(R"(, "{}": {})", field_columns[i], real_or_null(values[i]));
  }
  return text;
}

std::string component_json(const ElementFinder& finder, const ComponentRanges& of, bool gated) {
  const std::string counts =
      fmt::format(R"(, "counts": {{"inside": {}, "undecided": {}, "outside": {}}})", of.counts[0],
                  of.counts[1], of.counts[2]);
  return fmt::format(R"({{"component": {}, "min_element": {}, "max_element": {}{}{}}})",
                     of.component, finder.id(of.min_element), finder.id(of.max_element),
                     value_members(field_values(finder, of.whole, of.min_element, of.max_element)),
                     gated ? counts : "");
}

std::string failure_json(const FieldResults& results, const ElementFinder& finder,
                         const ComponentRanges& of, std::size_t element) {
  const ElementType& type = results.field.parts[finder.place(element).block].type;
  const FieldRange& range = of.ranges[element];
  return fmt::format(
      R"({{"element": {}, "shape": "{}", "order": {}, "group": {}, "verdict": "{}"{}, "component": {}}})",
      finder.id(element), name(type.shape), order(type), escape::json(finder.group(element)),
      name(range.containment), value_members(field_values(finder, range, element, element)),
      of.component);
}

}  // namespace

void write_field_csv(io::Output& out, const FieldResults& results) {
  out.write("element,shape,order,group,verdict");
  for (const std::string_view column : field_columns) out.write(fmt::format(",{}", column));
  out.write(",component\n");

  const ElementFinder finder(results.file.mesh);
  const std::vector<std::size_t> elements = finder.in_order();
  out.write_rows(elements.size(), 1024, [&](std::size_t begin, std::size_t end, std::string& text) {
    for (const std::size_t element : std::span(elements).subspan(begin, end - begin)) {
      const ElementType& type = results.field.parts[finder.place(element).block].type;
      for (const ComponentRanges& of : results.components) {
        const FieldRange& range = of.ranges[element];
        text += fmt::format("{},{},{},{},{}", finder.id(element), name(type.shape), order(type),
                            escape::csv(finder.group(element)),
                            results.limits ? name(range.containment) : "");
        for (const double value : field_values(finder, range, element, element)) {
          io::append_real(text += ',', value);
        }
        text += ',' + std::to_string(of.component);
        text += '\n';
      }
    }
  });
}

void write_field_json(io::Output& out, const FieldResults& results) {
  const ElementFinder finder(results.file.mesh);
  const std::vector<std::size_t> elements = finder.in_order();
  const std::size_t failed = results.offending().size();
  const auto member = [&](std::string_view key, const auto& value) {
    out.write(fmt::format(",\n      \"{}\": {}", key, value));
  };
  bool first = true;
  const auto item = [&](const std::string& text) {
    out.write((std::exchange(first, false) ? "\n        " : ",\n        ") + text);
  };
  const auto close_array = [&] { out.write(std::exchange(first, true) ? "]" : "\n      ]"); };

  out.write(
      fmt::format("{{\n  \"schema\": 1,\n  \"passed\": {},\n  \"meshes\": [\n    {{\n"
                  "      \"file\": {}",
                  failed == 0, escape::json(results.file.name)));
  member("field", escape::json(results.field.name));
  member("elements", elements.size());
  if (results.limits) {
    member("within", fmt::format("[{}, {}]", real_or_null(results.limits->lower),
                                 real_or_null(results.limits->upper)));
  }
  member("components", "[");
  for (const ComponentRanges& of : results.components) {
    item(component_json(finder, of, results.limits.has_value()));
  }
  close_array();
  member("failed", failed);
  member("failures", "[");
  for (const std::size_t element : elements) {
    for (const ComponentRanges& of : results.components) {
      if (of.ranges[element].containment == Containment::inside) continue;
      item(failure_json(results, finder, of, element));
    }
  }
  close_array();
  out.write("\n    }\n  ]\n}\n");
}

TaggedMesh offending_mesh(const FieldResults& results) {
  const Mesh& mesh = results.file.mesh;
  const ElementFinder finder(mesh);
  const std::vector<std::size_t> elements = results.offending();
  TaggedMesh view{
      .file = {.mesh = without_unused_nodes(subset(mesh, elements)), .format = Format::vtk},
      .tags = {}};

  const Column<FieldValues> rows = make_column<FieldValues>(elements.size(), [&](std::size_t i) {
    return field_values(finder, results.offender(elements[i])->ranges[elements[i]], elements[i],
                        elements[i]);
  });
  for (std::size_t c = 0; c < field_columns.size(); ++c) {
    view.tags.arrays.push_back(
        {std::string(field_columns[c]),
         make_column<double>(rows.size(), [&](std::size_t i) { return rows[i][c]; })});
  }
  const auto add_integers = [&](std::string title, const auto& value) {
    view.tags.arrays.push_back(
        {std::move(title), make_column<std::int64_t>(elements.size(), [&](std::size_t i) {
           return static_cast<std::int64_t>(value(elements[i]));
         })});
  };
  add_integers("element", [&](std::size_t i) { return finder.id(i); });
  add_integers("group", [&](std::size_t i) { return first_group(mesh, finder.place(i)); });
  add_integers("component", [&](std::size_t i) { return results.offender(i)->component; });
  add_integers("containment",
               [&](std::size_t i) { return results.offender(i)->ranges[i].containment; });
  return view;
}

}  // namespace meshcheck::report
