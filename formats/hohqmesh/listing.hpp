// What both kinds of file say of each element, and the mesh that it makes.
#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

#include "formats/io/cursor.hpp"
#include "lib/topology/marked_faces.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::hohqmesh {

/// The next line that is not blank, without the "**" that makes it a comment in a deck.
[[nodiscard]] io::Cursor next_line(io::Cursor& in, std::string_view what);
/// Fails if anything is left.
void expect_end(io::Cursor& line, std::string_view after);

/// The order in which an element's boundary names come.
enum class NameOrder : bool { as_curves, by_axis };

/// Elements are added in the file's order. The points of their curves are parsed at the end, on all
/// threads.
class Listing {
 public:
  /// file.mesh.nodes are the vertices. `at` is where the file gave the degree.
  Listing(MeshFile& file, Shape shape, int degree, const io::Cursor& at);

  /// `vertices` go around the element. Passes over its flags and curves, which `in` is before.
  void add(ElementId id, std::uint32_t region, std::span<const std::uint32_t> vertices,
           io::Cursor& in);
  /// Reads the line of an element's boundary names.
  void name_sides(std::size_t element, NameOrder order, io::Cursor& in);
  /// The region of the elements or sides with this name. Elements without one are in "domain".
  std::uint32_t region(int dimension, std::string_view name);

  /// Puts the elements in file.mesh.
  void finish();

 private:
  struct Curves {
    std::uint8_t sides = 0;  // a bit for each that is curved, in the file's order
    std::size_t offset = 0;  // of their points
  };

  /// Each element's own nodes, from its corners in canonical order.
  [[nodiscard]] Column<Point> blended_nodes(const Connectivity& corner_vertices) const;

  MeshFile& file_;
  const io::Input& input_;
  Shape shape_;
  int dimension_;
  int degree_;
  std::size_t side_points_;
  std::vector<ElementId> ids_;
  std::vector<std::uint32_t> element_regions_;
  std::vector<std::uint32_t> vertices_;  // [element][corner]
  std::vector<Curves> curves_;
  std::vector<MarkedFace> named_;
  std::map<std::pair<int, std::string_view>, std::uint32_t> regions_;
};

}  // namespace meshcheck::hohqmesh
