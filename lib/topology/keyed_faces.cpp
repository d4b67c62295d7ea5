// A face is named by its corners or, at order 2, by the middles of its edges. The middles suffice
// once each is seen to have one sum a + b of its edge's ends wherever it is used, since the three
// sums give the corners: 2a = (a + b) + (c + a) - (b + c).
//
// The names in ascending order are the face's key, and the way that they turn is its direction. The
// first pass deals the keys into batches, and the second cancels each batch within the cache.
#include "lib/topology/keyed_faces.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <vector>

#include "lib/mesh/raw_rows.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

/// Canonical nodes: the names of a face in its own order, or an edge's middle and then its ends.
using Triple = std::array<int, 3>;

struct Tetrahedron {
  std::vector<int> corners;
  std::vector<Triple> names;  // by side
  std::vector<Triple> edges;  // none at order 1

  explicit Tetrahedron(const ElementType& type) : corners(corner_nodes(type)) {
    for (const auto& side : face_traces(type)) {
      const std::vector<int>& at = side[0].nodes;  // at order 2: a, ab, b, ca, bc, c
      names.push_back(at.size() == 3 ? Triple{at[0], at[1], at[2]} : Triple{at[1], at[4], at[3]});
    }
    for (const Side& edge : meshcheck::edges(type.shape)) {
      const std::vector<int> at = nodes_along(type, edge);
      if (at.size() == 3) edges.push_back({at[1], at[0], at[2]});
    }
  }
};

/// A few rows, node by node, so that the compiler works on them in vector lanes.
struct NodeLanes {
  static constexpr std::size_t most = 64;
  using Lanes = std::array<std::int32_t, most>;

  std::array<Lanes, 10> nodes{};
  std::size_t rows = 0;

  void load(const Connectivity& table, std::size_t first) {
    rows = std::min(most, table.size() - first);
    const std::size_t pitch = table.layout().stride;
    const auto base = static_cast<std::uint32_t>(table.layout().base);
    with_raw_rows(table, [&](auto read) {
      for (std::size_t k = 0; k < table.nodes_per_element(); ++k) {
        const std::byte* const at = table.address(first) + offset_in_row(table, k);
        for (std::size_t i = 0; i < rows; ++i)
          nodes[k][i] = static_cast<std::int32_t>(read(at + i * pitch) - base);
      }
    });
    if (first + 2 * most > table.size()) return;
    for (std::size_t at = 0; at < most * pitch; at += 64)
      __builtin_prefetch(table.address(first + most) + at);
  }
};

/// What one thread has seen of the nodes.
struct NodeLedger {
  NodeMarks corners;
  Buffer<std::uint32_t> sums;  // 1 + a + b for the middle of an edge from a to b, or else 0
  bool consistent = true;

  /// For one quarter of the rows.
  [[gnu::always_inline]] void prefetch(const NodeLanes& lanes, const Tetrahedron& shape,
                                       std::size_t quarter) const {
    constexpr std::size_t rows = NodeLanes::most / 4;
    for (const Triple& edge : shape.edges) {
      for (const std::int32_t node : std::span(lanes.nodes[edge[0]]).subspan(quarter * rows, rows))
        __builtin_prefetch(&sums[node]);
    }
  }

  void enter(const NodeLanes& lanes, const Tetrahedron& shape) {
    std::uint8_t* const marks = corners.data();
    for (const int corner : shape.corners) {
      for (const std::int32_t node : std::span(lanes.nodes[corner]).first(lanes.rows))
        marks[node] = 1;
    }
    std::uint64_t conflicts = 0;
    for (const auto [middle, a, b] : shape.edges) {
      for (std::size_t i = 0; i < lanes.rows; ++i) {
        const std::uint32_t sum = 1 + lanes.nodes[a][i] + lanes.nodes[b][i];
        const std::uint64_t known = std::exchange(sums[lanes.nodes[middle][i]], sum);
        conflicts |= known * (known ^ sum);
      }
      // The full search turns a face by its corners, and may not cancel one that repeats any.
      for (std::size_t i = 0; i < lanes.rows; ++i)
        conflicts |= lanes.nodes[a][i] == lanes.nodes[b][i] ? 1 : 0;
    }
    consistent = consistent && conflicts == 0;
  }
};

