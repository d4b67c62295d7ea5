#include "lib/bounding/quick_search.hpp"

#include "lib/bounding/bernstein_steps.hpp"

namespace meshcheck {

// In units, no coefficient exceeds 1, and nor does any mean of them but for its error. With
// u = 2^-24 and n coefficients on the longest axis, the errors are at most
//   2 u for the conversion,
//   n u for each halving, since no term of a mean is rounded more often,
//   (n + 2) u for each axis of a value, whose weights are rounded too, and
//   u for the rounding of a witness's coordinates, which slope_bound() puts below 2^-38.
// The rest covers products of those errors, underflow, and the way back to doubles.
void QuickSearch::load(const Extents& extents, const double* coefficients, double magnitude,
                       double radius) {
  extents_ = extents;
  unit_ = magnitude + radius;
  noise_ = inflate(radius + unit_ * 0x1p-24 * ((max_depth + 3) * std::ranges::max(extents) + 16));
  const Singles whole{nullptr, extents};
  const std::size_t size = static_cast<std::size_t>(whole.size()) * (max_depth + 3);
  if (memory_.size() < size) memory_ = Buffer<float>(size);
  source_ = coefficients;
  converted_ = false;
  radius_ = radius;
}

class QuickSearch::Run {
 public:
  Run(const QuickSearch& search, const Kernel& kernel, const Goal& goal, Minimum& known)
      : kernel_(kernel),
        goal_(goal),
        known_(known),
        unit_(search.unit_),
        per_unit_(1 / unit_),
        noise_(search.noise_) {
    set_cutoff();
  }

  /// The cells have memory, and the first is the whole cube. Returns the least that is left.
  float operator()(Cell* cells) {
    int steps = 0;
    for (int top = 0; top >= 0;) {
      Cell& cell = cells[top];
      if (cell.least <= cutoff_ && cell.depth < max_depth && ++steps <= max_steps &&
          refine(cell, cells[top + 1])) {
        ++top;
      } else {
        retired_ = std::min(retired_, cell.least);
        --top;
      }
    }
    return retired_;
  }

 private:
  /// Cells above it no longer matter. No bound depends on it.
  void set_cutoff() {
    const double upper = known_.value.upper;
    const double cutoff = std::min(goal_.cutoff(upper), upper - 2.5 * noise_);
    cutoff_ = static_cast<float>(std::clamp((cutoff + 1.1 * noise_) * per_unit_, -2.0, 2.0));
  }

  /// Halves a cell that still matters after a look for a witness. The lower half goes to `next`.
  bool refine(Cell& cell, Cell& next) {
    Lowest worst = kernel_.single.lowest(cell.coefficients, cell.least);
    look_for_witness(cell, worst);
    if (cell.least > cutoff_) return false;
    for (int axis = 2; axis >= 0; --axis) reduce_to_face(cell, axis, worst, next.coefficients.data);
    const int axis = least_of(cell, worst).loosest_axis([](int n, int i) {
      return single_axes[n].basis[i].data();
    });
    if (cell.coefficients.extents[axis] == 1) return false;

    float* const memory = next.coefficients.data;
    const int along = cell.axes[axis];
    next = cell;
    const std::array<float, 2> least = kernel_.single.halve(cell.coefficients, axis, memory);
    const std::array halves{cell.coefficients.data, memory};
    const float size = cell.size[along] / 2;
    const auto become = [&](Cell& child, int half) {
      child.coefficients.data = halves[half];
      child.least = least[half];
      ++child.depth;
      child.origin[along] += size * static_cast<float>(half);
      child.size[along] = size;
    };
    const int lower = least[1] < least[0] ? 1 : 0;
    become(next, lower);
    become(cell, 1 - lower);
    return true;
  }

  void look_for_witness(const Cell& cell, const Lowest& worst) {
    const double upper = worst.value * unit_ + noise_;
    if (!(upper < known_.value.upper)) return;
    known_.value.upper = upper;
    for (int a = 0; a < 3; ++a) {
      const int own = cell.axes[a];
      const double share = single_axes[cell.coefficients.extents[a]].points[worst.at[a]];
      known_.at[own] = cell.origin[own] + cell.size[own] * share;
    }
    set_cutoff();
  }

