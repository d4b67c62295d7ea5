// Finds the patches that lie exactly on another, or on its halves, quarters and so on.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "lib/fit/geometry/patch.hpp"
#include "lib/fit/geometry/point_index.hpp"

namespace meshcheck::fit {

/// The corners of part of a patch, in the coordinates of its reference segment, triangle or square.
using Cell = std::array<Param, 4>;

/// A patch whose corners lie on another.
struct Tile {
  std::size_t item = 0;
  Cell cell{};  ///< where they lie
  bool opposite = false;
};

/// The greatest distance between `child` and its cell of `parent`, at enough points to fix both.
/// It is raised for steep weights, so that the distance elsewhere is at most a few times this.
[[nodiscard]] double deviation(const Patch& child, const Patch& parent, const Cell& cell);

/// The cell of a whole patch, or of a curve that runs the other way.
[[nodiscard]] Cell whole_cell(const Patch& patch, bool backwards = false);

class Tiler {
 public:
  struct Item {
    Patch patch;
    double tolerance = 0;
  };

  /// Patches are made again when needed, and not kept. `survey`, if given, is asked for each in
  /// turn, and may overstate the tolerance to be quicker.
  using Items = std::function<Item(std::size_t)>;
  Tiler(std::size_t count, Items item, const Items& survey = {});

  /// The later items with the same corners, and how far each deviates between them.
  struct Twin {
    Tile tile;
    double deviation = 0;
    bool coincides = false;
  };
  [[nodiscard]] std::vector<Twin> later_twins(std::size_t item) const;

  /// For each item that smaller ones cover exactly once, those. With `opposite`, they must all face
  /// it. No item is in two covers.
  struct Cover {
    std::size_t parent = 0;
    std::vector<Tile> tiles;
  };
  [[nodiscard]] std::vector<Cover> covers(bool opposite) const;

 private:
  class CoverSearch;
  [[nodiscard]] std::vector<Twin> on_cell(std::size_t parent, const Item& whole, const Cell& cell,
                                          std::size_t from_item) const;

  Items item_;
  PointIndex centres_;
  std::vector<bool> crowded_;
};

}  // namespace meshcheck::fit