/// Adds their nodes to `used`, and returns whether each middle has one sum in all of them.
bool merge_ledgers(std::span<NodeLedger> ledgers, NodeMarks& used) {
  std::atomic<bool> consistent = std::ranges::all_of(ledgers, &NodeLedger::consistent);
  parallel_for(used.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    std::uint8_t* const marks = used.data();
    std::uint32_t* const known = ledgers[0].sums.data();
    std::uint32_t conflicts = 0;
    for (const NodeLedger& ledger : ledgers) {
      const std::uint8_t* const corners = ledger.corners.data();
      const std::uint32_t* const sums = ledger.sums.data();
      for (std::size_t node = begin; node < end; ++node) marks[node] |= corners[node];
      if (sums == nullptr) continue;
      for (std::size_t node = begin; node < end; ++node) {
        const std::uint32_t both = known[node] | sums[node];
        conflicts |= std::min(known[node], sums[node]) == 0 ? 0 : known[node] ^ sums[node];
        known[node] = both;
      }
    }
    if (conflicts != 0) consistent = false;
    if (known == nullptr) return;
    for (std::size_t node = begin; node < end; ++node) marks[node] |= known[node] != 0 ? 1 : 0;
  });
  return consistent;
}

struct KeyedFace {
  std::uint64_t key;
  std::size_t face;  ///< 4 * element + side
};

/// No face has it, since no node's index is all ones.
constexpr std::uint64_t no_key = ~std::uint64_t{0};

void leave(std::size_t face, std::span<SideBits> left) {
  std::atomic_ref(left[face / 4]).fetch_or(1U << face % 4, std::memory_order_relaxed);
}

/// Each slab of rows has a list for each batch and direction. A hash fills those evenly, so their
/// room is fixed beforehand, and the odd face that finds none is left.
class KeyLists {
 public:
  explicit KeyLists(std::span<const KeyedBlock> blocks) {
    std::size_t rows = 0;
    for (const KeyedBlock& each : blocks) rows += each.block->size();
    batch_bits_ = std::min<int>(std::bit_width(rows / batch_rows), 9);
    std::size_t room = 0;
    for (const auto [block, element] : blocks) {
      for (std::size_t first = 0; first < block->size(); first += slab_rows) {
        const std::size_t size = std::min(slab_rows, block->size() - first);
        const double mean = 2.0 * size / batches();
        slabs_.push_back({block->nodes.slice(first, size), element + first, room,
                          static_cast<std::uint32_t>(mean + 2 * std::sqrt(mean) + 3)});
        room += 2 * batches() * slabs_.back().capacity;
      }
    }
    entries_ = Buffer<Entry>(room);
  }

  [[nodiscard]] std::size_t slabs() const { return slabs_.size(); }
  [[nodiscard]] std::size_t batches() const { return std::size_t{1} << batch_bits_; }
  /// Of a node's index. The low bits of the least name are not in the key: they pick the batch.
  [[nodiscard]] int name_bits() const { return (64 + batch_bits_) / 3; }

  void fill(std::size_t s, const Tetrahedron& shape, NodeLedger& ledger, std::span<SideBits> left) {
    Slab& slab = slabs_[s];
    slab.sizes.resize(2 * batches());
    std::fill_n(&left[slab.first_element], slab.rows.size(), 0);
    NodeLanes lanes;
    for (std::size_t first = 0; first < slab.rows.size(); first += NodeLanes::most) {
      lanes.load(slab.rows, first);
      for (std::size_t side = 0; side < 4; ++side) {
        ledger.prefetch(lanes, shape, side);
        deal(lanes, shape.names[side], 4 * first + side, slab, left);
      }
      ledger.enter(lanes, shape);
    }
  }

