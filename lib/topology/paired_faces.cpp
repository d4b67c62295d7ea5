// Faces that cancel run opposite ways. So each face is hashed to one of two directions, and those
// that run backward look for a partner among those that run forward. Nearly all find one, which
// leaves the loops here with no branch that is a toss-up.
#include "lib/topology/paired_faces.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>
#include <utility>
#include <vector>

#include "lib/element/sides.hpp"
#include "lib/mesh/raw_rows.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

enum Direction : std::uint8_t { forward, backward };

/// A face of a block, as seen from its least corner.
struct HashedFace {
  std::uint32_t mark;  ///< 4 * hash + the position of that corner
  std::uint32_t face;  ///< 8 * row + side

  [[nodiscard]] std::uint32_t hash() const { return mark / 4; }
  [[nodiscard]] std::uint32_t start() const { return mark % 4; }
  [[nodiscard]] std::uint32_t row() const { return face / 8; }
  [[nodiscard]] std::uint32_t side() const { return face % 8; }
};

/// The corners of a few rows, laid out so that the compiler hashes their faces in vector lanes.
/// Only the low bits of a node's index count.
class CornerLanes {
 public:
  static constexpr std::size_t size = 64;
  using Lanes = std::array<std::uint32_t, size>;

  /// For one side of each row.
  struct Signs {
    Lanes marks;
    Lanes lists;  ///< 2 * batch + direction
  };

  void load(const Connectivity& corners, std::size_t first, std::size_t rows) {
    for (std::size_t c = 0; c < corners.nodes_per_element(); ++c) {
      for (std::size_t i = 0; i < rows; ++i) nodes_[c][i] = corners(first + i, c);
      for (std::size_t i = 0; i < size; ++i) {
        tails_[c][i] = stir(stir(nodes_[c][i]));
        heads_[c][i] = std::rotl(tails_[c][i], 13);
      }
    }
  }

  /// Sums a hash of each edge around the face, in both directions. The lesser sum is forward.
  template <std::uint32_t count>
  [[nodiscard]] Signs sign(const Side& side, std::uint32_t batches) const {
    std::array<int, count> at{};
    std::copy_n(side.corners.begin(), count, at.begin());
    Signs signs;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (std::size_t i = 0; i < size; ++i) {
      auto least = static_cast<std::int32_t>(4 * nodes_[at[0]][i]);  // with its position
      for (std::uint32_t k = 1; k < count; ++k)
        least = std::min(least, static_cast<std::int32_t>(4 * nodes_[at[k]][i] + k));
      std::uint32_t along = 0;
      std::uint32_t against = 0;
      for (std::uint32_t k = 0; k < (count == 2 ? 1 : count); ++k) {
        along += tails_[at[k]][i] ^ heads_[at[(k + 1) % count]][i];
        against += heads_[at[k]][i] ^ tails_[at[(k + 1) % count]][i];
      }
      signs.marks[i] = ((along + against) & ~3U) | (least & 3);
      const std::uint32_t batch =
          static_cast<std::uint32_t>(least) / (4 * nodes_together) & (batches - 1);
      signs.lists[i] = 2 * batch + (along < against ? forward : backward);
    }
    return signs;
  }

 private:
  static constexpr std::uint32_t nodes_together = 64;

  std::array<Lanes, 8> nodes_{}, tails_{}, heads_{};  // by corner
};

/// A block's faces, sorted by their least corner into batches whose rows tend to be the same few.
class HashedFaces {
 public:
  explicit HashedFaces(const Block& block)
      : corners_(block.nodes.select(corner_nodes(block.type))),
        sides_(faces(block.type.shape)),
        faces_(block.size() * sides_.size()),
        batches_(std::bit_floor(std::clamp<std::size_t>(faces_.size() >> 11, 1, 1 << 10))),
        starts_((block.size() + slab - 1) / slab) {
    parallel_for(block.size(), slab,
                 [&](std::size_t begin, std::size_t end) { sort_slab(begin, end); });
  }

  [[nodiscard]] std::size_t batches() const { return batches_; }

