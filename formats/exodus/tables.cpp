#include "formats/exodus/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "formats/identify.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::exodus {
namespace {

using containers::NetcdfFile;

std::vector<std::string> names_in(const NetcdfFile& file, const std::string& variable) {
  if (!file.has(variable)) return {};
  const StoredArray names = file.read(variable);
  if (names.size() == 0) return {};
  return names.reshaped({names.rows(), names.width()}).texts();
}

/// Those of the blocks or sets that `count` numbers, and whose variables start with `prefix`.
std::vector<Label> labels_of(const NetcdfFile& file, const std::string& prefix,
                             const std::string& count) {
  const std::size_t size = file.dimension(count);
  if (size == 0) return {};
  const Column<std::int64_t> ids = file.read(prefix + "_prop1").expect({size}).integers();
  const std::vector<std::string> names = names_in(file, prefix + "_names");
  std::vector<Label> labels(size);
  for (std::size_t k = 0; k < size; ++k) labels[k] = {ids[k], k < names.size() ? names[k] : ""};
  return labels;
}

std::vector<StoredArray> read_axes(const NetcdfFile& file, std::size_t nodes) {
  if (nodes == 0) return {};
  std::vector<StoredArray> axes = coordinate_variables(file);
  if (!file.has("coordx")) {
    const StoredArray all = axes.front().expect({file.dimension("num_dim"), nodes});
    axes.clear();
    for (std::size_t k = 0; k < all.rows(); ++k) axes.push_back(all.slice(k, 1).reshaped({nodes}));
  }
  for (const StoredArray& axis : axes) axis.expect({nodes});
  return axes;
}

ElementKind kind_of(std::size_t axes, const StoredArray& nodes, const std::string& type,
                    const Label& label) {
  const auto refuse = [&](std::string_view reason) {
    return fmt::format("block {} has elements of type {} with {} nodes, {}", label.id,
                       io::excerpt(type), nodes.width(), reason);
  };
  if (lower_case(type).starts_with("bex")) {
    nodes.fail(
        refuse("which are splines with extraction operators; meshcheck does not read those"));
  }
  const std::optional<ElementKind> kind = element_kind(type, nodes.width(), axes);
  if (!kind) nodes.fail(refuse("for which meshcheck knows no shape functions"));
  if (static_cast<std::size_t>(dimension(kind->order.type.shape)) > axes) {
    nodes.fail(refuse(fmt::format("but the nodes have only {} coordinates", axes)));
  }
  return *kind;
}

void read_blocks(const NetcdfFile& file, Tables& tables) {
  std::size_t k = 0;
  for (const Label& label : labels_of(file, "eb", "num_el_blk")) {
    const std::string variable = fmt::format("connect{}", ++k);
    const std::size_t rows = file.dimension(fmt::format("num_el_in_blk{}", k));
    if (rows == 0) continue;
    if (file.has(fmt::format("ebepecnt{}", k))) {
      file.input().fail_at(fmt::format("block {}", label.id),
                           "its polygons or polyhedra (NSIDED, NFACED) have no det J to check");
    }
    const StoredArray nodes = file.read(variable).expect({rows, StoredArray::any});
    const ElementKind kind =
        kind_of(tables.axes.size(), nodes, file.text(variable, "elem_type"), label);
    tables.blocks.push_back({label, kind, tables.elements, nodes});
    tables.elements += rows;
  }
  if (const std::size_t stated = file.dimension("num_elem"); stated != tables.elements) {
    file.input().fail_at("num_elem", fmt::format("it is {}, but the blocks have {} elements",
                                                 stated, tables.elements));
  }
}

std::vector<SideSet> read_side_sets(const NetcdfFile& file) {
  std::vector<SideSet> sets;
  std::size_t k = 0;
  for (const Label& label : labels_of(file, "ss", "num_side_sets")) {
    const std::size_t size = file.dimension(fmt::format("num_side_ss{}", ++k));
    if (size == 0) continue;
    sets.push_back({label, file.read(fmt::format("elem_ss{}", k)).expect({size}),
                    file.read(fmt::format("side_ss{}", k)).expect({size})});
  }
  return sets;
}

std::optional<StoredArray> read_id_map(const NetcdfFile& file, const std::string& variable,
                                       std::size_t size) {
  if (size == 0 || !file.has(variable)) return std::nullopt;
  const StoredArray map = file.read(variable).expect({size});
  std::atomic<bool> counts_up = true;
  parallel_for(size, 1 << 13, [&](std::size_t begin, std::size_t end) {
    if (!counts_up) return;
    const Column<std::int64_t> ids = map.slice(begin, end - begin).integers();
    std::uint64_t differences = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) differences |= ids[i] ^ (begin + i + 1);
    if (differences != 0) counts_up = false;
  });
  return counts_up ? std::nullopt : std::optional(map);
}

void take_inventory(const NetcdfFile& file, Tables& tables) {
  for (const auto& [id, name] : labels_of(file, "ns", "num_node_sets")) {
    tables.inventory.push_back(item::named("node set", name.empty() ? std::to_string(id) : name));
  }
  for (const std::string& name : names_in(file, "name_nod_var")) {
    tables.inventory.push_back(item::field(name));
    tables.has_displacements |= lower_case(name).starts_with("disp");
  }
  for (const std::string& name : names_in(file, "name_elem_var")) {
    tables.inventory.push_back(item::field(name));
  }
  if (tables.node_ids) tables.inventory.emplace_back("node numbers");

  // By how the names of their variables start.
  constexpr auto others = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"assembly_", "assemblies"},
      {"attrib", "element attributes"},
      {"blob_", "blobs"},
      {"dist_fact_", "distribution factors"},
      {"eb_prop2", "block properties"},
      {"ebconn", "edge blocks"},
      {"edge_es", "edge sets"},
      {"elem_els", "element sets"},
      {"em_prop1", "further element maps"},
      {"face_fs", "face sets"},
      {"fbconn", "face blocks"},
      {"frame_coordinates", "coordinate frames"},
      {"info_records", "information records"},
      {"name_glo_var", "global variables"},
      {"name_nset_var", "variables on node sets"},
      {"name_sset_var", "variables on side sets"},
      {"nattrb", "node attributes"},
      {"nm_prop1", "further node maps"},
      {"qa_records", "QA records"},
  });
  for (const std::string& variable : file.variables()) {
    for (const auto& [start, item] : others) {
      if (variable.starts_with(start)) declare(tables.inventory, item);
    }
  }
}

}  // namespace

std::vector<StoredArray> coordinate_variables(const NetcdfFile& file) {
  const std::size_t axes = file.dimension("num_dim");
  if (axes < 1 || axes > 3) {
    file.input().fail_at("num_dim", fmt::format("it is {}, but should be 1, 2 or 3", axes));
  }
  if (!file.has("coordx")) return {file.read("coord")};
  std::vector<StoredArray> variables;
  for (const char axis : std::string_view("xyz", axes)) {
    variables.push_back(file.read(std::string("coord") + axis));
  }
  return variables;
}

Tables read_tables(const NetcdfFile& file) {
  Tables tables{.input = file.input(),
                .description = fmt::format("Exodus II, {}", file.layout()),
                .nodes = file.dimension("num_nodes"),
                .processors = file.dimension("num_processors")};
  tables.axes = read_axes(file, tables.nodes);
  read_blocks(file, tables);
  tables.side_sets = read_side_sets(file);
  tables.element_ids = read_id_map(file, "elem_num_map", tables.elements);
  tables.node_ids = read_id_map(file, "node_num_map", tables.nodes);
  take_inventory(file, tables);
  return tables;
}

}  // namespace meshcheck::exodus