  /// List 2 * batch has the faces that run one way, and the next list the others. The result
  /// has room for one more.
  [[nodiscard]] std::span<KeyedFace> collect(std::size_t list, Buffer<KeyedFace>& room) const {
    std::size_t count = 0;
    for (const Slab& slab : slabs_) count += slab.sizes[list];
    if (room.size() <= count) room = Buffer<KeyedFace>(count + count / 8 + 1);
    KeyedFace* next = room.data();
    for (const Slab& slab : slabs_) {
      const std::size_t first_face = 4 * slab.first_element;
      for (const Entry& entry : std::span(&entries_[slab.start(list)], slab.sizes[list])) {
        __builtin_prefetch(&entry + slab.capacity);  // for the next list
        *next++ = {entry.key, first_face + entry.face};
      }
    }
    return {room.data(), count};
  }

 private:
  static constexpr std::size_t slab_rows = 1 << 14;
  static constexpr std::size_t batch_rows = 1 << 11;

  struct [[gnu::packed]] Entry {
    std::uint64_t key;
    std::uint16_t face;  // within the slab
  };

  struct Slab {
    Connectivity rows;
    std::size_t first_element;
    std::size_t first_entry;
    std::uint32_t capacity;              // of each list
    std::vector<std::uint32_t> sizes{};  // by list

    [[nodiscard]] std::size_t start(std::size_t list) const {
      return first_entry + list * capacity;
    }
  };

  /// Faces that repeat a name all get the same direction, and so never cancel here.
  void deal(const NodeLanes& lanes, const Triple& names, std::size_t face, Slab& slab,
            std::span<SideBits> left) {
    const int bits = name_bits();
    const int batch_bits = batch_bits_;
    std::array<std::uint64_t, NodeLanes::most> keys;   // NOLINT(*-pro-type-member-init)
    std::array<std::uint32_t, NodeLanes::most> lists;  // NOLINT(*-pro-type-member-init)
    for (std::size_t i = 0; i < NodeLanes::most; ++i) {
      const std::int32_t a = lanes.nodes[names[0]][i];
      const std::int32_t b = lanes.nodes[names[1]][i];
      const std::int32_t c = lanes.nodes[names[2]][i];
      const std::uint32_t low = std::min(std::min(a, b), c);
      const std::uint32_t high = std::max(std::max(a, b), c);
      const std::uint32_t middle = a ^ b ^ c ^ low ^ high;
      keys[i] = (std::uint64_t{low >> batch_bits} << bits | middle) << bits | high;
      const std::uint32_t batch = (low + (stir(middle ^ high << 9) >> 22)) & ~(~0U << batch_bits);
      const int rises = (a < b ? 1 : 0) + (b < c ? 1 : 0) + (c < a ? 1 : 0);
      lists[i] = 2 * batch + rises / 2;
    }
    Entry* const entries = &entries_[slab.first_entry];
    std::uint32_t* const sizes = slab.sizes.data();
    const std::uint32_t capacity = slab.capacity;
    for (std::size_t i = 0, rows = lanes.rows; i < rows; ++i, face += 4) {
      const std::uint32_t list = lists[i];
      if (sizes[list] == capacity) [[unlikely]] {
        leave(4 * slab.first_element + face, left);
      } else {
        entries[list * capacity + sizes[list]++] = {keys[i], static_cast<std::uint16_t>(face)};
      }
    }
  }

  int batch_bits_;
  std::vector<Slab> slabs_;
  Buffer<Entry> entries_;
};

/// One thread's means to cancel the faces of a batch.
class KeyMatcher {
 public:
  /// The pairs last until the next call.
  std::span<const RowPair> pair_off(const KeyLists& lists, std::size_t batch,
                                    std::span<SideBits> left) {
    forward_ = lists.collect(2 * batch, forward_room_);
    backward_ = lists.collect(2 * batch + 1, backward_room_);
    pairs_.resize(std::max(pairs_.size(), backward_.size()));
    RowPair* end = pairs_.data();
    for (std::uint64_t round = 0; round < 3; ++round) end = match(round, end);
    for (const std::span<KeyedFace> rest : {forward_, backward_}) {
      for (const KeyedFace& each : rest) leave(each.face, left);
    }
    return {pairs_.data(), end};
  }