  void append(std::size_t batch, Direction direction, std::vector<HashedFace>& out) const {
    const std::size_t list = 2 * batch + direction;
    const auto at = [&](std::size_t i, std::size_t k) {
      return faces_.data() + i * slab * sides_.size() + starts_[i][k];
    };
    for (std::size_t i = 0; i < starts_.size(); ++i)
      out.insert(out.end(), at(i, list), at(i, list + 1));
  }

 private:
  static constexpr std::size_t slab = 1 << 13;  // rows that are sorted within the cache

  void sort_slab(std::size_t begin, std::size_t end) {
    Buffer<CornerLanes::Signs> all((slab / CornerLanes::size) * sides_.size());
    std::vector<std::uint32_t> next(2 * batches_ + 1);
    CornerLanes lanes;
    CornerLanes::Signs* signs = all.data();
    for (std::size_t first = begin; first < end; first += CornerLanes::size) {
      const std::size_t rows = std::min(CornerLanes::size, end - first);
      lanes.load(corners_, first, rows);
      for (const Side& side : sides_) {
        *signs = side.corners.size() == 3   ? lanes.sign<3>(side, batches_)
                 : side.corners.size() == 4 ? lanes.sign<4>(side, batches_)
                                            : lanes.sign<2>(side, batches_);
        for (const std::uint32_t list : std::span(signs++->lists).first(rows)) ++next[list + 1];
      }
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    starts_[begin / slab] = next;
    HashedFace* const sorted = faces_.data() + begin * sides_.size();
    signs = all.data();
    for (std::size_t first = begin; first < end; first += CornerLanes::size) {
      const std::size_t rows = std::min(CornerLanes::size, end - first);
      for (std::size_t side = 0; side < sides_.size(); ++side, ++signs) {
        for (std::size_t i = 0; i < rows; ++i)
          sorted[next[signs->lists[i]]++] = {signs->marks[i],
                                             static_cast<std::uint32_t>(8 * (first + i) + side)};
      }
    }
  }

  Connectivity corners_;
  std::span<const Side> sides_;
  Buffer<HashedFace> faces_;
  std::size_t batches_;
  std::vector<std::vector<std::uint32_t>> starts_;  // [slab][batch][direction]
};

/// Compares a block's faces where they lie in its rows. Equal nodes are equal integers there.
class FaceReader {
 public:
  explicit FaceReader(const Block& block) : table_(block.nodes) {
    const Traces& traces = face_traces(block.type);
    for (const auto& side : traces) length_ = std::max(length_, side[0].nodes.size());
    offsets_.resize(kinds_.size() * length_);
    for (std::uint32_t code = 0; code < 8 * traces.size(); ++code) {
      // An edge runs forward only from its start, and backward only from its end.
      const Turn turn = dimension(block.type.shape) == 2 ? code % 2 * 3 : code % 8;
      const Trace& trace = traces[code / 8][turn];
      kinds_[code] = trace.kind;
      for (std::size_t k = 0; k < length_ && !trace.nodes.empty(); ++k)
        offsets_[code * length_ + k] = offset_in_row(table_, trace.nodes[k % trace.nodes.size()]);
    }
  }

  [[gnu::always_inline]] void prefetch(HashedFace face) const {
    const std::byte* const row = table_.address(face.row());
    const std::size_t last = table_.layout().stride - 1;
    __builtin_prefetch(row);
    if (last < 16) return;
    __builtin_prefetch(row + last / 2);
    __builtin_prefetch(row + last);
    if (last < 128) return;
    __builtin_prefetch(row + last / 4);
    __builtin_prefetch(row + last / 4 * 3);
  }

  /// Whether `a`, run forward from its start, is `b` run backward from its own.
  [[nodiscard]] bool cancel(HashedFace a, HashedFace b) const {
    const std::size_t code_a = 8 * a.side() + 2 * a.start();
    const std::size_t code_b = 8 * b.side() + 2 * b.start() + 1;
    if (kinds_[code_a] == Trace::unmatchable || kinds_[code_a] != kinds_[code_b]) return false;
    return with_raw_rows(table_, [&](auto read) {
      std::uint64_t differences = 0;
      for (std::size_t k = 0; k < length_; ++k) {
        differences |= read(table_.address(a.row()) + offsets_[code_a * length_ + k]) ^
                       read(table_.address(b.row()) + offsets_[code_b * length_ + k]);
      }
      return differences == 0;
    });
  }

