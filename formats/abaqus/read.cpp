#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "formats/abaqus/abaqus.hpp"
#include "formats/abaqus/element_types.hpp"
#include "formats/abaqus/groups.hpp"
#include "formats/abaqus/origin.hpp"
#include "formats/abaqus/tables.hpp"
#include "formats/io/precision.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::abaqus {
namespace {

/// Keywords that make or move nodes or elements, in ways that are not followed here.
constexpr auto refused_keywords = std::to_array<std::string_view>(
    {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPERFECTION", "ADJUST", "IMPORT",
     "PARAMETER SHAPE VARIATION", "SYMMETRIC MODEL GENERATION"});

[[noreturn]] void refuse(const Keyword& keyword, std::string_view what) {
  keyword.fail(
      fmt::format("{} makes or moves part of the mesh, which meshcheck does not do; check a deck "
                  "that lists every node and element, as Abaqus/CAE writes after importing this",
                  what));
}

/// Whether the solver may move nodes of one surface onto another before it starts.
bool adjusts_nodes(const Keyword& keyword) {
  if (keyword.name == "TIE") return squeezed(keyword.value("ADJUST")) != "NO";
  return keyword.name == "CONTACTPAIR" && keyword.has("ADJUST");
}

std::string listed(const std::set<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + io::excerpt(name);
  return text;
}

/// One use of an *ELEMENT keyword.
struct ElementRun {
  const Keyword* keyword;
  const ElementRows* rows;
  const Instance* instance;
};

class MeshReader {
 public:
  MeshReader(const io::Input& input, std::string_view text)
      : file_{.name = input.name(), .format = Format::abaqus, .description = "Abaqus"} {
    source_->deck = read_deck(input, text);
    source_->instances = find_instances(source_->deck, file_.notes);
    file_.inputs = source_->deck.included_paths();
    file_.inputs.insert(file_.inputs.begin(), input.name());
  }

  MeshFile read() {
    for (std::size_t i = 0; i < source_->instances.size(); ++i) read_instance(i);
    if (!has_plane_ && !has_shell_ && !has_solid_) {
      throw io::NothingToCheck(file_.name,
                               "the deck has no solid, plane or shell elements to check" +
                                   (unchecked_.empty() ? "" : ", but only " + listed(unchecked_)));
    }
    number_instances();
    place_nodes();
    for (const auto& [type, list] : lists_) file_.mesh.add(make_block(list));
    file_.mesh.shells = has_solid_ ? has_shell_ : !has_plane_;
    file_.mesh.precision = io::printed_precision(coordinates_);
    add_groups(source_->instances, element_tables_, stride_, file_);
    add_notes();
    file_.origin = source_;
    return std::move(file_);
  }

 private:
  /// The runs of one type.
  struct ElementList {
    ListingOrder order{};
    std::vector<ElementRun> runs{};
  };

  void read_instance(std::size_t index) {
    const Instance& instance = source_->instances[index];
    Motion system;
    for (const Keyword* keyword : instance.keywords) {
      if (keyword->name == "NODE") {
        read_node_table(*keyword, index, composed(instance.motion, system));
      } else if (keyword->name == "ELEMENT") {
        read_element_table(*keyword, instance);
      } else if (keyword->name == "SYSTEM") {
        system = system_motion(*keyword);
      } else {
        pass_over(*keyword);
      }
    }
  }

  void pass_over(const Keyword& keyword) {
    for (const std::string_view name : refused_keywords) {
      if (keyword.name == squeezed(name)) refuse(keyword, "*" + std::string(name));
    }
    if (keyword.name.starts_with("ELEMENT_")) keyword.fail("meshcheck does not read LS-DYNA decks");
    adjusts_ |= adjusts_nodes(keyword);
    constexpr auto structure = std::to_array<std::string_view>(
        {"HEADING", "PREPRINT", "ASSEMBLY", "ENDASSEMBLY", "ELSET", "SURFACE"});
    if (keyword.name == "NSET") {
      declare(file_.inventory, item::node_groups);
    } else if (std::ranges::count(structure, keyword.name) == 0) {
      declare(file_.inventory, "materials, loads and other keywords of the analysis");
    }
  }

