#include "lib/topology/boundary.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <stdexcept>

#include "lib/support/parallel.hpp"
#include "lib/topology/corner_sieve.hpp"
#include "lib/topology/face_groups.hpp"
#include "lib/topology/keyed_faces.hpp"
#include "lib/topology/paired_faces.hpp"
#include "lib/topology/strided_faces.hpp"

namespace meshcheck {
namespace {

using Batch = std::span<const GroupedFace>;

constexpr std::size_t most_sides = 6;

Face face_of(const GroupedFace& grouped) { return {grouped.element, grouped.side}; }

/// A set of faces that any thread may add to.
class FaceSet {
 public:
  explicit FaceSet(std::span<const Block> blocks) : sides_(element_count(blocks)) {}

  void add(const GroupedFace& face) {
    std::atomic_ref(sides_[face.element]).fetch_or(1U << face.side, std::memory_order_relaxed);
  }

  [[nodiscard]] std::vector<Face> ascending() const { return faces_in(sides_); }

 private:
  std::vector<SideBits> sides_;  // by element
};

/// Union-find on any number of threads. A member's parent is never greater than it, and only a
/// root is ever linked, so a set's root is its least member whatever the order of the unions.
class SharedSets {
 public:
  explicit SharedSets(std::size_t size) : parents_(size) {
    if (size > std::numeric_limits<std::uint32_t>::max()) {
      throw std::length_error("the mesh has more than 2^32 elements");
    }
    for (std::uint32_t member = 0; member < size; ++member) parents_[member].store(member, relaxed);
  }

  /// For a member that is still alone, and a lesser one, while no thread unites either.
  void attach(std::size_t member, std::size_t lesser) {
    parents_[member].store(static_cast<std::uint32_t>(lesser), relaxed);
  }

  void unite(std::size_t first, std::size_t second) {
    auto a = static_cast<std::uint32_t>(first);
    auto b = static_cast<std::uint32_t>(second);
    while (true) {
      a = root(a);
      b = root(b);
      if (a < b) std::swap(a, b);
      if (a == b || parents_[a].compare_exchange_strong(a, b, relaxed)) return;
    }
  }

  void unite(std::span<const RowPair> pairs, std::size_t first) {
    const auto ahead = [&](std::size_t i) { return pairs[std::min(i, pairs.size() - 1)]; };
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      for (const std::size_t row : ahead(i + 16)) __builtin_prefetch(&parents_[first + row]);
      for (const std::size_t row : ahead(i + 6))
        __builtin_prefetch(&parents_[parents_[first + row].load(relaxed)]);
      unite(first + pairs[i][0], first + pairs[i][1]);
    }
  }

  /// For each member, its set's position among the sets.
  [[nodiscard]] std::vector<std::uint32_t> numbers() const {
    std::vector<std::uint32_t> found(parents_.size());
    std::uint32_t count = 0;
    for (std::size_t member = 0; member < found.size(); ++member) {
      const std::uint32_t parent = parents_[member];
      found[member] = parent == member ? count++ : found[parent];
    }
    return found;
  }

 private:
  static constexpr std::memory_order relaxed = std::memory_order_relaxed;

  std::uint32_t root(std::uint32_t member) {
    while (true) {
      const std::uint32_t parent = parents_[member].load(relaxed);
      const std::uint32_t grandparent = parents_[parent].load(relaxed);
      if (parent == grandparent) return parent;
      parents_[member].store(grandparent, relaxed);
      member = grandparent;
    }
  }