 private:
  Connectivity table_;
  std::size_t length_ = 0;  // of the longest Trace. Shorter ones start over.
  std::array<std::uint64_t, std::size_t{6} * turn_count> kinds_{};  // [side][turn]
  std::vector<std::uint32_t> offsets_;                              // [side][turn][node], in bytes
};

/// One thread's means to cancel the faces of a batch.
class Matchmaker {
 public:
  /// Calls leave(face) for each face that is in none of the pairs, which last until the next call.
  template <class Leave>
  std::span<const RowPair> pair_off(const HashedFaces& all, std::size_t batch,
                                    const FaceReader& reader, const Leave& leave) {
    forward_.assign(1, {});  // so that position 0 can stand for none
    all.append(batch, forward, forward_);
    backward_.clear();
    all.append(batch, backward, backward_);
    propose();

    taken_.assign(forward_.size(), 0);
    taken_[0] = 1;
    pairs_.resize(backward_.size());
    RowPair* next = pairs_.data();
    for (std::size_t i = 0, count = backward_.size(); i < count; ++i) {
      const std::size_t later = std::min(i + 16, count - 1);
      reader.prefetch(backward_[later]);
      reader.prefetch(forward_[mates_[later]]);
      const std::uint32_t mate = mates_[i];
      if (taken_[mate] == 0 && reader.cancel(forward_[mate], backward_[i])) {
        taken_[mate] = 1;
        *next++ = {forward_[mate].row(), backward_[i].row()};
      } else {
        leave(backward_[i]);
      }
    }
    for (std::size_t i = 0; i < forward_.size(); ++i) {
      if (taken_[i] == 0) leave(forward_[i]);
    }
    return {pairs_.data(), next};
  }

 private:
  /// Finds, for each backward face, the last forward one with its hash.
  void propose() {
    const std::size_t mask = std::bit_ceil(4 * forward_.size()) - 1;
    lasts_.assign(mask + 1, 0);
    earlier_.resize(forward_.size());
    for (std::uint32_t i = 1; i < forward_.size(); ++i)
      earlier_[i] = std::exchange(lasts_[forward_[i].hash() & mask], i);
    mates_.resize(backward_.size());
    for (std::size_t i = 0; i < backward_.size(); ++i) {
      const std::uint32_t hash = backward_[i].hash();
      std::uint32_t mate = lasts_[hash & mask];
      while (forward_[mate].hash() != hash && mate != 0) mate = earlier_[mate];
      mates_[i] = mate;
    }
  }

  std::vector<HashedFace> forward_;
  std::vector<HashedFace> backward_;
  // Positions in forward_: the chains of a hash table, and what it gives for each of backward_.
  std::vector<std::uint32_t> lasts_, earlier_, mates_;
  std::vector<std::uint16_t> taken_;
  std::vector<RowPair> pairs_;
};

}  // namespace

bool is_worth_pairing(const Block& block) {
  return dimension(block.type.shape) >= 2 && block.size() >= 4096 && block.size() < 1U << 29;
}

void cancel_pairs(const Block& block, std::span<SideBits> left, const JoinRows& join) {
  const FaceReader reader(block);
  const HashedFaces hashed(block);
  // Few faces are left, so it is they that are marked.
  std::ranges::fill(left, 0);
  const auto leave = [&](HashedFace face) {
    std::atomic_ref(left[face.row()]).fetch_or(1U << face.side(), std::memory_order_relaxed);
  };
  parallel_for(hashed.batches(), 8, [&](std::size_t begin, std::size_t end) {
    Matchmaker matchmaker;
    for (std::size_t batch = begin; batch < end; ++batch)
      join(matchmaker.pair_off(hashed, batch, reader, leave));
  });
}

}  // namespace meshcheck
