// An Abaqus deck of straight elements, then each element's curves, then each one's boundary names.
#include <fmt/core.h>

#include <algorithm>

#include "formats/abaqus/abaqus.hpp"
#include "formats/hohqmesh/hohqmesh.hpp"
#include "formats/hohqmesh/listing.hpp"
#include "formats/io/words.hpp"
#include "formats/labelled_mesh.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::hohqmesh {
namespace {

/// Every deck is searched, so all threads help.
std::size_t find_curves(std::string_view bytes) {
  constexpr std::size_t grain = 1 << 20;
  std::vector<std::size_t> found(bytes.size() / grain + 1, std::string_view::npos);
  parallel_for(bytes.size(), grain, [&](std::size_t begin, std::size_t end) {
    if (io::count_bytes(bytes.substr(begin, end - begin), abaqus::curves_mark[0]) == 0) return;
    found[begin / grain] =
        bytes.substr(0, end + abaqus::curves_mark.size()).find(abaqus::curves_mark, begin);
  });
  return std::ranges::min(found);
}

int read_degree(io::Cursor& in) {
  io::Cursor line = next_line(in, "the degree");
  for (const std::string_view word : {"mesh", "polynomial", "degree", "="}) line.expect(word);
  return line.int32("the degree");
}

}  // namespace

bool is_inp(std::string_view bytes) {
  if (!abaqus::recognises(bytes)) return false;
  return bytes.substr(0, 80).find("File created by HOHQMesh") != std::string_view::npos ||
         find_curves(bytes) != std::string_view::npos;
}

MeshFile read_inp(const io::Input& input) {
  const std::string_view bytes = input.bytes();
  const std::size_t mark = find_curves(bytes);
  if (mark == std::string_view::npos) {
    input.fail(
        "its heading says that HOHQMesh wrote it, but the curves are missing; is it cut short? To "
        "check it as straight, change the heading");
  }
  MeshFile file = abaqus::read(input, bytes.substr(0, bytes.find_last_of("\r\n", mark) + 1));
  file.description = "HOHQMesh, Abaqus";
  const Block straight = file.mesh.blocks.front();
  const Shape shape = straight.type.shape;
  if (file.mesh.blocks.size() > 1 || !file.mesh.boundary.empty() || !file.id_scopes.empty() ||
      order(straight.type) > 1 || (shape != Shape::quadrilateral && shape != Shape::hexahedron)) {
    input.fail(mark, "HOHQMesh's curves go with a flat deck of only CPS4 or only C3D8 elements");
  }
  file.mesh.blocks.clear();
  const msh::NodeTags& labels = dynamic_cast<const NodeLabels&>(*file.origin).labels;

  io::Cursor in(input, mark);
  in.line();
  const io::Cursor header = in;
  Listing listing(file, shape, read_degree(in), header);
  const Connectivity around = straight.nodes.select(corner_nodes(straight.type));
  std::vector<std::uint32_t> vertices(around.nodes_per_element());
  for (std::size_t row = 0; row < straight.size(); ++row) {
    io::Cursor line = next_line(in, "an element's corners");
    for (std::size_t c = 0; c < vertices.size(); ++c) {
      vertices[c] = around(row, c);
      if (line.natural("a corner's number") == labels.tag(vertices[c])) continue;
      line.fail(fmt::format("these are not the corners of element {}, whose curves are due",
                            static_cast<std::uint64_t>(straight.id(row))));
    }
    expect_end(line, "an element's corners");
    const std::uint32_t region =
        straight.regions.empty() ? listing.region(dimension(shape), "") : straight.regions[row];
    listing.add(straight.id(row), region, vertices, in);
  }
  for (std::size_t row = 0; row < straight.size(); ++row) {
    listing.name_sides(row, NameOrder::by_axis, in);
  }
  expect_end(in, "the boundary names");
  listing.finish();
  return file;
}

}  // namespace meshcheck::hohqmesh
