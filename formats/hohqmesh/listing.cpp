#include "formats/hohqmesh/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/hohqmesh/transfinite.hpp"
#include "formats/labelled_mesh.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::hohqmesh {
namespace {

/// For each side in the order of the file's flags and curves, its number in SidePoints.
std::span<const int> sides_as_listed(int dimension) {
  static constexpr std::array plane{2, 1, 3, 0};
  static constexpr std::array solid{2, 3, 4, 1, 5, 0};
  return dimension == 2 ? std::span<const int>(plane) : solid;
}

/// The position in faces(shape) of a side that is numbered as in SidePoints.
int face_of(Shape shape, int side) {
  const auto lies_on = [&](int corner) { return corners(shape)[corner][side / 2] == side % 2; };
  const auto is_it = [&](const Side& face) { return std::ranges::all_of(face.corners, lies_on); };
  return static_cast<int>(std::ranges::find_if(faces(shape), is_it) - faces(shape).begin());
}

/// A deck has 13 decimals in 18 columns, so that from -100 and from 1000 numbers touch.
double read_coordinate(io::Cursor& line) {
  constexpr std::size_t decimals = 13;
  const std::string_view word = line.peek();
  const std::size_t dot = word.find('.');
  if (dot == word.rfind('.')) return line.real("a coordinate");
  io::Cursor first(line.input(), word.substr(0, dot + 1 + decimals));
  const double value = first.real("a coordinate");
  line.seek(first.offset());
  return value;
}

Point read_point(io::Cursor& in) {
  io::Cursor line = next_line(in, "a point of a curve");
  const Point point{read_coordinate(line), read_coordinate(line),
                    line.at_end() ? 0 : line.real("a coordinate")};
  expect_end(line, "a point");
  return point;
}

}  // namespace

io::Cursor next_line(io::Cursor& in, std::string_view what) {
  if (in.at_end()) in.word(what);
  std::string_view line = in.line();
  if (line.starts_with("**")) line.remove_prefix(2);
  return {in.input(), line};
}

void expect_end(io::Cursor& line, std::string_view after) {
  if (line.at_end()) return;
  line.fail(fmt::format("expected nothing after {}, found {}", after, io::excerpt(line.peek())));
}

Listing::Listing(MeshFile& file, Shape shape, int degree, const io::Cursor& at)
    : file_(file),
      input_(at.input()),
      shape_(shape),
      dimension_(dimension(shape)),
      degree_(degree) {
  const int highest = dimension_ == 2 ? max_degree_2d : max_degree_3d;
  if (degree < 1 || degree > highest) {
    at.fail(fmt::format("the degree is {}, and meshcheck checks 1 to {} in {}D", degree, highest,
                        dimension_));
  }
  side_points_ = dimension_ == 2 ? degree + 1 : (degree + 1) * (degree + 1);
}

void Listing::add(ElementId id, std::uint32_t region, std::span<const std::uint32_t> vertices,
                  io::Cursor& in) {
  Curves& curves = curves_.emplace_back();
  io::Cursor flags = next_line(in, "an element's flags");
  for (int side = 0; side < 2 * dimension_; ++side) {
    const int flag = flags.int32("0 or 1 for each side");
    if (flag != 0 && flag != 1) flags.fail("expected 0 or 1 for each side");
    curves.sides |= flag << side;
  }
  expect_end(flags, "an element's flags");
  curves.offset = in.offset();
  for (std::size_t i = std::popcount(curves.sides) * side_points_; i > 0; --i) {
    static_cast<void>(next_line(in, "a point of a curve"));
  }
  ids_.push_back(id);
  element_regions_.push_back(region);
  vertices_.insert(vertices_.end(), vertices.begin(), vertices.end());
}

