#include "formats/su2/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <optional>

#include "formats/io/cursor.hpp"
#include "formats/io/number_grid.hpp"
#include "formats/labelled_mesh.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::su2 {
namespace {

io::Cursor cursor_on(const io::Input& input, std::string_view rows) {
  io::Cursor in(input, rows);
  in.skip_comments('%');
  return in;
}

/// Whether nothing but blanks or a comment is left of the line.
bool at_line_end(const io::Cursor& in) {
  for (const char c : in.rest()) {
    if (c != ' ' && c != '\t') return io::ends_line(c) || c == '%';
  }
  return true;
}

void require_rows(const io::Input& input, const Section& section, std::size_t rows) {
  io::Cursor in = cursor_on(input, section.value);
  const std::uint64_t stated = in.natural("a count");
  if (stated == rows) return;
  in.fail(fmt::format("{} is {}, but {} rows follow{}", section.keyword, stated, rows,
                      rows < stated ? "; is the file cut short?" : ""));
}

std::optional<Shape> coded_shape(std::uint64_t code) {
  switch (code) {
    case 3: return Shape::segment;
    case 5: return Shape::triangle;
    case 9: return Shape::quadrilateral;
    case 10: return Shape::tetrahedron;
    case 12: return Shape::hexahedron;
    case 13: return Shape::prism;
    case 14: return Shape::pyramid;
    default: return std::nullopt;
  }
}

/// `code` is the shape's, plus 100 (degree - 1).
ListingOrder listing_of(const io::Cursor& in, std::uint64_t code, int most_dimensions) {
  const std::optional<Shape> shape = coded_shape(code % 100);
  if (!shape) {
    const bool is_vtk = (code >= 21 && code <= 37) || (code >= 68 && code <= 74);
    in.fail(fmt::format("SU2 has no element type {}{}", code,
                        is_vtk ? "; Gmsh writes curved elements with this type of VTK's, which SU2 "
                                 "cannot load; check the .msh file instead"
                               : ""));
  }
  if (dimension(*shape) > most_dimensions) {
    in.fail(fmt::format("type {} is a {}, but NDIME allows only {}D elements here", code,
                        name(*shape), most_dimensions));
  }
  const int degree = static_cast<int>(code / 100) + 1;
  if (const int limit = dimension(*shape) == 3 ? max_degree_3d : max_degree_2d; degree > limit) {
    in.fail(fmt::format("type {} is a {} of order {}, but the limit is {}", code, name(*shape),
                        degree, limit));
  }
  if (degree == 1) {
    const std::string_view nodes = *shape == Shape::prism ? "0 2 1 3 5 4" : "0 1 2 3 4 5 6 7";
    return listing_order(*shape, nodes.substr(0, 2 * corners(*shape).size() - 1));
  }
  ListingOrder order{element_type(*shape, degree)};
  order.columns.resize(node_lattice(order.type).size());
  std::iota(order.columns.begin(), order.columns.end(), 0);
  return order;
}

/// The elements in one piece of text.
struct ElementRows {
  struct OfType {
    ListingOrder order{};
    std::vector<std::uint32_t> nodes{};  ///< [element][listed node]
    std::vector<std::uint32_t> rows{};   ///< of each element, in the piece
    std::size_t first = 0;               ///< the number of such elements in earlier pieces
  };

  std::map<std::uint64_t, OfType> by_code{};
  std::uint32_t count = 0;
  std::size_t first = 0;  ///< the number of rows in earlier pieces
};

/// Nothing unless the rows are sound, and all of one type.
std::optional<ElementRows> parse_plain_elements(io::Cursor in, int dimension, std::size_t points) {
  const auto grid = io::read_grid<std::uint64_t>(in.rest(), io::Parting::blanks);
  if (!grid) return std::nullopt;
  const std::uint64_t code = in.natural("an element type");
  ElementRows piece{.count = static_cast<std::uint32_t>(grid->rows)};
  ElementRows::OfType& own = piece.by_code[code % 10000];
  own.order = listing_of(in, code % 10000, dimension);
  const std::size_t width = own.order.columns.size();
  if (grid->width != width + 1 && grid->width != width + 2) return std::nullopt;
  own.nodes.resize(grid->rows * width);
  own.rows.resize(grid->rows);
  std::iota(own.rows.begin(), own.rows.end(), 0);
  bool sound = true;
  for (std::size_t row = 0; row < grid->rows; ++row) {
    const std::uint64_t* const listed = grid->row(row);
    sound &= listed[0] == code;
    for (std::size_t k = 0; k < width; ++k) {
      sound &= listed[1 + k] < points;
      own.nodes[row * width + k] = static_cast<std::uint32_t>(listed[1 + k]);
    }
  }
  return sound ? std::optional(std::move(piece)) : std::nullopt;
}

ElementRows parse_elements(io::Cursor in, int dimension, std::size_t points) {
  if (std::optional<ElementRows> plain = parse_plain_elements(in, dimension, points))
    return std::move(*plain);
  ElementRows piece;
  while (!in.at_end()) {
    // The ten thousands give the degree of the solution.
    const std::uint64_t code = in.natural("an element type") % 10000;
    auto& [order, nodes, rows, first] = piece.by_code[code];
    if (rows.empty()) order = listing_of(in, code, dimension);
    const std::size_t width = order.columns.size();
    for (std::size_t k = 0; k < width; ++k) {
      if (at_line_end(in)) {
        in.fail(fmt::format("type {} has {} points, but this row has {}", code, width, k));
      }
      const std::uint64_t point = in.natural("the number of a point");
      if (point >= points) {
        in.fail(fmt::format("there is no point {}: the {} points count from 0", point, points));
      }
      nodes.push_back(static_cast<std::uint32_t>(point));
    }
    if (!at_line_end(in)) in.integer("the element's index");
    if (!at_line_end(in)) {
      in.fail(fmt::format(
          "type {} has {} points, but this row has more; SU2 would pass over the others", code,
          width));
    }
    rows.push_back(piece.count++);
  }
  return piece;
}

}  // namespace