  static LeastCoefficient<float> least_of(const Cell& cell, const Lowest& worst) {
    const Singles& own = cell.coefficients;
    return {own.data + worst.offset, worst.at, own.extents, own.steps()};
  }

  /// The face goes to `spare`, which gets the cell's memory in return.
  void reduce_to_face(Cell& cell, int axis, Lowest& worst, float*& spare) {
    if (!least_of(cell, worst).may_lose(axis, cutoff_)) return;
    Singles& own = cell.coefficients;
    std::array<int, 3> steps = own.steps();
    const int index = worst.at[axis];
    const float rest = kernel_.single.least_off_face(own.data, own.extents, axis, index);
    if (rest <= cutoff_) return;
    retired_ = std::min(retired_, rest);

    const float* face = own.data + index * steps[axis];
    if (index != 0) cell.origin[cell.axes[axis]] += cell.size[cell.axes[axis]];
    own.extents[axis] = 1;
    worst.at[axis] = 0;
    move_last(axis, cell.axes, own.extents, worst.at, steps);
    std::swap(own.data, spare);
    copy_padded(own.extents, face, steps, own.data);
    worst.offset = worst.at[1] * own.pitch() + worst.at[0];
  }

  const Kernel& kernel_;
  const Goal& goal_;
  Minimum& known_;
  double unit_;
  double per_unit_;
  double noise_;
  float cutoff_ = 0;
  float retired_ = 2;
};

void QuickSearch::narrow(const Kernel& kernel, Extreme extreme, const Goal& goal, Minimum& known) {
  if (goal.tolerance && *goal.tolerance * unit_ < 4 * noise_) return;
  const Singles whole{memory_.data(), extents_};
  const int size = whole.size();
  if (!std::exchange(converted_, true)) kernel.single.convert(source_, 1 / unit_, whole);
  std::array<Cell, max_depth + 2> cells;
  for (int i = 0; i < std::ssize(cells); ++i)
    cells[i].coefficients.data = whole.data + (i + 1) * size;
  const Singles root{cells[0].coefficients.data, extents_};
  const float least = kernel.single.copy(whole, static_cast<float>(extreme), root.data);
  cells[0] = {root, least, 0, {0, 1, 2}, {0, 0, 0}, {1, 1, 1}};
  const float left = Run(*this, kernel, goal, known)(cells.data());
  known.value.lower = std::max(known.value.lower, left * unit_ - noise_);
}

// A weight is a product of n - 1 factors t or 1 - t and an exact binomial, so it is rounded fewer
// than 2 n times. Its term meets n more in the sum along that axis. The weights add up to 1.
void QuickSearch::polish(const Kernel& kernel, Minimum& least) const {
  std::array<std::array<double, max_single_extent>, 3> weights;
  double error = slope_bound(extents_) * point_rounding;
  for (int a = 0; a < 3; ++a) {
    const int n = extents_[a];
    double power = 1;
    for (int i = 0; i < n; ++i, power *= least.at[a])
      weights[a][i] = single_axes[n].binomials[i] * power;
    power = 1;
    for (int i = n - 1; i >= 0; --i, power *= 1 - least.at[a]) weights[a][i] *= power;
    error += 3 * n * unit_roundoff;
  }
  const auto sum_along = [&](int axis, const auto& entry) {
    double sum = 0;
    for (int i = 0; i < extents_[axis]; ++i) {
      if (weights[axis][i] != 0) sum += weights[axis][i] * entry(i);  // on a face, most are zero
    }
    return sum;
  };
  const double value = sum_along(2, [&](int k) {
    return sum_along(1, [&](int j) {
      const double* row = source_ + (k * extents_[1] + j) * extents_[0] * kernel.lanes;
      return sum_along(0, [&](int i) { return row[i * kernel.lanes]; });
    });
  });
  least.value.upper = std::min(least.value.upper, up(value + inflate(radius_ + error * unit_)));
}

}  // namespace meshcheck