void Listing::name_sides(std::size_t element, NameOrder order, io::Cursor& in) {
  io::Cursor line = next_line(in, "an element's boundary names");
  for (int i = 0; i < 2 * dimension_; ++i) {
    const std::string_view name = line.word("a boundary name or --- for each side");
    if (name == "---") continue;
    const int side = order == NameOrder::by_axis ? i : sides_as_listed(dimension_)[i];
    named_.push_back({{element, face_of(shape_, side)}, {}, region(dimension_ - 1, name)});
  }
  expect_end(line, "an element's boundary names");
}

std::uint32_t Listing::region(int dimension, std::string_view name) {
  Mesh& mesh = file_.mesh;
  const auto [found, is_new] = regions_.try_emplace({dimension, name}, mesh.regions.size());
  if (!is_new) return found->second;
  const int group = static_cast<int>(mesh.group_names.size()) + 1;
  mesh.regions.push_back({.groups = {group}});
  mesh.group_names[{dimension, group}] = name.empty() ? "domain" : io::to_utf8(name);
  return found->second;
}

Column<Point> Listing::blended_nodes(const Connectivity& corner_vertices) const {
  const std::size_t each = side_points_ * (degree_ + 1);
  if (curves_.size() * each * sizeof(Point) > io::unpacked_limit(input_.bytes().size())) {
    input_.fail(fmt::format("{} elements are too many to hold at degree {}; mesh with a lower one",
                            curves_.size(), degree_));
  }
  Buffer<Point> nodes(curves_.size() * each);
  parallel_for(curves_.size(), 256, [&](std::size_t begin, std::size_t end) {
    Transfinite transfinite(dimension_, degree_);
    std::vector<Point> own_corners(corner_vertices.nodes_per_element());
    SidePoints sides;
    for (std::size_t element = begin; element < end; ++element) {
      const Curves& curves = curves_[element];
      io::Cursor in(input_, curves.offset);
      for (int i = 0; i < 2 * dimension_; ++i) {
        std::vector<Point>& side = sides[sides_as_listed(dimension_)[i]];
        side.resize((curves.sides >> i & 1) * side_points_);
        for (Point& point : side) point = read_point(in);
      }
      for (std::size_t c = 0; c < own_corners.size(); ++c) {
        own_corners[c] = file_.mesh.nodes[corner_vertices(element, c)];
      }
      const std::span<Point> own(&nodes[element * each], each);
      transfinite.build(own_corners, sides, own);
      for (const auto& [x, y, z] : own) {
        if (!std::isfinite(x + y + z)) input_.fail(curves.offset, "this element lies too far out");
      }
    }
  });
  return nodes;
}

void Listing::finish() {
  auto last_id = static_cast<std::uint64_t>(std::ranges::max(ids_));
  for (MarkedFace& face : named_) face.id = ElementId{++last_id};

  Mesh& mesh = file_.mesh;
  const Connectivity vertices(std::move(vertices_), corners(shape_).size());
  Block block{.type = element_type(shape_, 1),
              .nodes = vertices.select(canonical_order(element_type(shape_, 1), corners(shape_))),
              .ids = std::move(ids_),
              .regions = std::move(element_regions_)};
  // Neighbours each list their common side, and need not agree on it, so they share no nodes.
  if (std::ranges::any_of(curves_, [](const Curves& each) { return each.sides != 0; })) {
    const std::size_t each = side_points_ * (degree_ + 1);
    mesh.nodes = blended_nodes(block.nodes);
    block.type = element_type(shape_, degree_, Basis::lobatto);
    block.nodes = make_connectivity(curves_.size(), each,
                                    [&](std::size_t row, std::size_t i) { return row * each + i; });
    block.vertices = vertices;
    file_.notes.emplace_back(
        "elements are blended from their sides as in Trixi, and their nodes rounded to doubles");
  }
  mesh.add(std::move(block));
  add_boundary_faces(mesh, named_);
  file_.format = Format::hohqmesh;
  file_.origin = std::make_shared<NodeLabels>();
}

}  // namespace meshcheck::hohqmesh