  void read_node_table(const Keyword& keyword, std::size_t instance, const Motion& motion) {
    const std::string system = squeezed(keyword.value("SYSTEM"));
    if (!system.empty() && system != "R" && system != "C") {
      refuse(keyword, "*NODE with SYSTEM=" + io::excerpt(system));
    }
    if (keyword.has("NSET")) declare(file_.inventory, item::node_groups);
    source_->placements[&keyword].push_back({instance, {motion, system == "C"}});
    const auto [table, is_new] = node_tables_.try_emplace(&keyword);
    if (!is_new) return;
    table->second = read_nodes(keyword);
    for (const NodeRows& rows : table->second) {
      highest_label_ = std::max(highest_label_, rows.highest_label);
      has_long_exponent_ |= rows.has_long_exponent;
    }
    constexpr std::size_t sample = 64 << 10;
    for (const DataLines& lines : keyword.data) {
      if (coordinates_.size() >= sample) break;
      for (const char c : lines.text.substr(0, sample)) coordinates_ += c == ',' ? ' ' : c;
      coordinates_ += '\n';
    }
  }

  const ElementKind& kind_of(const Keyword& keyword, const std::string& type) {
    if (const auto known = kinds_.find(type); known != kinds_.end()) return known->second;
    std::optional<ElementKind> kind = element_kind(type);
    if (!kind) {
      keyword.fail(fmt::format("meshcheck does not know the shape of elements of type {}",
                               io::excerpt(keyword.value("TYPE"))));
    }
    return kinds_[type] = std::move(*kind);
  }

  void read_element_table(const Keyword& keyword, const Instance& instance) {
    const std::string type = squeezed(keyword.required("TYPE"));
    const ElementKind& kind = kind_of(keyword, type);
    // An assembly's own elements join nodes of its instances.
    const bool links_instances = instance.name.empty() && source_->instances.size() > 1;
    if (kind.role == Role::unchecked || (kind.role == Role::truss && links_instances)) {
      unchecked_.insert(type);
      return;
    }
    if (keyword.has("OFFSET")) refuse(keyword, "*ELEMENT with OFFSET");
    const auto [table, is_new] = element_tables_.try_emplace(&keyword);
    if (is_new) table->second = read_elements(keyword, kind.order.columns.size());
    if (table->second.size() == 0) return;
    highest_label_ = std::max(highest_label_, table->second.highest_label);
    ElementList& list = lists_[kind.order.type];
    list.order = kind.order;
    list.runs.push_back({&keyword, &table->second, &instance});

    // No plane element has 9 nodes, so Gmsh calls every such quadrilateral a membrane.
    const bool is_gmshs = type == "M3D9" && keyword.value("ELSET").starts_with("Surface");
    has_solid_ |= kind.role == Role::solid;
    has_plane_ |= kind.role == Role::plane || is_gmshs;
    has_shell_ |= kind.role == Role::shell && !is_gmshs;
    if (kind.modified) modified_.insert(type);
  }

  /// With a power of ten between offsets, a label can still be read in a converted mesh.
  void number_instances() {
    while (stride_ <= highest_label_) stride_ *= 10;
    std::vector<Instance>& instances = source_->instances;
    for (std::size_t i = 0; i < instances.size(); ++i) {
      instances[i].offset = i * stride_;
      if (instances.size() == 1) return;
      file_.id_scopes.push_back({instances[i].name, instances[i].offset});
    }
  }

  void place_nodes() {
    struct Piece {
      const Keyword* keyword;
      const NodeRows* rows;
      const Frame* frame;
    };
    std::vector<Piece> pieces;
    std::vector<Column<std::uint64_t>> labels;  // of each piece
    std::size_t count = 0;
    for (const auto& [keyword, placements] : source_->placements) {
      for (const NodePlacement& placement : placements) {
        const std::uint64_t offset = source_->instances[placement.instance].offset;
        for (const NodeRows& rows : node_tables_[keyword]) {
          pieces.push_back({keyword, &rows, &placement.frame});
          const auto with_offset = [&](std::size_t i) { return offset + rows.labels[i]; };
          labels.push_back(offset == 0
                               ? Column<std::uint64_t>::view(rows.labels)
                               : make_column<std::uint64_t>(rows.labels.size(), with_offset));
          count += rows.labels.size();
          if (!placement.frame.is_global()) placed_ += rows.labels.size();
        }
      }
    }
    const msh::NodeTags& index = source_->labels = msh::NodeTags(labels);
    redefined_ = count - index.size();

    Buffer<Point> nodes(index.size());
    const auto place = [&](std::size_t begin, std::size_t end) {
      for (std::size_t p = begin; p < end; ++p) {
        const auto& [keyword, rows, frame] = pieces[p];
        const bool is_global = frame->is_global();
        for (std::size_t i = 0; i < labels[p].size(); ++i) {
          const Point at = is_global ? rows->numbers[i] : frame->place(rows->numbers[i]);
          if (!is_global && !std::isfinite(at[0] + at[1] + at[2])) {
            keyword->fail(fmt::format("node {} is placed too far away", rows->labels[i]));
          }
          nodes[index.find(labels[p][i])] = at;
        }
      }
    };
    // The last definition of a node holds, so with repeats the order matters.
    redefined_ > 0 ? place(0, pieces.size()) : parallel_for(pieces.size(), 1, place);
    file_.mesh.nodes = source_->nodes = std::move(nodes);
    node_tables_.clear();
  }

