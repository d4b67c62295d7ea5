#include "formats/hopr/element_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "formats/io/sweep.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::hopr {
namespace {

using containers::StoredArray;

/// So many elements that their rows, widened to 64 bits, stay in the cache.
constexpr std::size_t table_grain = 512;

struct ElementRow {
  std::int64_t type, zone, first_side, end_side, first_node, end_node;
};

struct SideRow {
  std::int64_t type, id, neighbour, facing, condition;
};

/// Some rows of an array of integers, as records.
template <class Row>
class Records {
 public:
  Records(const StoredArray& array, std::size_t first, std::size_t rows)
      : values_(array.slice(first, rows).integers()),
        rows_(values_.address(0), rows, sizeof(Row)) {}

  Row operator[](std::size_t row) const { return rows_[row]; }

 private:
  Column<std::int64_t> values_;
  Column<Row> rows_;
};

/// The last digit counts the corners. The others say whether it is curved, but Ngeo decides that.
std::optional<Shape> shape_of(std::int64_t type) {
  switch (type) {
    case 104:
    case 204: return Shape::tetrahedron;
    case 105:
    case 115:
    case 205: return Shape::pyramid;
    case 106:
    case 116:
    case 206: return Shape::prism;
    case 108:
    case 118:
    case 208: return Shape::hexahedron;
    default: return std::nullopt;
  }
}

/// What is found in one thread's run of elements.
struct Findings {
  std::set<Shape> shapes;
  std::set<int> zones;
  std::vector<BoundarySide> sides;
  bool has_mortars = false;
};

class TableReader {
 public:
  TableReader(const containers::Hdf5File& file, TablePass pass)
      : file_(file), pass_(pass), elements_(file.read("ElemInfo")) {
    elements_.expect({StoredArray::any, 6});
    const std::int64_t order = file.integer("", "Ngeo");
    if (order < 1 || order > max_degree_3d) {
      file.fail("Ngeo", fmt::format("the order is {}, but only 1 to {} can be checked", order,
                                    max_degree_3d));
    }
    table_.order = static_cast<int>(order);
    for (const Shape shape :
         {Shape::tetrahedron, Shape::hexahedron, Shape::prism, Shape::pyramid}) {
      node_counts_.at(static_cast<std::size_t>(shape)) =
          std::ssize(node_lattice(element_type(shape, table_.order)));
    }
  }

  ElementTable read() && {
    const std::size_t count = table_.total = elements_.rows();
    if (count == 0) return std::move(table_);
    const ElementRow front = Records<ElementRow>(elements_, 0, 1)[0];
    const ElementRow back = Records<ElementRow>(elements_, count - 1, 1)[0];
    // The first element is checked first, since a wrong Ngeo would make the ranges look wrong.
    check_element(0, front);
    table_.copies = rows_of("NodeCoords", front.first_node, back.end_node);
    if (pass_ != TablePass::no_sides) {
      rows_of("SideInfo", front.first_side, back.end_side);
      sides_ = file_.read("SideInfo");
      sides_.expect({StoredArray::any, 5});
    }

    table_.shapes = Buffer<Shape>(count);
    table_.zones = Buffer<int>(count);
    std::vector<Findings> runs(count / table_grain + 1);
    const io::Sweep sweep(pass_ == TablePass::plain ? nullptr : &file_.input(), runs.size());
    parallel_for(count, table_grain, [&](std::size_t begin, std::size_t end) {
      read_run(begin, end, runs[begin / table_grain]);
      sweep.at(begin / table_grain);
    });
    for (Findings& run : runs) {
      table_.distinct_shapes.merge(run.shapes);
      table_.distinct_zones.merge(run.zones);
      table_.sides.insert(table_.sides.end(), run.sides.begin(), run.sides.end());
      table_.has_mortars |= run.has_mortars;
    }
    return std::move(table_);
  }

 private:
  [[noreturn]] void fail(std::size_t element, std::string_view cause) const {
    elements_.fail(fmt::format("element {} {}", element + 1, cause));
  }

  /// All the elements together must use all of an array, or some of its rows would go unchecked.
  std::size_t rows_of(const std::string& array, std::int64_t first, std::int64_t end) const {
    const StoredArray::Shape shape = file_.shape(array);
    const std::size_t rows = shape.empty() ? 0 : shape.front();
    if (first != 0 || std::cmp_not_equal(end, rows)) {
      file_.fail(array, fmt::format("it has {} rows, but ElemInfo uses those from {} to {}", rows,
                                    first, end));
    }
    if (rows >= std::numeric_limits<std::uint32_t>::max()) {
      file_.fail(array, "it has 2^32 rows or more");
    }
    return rows;
  }