  std::vector<std::atomic<std::uint32_t>> parents_;
};

/// Calls join(a, b) for each face b that is not the first, a, of its group.
template <class Join>
void for_each_later(Batch batch, const Join& join) {
  std::vector<const GroupedFace*> firsts;
  firsts.reserve(batch.size());
  for (const GroupedFace& face : batch) {
    if (face.group == firsts.size()) {
      firsts.push_back(&face);
    } else {
      join(*firsts[face.group], face);
    }
  }
}

void add_unmatched(Batch batch, std::size_t groups, FaceSet& found) {
  std::vector<std::size_t> sizes(groups);
  for (const GroupedFace& face : batch) ++sizes[face.group];
  for (const GroupedFace& face : batch) {
    if (sizes[face.group] == 1) found.add(face);
  }
}

/// `sign` is 1, -1 or, for a face that does not count, 0. Of the faces of a group that outnumber
/// those of the other sign, the first are left.
template <class Sign>
void add_uncancelled(Batch batch, std::size_t groups, const Sign& sign, FaceSet& found) {
  std::vector<std::ptrdiff_t> sums(groups);
  for (const GroupedFace& face : batch) sums[face.group] += sign(face);
  for (const GroupedFace& face : batch) {
    if (sums[face.group] * sign(face) <= 0) continue;
    sums[face.group] -= sign(face);
    found.add(face);
  }
}

/// Unites the rows of a block, whose first is element `first`, that cancel faces along a stride.
void unite_along(std::span<const Stride> strides, std::span<const SideBits> left, std::size_t first,
                 SharedSets& joined) {
  const auto links = [&](const Stride& stride, std::size_t row) {
    return (left[row] >> stride.side & 1U) == 0;
  };
  const Stride& next = strides.front();  // its step is 1
  parallel_for(left.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin, start = begin; row < end; ++row) {
      if (row > start) joined.attach(first + row, first + start);
      if (!links(next, row)) start = row + 1;
    }
  });
  parallel_for(left.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    if (links(next, end - 1)) joined.unite(first + end - 1, first + end);
    for (const Stride& stride : strides.subspan(1)) {
      for (std::size_t row = begin; row < end; ++row) {
        if (!links(stride, row)) continue;
        // Two lines of rows that run side by side need one link.
        const bool implied = row > begin && links(stride, row - 1) && links(next, row - 1) &&
                             links(next, row - 1 + stride.step);
        if (!implied) joined.unite(first + row, first + row + stride.step);
      }
    }
  });
}

/// Applies to each block the shortcut that suits it.
class QuickCancel {
 public:
  QuickCancel(const Mesh& mesh, SharedSets* joined, NodeMarks* used)
      : joined_(joined), left_(element_count(mesh.blocks)) {
    std::vector<KeyedBlock> keyed;
    std::size_t first = 0;
    for (const Block& block : mesh.blocks) {
      // To search for two faces of each element takes as long as to pair all of them.
      const std::vector<Stride> strides = find_strides(block);
      const bool enough = 2 * strides.size() + 1 >= faces(block.type.shape).size();
      if (!strides.empty() && (enough || !is_worth_pairing(block))) {
        stride(block, first, strides);
      } else if (is_worth_keying(block) && (keyed.empty() || keyed[0].block->type == block.type)) {
        keyed.push_back({&block, first});
      } else {
        pair(block, first);
      }
      first += block.size();
    }
    NodeMarks marks = no_marks(keyed.empty() && used == nullptr ? 0 : mesh.nodes.size());
    if (!keyed.empty() && !cancel_by_keys(keyed, left_, marks, join_from(0))) {
      for (const KeyedBlock& each : keyed) pair(*each.block, each.first_element);
    }
    if (used == nullptr) return;
    mark_nodes(unmarked_, marks);
    mark_nodes(mesh.boundary, marks);
    *used = std::move(marks);
  }

  /// For each element, the sides that no shortcut cancels.
  [[nodiscard]] Buffer<SideBits> left() && { return std::move(left_); }

 private:
  [[nodiscard]] JoinRows join_from(std::size_t first) const {
    return [joined = joined_, first](std::span<const RowPair> pairs) {
      if (joined != nullptr) joined->unite(pairs, first);
    };
  }

  std::span<SideBits> start(const Block& block, std::size_t first) {
    unmarked_.push_back(block);
    const std::span own(left_.data() + first, block.size());
    std::ranges::fill(own, all_sides(block.type.shape));
    return own;
  }

  void stride(const Block& block, std::size_t first, std::span<const Stride> strides) {
    const std::span<SideBits> own = start(block, first);
    cancel_along(block, strides, own);
    if (joined_ != nullptr) unite_along(strides, own, first, *joined_);
  }

