// The lines that show a mesh's form.
#pragma once

#include <cstddef>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck::report::html {

/// An element's edge, by the reference points at its ends.
struct SketchLine {
  ElementPlace element;
  Point from;
  Point to;
  Point normal;  ///< out of a 3D mesh; zero for a 2D one
};

struct Sketch {
  Point centre;
  Point half;                       ///< half the extent of the elements' corners
  std::vector<SketchLine> outline;  ///< the rim of a 2D mesh, or the creases of a 3D one
  std::vector<SketchLine> edges;    ///< the other edges of a 2D mesh, or of a 3D one's surface
  std::size_t left_out = 0;         ///< lines that did not fit
};

/// At most `lines` lines, the outline first. Corners at one place count as one vertex, so periodic
/// and partitioned meshes look as they lie in space.
[[nodiscard]] Sketch sketch(const Mesh& mesh, std::size_t lines, bool planar);

}  // namespace meshcheck::report::html
