// Which way a face falls is a toss-up, so the loops here choose by arithmetic and not by branching.
#include "lib/topology/paired_faces.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstring>
#include <numeric>
#include <vector>

#include "lib/element/sides.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

struct HashedFace {
  std::uint32_t hash;
  std::uint32_t face;  ///< 8 * row + side
};

/// Reads a block's faces where they lie in its rows. Equal nodes are equal integers there.
template <class Index>
class FaceReader {
 public:
  explicit FaceReader(const Block& block)
      : first_(block.nodes.address(0)), stride_(block.nodes.layout().stride) {
    const auto offset = [&](int node) {
      return block.nodes.layout().columns[node] * sizeof(Index);
    };
    const auto& at_corners = corner_nodes(block.type);
    const std::span<const Side> own = faces(block.type.shape);
    sides_ = own.size();
    for (std::size_t side = 0; side < sides_; ++side) {
      const auto size = static_cast<int>(own[side].corners.size());
      for (int i = 0; i < 4; ++i) {
        corners_[side][i] = offset(at_corners[own[side].corners[std::min(i, size - 1)]]);
        weights_[side][i] = i < size ? 1 : 0;
      }
      for (Turn turn = 0; turn < turn_count; ++turn) {
        const Trace& trace = face_traces(block.type)[side][turn];
        traces_[side][turn].kind = trace.kind;
        for (const int node : trace.nodes) traces_[side][turn].offsets.push_back(offset(node));
      }
    }
    edges_ = dimension(block.type.shape) == 2;
  }

  [[nodiscard]] std::size_t sides() const { return sides_; }

  /// Its least corner, and a hash that does not depend on the order of its corners.
  [[nodiscard]] std::pair<Index, std::uint32_t> sign(std::size_t row, std::size_t side) const {
    Index least = -1;
    std::uint64_t sum = 0;
    for (int i = 0; i < 4; ++i) {
      const Index corner = node(first_ + row * stride_, corners_[side][i]);
      least = std::min(least, corner);
      const std::uint64_t spread = corner * std::uint64_t{0x9e3779b97f4a7c15};
      sum += (spread ^ spread >> 32) & -weights_[side][i];
    }
    return {least, static_cast<std::uint32_t>(sum)};
  }

  void prefetch(std::uint32_t face) const {
    __builtin_prefetch(row_of(face));
    __builtin_prefetch(row_of(face) + stride_ / 2);
    __builtin_prefetch(row_of(face) + stride_);
  }

  /// Whether `b`, run backwards from the first corner of `a`, is `a`.
  [[nodiscard]] bool cancel(std::uint32_t a, std::uint32_t b) const {
    const Index start = node(row_of(a), corners_[a % 8][0]);
    Turn turn = edges_ ? 3 : 1;  // an edge runs backwards only from its end
    for (Turn i = 1; i < 4 && !edges_; ++i) {
      turn |= 2 * i * weights_[b % 8][i] * (node(row_of(b), corners_[b % 8][i]) == start);
    }
    const Placed& own = traces_[a % 8][0];
    const Placed& other = traces_[b % 8][turn];
    if (own.kind == Trace::unmatchable || own.kind != other.kind) return false;
    Index differences = 0;
    for (std::size_t k = 0; k < own.offsets.size(); ++k) {
      differences |= node(row_of(a), own.offsets[k]) ^ node(row_of(b), other.offsets[k]);
    }
    return differences == 0;
  }

 private:
  /// A Trace, with offsets in bytes for its nodes.
  struct Placed {
    std::uint64_t kind = Trace::unmatchable;
    std::vector<std::size_t> offsets{};
  };

  [[nodiscard]] const std::byte* row_of(std::uint32_t face) const {
    return first_ + face / 8 * stride_;
  }
  [[nodiscard]] static Index node(const std::byte* row, std::size_t offset) {
    Index index = 0;
    std::memcpy(&index, row + offset, sizeof index);
    return index;
  }

  const std::byte* first_;
  std::size_t stride_;
  std::size_t sides_ = 0;
  bool edges_ = false;
  // [side][corner]. A face of under four corners repeats its last, with no weight.
  std::array<std::array<std::size_t, 4>, 6> corners_{};
  std::array<std::array<std::uint64_t, 4>, 6> weights_{};
  std::array<std::array<Placed, turn_count>, 6> traces_{};
};

/// A block's faces, sorted by their least corner into batches whose rows tend to be the same few.
class HashedFaces {
 public:
  template <class Index>
  HashedFaces(const FaceReader<Index>& reader, std::size_t rows)
      : slab_faces_(slab * reader.sides()),
        batches_(std::bit_floor(std::clamp<std::size_t>(rows * reader.sides() >> 12, 1, 1 << 10))),
        faces_(rows * reader.sides()),
        starts_((rows + slab - 1) / slab, std::vector<std::uint32_t>(batches_ + 1)) {
    parallel_for(rows, slab,
                 [&](std::size_t begin, std::size_t end) { sort_slab(reader, begin, end); });
  }

  [[nodiscard]] std::size_t batches() const { return batches_; }