  void pair(const Block& block, std::size_t first) {
    const std::span<SideBits> own = start(block, first);
    if (is_worth_pairing(block)) cancel_pairs(block, own, join_from(first));
  }

  SharedSets* joined_;
  Buffer<SideBits> left_;
  std::vector<Block> unmarked_;  // those whose nodes no shortcut has marked
};

int orientation(const GroupedFace& face) { return 1 - 2 * static_cast<int>(face.backwards); }

}  // namespace

Connectivity vertices(const Block& block) {
  return block.vertices.empty() ? block.nodes.select(corner_nodes(block.type)) : block.vertices;
}

std::vector<Face> faces_in(std::span<const SideBits> elements) {
  std::vector<Face> found;
  found.reserve(count_sides(elements));
  for_each_side(elements, [&](std::size_t element, int side) { found.push_back({element, side}); });
  return found;
}

std::vector<Face> outer_faces(std::span<const Block> blocks) {
  FaceSet outer(blocks);
  group_faces(blocks, Sameness::vertices,
              [&](Batch batch, std::size_t groups) { add_unmatched(batch, groups, outer); });
  return outer.ascending();
}

FaceMatching match_faces(std::span<const Block> blocks) {
  FaceSet outer(blocks);
  FaceSet later(blocks);
  const auto slot = [](Face face) { return face.element * most_sides + face.side; };
  Buffer<std::size_t> firsts(element_count(blocks) * most_sides);
  group_faces(blocks, Sameness::vertices, [&](Batch batch, std::size_t groups) {
    add_unmatched(batch, groups, outer);
    for_each_later(batch, [&](const GroupedFace& first, const GroupedFace& face) {
      later.add(face);
      firsts[slot(face_of(face))] = slot(face_of(first));
    });
  });
  FaceMatching matching{outer.ascending(), {}};
  for (const Face face : later.ascending()) {
    const std::size_t first = firsts[slot(face)];
    matching.interfaces.push_back(
        {Face{first / most_sides, static_cast<int>(first % most_sides)}, face});
  }
  return matching;
}

std::vector<Face> uncancelled_faces(const Mesh& mesh, std::vector<std::uint32_t>* bodies,
                                    Shortcuts shortcuts, NodeMarks* used) {
  const std::span<const Block> blocks = mesh.blocks;
  FaceSet left(blocks);
  SharedSets joined(bodies == nullptr ? 0 : element_count(blocks));
  Buffer<SideBits> to_search;
  if (shortcuts != Shortcuts::unused) {
    to_search = QuickCancel(mesh, bodies == nullptr ? nullptr : &joined, used).left();
  } else if (used != nullptr) {
    *used = nodes_in_use(mesh);
  }
  // Every face that may be one surface with one that is left is searched for too.
  if (shortcuts == Shortcuts::checked)
    CornerSieve(count_sides(to_search)).close_over(blocks, to_search);
  group_faces(
      blocks, Sameness::surface,
      [&](Batch batch, std::size_t groups) {
        add_uncancelled(
            batch, groups, [](const GroupedFace& face) { return orientation(face); }, left);
        if (bodies == nullptr) return;
        for_each_later(batch, [&](const GroupedFace& first, const GroupedFace& face) {
          joined.unite(first.element, face.element);
        });
      },
      to_search);
  if (bodies != nullptr) *bodies = joined.numbers();
  // Two bodies may yet be one, by a surface on which each has cancelled a pair of its own.
  if (shortcuts == Shortcuts::checked && bodies != nullptr && std::ranges::count(*bodies, 1) > 0)
    return uncancelled_faces(mesh, bodies, Shortcuts::unused);
  return left.ascending();
}

std::vector<Face> unbalanced_faces(std::span<const Block> blocks,
                                   std::span<const std::int8_t> signs) {
  FaceSet left(blocks);
  const auto sign = [&](const GroupedFace& face) {
    return signs[face.element] * orientation(face);
  };
  group_faces(blocks, Sameness::vertices,
              [&](Batch batch, std::size_t groups) { add_uncancelled(batch, groups, sign, left); });
  return left.ascending();
}

}  // namespace meshcheck
