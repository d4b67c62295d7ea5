#include "formats/pyfr/file_maker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace meshcheck::pyfr {
namespace {

struct ShapeRow {
  std::string_view name;
  Shape shape;
  std::array<std::string_view, 6> faces;  ///< the corners of each, a digit for each
};

constexpr std::array<ShapeRow, 6> shape_rows{
    {{"tri", Shape::triangle, {"01", "12", "20"}},
     {"quad", Shape::quadrilateral, {"01", "12", "23", "30"}},
     {"tet", Shape::tetrahedron, {"012", "013", "023", "123"}},
     {"pri", Shape::prism, {"012", "345", "0143", "1254", "2035"}},
     {"pyr", Shape::pyramid, {"0123", "014", "124", "234", "304"}},
     {"hex", Shape::hexahedron, {"0123", "0154", "1265", "2376", "3047", "4567"}}}};

}  // namespace

std::optional<int> small_number(std::string_view digits) {
  int value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  const bool whole = error == std::errc{} && end == digits.data() + digits.size();
  return whole && value >= 0 && digits.size() < 10 ? std::optional(value) : std::nullopt;
}

ElementType FileMaker::type_of(const std::string& path, std::string_view shape, std::size_t nodes,
                               std::size_t axes) const {
  const auto* row = std::ranges::find(shape_rows, shape, &ShapeRow::name);
  if (row == shape_rows.end()) {
    source->file.fail(path, fmt::format("the shape {} is unknown", io::excerpt(shape)));
  }
  if (std::cmp_not_equal(axes, dimension(row->shape))) {
    source->file.fail(path, fmt::format("a {} cannot have {} coordinates", name(row->shape), axes));
  }
  const int highest = axes == 2 ? max_degree_2d : max_degree_3d;
  for (int degree = 1; degree <= highest; ++degree) {
    const ElementType type = element_type(row->shape, degree);
    if (node_lattice(type).size() == nodes) return type;
  }
  source->file.fail(path, fmt::format("no complete {} of order 1 to {} has {} nodes",
                                      name(row->shape), highest, nodes));
}

void FileMaker::add_table(const std::string& path, const std::string& label, Block block) {
  if (block.size() == 0) return;
  const Shape shape = block.type.shape;
  blocks_[path] = source->tables.size();
  source->tables.push_back(path);
  std::vector<int>& sides = sides_.emplace_back();
  for (const std::string_view face :
       std::ranges::find(shape_rows, shape, &ShapeRow::shape)->faces) {
    if (!face.empty()) sides.push_back(side_with(shape, face));
  }
  result.id_scopes.push_back({label, next_id_});
  block.first_id = ElementId{next_id_};
  next_id_ += block.size();
  result.mesh.add(std::move(block));
}

std::optional<std::size_t> FileMaker::block_of(const std::string& path) const {
  const auto found = blocks_.find(path);
  return found == blocks_.end() ? std::nullopt : std::optional(found->second);
}

Face FileMaker::face(const std::string& path, std::optional<std::size_t> block, std::int64_t row,
                     std::int64_t number) const {
  if (!block) source->file.fail(path, "it lists a face of a shape that the mesh does not have");
  const auto element = static_cast<std::size_t>(row);
  const auto side = static_cast<std::size_t>(number);
  if (element >= result.mesh.blocks[*block].size() || side >= sides_[*block].size()) {
    source->file.fail(path, fmt::format("it lists face {} of row {} of {}, which does not exist",
                                        number, row, io::excerpt(source->tables[*block])));
  }
  return {result.id_scopes[*block].offset + element, sides_[*block][side]};
}

/// The two sides of a periodic boundary get the names that PyFR's importer pairs by.
void FileMaker::add_faces() {
  Mesh& mesh = result.mesh;
  for (const auto& [name, pairs] : periodic) {
    link_periodic_nodes(mesh, pairs, 1);
    std::vector<Face>& left = boundaries[fmt::format("periodic_{}_l", name)];
    std::vector<Face>& right = boundaries[fmt::format("periodic_{}_r", name)];
    for (const PeriodicFaces& pair : pairs) {
      left.push_back(pair.first);
      right.push_back(pair.second);
    }
  }
  std::vector<MarkedFace> listed;
  int group = 0;
  for (const auto& [name, faces] : boundaries) {
    if (faces.empty()) continue;
    const auto region = static_cast<std::uint32_t>(mesh.regions.size());
    mesh.regions.push_back({.groups = {++group}});
    mesh.group_names[{mesh.dimension() - 1, group}] = name;
    result.id_scopes.push_back({name, next_id_});
    for (const Face& each : faces) listed.push_back({each, ElementId{next_id_++}, region});
  }
  add_boundary_faces(mesh, listed);
}

MeshFile FileMaker::finish(std::string description) && {
  if (result.id_scopes.size() == 1) result.id_scopes.front().name.clear();
  add_faces();
  // The importer takes its elements from the group of this name.
  Mesh& mesh = result.mesh;
  if (!mesh.blocks.empty() && mesh.blocks.front().regions.empty()) {
    const auto region = static_cast<std::uint32_t>(mesh.regions.size());
    mesh.regions.push_back({.groups = {1}});
    mesh.group_names[{mesh.dimension(), 1}] = "fluid";
    for (Block& block : mesh.blocks) {
      block.regions = Column<std::uint32_t>::repeat(region, block.size());
    }
  }
  source->nodes = mesh.nodes;
  result.name = source->file.input().name();
  result.format = Format::pyfr;
  result.description = std::move(description);
  result.inputs = {result.name};
  result.origin = source;
  return std::move(result);
}

}  // namespace meshcheck::pyfr