  void append_batch(std::size_t batch, std::vector<HashedFace>& out) const {
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      const HashedFace* const own = faces_.data() + i * slab_faces_;
      out.insert(out.end(), own + starts_[i][batch], own + starts_[i][batch + 1]);
    }
  }

 private:
  static constexpr std::size_t slab = 1 << 13;  // rows that are sorted within the cache

  template <class Index>
  void sort_slab(const FaceReader<Index>& reader, std::size_t begin, std::size_t end) {
    constexpr std::size_t nodes_together = 64;
    const std::size_t sides = reader.sides();
    Buffer<HashedFace> hashed((end - begin) * sides);  // with its batch in place of a face
    std::vector<std::uint32_t> next(batches_ + 1);
    HashedFace* one = hashed.data();
    for (std::size_t row = begin; row < end; ++row) {
      for (std::size_t side = 0; side < sides; ++side) {
        const auto [least, hash] = reader.sign(row, side);
        const auto batch = static_cast<std::uint32_t>(least / nodes_together & (batches_ - 1));
        *one++ = {hash, batch};
        ++next[batch + 1];
      }
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    starts_[begin / slab] = next;
    HashedFace* const sorted = faces_.data() + begin * sides;
    one = hashed.data();
    for (std::size_t row = begin; row < end; ++row) {
      for (std::size_t side = 0; side < sides; ++side, ++one) {
        sorted[next[one->face]++] = {one->hash, static_cast<std::uint32_t>(8 * row + side)};
      }
    }
  }

  std::size_t slab_faces_;
  std::size_t batches_;
  Buffer<HashedFace> faces_;
  std::vector<std::vector<std::uint32_t>> starts_;  // [slab][batch]
};

/// One thread's means to pair off the faces of a batch by their hashes.
class Matchmaker {
 public:
  /// Calls single(face) for each face that is in none of the pairs, which last until the next call.
  template <class Single>
  std::span<RowPair> pair_off(const HashedFaces& all, std::size_t batch, const Single& single) {
    faces_.assign(1, {});  // so that position 0 can stand for none
    all.append_batch(batch, faces_);
    const auto count = static_cast<std::uint32_t>(faces_.size());
    const std::size_t mask = std::bit_ceil(std::size_t{3} * count) - 1;
    firsts_.assign(mask + 1, 0);
    mates_.resize(count);
    pairs_.resize(count);
    for (std::uint32_t i = 1; i < count; ++i) {
      const std::uint32_t hash = faces_[i].hash;
      faces_[0].hash = hash;  // an empty slot ends the search as a match does
      std::size_t slot = hash & mask;
      while (faces_[firsts_[slot]].hash != hash) slot = (slot + 1) & mask;
      const std::uint32_t first = firsts_[slot];
      firsts_[slot] = first | (i & -static_cast<std::uint32_t>(first == 0));
      mates_[i] = first;
      mates_[first] = i;
    }
    mates_[0] = 0;
    // Where three faces have one hash, the middle one's choice is not returned.
    std::size_t found = 0;
    for (std::uint32_t i = 1; i < count; ++i) {
      const std::uint32_t mate = mates_[i];
      if (mates_[mate] != i) {
        single(faces_[i].face);
        continue;
      }
      pairs_[found] = {faces_[mate].face, faces_[i].face};
      found += mate < i ? 1 : 0;
    }
    return {pairs_.data(), found};
  }

 private:
  std::vector<HashedFace> faces_;
  std::vector<std::uint32_t> firsts_;  // a hash table of positions in faces_
  std::vector<std::uint32_t> mates_;
  std::vector<RowPair> pairs_;
};

template <class Index>
void cancel_pairs_of(const Block& block, std::span<std::uint8_t> cancelled,
                     const std::function<void(std::span<const RowPair>)>& join) {
  const FaceReader<Index> reader(block);
  const HashedFaces hashed(reader, block.size());
  // Few faces are left, so it is they that are marked.
  std::ranges::fill(cancelled, (1U << reader.sides()) - 1);
  const auto leave = [&](std::uint32_t face) {
    std::atomic_ref(cancelled[face / 8]).fetch_and(~(1U << face % 8), std::memory_order_relaxed);
  };
  parallel_for(hashed.batches(), 8, [&](std::size_t begin, std::size_t end) {
    Matchmaker matchmaker;
    for (std::size_t batch = begin; batch < end; ++batch) {
      const std::span<RowPair> pairs = matchmaker.pair_off(hashed, batch, leave);
      std::size_t kept = 0;
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        for (const std::uint32_t face : pairs[std::min(i + 12, pairs.size() - 1)])
          reader.prefetch(face);
        if (const auto [a, b] = pairs[i]; reader.cancel(a, b)) {
          pairs[kept++] = {a / 8, b / 8};
        } else {
          leave(a);
          leave(b);
        }
      }
      join(pairs.first(kept));
    }
  });
}

}  // namespace

bool is_worth_pairing(const Block& block) {
  return dimension(block.type.shape) >= 2 && block.size() >= 4096 && block.size() < 1U << 29;
}

void cancel_pairs(const Block& block, std::span<std::uint8_t> cancelled,
                  const std::function<void(std::span<const RowPair>)>& join) {
  if (block.nodes.layout().width == 4)
    return cancel_pairs_of<std::uint32_t>(block, cancelled, join);
  cancel_pairs_of<std::uint64_t>(block, cancelled, join);
}

}  // namespace meshcheck
