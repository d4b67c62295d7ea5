// Branch and bound over cells of the cube. A rule says how to bound and split one cell.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "lib/bounding/bounder.hpp"

namespace meshcheck {

/// The polynomial on a box within the cube, rescaled so that the box is the unit cube.
struct Cell {
  Polynomial polynomial;
  std::array<int, 3> axes{};  ///< the cube's axis for each of the cell's
  Point origin{};
  Point size{};      ///< 0 across a face
  double drift = 0;  ///< bounds the rounding of points that are found through origin and size
  double lower = 0;  ///< the function is at least this on the cell
  double noise = 0;  ///< how much of `lower` is allowance for rounding
  Extremes data{};   ///< of polynomial.data; `greatest` may be too high

  /// Boxes only: the control nodes, if more than at first, and the first and last that still
  /// matter.
  Extents control_nodes{};
  std::array<std::array<int, 2>, 3> window{};
  double outside = 0;  ///< the function is at least this outside the window

  [[nodiscard]] Point to_cube(const Point& local) const {
    Point at{};
    for (int a = 0; a < 3; ++a) at[axes[a]] = std::clamp(origin[a] + size[a] * local[a], 0.0, 1.0);
    return at;
  }
};

/// The state of one search. Each thread keeps one, so that cells are allocated once.
class Search {
 public:
  /// Starts afresh, and returns the whole cube for the rule to bound and add.
  Cell& start(const Kernel& kernel, const Polynomial& polynomial, Extreme extreme, const Goal& goal,
              const Minimum& known);

  /// A cell with its parent's place and bounds, for the rule to fill in and add.
  Cell& spawn(const Cell& parent);
  /// Queues a cell if it can still matter, and else retires it.
  void add(Cell& cell);
  /// Retires a part of the cube on which the function is at least `lower`.
  void retire(double lower) { retired_ = std::min(retired_, lower); }

  /// Records that the function is at most `upper` at a point of a cell.
  void witness(const Cell& cell, const Point& local, double upper);
  /// Parts of the cube that are proved above this no longer matter.
  [[nodiscard]] double cutoff(const Cell& cell) const;
  [[nodiscard]] bool matters(const Cell& cell) const { return !(cell.lower > cutoff(cell)); }

  /// Counts multiplications, roughly, towards the work limit.
  void spend(std::size_t work) { work_ += work; }
  [[nodiscard]] std::size_t spent() const { return work_; }

  /// A Rule has lower_bound(cell), which only looks; bound_and_add(cell); and refine(cell), which
  /// must add or retire all of the cell.
  template <class Rule>
  Minimum run(Rule& rule) {
    while (Cell* cell = next()) {
      const auto open = [&] { return work_ < goal_.work_limit && matters(*cell); };
      if (refined_ > patience && open()) follow_valley(rule, *cell);
      if (work_ > long_work && open() && lower_degree(*cell)) {
        rule.bound_and_add(*cell);
        continue;
      }
      if (open()) {
        ++refined_;
        rule.refine(*cell);
      } else {
        retire(cell->lower);
      }
      spare_.push_back(cell);
    }
    best_.value.lower = std::max(best_.value.lower, retired_);
    return best_;
  }

  [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
  /// For a rule to use until it returns.
  [[nodiscard]] Tensor<double>& scratch() { return scratch_[0]; }

 private:
  /// Work after which it pays to try lower degrees: a few milliseconds.
  static constexpr std::size_t long_work = std::size_t{1} << 24;
  /// More cells than this suggest that the minimum is not at a point, but along a curve or surface.
  static constexpr std::size_t patience = 400;

  Cell* next();
  Cell& fresh_cell();
  bool flatten_valley(const Cell& cell, Cell& flattened);
  bool lower_degree(Cell& cell);
  /// The bracket that a long search settles for. It still tells a minimum 1e-7 of the scale from
  /// the level.
  [[nodiscard]] double coarse_width() const {
    return std::min(0x1p-25, goal_.tolerance.value_or(1)) * goal_.scale_given(best_.value.upper);
  }

  template <class Rule>
  void follow_valley(Rule& rule, Cell& cell) {
    Cell& flattened = spawn(cell);
    if (flatten_valley(cell, flattened))
      cell.lower = std::max(cell.lower, rule.lower_bound(flattened));
    spare_.push_back(&flattened);
  }

  struct Queued {
    double lower;
    Cell* cell;
    bool operator<(const Queued& other) const { return lower > other.lower; }
  };

  const Kernel* kernel_ = nullptr;
  Extents extents_{};  // of the whole polynomial
  Goal goal_;
  Minimum best_;
  double retired_ = infinity;
  double slope_ = 0;  // of the function, at most
  std::size_t refined_ = 0;
  std::size_t work_ = 0;

  std::vector<Queued> heap_;  // worst first
  std::vector<Cell*> stack_;  // depth first, once the heap has used up its memory
  std::vector<Cell*> spare_;
  std::vector<std::unique_ptr<Cell>> cells_;
  std::array<Tensor<double>, 2> scratch_;
};

/// Each bounds the root cell and runs the search.
Minimum search_bernstein(Search& search, Cell& root);
Minimum search_boxes(Search& search, Cell& root, const BoundingOptions& options);

}  // namespace meshcheck
