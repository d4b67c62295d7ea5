#include "formats/vtk/read/range.hpp"

#include "formats/vtk/read/parsers.hpp"

namespace meshcheck::vtk {
namespace {

bool mentions(const io::Input& start, std::string_view words) {
  return start.bytes().substr(0, 1 << 20).find(words) != std::string_view::npos;
}

}  // namespace

bool is_raw_grid(const io::Input& start) {
  return mentions(start, "<UnstructuredGrid") && mentions(start, "encoding=\"raw\"") &&
         !mentions(start, "TimeValues");
}

bool is_list_of_pieces(const io::Input& start) {
  return (mentions(start, "<PUnstructuredGrid") || mentions(start, "<PPolyData")) &&
         !mentions(start, "TimeValues");
}

std::optional<MeshShare> read_range(const io::Input& input, const RangeRequest& request) {
  Contents contents = read_xml(input, 0);
  if (contents.pieces.empty() || contents.times.size() > 1) return std::nullopt;
  Source source;
  source.pieces = std::move(contents.pieces);
  source.pieces.front().field_data.append(contents.field_data);
  if (!assemble_cells(source)) return std::nullopt;

  MeshFile file{.mesh = std::move(source.mesh),
                .name = input.name(),
                .format = Format::vtk,
                .description = std::move(contents.description),
                .inputs = {input.name()}};
  keep_portion(file.mesh, request.portion);
  const Array& points = source.pieces.front().points;
  const auto read_points = [points](std::size_t first, std::size_t count) {
    return finite_points({.points = slice(points, first, count)});
  };
  return with_nodes_fetched(std::move(file), request.portion, {input, points.tuples, read_points});
}

}  // namespace meshcheck::vtk