 private:
  /// A slot keeps only the last key that falls on it, so no branch depends on the data. The one
  /// face in ten that is displaced waits for the next round, which has another hash.
  RowPair* match(std::uint64_t round, RowPair* pairs) {
    KeyedFace* const forward = forward_.data();
    const auto count = static_cast<std::uint32_t>(forward_.size());
    forward[count] = {no_key, 0};  // for the empty slots
    table_.assign(std::bit_ceil((3 + 5 * round) * (count + 1)), count);
    std::uint32_t* const table = table_.data();
    const std::uint64_t factor = scramble(round) | 1;
    const int shift = 64 - std::countr_zero(table_.size());
    for (std::uint32_t i = 0; i < count; ++i) table[forward[i].key * factor >> shift] = i;

    KeyedFace* kept = backward_.data();
    for (const KeyedFace each : backward_) {
      KeyedFace& mate = forward[table[each.key * factor >> shift]];
      const std::uint64_t same = mate.key == each.key ? 1 : 0;
      mate.key |= -same;  // to no_key, so that it cancels once
      *pairs = {static_cast<std::uint32_t>(mate.face / 4),
                static_cast<std::uint32_t>(each.face / 4)};
      pairs += same;
      *kept = each;
      kept += 1 - same;
    }
    backward_ = {backward_.data(), kept};

    kept = forward;
    for (const KeyedFace each : forward_) {
      *kept = each;
      kept += each.key != no_key ? 1 : 0;
    }
    forward_ = {forward, kept};
    return pairs;
  }

  Buffer<KeyedFace> forward_room_, backward_room_;
  std::span<KeyedFace> forward_, backward_;  // those that have not cancelled yet
  std::vector<std::uint32_t> table_;         // positions in forward_
  std::vector<RowPair> pairs_;
};

/// Returns whether the keys tell the faces apart.
bool fill_lists(KeyLists& lists, const Tetrahedron& shape, std::span<SideBits> left,
                NodeMarks& used) {
  std::vector<NodeLedger> ledgers(
      std::min({lists.slabs(), static_cast<std::size_t>(thread_count()), most_markers}));
  std::atomic<std::size_t> next = 0;
  parallel_for(ledgers.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
    NodeLedger own{no_marks(used.size()),
                   Buffer<std::uint32_t>(shape.edges.empty() ? 0 : used.size())};
    std::ranges::fill(own.sums, 0);
    for (std::size_t slab = next++; slab < lists.slabs(); slab = next++)
      lists.fill(slab, shape, own, left);
    ledgers[i] = std::move(own);
  });
  return merge_ledgers(ledgers, used);
}

}  // namespace

bool is_worth_keying(const Block& block) {
  if (block.type.shape != Shape::tetrahedron || block.size() < 512) return false;
  const std::size_t nodes = block.nodes.nodes_per_element();
  const Trace& trace = face_traces(block.type)[0][0];
  return trace.kind != Trace::unmatchable &&
         ((nodes == 4 && trace.nodes.size() == 3) || (nodes == 10 && trace.nodes.size() == 6));
}

bool cancel_by_keys(std::span<const KeyedBlock> blocks, std::span<SideBits> left, NodeMarks& used,
                    const JoinRows& join) {
  KeyLists lists(blocks);
  if (used.size() >> lists.name_bits() != 0) return false;
  if (!fill_lists(lists, Tetrahedron(blocks[0].block->type), left, used)) return false;
  parallel_for(lists.batches(), 8, [&](std::size_t begin, std::size_t end) {
    KeyMatcher matcher;
    for (std::size_t batch = begin; batch < end; ++batch)
      join(matcher.pair_off(lists, batch, left));
  });
  return true;
}

}  // namespace meshcheck
