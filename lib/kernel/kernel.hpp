// All vector code, behind one table of functions per instruction set.
#pragma once

#include <span>
#include <string_view>

#include "lib/kernel/batch.hpp"
#include "lib/kernel/single.hpp"
#include "lib/kernel/tensor.hpp"

namespace meshcheck {

struct ShapeBatch;
struct ShapeGoal;

struct Extremes {
  double least;
  double greatest;

  [[nodiscard]] double magnitude() const { return std::max(-least, greatest); }
};

struct Kernel {
  std::string_view name;
  int lanes;

  // One polynomial, with its entries across the lanes.

  /// Applies a matrix along one axis. `out` is reshaped, and must not be `in`.
  void (*contract)(const AxisMap& map, int axis, const Tensor<double>& in, Tensor<double>& out);
  /// The sum of all entries, each times one weight per axis.
  double (*weigh)(const Tensor<double>& in, const std::array<const double*, 3>& weights);
  /// The entries must be finite.
  Extremes (*extremes)(const Tensor<double>& in);
  /// The position of the first entry with this value, of which there must be one.
  Position (*locate)(const Tensor<double>& in, double value);
  /// The least entry that is not at this index on the axis, which is its first or its last.
  double (*least_off_face)(const double* data, const Extents& extents, int axis, int index);

  // A batch of elements, one in each lane.

  /// For each lane, a lower bound on min det J / max det J from the entries of J alone. It is
  /// positive only if det J is proved so, as it is where they vary little. More is tried for
  /// one below `enough`. Not for surfaces.
  void (*screen)(const BatchInput& batch, double enough, double* ratios);
  /// Holds all of det J, narrowly where the element is affine. The plan's `straight` must apply.
  void (*straight)(const BatchInput& batch, BatchBrackets& out);
  void (*determinants)(const BatchInput& batch, BatchDeterminants& out);
  /// For each lane, the sum of [index][lane] times one weight per index.
  void (*weigh_lanes)(const double* coefficients, std::span<const double> weights, double* out);
  /// Fills in the coefficients and radii, but leaves a surface as it lies.
  void (*load_shapes)(const BatchDeterminants& from, ShapeBatch& batch);
  /// Improves the brackets of the lanes whose bits are set. Their elements must be valid.
  void (*narrow_shapes)(ShapeBatch& batch, const ShapeGoal& goal, unsigned chosen);

  SingleKernel single;
};

/// The kernels that this CPU can run, fastest first. The last is scalar.
[[nodiscard]] std::span<const Kernel> supported_kernels();

/// The fastest, or the one that the environment variable MESHCHECK_KERNEL names.
/// Throws std::invalid_argument if that one is not supported.
[[nodiscard]] const Kernel& default_kernel();

}  // namespace meshcheck
