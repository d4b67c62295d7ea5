// What is kept of a deck, to write it again with other coordinates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "formats/abaqus/deck.hpp"
#include "formats/abaqus/frames.hpp"
#include "formats/abaqus/instances.hpp"
#include "formats/labelled_mesh.hpp"

namespace meshcheck::abaqus {

/// One use of a *NODE keyword.
struct NodePlacement {
  std::size_t instance = 0;
  Frame frame{};
};

struct Source : NodeLabels {
  Deck deck{};
  std::vector<Instance> instances{};
  std::map<const Keyword*, std::vector<NodePlacement>> placements{};
  Column<Point> nodes{};  ///< as read
};

}  // namespace meshcheck::abaqus
