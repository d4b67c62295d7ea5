// The lines that show a mesh's form, and the surroundings of some of its elements.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck::report::html {

/// An element's edge.
struct SketchLine {
  ElementPlace element;
  std::array<int, 2> corners;
  Point normal{};        ///< out of a 3D mesh; zero for a 2D one
  bool outline = false;  ///< on the rim of a 2D mesh, or a crease of a 3D one
};

struct Sketch {
  Point centre;
  Point half;  ///< half the extent of the elements' corners
  /// Edges of a 2D mesh, or of a 3D one's surface. Those that can least be spared come first.
  std::vector<SketchLine> lines;
  std::size_t all_lines = 0;  ///< with those that were left out
  /// In 3D, for each of the first sights: the edges of the elements that share a face with it.
  std::vector<std::vector<SketchLine>> neighbours;
};

/// At most `most_lines` lines. `sights` are the elements that the reader will look at, the worst
/// first. Corners at one place count as one vertex, so periodic and partitioned meshes look as they
/// lie in space.
[[nodiscard]] Sketch sketch(const Mesh& mesh, std::span<const std::size_t> sights,
                            std::size_t most_lines, bool planar);

}  // namespace meshcheck::report::html