  Shape check_element(std::size_t element, const ElementRow& row) const {
    const std::optional<Shape> shape = shape_of(row.type);
    if (!shape) fail(element, fmt::format("has the unknown type {}", row.type));
    if (!std::in_range<int>(row.zone)) fail(element, fmt::format("is in zone {}", row.zone));
    if (row.first_node < 0 || row.first_side < 0 || row.end_node < row.first_node ||
        row.end_side < row.first_side) {
      fail(element, "has a range of nodes or sides that is negative");
    }
    const std::int64_t nodes = node_counts_[static_cast<std::size_t>(*shape)];
    if (row.end_node - row.first_node != nodes) {
      fail(element, fmt::format("has {} nodes, but a {} with Ngeo = {} has {}",
                                row.end_node - row.first_node, name(*shape), table_.order, nodes));
    }
    if (std::cmp_greater(row.end_side - row.first_side, 5 * sides_of(*shape).size())) {
      fail(element, fmt::format("has {} sides", row.end_side - row.first_side));
    }
    return *shape;
  }

  void read_run(std::size_t begin, std::size_t end, Findings& found) {
    const std::size_t count = end - begin;
    const std::size_t with_next = std::min(count + 1, elements_.rows() - begin);
    const Records<ElementRow> rows(elements_, begin, with_next);
    for (std::size_t i = 0; i < count; ++i) {
      const ElementRow row = rows[i];
      const Shape shape = table_.shapes[begin + i] = check_element(begin + i, row);
      const int zone = table_.zones[begin + i] = static_cast<int>(row.zone);
      if (i == 0 || shape != table_.shapes[begin + i - 1]) found.shapes.insert(shape);
      if (i == 0 || zone != table_.zones[begin + i - 1]) found.zones.insert(zone);
      if (i + 1 < with_next &&
          (rows[i + 1].first_node != row.end_node || rows[i + 1].first_side != row.end_side)) {
        fail(begin + i + 1, "does not start where the nodes and sides of the one before end");
      }
    }
    if (pass_ == TablePass::no_sides) return;
    const auto start = static_cast<std::size_t>(rows[0].first_side);
    const Records<SideRow> sides(sides_, start, rows[count - 1].end_side - rows[0].first_side);
    for (std::size_t i = 0; i < count; ++i) read_sides(begin + i, rows[i], sides, start, found);
  }

  /// `sides` starts with row `start` of the file.
  void read_sides(std::size_t element, const ElementRow& own, const Records<SideRow>& sides,
                  std::size_t start, Findings& found) const {
    const std::size_t count = sides_of(table_.shapes[element]).size();
    const auto end = static_cast<std::size_t>(own.end_side);
    auto at = static_cast<std::size_t>(own.first_side);
    std::size_t side = 0;
    for (; side < count && at < end; ++side, ++at) {
      const SideRow row = sides[at - start];
      const bool mortar = row.neighbour < 0 || row.type < 0;
      found.has_mortars |= mortar;
      if (row.condition != 0) {
        found.sides.push_back({at, element, side, row.condition,
                               std::max<std::int64_t>(row.neighbour, 0), row.facing, mortar});
      }
      if (row.neighbour < -3) {
        sides_.fail(fmt::format("side {} has the unknown mortar type {}", at + 1, row.neighbour));
      }
      // The rows of its smaller neighbours follow a large side.
      if (row.neighbour < 0) at += row.neighbour == -1 ? 4 : 2;
    }
    if (side != count || at != end) {
      fail(element, fmt::format("has {} rows of SideInfo, which do not fit its faces and mortars",
                                own.end_side - own.first_side));
    }
  }

  const containers::Hdf5File& file_;
  TablePass pass_;
  StoredArray elements_;
  StoredArray sides_;
  std::array<std::int64_t, 8> node_counts_{};  // by shape
  ElementTable table_;
};

}  // namespace

std::span<const std::string_view> sides_of(Shape shape) {
  using Sides = std::string_view;
  static constexpr std::array<Sides, 4> tetrahedron{"021", "013", "123", "203"};
  static constexpr std::array<Sides, 5> pyramid{"0321", "014", "124", "234", "304"};
  static constexpr std::array<Sides, 5> prism{"0143", "1254", "2035", "021", "345"};
  static constexpr std::array<Sides, 6> hexahedron{"0321", "0154", "1265", "2376", "0473", "4567"};
  if (shape == Shape::hexahedron) return hexahedron;
  if (shape == Shape::tetrahedron) return tetrahedron;
  return shape == Shape::prism ? prism : pyramid;
}

ElementTable read_element_table(const containers::Hdf5File& file, TablePass pass) {
  if (file.has("NodeInfo") && !file.has("GlobalNodeIDs")) {
    file.fail("NodeInfo",
              "this is HOPR's early layout, in which elements list their nodes by number; make the "
              "mesh again with HOPR 1.0 or later, or with PyHOPE");
  }
  return TableReader(file, pass).read();
}

}  // namespace meshcheck::hopr
