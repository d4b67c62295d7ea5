#include "lib/bounding/search.hpp"

#include <stdexcept>

namespace meshcheck {

void require_valid(const BoundingOptions& options) {
  const int m = options.control_nodes;
  if (m != 0 && (m < 2 || m > max_control_nodes)) {
    throw std::invalid_argument("the number of control nodes is out of range");
  }
}

std::size_t Bounder::narrow(const Polynomial& polynomial, Extreme extreme, const Goal& goal,
                            Minimum& known) const {
  if (goal.met_by(known.value)) return 0;
  thread_local Search search;
  Cell& root = search.start(kernel_, polynomial, extreme, goal, known);
  if (polynomial.form == Form::values && options_.method != Method::bernstein) {
    known = search_boxes(search, root, options_);
  } else {
    known = search_bernstein(search, root);
  }
  return search.spent();
}

Cell& Search::start(const Kernel& kernel, const Polynomial& polynomial, Extreme extreme,
                    const Goal& goal, const Minimum& known) {
  kernel_ = &kernel;
  goal_ = goal;
  best_ = known;
  retired_ = infinity;
  refined_ = 0;
  work_ = 0;
  heap_.clear();  // not empty only if the last search ended in an exception
  stack_.clear();

  extents_ = polynomial.data.extents();
  Cell& root = fresh_cell();
  root.polynomial.form = polynomial.form;
  root.polynomial.radius = polynomial.radius;
  root.polynomial.data.reshape(extents_);
  const double sign = static_cast<int>(extreme);
  std::transform(polynomial.data.data(), polynomial.data.data() + polynomial.data.size(),
                 root.polynomial.data.data(), [sign](double x) { return sign * x; });
  root.axes = {0, 1, 2};
  root.origin = {0, 0, 0};
  root.size = {1, 1, 1};
  root.drift = point_rounding;
  root.control_nodes = {};
  root.lower = known.value.lower;
  root.data = kernel.extremes(root.polynomial.data);
  slope_ = slope_bound(extents_) *
           (root.data.magnitude() * lebesgue_bound(polynomial.form, extents_) + polynomial.radius);
  return root;
}

Cell& Search::fresh_cell() {
  if (spare_.empty()) spare_.push_back(cells_.emplace_back(std::make_unique<Cell>()).get());
  Cell& cell = *spare_.back();
  spare_.pop_back();
  // With room for the whole polynomial, a cell is not allocated again when it is reused.
  if (cells_.size() < patience) cell.polynomial.data.reshape(extents_);
  return cell;
}

Cell& Search::spawn(const Cell& parent) {
  Cell& cell = fresh_cell();
  cell.polynomial.form = parent.polynomial.form;
  cell.polynomial.radius = parent.polynomial.radius;
  cell.axes = parent.axes;
  cell.origin = parent.origin;
  cell.size = parent.size;
  cell.drift = parent.drift;
  cell.lower = parent.lower;
  cell.control_nodes = parent.control_nodes;
  return cell;
}

void Search::add(Cell& cell) {
  constexpr std::size_t heap_doubles = std::size_t{1} << 23;
  if (!matters(cell)) {
    retire(cell.lower);
    spare_.push_back(&cell);
  } else if (heap_.size() * (cell.polynomial.data.size() + 64) > heap_doubles) {
    stack_.push_back(&cell);
  } else {
    heap_.push_back({cell.lower, &cell});
    std::push_heap(heap_.begin(), heap_.end());
  }
}

Cell* Search::next() {
  Cell* cell = nullptr;
  if (!stack_.empty()) {
    cell = stack_.back();
    stack_.pop_back();
  } else if (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end());
    cell = heap_.back().cell;
    heap_.pop_back();
  }
  return cell;
}

void Search::witness(const Cell& cell, const Point& local, double upper) {
  // The point that is reported is within `drift` of the one where `upper` holds.
  best_.offer(up(upper + inflate(slope_ * cell.drift)), cell.to_cube(local));
}

double Search::cutoff(const Cell& cell) const {
  const double upper = best_.value.upper;
  // No split brings a cell's bound closer to a witness than their allowances for rounding.
  double resolution = 3 * (cell.noise + slope_ * cell.drift) + 0x1p-1000;
  if (refined_ > 8 * patience) resolution = std::max(resolution, coarse_width());
  return std::min(goal_.cutoff(upper), upper - resolution);
}

}  // namespace meshcheck
