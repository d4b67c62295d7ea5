#include "formats/hohqmesh/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/hohqmesh/transfinite.hpp"
#include "formats/labelled_mesh.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/topology/marked_faces.hpp"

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
    : file_(file), input_(at.input()), shape_(shape), dimension_(dimension(shape)), degree_(degree) {
  const int highest = dimension_ == 2 ? max_degree_2d : max_degree_3d;
  if (degree < 1 || degree > highest) {
    at.fail(fmt::format("the degree is {}, and meshcheck checks 1 to {} in {}D", degree, highest,
                        dimension_));
  }
  side_points_ = dimension_ == 2 ? degree + 1 : (degree + 1) * (degree + 1);
}

void Listing::add(ElementId id, std::uint32_t region, std::span<const std::uint32_t> vertices,
                  io::Cursor& in) {
  Element element{id, region, 0};
  io::Cursor flags = next_line(in, "an element's flags");
  for (int side = 0; side < 2 * dimension_; ++side) {
    const int flag = flags.int32("0 or 1 for each side");
    if (flag != 0 && flag != 1) flags.fail("expected 0 or 1 for each side");
    element.curved |= flag << side;
  }
  expect_end(flags, "an element's flags");
  element.curves = in.offset();
  for (std::size_t i = std::popcount(element.curved) * side_points_; i > 0; --i) {
    static_cast<void>(next_line(in, "a point of a curve"));
  }
  std::vector<std::size_t>& block = element.curved == 0 ? straight_ : curved_;
  element.row = block.size();
  block.push_back(elements_.size());
  elements_.push_back(element);
  vertices_.insert(vertices_.end(), vertices.begin(), vertices.end());
}

void Listing::name_sides(std::size_t element, NameOrder order, io::Cursor& in) {
  io::Cursor line = next_line(in, "an element's boundary names");
  for (int i = 0; i < 2 * dimension_; ++i) {
    const std::string_view name = line.word("a boundary name or --- for each side");
    if (name == "---") continue;
    const int side = order == NameOrder::by_axis ? i : sides_as_listed(dimension_)[i];
    named_.push_back({element, face_of(shape_, side), region(dimension_ - 1, name)});
  }
  expect_end(line, "an element's boundary names");
}

std::uint32_t Listing::region(int dimension, std::string_view name) {
  Mesh& mesh = file_.mesh;
  const auto [found, is_new] = regions_.try_emplace({dimension, name}, mesh.regions.size());
  if (!is_new) return found->second;
  Region& added = mesh.regions.emplace_back();
  if (!name.empty()) {
    added.groups = {static_cast<int>(mesh.group_names.size()) + 1};
    mesh.group_names[{dimension, added.groups[0]}] = io::to_utf8(name);
  }
  return found->second;
}

/// Its nodes are the corners, whatever its type.
Block Listing::block_of(std::span<const std::size_t> members, const ElementType& type) const {
  const std::size_t each = corners(shape_).size();
  const Connectivity vertices = make_connectivity(
      members.size(), each, [&](std::size_t i, std::size_t c) { return vertices_[members[i] * each + c]; });
  const ElementType linear = element_type(shape_, 1);
  return {.type = type,
          .nodes = vertices.select(canonical_order(linear, corners(shape_))),
          .ids = make_column<ElementId>(members.size(),
                                        [&](std::size_t i) { return elements_[members[i]].id; }),
          .regions = make_column<std::uint32_t>(
              members.size(), [&](std::size_t i) { return elements_[members[i]].region; }),
          .vertices = curved_.empty() ? Connectivity() : vertices};
}

/// The vertices, and then each curved element's own nodes.
Column<Point> Listing::with_curved_nodes(const Block& straightened) const {
  const Column<Point>& vertices = file_.mesh.nodes;
  const std::size_t each = side_points_ * (degree_ + 1);
  Buffer<Point> nodes(vertices.size() + curved_.size() * each);
  for (std::size_t i = 0; i < vertices.size(); ++i) nodes[i] = vertices[i];
  parallel_for(curved_.size(), 256, [&](std::size_t begin, std::size_t end) {
    Transfinite transfinite(dimension_, degree_);
    std::vector<Point> own_corners(corners(shape_).size());
    SidePoints sides;
    for (std::size_t row = begin; row < end; ++row) {
      const Element& element = elements_[curved_[row]];
      io::Cursor in(input_, element.curves);
      for (int i = 0; i < 2 * dimension_; ++i) {
        std::vector<Point>& side = sides[sides_as_listed(dimension_)[i]];
        side.resize((element.curved >> i & 1) * side_points_);
        for (Point& point : side) point = read_point(in);
      }
      for (std::size_t c = 0; c < own_corners.size(); ++c) {
        own_corners[c] = vertices[straightened.nodes(row, c)];
      }
      const std::span<Point> own(&nodes[vertices.size() + row * each], each);
      transfinite.build(own_corners, sides, own);
      for (const auto& [x, y, z] : own) {
        if (!std::isfinite(x + y + z)) input_.fail(element.curves, "these points lie too far out");
      }
    }
  });
  return nodes;
}

void Listing::finish() {
  Mesh& mesh = file_.mesh;
  mesh.add(block_of(straight_, element_type(shape_, 1)));
  if (!curved_.empty()) {
    Block block = block_of(curved_, element_type(shape_, degree_, Basis::lobatto));
    const std::size_t first = mesh.nodes.size();
    const std::size_t each = side_points_ * (degree_ + 1);
    mesh.nodes = with_curved_nodes(block);
    block.nodes = make_connectivity(
        curved_.size(), each, [&](std::size_t row, std::size_t i) { return first + row * each + i; });
    mesh.add(std::move(block));
    file_.notes.push_back(fmt::format(
        "elements with curved sides are blended from them as in Trixi, and rounded to doubles: {}",
        curved_.size()));
  }

  std::uint64_t id = 0;
  for (const Element& element : elements_) id = std::max(id, static_cast<std::uint64_t>(element.id));
  std::vector<MarkedFace> marked;
  marked.reserve(named_.size());
  for (const auto& [index, side, its_region] : named_) {
    const Element& element = elements_[index];
    const std::size_t before = element.curved == 0 ? 0 : straight_.size();
    marked.push_back({{before + element.row, side}, ElementId{++id}, its_region});
  }
  add_boundary_faces(mesh, marked);
  file_.format = Format::hohqmesh;
  file_.origin = std::make_shared<NodeLabels>();
}

}  // namespace meshcheck::hohqmesh
