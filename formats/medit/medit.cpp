#include "formats/medit/medit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "formats/inventory.hpp"
#include "formats/io/cursor.hpp"
#include "formats/io/precision.hpp"
#include "formats/labelled_mesh.hpp"
#include "formats/medit/keywords.hpp"
#include "formats/medit/tables.hpp"

namespace meshcheck::medit {
namespace {

bool is_binary(std::string_view bytes) {
  if (bytes.size() < 12) return false;
  const std::endian order = bytes[0] == 1 ? std::endian::little : std::endian::big;
  const auto word = [&](std::size_t i) { return io::load<std::int32_t>(&bytes[4 * i], order); };
  return word(0) == 1 && word(1) >= 1 && word(1) <= 4 && keyword_of(word(2)) == "Dimension";
}

class Reader {
 public:
  explicit Reader(const io::Input& input)
      : in_(input),
        file_{.name = input.name(),
              .format = Format::medit,
              .description = "Medit",
              .inputs = {input.name()}} {}

  MeshFile read() {
    if (!(is_binary(in_.rest()) ? read_binary() : read_text())) {
      file_.notes.push_back(may_be_cut_short("End"));
    }
    for (Section& section : sections_) add_regions(section);
    std::ranges::stable_sort(sections_, {}, [](const Section& each) { return each.block.type; });
    for (Section& section : sections_) {
      Block& block = section.block;
      block.nodes = section.rows.connectivity(columns_of(block.type), file_.mesh.nodes.size());
      if (bezier_ && order(block.type) > 1) block.type.basis = Basis::bernstein;
      file_.mesh.add(std::move(block));
    }
    const auto origin = std::make_shared<NodeLabels>();
    origin->labels = msh::NodeTags(1, file_.mesh.nodes.size());
    file_.origin = origin;
    return std::move(file_);
  }

 private:
  /// Elements wait for the end of the file, since their vertices and node order may follow them.
  struct Section {
    Block block;
    ElementRows rows;
  };

  // These two return whether the file was closed by its keyword.

  bool read_text() {
    in_.skip_comments('#');
    in_.expect("MeshVersionFormatted");
    in_.int32("the format's version");
    while (!in_.at_end()) {
      if (!at_keyword()) {
        in_.fail(
            fmt::format("expected a keyword, found {}; the count above is too low, or its "
                        "rows have too many numbers",
                        io::excerpt(in_.peek())));
      }
      const std::string_view keyword = in_.word("a keyword");
      if (keyword == "End") return true;
      if (read_section(keyword)) continue;
      while (!in_.at_end() && !at_keyword()) in_.word("a value");
    }
    return false;
  }

  /// Each keyword is followed by the place of the next.
  bool read_binary() {
    file_.description += ", binary";
    in_.set_byte_order(in_.rest()[0] == 1 ? std::endian::little : std::endian::big);
    in_.seek(4);
    binary_version_ = in_.binary<std::int32_t>("the format's version");
    if (binary_version_ == 1) file_.mesh.precision = 0x1p-24;
    while (!in_.rest().empty()) {
      const std::string keyword = keyword_of(in_.binary<std::int32_t>("a keyword"));
      if (keyword == "End") return true;
      const std::uint64_t next = binary_version_ < 3 ? in_.binary<std::uint32_t>("an offset")
                                                     : in_.binary<std::uint64_t>("an offset");
      if (read_section(keyword)) continue;
      if (next == 0) return true;
      if (next < in_.offset()) in_.fail("the place of the next keyword lies before this one");
      in_.seek(next);
    }
    return false;
  }

  bool at_keyword() {
    const std::string_view word = in_.peek();
    return !word.empty() && word[0] >= 'A' && word[0] <= 'Z';
  }

  /// False for a section that has no bearing on the elements' shape, which is left unread.
  bool read_section(std::string_view keyword) {
    if (const std::optional<ElementKeyword> about = element_keyword(keyword)) {
      about->is_ordering ? read_ordering(keyword, about->type) : read_elements(about->type);
    } else if (keyword == "Dimension") {
      dimension_ = is_text() ? in_.int32("the dimension") : in_.binary<int>("the dimension");
      if (dimension_ != 2 && dimension_ != 3) in_.fail("the dimension is neither 2 nor 3");
    } else if (keyword == "Vertices") {
      read_vertices();
    } else if (keyword == "BezierBasis") {  // some programs give it no value
      bezier_ = (is_text() && at_keyword()) || integer("0 or 1") != 0;
    } else if (lists_cells(keyword)) {
      if (integer("the number of elements") == 0) return true;
      in_.fail(fmt::format("meshcheck does not read Medit's {}", io::excerpt(keyword)));
    } else {
      file_.inventory.push_back(item::named("section", keyword));
      return false;
    }
    return true;
  }

  [[nodiscard]] bool is_text() const { return binary_version_ == 0; }

  int integer(std::string_view what) {
    if (is_text()) return in_.int32(what);
    if (binary_version_ < 4) return in_.binary<std::int32_t>(what);
    const auto value = in_.binary<std::int64_t>(what);
    if (!std::in_range<int>(value)) in_.fail(fmt::format("{} is too large for {}", value, what));
    return static_cast<int>(value);
  }

