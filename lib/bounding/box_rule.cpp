// The paper's refinement: more control nodes, or a closer look at the cells between control nodes
// that still matter.
#include "lib/basis/univariate.hpp"
#include "lib/bounding/enclosure.hpp"
#include "lib/bounding/search.hpp"

namespace meshcheck {
namespace {

using Window = std::array<std::array<int, 2>, 3>;

/// Takes n values to those on the stretch between two of m control nodes.
const AxisMap& zoom_map(int n, int m, const std::array<int, 2>& ends) {
  static Memo<std::array<int, 4>, AxisMap> memo;
  return memo.get({n, m, ends[0], ends[1]}, [&] {
    const std::vector<Ball>& nodes = BoxAxis::of(n, m).nodes;
    const std::vector<Ball> grid = grid_points(n);
    std::vector<Ball> inner = grid;
    for (Ball& t : inner) t = nodes[ends[0]] + (nodes[ends[1]] - nodes[ends[0]]) * t;
    return AxisMap(lagrange_values(grid, inner));
  });
}

/// Takes n values to those on each half of the axis.
struct GridHalves {
  explicit GridHalves(int n) {
    const std::vector<Ball> grid = grid_points(n);
    for (int half = 0; half < 2; ++half) {
      std::vector<Ball> inner = grid;
      for (Ball& t : inner) t = (t + half) * 0.5;
      maps[half] = AxisMap(lagrange_values(grid, inner));
    }
  }

  std::array<AxisMap, 2> maps;
};

struct BoxScratch {
  Enclosure enclosure;
  Tensor<double> tensor;
};

class BoxRule {
 public:
  BoxRule(Search& search, const BoundingOptions& options, BoxScratch& scratch)
      : search_(search),
        kernel_(search.kernel()),
        refinement_(options.refinement),
        control_nodes_(options.control_nodes),
        scratch_(scratch) {}

  /// Leaves the lower value at each control node, before rounding, in the enclosure's middle.
  double lower_bound(Cell& cell) {
    use_control_nodes(cell);
    Enclosure& enclosure = scratch_.enclosure;
    enclosure.enclose(kernel_, cell.polynomial.data, cell.data.magnitude(), axes_);
    Tensor<double>& lower = enclosure.middle;
    std::transform(lower.data(), lower.data() + lower.size(), enclosure.spread.data(), lower.data(),
                   std::minus());
    search_.spend(lower.size() * (6 * std::ranges::max(n_) + 40) + 4000);
    cell.noise = inflate(cell.polynomial.radius + enclosure.rounding);
    const double least = kernel_.extremes(lower).least;
    worst_ = kernel_.locate(lower, least);
    return down(least - cell.noise);
  }

  void bound_and_add(Cell& cell) {
    cell.lower = std::max(cell.lower, lower_bound(cell));
    look_for_witnesses(cell);
    if (search_.matters(cell)) find_window(cell);
    search_.add(cell);
  }

  void refine(Cell& cell) {
    use_control_nodes(cell);
    double share = 1;
    for (int a = 0; a < 3; ++a) share *= n_[a] > 1 ? length(a, cell.window[a]) : 1;

    // More control nodes pay where much of a cell matters and there are few yet.
    const bool whole = cell.size == Point{1, 1, 1};
    if (refinement_ == Refinement::control_nodes ||
        (refinement_ == Refinement::adaptive && whole && share > 0.5)) {
      if (add_control_nodes(cell, refinement_ == Refinement::adaptive ? 2 : 16)) return;
      if (refinement_ == Refinement::control_nodes) return search_.retire(cell.lower);
    }
    const int axis = loosest_axis(cell);
    if (n_[axis] <= 2) return search_.retire(cell.lower);  // multilinear, so bounded exactly
    search_.retire(cell.outside);
    if (length(axis, cell.window[axis]) < 0.55) return zoom(cell, {});
    for (int half = 0; half < 2; ++half) zoom(cell, Half{axis, half});
  }

 private:
  /// The lower or upper half of a window, along one axis.
  struct Half {
    int axis;
    int which;
  };

  [[nodiscard]] Extents control_nodes(const Cell& cell) const {
    if (cell.control_nodes != Extents{}) return cell.control_nodes;
    Extents m = cell.polynomial.data.extents();
    for (int& count : m)
      count = count <= 2 ? count : control_nodes_ > 0 ? control_nodes_ : count + 2;
    return m;
  }

  void use_control_nodes(const Cell& cell) {
    const Extents m = control_nodes(cell);
    if (m == m_ && cell.polynomial.data.extents() == n_) return;
    m_ = m;
    n_ = cell.polynomial.data.extents();
    lebesgue_ = lebesgue_bound(Form::values, n_);
    for (int a = 0; a < 3; ++a) axes_[a] = &BoxAxis::of(n_[a], m[a]);
  }

  [[nodiscard]] double length(int axis, const std::array<int, 2>& ends) const {
    return (axes_[axis]->nodes[ends[1]].mid - axes_[axis]->nodes[ends[0]].mid).hi;
  }