Column<Point> read_points(const io::Input& input, const Section& section, int axes) {
  const std::vector<std::string_view> texts = io::cut_at_lines(section.rows);
  std::vector<std::vector<Point>> pieces(texts.size());
  parallel_for(texts.size(), 1, [&](std::size_t p, std::size_t) {
    if (const auto grid = io::read_grid<double>(texts[p], io::Parting::blanks);
        grid && std::cmp_greater_equal(grid->width, axes)) {
      pieces[p].resize(grid->rows);
      for (std::size_t i = 0; i < grid->rows; ++i)
        std::copy_n(grid->row(i), axes, pieces[p][i].begin());
      return;
    }
    for (io::Cursor in = cursor_on(input, texts[p]); !in.at_end(); in.line()) {
      Point& point = pieces[p].emplace_back();
      for (int axis = 0; axis < axes; ++axis) {
        if (at_line_end(in)) {
          in.fail(fmt::format("NDIME is {}, but this point has {} coordinates", axes, axis));
        }
        point[axis] = in.real("a coordinate");
      }
    }
  });
  std::vector<std::size_t> firsts{0};
  for (const std::vector<Point>& piece : pieces) firsts.push_back(firsts.back() + piece.size());
  require_rows(input, section, firsts.back());
  if (firsts.back() > std::numeric_limits<std::uint32_t>::max()) {
    input.fail("it has more than 2^32 points");
  }
  Buffer<Point> points(firsts.back());
  parallel_for(pieces.size(), 1, [&](std::size_t p, std::size_t) {
    std::ranges::copy(pieces[p], points.data() + firsts[p]);
  });
  return points;
}

std::vector<Block> read_elements(const io::Input& input, const Section& section, int dimension,
                                 std::size_t points, std::uint64_t first_id) {
  const std::vector<std::string_view> texts = io::cut_at_lines(section.rows);
  std::vector<ElementRows> pieces(texts.size());
  parallel_for(texts.size(), 1, [&](std::size_t p, std::size_t) {
    pieces[p] = parse_elements(cursor_on(input, texts[p]), dimension, points);
  });

  std::map<std::uint64_t, std::pair<const ListingOrder*, std::size_t>> totals;
  std::size_t rows = 0;
  for (ElementRows& piece : pieces) {
    piece.first = std::exchange(rows, rows + piece.count);
    for (auto& [code, own] : piece.by_code) {
      own.first = totals[code].second;
      totals[code] = {&own.order, own.first + own.rows.size()};
    }
  }
  require_rows(input, section, rows);

  std::vector<Block> blocks;
  for (const auto& total : totals) {
    const auto [order, count] = total.second;
    const std::size_t width = order->columns.size();
    Buffer<std::uint32_t> nodes(count * width);
    Buffer<ElementId> ids(count == rows ? 0 : count);
    parallel_for(pieces.size(), 1, [&](std::size_t p, std::size_t) {
      const auto found = pieces[p].by_code.find(total.first);
      if (found == pieces[p].by_code.end()) return;
      const ElementRows::OfType& own = found->second;
      std::ranges::copy(own.nodes, &nodes[own.first * width]);
      for (std::size_t i = 0; i < own.rows.size() && !ids.empty(); ++i) {
        ids[own.first + i] = ElementId{first_id + pieces[p].first + own.rows[i]};
      }
    });
    blocks.push_back({.type = order->type,
                      .nodes = Connectivity(std::move(nodes), width).select(order->columns),
                      .ids = std::move(ids),
                      .first_id = ElementId{first_id}});
  }
  return blocks;
}

}  // namespace meshcheck::su2