  [[nodiscard]] Block make_block(const ElementList& list) const {
    if (list.runs.size() == 1 && source_->instances.size() == 1) {
      if (auto viewed = view_elements(*list.runs[0].rows, list.order, source_->labels))
        return std::move(*viewed);
    }
    const std::vector<int>& columns = list.order.columns;
    const msh::NodeTags& index = source_->labels;
    std::size_t count = 0;
    for (const ElementRun& run : list.runs) count += run.rows->size();
    Buffer<ElementId> ids(count);
    Buffer<std::uint32_t> nodes(count * columns.size());

    std::size_t first = 0;
    for (const ElementRun& run : list.runs) {
      const std::uint64_t offset = run.instance->offset;
      parallel_for(run.rows->size(), 1 << 13, [&](std::size_t begin, std::size_t end) {
        std::uint32_t* out = &nodes[(first + begin) * columns.size()];
        for (std::size_t i = begin; i < end; ++i) {
          const std::uint32_t* row = run.rows->row(i);
          ids[first + i] = ElementId{offset + row[0]};
          for (const int column : columns) {
            const std::size_t node = index.find(offset + row[1 + column]);
            if (node >= index.size()) fail_missing(run, row[0], row[1 + column]);
            *out++ = node;
          }
        }
      });
      first += run.rows->size();
    }
    return {.type = list.order.type,
            .nodes = Connectivity(std::move(nodes), columns.size()),
            .ids = std::move(ids)};
  }

  [[noreturn]] static void fail_missing(const ElementRun& run, std::uint32_t element,
                                        std::uint32_t node) {
    run.keyword->fail(
        node == 0
            ? fmt::format("element {} leaves out a node, which meshcheck does not fill in", element)
            : fmt::format("element {} lists node {}, which {} does not define", element, node,
                          run.instance->name.empty() ? "the deck" : "its part"));
  }

  void add_notes() {
    std::vector<std::string>& notes = file_.notes;
    if (!unchecked_.empty()) {
      notes.push_back("elements of these types are not checked: " + listed(unchecked_));
      file_.inventory.push_back("elements of type " + listed(unchecked_));
    }
    if (has_solid_ && has_shell_) {
      notes.emplace_back("shells and membranes among solids count as boundary elements");
    }
    if (!modified_.empty()) {
      notes.push_back("modified elements are checked as quadratic ones: " + listed(modified_));
    }
    if (placed_ > 0) {
      notes.push_back(fmt::format(
          "nodes that an instance or a local system places are rounded to doubles: {}", placed_));
    }
    if (redefined_ > 0) {
      notes.push_back(fmt::format("nodes that are defined again, of which the last place holds: {}",
                                  redefined_));
    }
    if (adjusts_) {
      notes.emplace_back(
          "a tie or contact lets the solver adjust nodes; they are checked where the deck has "
          "them");
    }
    if (has_long_exponent_) {
      notes.push_back(
          fmt::format("some coordinates have over {} characters; they are checked as written, but "
                      "CalculiX cuts them there, exponent and all",
                      widest_number));
    }
  }

  MeshFile file_;
  std::shared_ptr<Source> source_ = std::make_shared<Source>();
  std::map<const Keyword*, std::vector<NodeRows>> node_tables_;
  ElementTables element_tables_;
  std::map<std::string, ElementKind> kinds_;
  std::map<ElementType, ElementList> lists_;
  std::uint64_t highest_label_ = 0;
  std::uint64_t stride_ = 10;
  std::string coordinates_;  // the first few, as text
  std::set<std::string> unchecked_;
  std::set<std::string> modified_;
  std::size_t placed_ = 0;
  std::size_t redefined_ = 0;
  bool has_solid_ = false;
  bool has_plane_ = false;
  bool has_shell_ = false;
  bool adjusts_ = false;
  bool has_long_exponent_ = false;
};

}  // namespace

MeshFile read(const io::Input& input, std::string_view text) {
  return MeshReader(input, text).read();
}

}  // namespace meshcheck::abaqus