  /// The least of the values, and the value at the worst control node.
  void look_for_witnesses(Cell& cell) {
    const Tensor<double>& data = cell.polynomial.data;
    const Position least = kernel_.locate(data, cell.data.least);

    Point on_grid{};
    Point at_node{};
    std::array<const double*, 3> weights{};
    Accuracy accuracy{cell.data.magnitude(), 0};
    for (const int a : {1, 2, 0}) {
      on_grid[a] = entry_points(Form::values, n_[a])[least[a]];
      at_node[a] = axes_[a]->nodes[worst_[a]].value();
      weights[a] = axes_[a]->at_nodes.entries.row(worst_[a]).data();
      accuracy = accuracy.through(axes_[a]->at_nodes);
    }
    const double radius = cell.polynomial.radius;
    search_.witness(cell, on_grid, up(cell.data.least + radius));
    search_.witness(cell, at_node,
                    up(kernel_.weigh(data, weights) + inflate(radius + accuracy.error)));
  }

  /// The least box of control cells outside of which every lower value is above the cutoff.
  void find_window(Cell& cell) {
    const Tensor<double>& lower = scratch_.enclosure.middle;
    const Extents& m = lower.extents();
    const double cutoff = search_.cutoff(cell);

    Window& window = cell.window;
    for (int a = 0; a < 3; ++a) window[a] = {worst_[a], worst_[a]};
    double outside = infinity;  // the least lower value that does not matter
    for (int row = 0; row < lower.rows(); ++row) {
      for (int i = 0; i < m[0]; ++i) {
        const double value = down(lower[row * lower.pitch() + i] - cell.noise);
        if (value > cutoff) {
          outside = std::min(outside, value);
          continue;
        }
        const Position at{i, row % m[1], row / m[1]};
        for (int a = 0; a < 3; ++a)
          window[a] = {std::min(window[a][0], at[a]), std::max(window[a][1], at[a])};
      }
    }
    // Widened by one node, the window holds every control cell with a corner that matters.
    bool all = true;
    for (int a = 0; a < 3; ++a) {
      window[a] = {std::max(window[a][0] - 1, 0), std::min(window[a][1] + 1, m[a] - 1)};
      all = all && window[a] == std::array{0, m[a] - 1};
    }
    cell.outside = all ? infinity : outside;
  }

  /// Bounds the same cell again with about twice the control nodes, up to `most` times n.
  bool add_control_nodes(const Cell& cell, int most) {
    Extents m = m_;
    for (int a = 0; a < 3; ++a) {
      const int next = m[a] < 3 * n_[a] / 2 ? 2 * n_[a] : 2 * m[a];
      if (n_[a] > 2 && next <= std::min(most * n_[a], max_control_nodes)) m[a] = next;
    }
    if (m == m_ || volume(m) > 1 << 21) return false;
    Cell& finer = search_.spawn(cell);
    finer.control_nodes = m;
    finer.data = cell.data;
    finer.polynomial.data.reshape(n_);
    std::copy_n(cell.polynomial.data.data(), cell.polynomial.data.size(),
                finer.polynomial.data.data());
    bound_and_add(finer);
    return true;
  }

  /// The axis along which the values are furthest from linear.
  int loosest_axis(const Cell& cell) {
    Point bend{-1, -1, -1};
    for (int a = 0; a < 3; ++a) {
      if (n_[a] <= 2) continue;
      kernel_.contract(axes_[a]->residual, a, cell.polynomial.data, scratch_.tensor);
      bend[a] = kernel_.extremes(scratch_.tensor).magnitude();
    }
    return static_cast<int>(std::ranges::max_element(bend) - bend.begin());
  }

  /// Adds the part of a cell inside its window, or half of that, interpolated afresh.
  void zoom(const Cell& cell, std::optional<Half> half) {
    use_control_nodes(cell);
    const Window& window = cell.window;
    Cell& child = search_.spawn(cell);
    child.control_nodes = {};
    child.data = cell.data;
    const Tensor<double>* source = &cell.polynomial.data;
    const auto restrict_to = [&](int axis, const AxisMap& map, double from, double width) {
      kernel_.contract(map, axis, *source, scratch_.tensor);
      std::swap(scratch_.tensor, child.polynomial.data);
      source = &child.polynomial.data;
      // The rounding is a polynomial too, with values at most map.error max |v|.
      child.polynomial.radius =
          inflate(child.polynomial.radius + map.error * child.data.magnitude() * lebesgue_);
      child.data = kernel_.extremes(*source);
      child.origin[axis] += child.size[axis] * from;
      child.size[axis] *= width;
    };
    for (int a = 0; a < 3; ++a) {
      if (n_[a] <= 2) continue;
      const BoxAxis& axis = *axes_[a];
      const Ball& from = axis.nodes[window[a][0]];
      const double width = (axis.nodes[window[a][1]] - from).value();
      if (window[a] == std::array{0, m_[a] - 1}) continue;
      restrict_to(a, zoom_map(n_[a], m_[a], window[a]), from.value(), width);
    }
    if (half)
      restrict_to(half->axis, for_extent<GridHalves>(n_[half->axis]).maps[half->which],
                  half->which / 2.0, 0.5);
    // An axis takes at most two steps. Each rounds the origin by under 3 u, and the size by 2 u.
    child.drift += 10 * unit_roundoff;
    bound_and_add(child);
  }

  Search& search_;
  const Kernel& kernel_;
  Refinement refinement_;
  int control_nodes_;
  BoxScratch& scratch_;

  // Of the cell in hand.
  Extents n_{};
  Extents m_{};
  double lebesgue_ = 1;
  std::array<const BoxAxis*, 3> axes_{};
  Position worst_{};  // the control node with the least lower value
};

}  // namespace

Minimum search_boxes(Search& search, Cell& root, const BoundingOptions& options) {
  thread_local BoxScratch scratch;
  BoxRule rule(search, options, scratch);
  rule.bound_and_add(root);
  return search.run(rule);
}

}  // namespace meshcheck
