// ISM: counts, vertices, in version 2 edges, and then elements.
#include <fmt/core.h>

#include <algorithm>

#include "formats/hohqmesh/hohqmesh.hpp"
#include "formats/hohqmesh/listing.hpp"
#include "formats/identify.hpp"
#include "formats/io/precision.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::hohqmesh {
namespace {

std::string_view first_line(std::string_view text) {
  text = {std::ranges::find_if_not(text, io::is_space), text.end()};
  return text.substr(0, text.find_first_of("\r\n"));
}

/// How many words a line starts with that have only these characters.
std::size_t leading_words(std::string_view line, std::string_view characters) {
  for (std::size_t count = 0;; ++count) {
    const auto* const begin = std::ranges::find_if_not(line, io::is_space);
    const std::string_view word(begin, std::find_if(begin, line.end(), io::is_space));
    if (word.empty() || word.find_first_not_of(characters) != std::string_view::npos) return count;
    line = {word.end(), line.end()};
  }
}

constexpr std::string_view of_integer = "0123456789";
constexpr std::string_view of_real = "0123456789+-.eEdD";

bool names_version(std::string_view line) {
  const std::string start = lower_case(line.substr(0, 6));
  return start == "ism-v2" || start == "ism-mm";
}

Column<Point> read_vertices(io::Cursor& in, std::size_t count) {
  const std::size_t width = leading_words(first_line(in.rest()), of_real) == 2 ? 2 : 3;
  in.require(count, 2 * width, "the number of nodes");
  Buffer<double> values(count * width);
  in.reals(values, "a coordinate");
  return make_column<Point>(count, [&](std::size_t i) {
    return Point{values[i * width], values[i * width + 1], width == 3 ? values[i * width + 2] : 0};
  });
}

}  // namespace

/// The first version has no mark. It is three counts, rows of three reals, and then integers.
bool is_ism(std::string_view bytes) {
  bytes = bytes.substr(0, 32 << 10);
  const std::string_view counts = first_line(bytes);
  if (names_version(counts)) return true;
  if (leading_words(counts, of_integer) != 3 || leading_words(counts, of_real) != 3) return false;
  std::size_t vertices = 0;
  for (const char digit : counts.substr(0, counts.find_first_not_of(of_integer))) {
    vertices = 10 * vertices + (digit - '0');
  }
  std::string_view line = counts;
  for (std::size_t row = 0;; ++row) {
    line = first_line({line.end(), bytes.end()});
    if (line.end() == bytes.end()) return row > 3;
    if (row == vertices) {
      const std::size_t numbers = leading_words(line, of_integer);
      return numbers == 4 || numbers == 8;
    }
    if (leading_words(line, of_real) != 3 || line.find('.') == std::string_view::npos) return false;
  }
}

MeshFile read_ism(const io::Input& input) {
  MeshFile file{.name = input.name(), .description = "HOHQMesh ISM", .inputs = {input.name()}};
  io::Cursor in(input);
  const std::string version = names_version(in.peek()) ? lower_case(in.word("ISM")) : "";
  if (!version.empty()) file.description += version == "ism-v2" ? "-V2" : "-MM";
  const std::size_t vertex_count = in.count("the number of nodes", 4);
  // ISM-MM counts its edges, but does not list them.
  const std::size_t edges = version.empty() ? 0 : in.count("the number of edges", 1);
  const std::size_t elements = in.count("the number of elements", 16);
  const int degree = in.int32("the degree");
  const io::Cursor header = in;
  if (elements == 0) throw io::NothingToCheck(input.name(), "the mesh has no elements");

  file.mesh.precision = io::printed_precision(in.rest());
  file.mesh.nodes = read_vertices(in, vertex_count);
  for (std::size_t i = 0; i < edges && version == "ism-v2"; ++i) {
    static_cast<void>(next_line(in, "an edge"));
  }

  const bool is_solid = leading_words(first_line(in.rest()), of_integer) >= 8;
  const Shape shape = is_solid ? Shape::hexahedron : Shape::quadrilateral;
  Listing listing(file, shape, degree, header);
  std::vector<std::uint32_t> vertices(corners(shape).size());
  for (std::size_t element = 0; element < elements; ++element) {
    io::Cursor line = next_line(in, "an element's corners");
    for (std::uint32_t& vertex : vertices) {
      const std::uint64_t number = line.natural("a corner's number");
      if (number - 1 >= vertex_count) {
        line.fail(fmt::format("node {} is not among the {} listed", number, vertex_count));
      }
      vertex = number - 1;
    }
    // HOHQMesh gives materials in 3D under the first version's header.
    const std::string_view material = line.line();
    if (version != "ism-mm" && leading_words(material, of_integer) > 0) {
      line.fail(fmt::format("this element has more than {} corners", vertices.size()));
    }
    listing.add(ElementId{element + 1}, listing.region(dimension(shape), material), vertices, in);
    listing.name_sides(element, NameOrder::as_curves, in);
  }
  expect_end(in, "the elements that the header counts");
  listing.finish();
  return file;
}

}  // namespace meshcheck::hohqmesh
