// Moves a mesh's nodes: to make it valid, or to improve its shape.
//
// Both keep shared nodes shared, periodic partners together and hanging nodes on their parents,
// and both give the same result on any number of threads. They throw std::invalid_argument, with
// the reason, if nodes have to move in a mesh where that is not safe.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Why an element still fails.
enum class Obstacle : std::uint8_t {
  repeated_node,    ///< it lists one node twice
  all_nodes_fixed,  ///< none of its nodes may move
  fixed_fold,       ///< det J <= 0 at a point where no allowed motion changes it
  neighbours        ///< no positions were found that suit both it and the elements around it
};

struct Remaining {
  std::size_t element;  ///< see ElementIndexer
  Obstacle obstacle;
};

/// A mesh with the same blocks, elements and number of nodes as the input.
struct Adjusted {
  Mesh mesh{};
  std::size_t mirrored = 0;            ///< elements whose nodes were renumbered
  double straightened = 0;             ///< the farthest that a node left a curved wall
  std::vector<Remaining> remaining{};  ///< elements that are invalid or below the ratio, ascending
  /// The shape energy: of the whole mesh from optimize(), and of the patches from repair(). It is
  /// infinite if det J <= 0 at a quadrature point.
  double energy_before = 0;
  double energy_after = 0;
  int steps = 0;  ///< those that optimize() took
};

inline constexpr double default_repair_ratio = 0.1;

struct RepairOptions {
  /// The ratio to reach on every element. Without it, a mesh that needs no node moved to be valid
  /// has none moved, and any other is brought to default_repair_ratio.
  std::optional<double> min_ratio{};
  bool slide = true;        ///< where it must, move nodes within flat faces and straight edges
  bool straighten = false;  ///< where nothing else makes an element valid, change curved walls
  /// Told how many patches are done, and how many there are.
  std::function<void(std::size_t, std::size_t)> progress{};
};

/// Mirrors misnumbered elements, and untangles folded ones within patches around them.
[[nodiscard]] Adjusted repair(const Mesh& mesh, const RepairOptions& options = {});

/// The shape that optimize() moves each element towards.
enum class Target : std::uint8_t {
  ideal,    ///< squares, cubes and equilateral simplices
  straight  ///< the element with the same corners and straight sides, where that is valid
};

inline constexpr double default_optimize_ratio = 0.01;

struct OptimizeOptions {
  /// No step takes an element below this ratio. Without it, elements that start below
  /// default_optimize_ratio have a floor of their own; with it, they are repaired first.
  std::optional<double> min_ratio{};
  Target target = Target::ideal;
  bool slide = false;
  bool certified = true;  ///< if not, a step needs det J > 0 at the quadrature points only
  int iterations = 500;
  /// Told how many steps have been taken, and how many there may be.
  std::function<void(std::size_t, std::size_t)> progress{};
};

/// Target-matrix optimisation (Dobrev et al., SIAM J. Sci. Comput. 41, 2019) of the shape metric.
/// An invalid mesh is repaired first, and is returned as that left it if it stays invalid.
[[nodiscard]] Adjusted optimize(const Mesh& mesh, const OptimizeOptions& options = {});

/// How far the nodes of two meshes lie apart.
struct Movement {
  std::size_t nodes = 0;  ///< how many differ
  double largest = 0;
  double total = 0;
};

[[nodiscard]] Movement movement(const Mesh& before, const Mesh& after);

}  // namespace meshcheck
