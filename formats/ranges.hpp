// What the readers of a range of a file's elements have in common.
//
// Laid end to end, the ranges are the whole mesh's elements, in its order. The last range also has
// all boundary elements and periodic pairs. To make those, its reader takes the earlier elements
// that they lie on as well, and drops them afterwards.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "formats/io/input.hpp"
#include "lib/support/runs.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

/// Range `index` of `count`. The last is empty only if all are.
struct Portion {
  std::size_t index = 0;
  std::size_t count = 1;

  [[nodiscard]] std::size_t first(std::size_t total) const {
    return total / count * index + total % count * index / count;
  }
  [[nodiscard]] std::size_t end(std::size_t total) const {
    return Portion{index + 1, count}.first(total);
  }
  [[nodiscard]] std::size_t size(std::size_t total) const { return end(total) - first(total); }
  [[nodiscard]] bool has_boundary() const { return index + 1 == count; }
};

/// When the nodes of two shares are one node.
enum class NodeIdentity : std::uint8_t {
  number,  ///< if they have one number
  label,   ///< likewise, unless any two such nodes differ; then all must be read again by place
  place    ///< if they are equal; that node has the least of their numbers, and that one's bits
};

struct RangeRequest {
  Portion portion{};
  ReadOptions options{};
  NodeIdentity identity = NodeIdentity::label;  ///< to try, where a file has labels for its nodes
};

struct UnusedNodes {
  std::size_t count = 0;
  Point first{};
};

struct MeshShare {
  MeshFile file{};  ///< for checking only; it may have no elements
  /// Numbers for its nodes, in the whole mesh's order. Two ranges have some in common. Pieces have
  /// none, and count from 0 until they are put in place.
  Runs nodes{};
  NodeIdentity identity = NodeIdentity::number;
  /// For the first range, with NodeIdentity::number: the nodes of the file but for these.
  std::function<UnusedNodes(const Runs&)> other_nodes{};
};

[[nodiscard]] Runs intersection(const Runs& a, const Runs& b);

/// A set of numbers below a bound, in two bits for each of those.
class NumberSet {
 public:
  explicit NumberSet(std::size_t bound) : bound_(bound), words_(bound / 64 + 1) {}

  /// On any thread. Throws std::out_of_range.
  void insert(std::size_t number);
  /// Ends the insertions. All below is for after that.
  void close();

  [[nodiscard]] std::size_t size() const { return before_.back(); }
  [[nodiscard]] bool contains(std::size_t number) const;
  /// How many are lower. The number may be the bound.
  [[nodiscard]] std::size_t rank(std::size_t number) const;
  [[nodiscard]] Runs runs() const;

 private:
  std::size_t bound_;
  std::vector<std::atomic<std::uint64_t>> words_;
  std::vector<std::size_t> before_;  // by word
};

/// A file's nodes, of which any run can be read alone.
struct NodeTable {
  io::Input input{};
  std::size_t size = 0;
  /// Throws FileError for a point that is not finite. Any thread may call it.
  std::function<Column<Point>(std::size_t first, std::size_t count)> read{};
};

/// Drops all elements but `count` from index `first` on.
void keep_elements(std::vector<Block>& blocks, std::size_t first, std::size_t count);
/// Drops all that is not the portion's from a whole mesh, but for nodes.
void keep_portion(Mesh& mesh, Portion portion);

/// Gives a portion's elements the nodes that they use. Their indices count in `table`, and need not
/// have been checked. Between them, the portions read every node.
[[nodiscard]] MeshShare with_nodes_fetched(MeshFile file, Portion portion, const NodeTable& table);

/// A portion of a file that had to be read whole.
[[nodiscard]] MeshShare portion_of(MeshFile whole, Portion portion);

struct ChosenElement {
  std::size_t position;  ///< in the file
  std::size_t index;     ///< in the whole mesh
};

/// For a file whose mesh has its elements by ascending kind, and else in the file's order: those of
/// the portion, and those at the positions `also`. They are in the file's order.
[[nodiscard]] std::vector<ChosenElement> choose_elements(const Column<std::uint8_t>& kinds,
                                                         Portion portion,
                                                         std::vector<std::size_t> also);

/// The share of the last `count` elements of a mesh whose nodes have these numbers.
[[nodiscard]] MeshShare share_of_last(MeshFile file, std::size_t count, Runs numbers,
                                      NodeIdentity identity);

}  // namespace meshcheck
