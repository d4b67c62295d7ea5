// Bounding boxes as text, JSON and SVG.
#pragma once

#include <string>

#include "lib/boxes/boxes.hpp"
#include "lib/boxes/functions.hpp"
#include "lib/boxes/triangle.hpp"

namespace meshcheck::report {

struct BoxTable {
  std::string text;
  std::string json;
  std::string svg;
};

/// `basis` and `node_kind` are the names to show: plain words, which are not escaped.
[[nodiscard]] BoxTable box_table(const Boxes& boxes, const BasisFunctions& functions,
                                 const std::string& basis, const std::string& node_kind);

/// For n nodes along an edge.
[[nodiscard]] BoxTable box_table(const TriangleBoxes& boxes, int n);

}  // namespace meshcheck::report