  int count(std::string_view what, std::size_t numbers_each) {
    const int value = integer(what);
    if (value < 0) in_.fail(fmt::format("expected {}, found {}", what, value));
    in_.require(value, 2 * numbers_each, what);
    return value;
  }

  void read_vertices() {
    if (!file_.mesh.nodes.empty()) in_.fail("Vertices are listed twice");
    const int rows = count("the number of vertices", dimension_);
    if (is_text()) file_.mesh.precision = io::printed_precision(in_.rest());
    const Vertices vertices = medit::read_vertices(in_, binary_version_, rows, dimension_);
    file_.mesh.nodes = vertices.points;
    if (vertices.have_references) declare(file_.inventory, item::node_groups);
  }

  void read_elements(const ElementType& type) {
    const std::size_t nodes = node_lattice(type).size();
    const int rows = count("the number of elements", nodes);
    if (rows == 0) return;
    sections_.push_back({{.type = type, .first_id = ElementId{elements_ + 1}},
                         ElementRows(in_, binary_version_, rows, nodes)});
    elements_ += rows;
  }

  /// A positive reference is both the entity and the group.
  std::uint32_t region(int own_dimension, int reference) {
    if (reference < 0) declare(file_.inventory, "negative references");
    std::vector<Region>& regions = file_.mesh.regions;
    const auto [found, is_new] =
        region_indices_.try_emplace({own_dimension, std::max(reference, 0)}, regions.size());
    if (is_new) regions.push_back(reference > 0 ? Region{reference, {reference}} : Region{});
    return found->second;
  }

  void add_regions(Section& section) {
    const int own_dimension = dimension(section.block.type.shape);
    const std::vector<ElementRows::Run> runs = section.rows.references();
    if (runs.size() == 1) {
      section.block.regions =
          Column<std::uint32_t>::repeat(region(own_dimension, runs[0].reference), runs[0].rows);
      return;
    }
    Buffer<std::uint32_t> regions(section.rows.size());
    std::uint32_t* out = regions.data();
    for (const auto [reference, rows] : runs) {
      out = std::fill_n(out, rows, region(own_dimension, reference));
    }
    section.block.regions = std::move(regions);
  }

  /// A row for each node: its barycentric weights on a simplex, or else its index on each axis. A
  /// prism has a triangle's weights and then a layer.
  void read_ordering(std::string_view keyword, const ElementType& type) {
    const Shape shape = type.shape;
    if (shape == Shape::pyramid) {
      in_.fail(fmt::format("meshcheck does not read Medit's {}", io::excerpt(keyword)));
    }
    const int weights = shape == Shape::tetrahedron                         ? 4
                        : shape == Shape::triangle || shape == Shape::prism ? 3
                                                                            : 0;
    std::vector<LatticePoint> listed(count("the number of nodes", dimension(shape)));
    bool sums_agree = true;
    for (LatticePoint& point : listed) {
      std::int64_t sum = weights > 0 ? integer("a node's index") : order(type);
      for (int axis = 0; axis < dimension(shape); ++axis) {
        point[axis] = integer("a node's index");
        if (axis + 1 < weights) sum += point[axis];
      }
      sums_agree &= sum == order(type);
    }
    const std::vector<LatticePoint> nodes = node_lattice(type);
    if (!sums_agree || !std::ranges::is_permutation(nodes, listed)) {
      in_.fail(fmt::format("{} does not list each of the {} nodes once", keyword, nodes.size()));
    }
    columns_[type] = canonical_order(type, listed);
  }

  const std::vector<int>& columns_of(const ElementType& type) {
    const auto [found, is_new] = columns_.try_emplace(type);
    if (!is_new) return found->second;
    found->second = usual_columns(type);
    if (found->second.empty()) {
      in_.input().fail(fmt::format(
          "Medit fixes no node order for {0}, and the file has no {0}Ordering to give one",
          keyword_of(type)));
    }
    if (type.shape == Shape::tetrahedron && order(type) > 2) {
      file_.notes.push_back(
          fmt::format("{0} are taken in Gmsh's node order, since the file has no {0}Ordering",
                      keyword_of(type)));
    }
    return found->second;
  }

  io::Cursor in_;
  MeshFile file_;
  std::vector<Section> sections_;
  std::map<ElementType, std::vector<int>> columns_;
  std::map<std::pair<int, int>, std::uint32_t> region_indices_;  // by dimension and reference
  int binary_version_ = 0;
  int dimension_ = 3;
  std::uint64_t elements_ = 0;
  bool bezier_ = false;
};

}  // namespace

bool recognises(std::string_view bytes) {
  if (is_binary(bytes)) return true;
  while (true) {
    bytes = {std::ranges::find_if_not(bytes, io::is_space), bytes.end()};
    if (!bytes.starts_with('#')) return bytes.starts_with("MeshVersionFormatted");
    bytes.remove_prefix(std::min(bytes.size(), bytes.find_first_of("\r\n")));
  }
}

MeshFile read(const io::Input& input, const ReadOptions& /*options*/) {
  return Reader(input).read();
}

}  // namespace meshcheck::medit
