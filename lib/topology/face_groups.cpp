// Equal faces have the same least corner, so that corner picks a face's batch. The first pass sorts
// the faces of each slab of elements by batch, within the cache. The second collects one batch from
// all slabs, spells each face from its least corner, and looks the word up in a small hash table.
#include "lib/topology/face_groups.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <vector>

#include "lib/mesh/raw_rows.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/boundary.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

constexpr std::size_t slab_rows = 1 << 14;
constexpr std::size_t batch_faces = 1 << 12;
constexpr std::size_t most_batches = 1 << 10;
/// So many consecutive nodes go to one batch, whose elements then tend to lie together in memory.
constexpr std::size_t node_run = 512;

/// A face within its slab.
struct FaceCode {
  std::uint32_t turn : 3;
  std::uint32_t side : 3;
  std::uint32_t row : 26;
};

/// Some rows of one block.
struct Slab {
  std::size_t first_element;
  std::span<const Side> sides;
  int dimension;
  Connectivity corners;
  Connectivity nodes;  // those that `traces` refers to
  const Traces* traces;
  std::size_t first_face;
  std::span<const SideBits> grouped;          // by row
  std::vector<std::uint32_t> batch_starts{};  // from first_face
};

/// The turn that lists the corners in the least order, for a face that repeats one.
template <unsigned size>
Turn least_turn_by_trial(const std::array<std::size_t, size>& at) {
  const auto listed = [&](Turn turn) {
    std::array<std::size_t, size> list{};
    for (unsigned i = 0; i < size; ++i) list[i] = at[turned_corner(turn, i, size)];
    return list;
  };
  Turn best = 0;
  for (Turn turn = 1; turn < 2 * size; ++turn) best = listed(turn) < listed(best) ? turn : best;
  return best;
}

/// A face's least corner, and the turn that starts there and goes on to the lesser neighbour.
template <unsigned size>
std::pair<std::size_t, Turn> least_corner(const Connectivity& corners, std::size_t row,
                                          const Side& side) {
  std::array<std::size_t, size> at{};
  for (unsigned i = 0; i < size; ++i) at[i] = corners(row, side.corners[i]);
  // With its position in the low bits, the least is found without a branch to mispredict.
  std::size_t marked = 4 * at[0];
  for (unsigned i = 1; i < size; ++i) marked = std::min(marked, 4 * at[i] + i);
  const std::size_t least = marked / 4;
  const auto first = static_cast<unsigned>(marked % 4);
  if constexpr (size == 2) return {least, 3 * first};  // from its end, an edge runs backwards
  const std::size_t next = at[(first + 1) % size];
  const std::size_t previous = at[(first + size - 1) % size];
  if (next == least || previous == least) return {least, least_turn_by_trial<size>(at)};
  return {least, 2 * first + (previous < next ? 1 : 0)};
}

std::pair<std::size_t, Turn> least_corner(const Connectivity& corners, std::size_t row,
                                          const Side& side) {
  switch (side.shape) {
    case Shape::quadrilateral: return least_corner<4>(corners, row, side);
    case Shape::triangle: return least_corner<3>(corners, row, side);
    case Shape::segment: return least_corner<2>(corners, row, side);
    // The two ends of a segment face opposite ways.
    default: return {corners(row, side.corners[0]), side.corners[0]};
  }
}

/// Writes the slab's faces to `sorted`, by batch and then in their own order.
void sort_into_batches(Slab& slab, std::size_t batches, FaceCode* sorted) {
  Buffer<FaceCode> codes(count_sides(slab.grouped));
  FaceCode* end = codes.data();
  for_each_side(slab.grouped, [&](std::uint32_t row, std::uint32_t side) {
    *end++ = {0, side, row};
  });

  Buffer<std::uint16_t> own_batches(codes.size());
  std::vector<std::uint32_t> next(batches + 1);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    __builtin_prefetch(slab.corners.address(codes[std::min(i + 16, codes.size() - 1)].row));
    const auto [least, turn] = least_corner(slab.corners, codes[i].row, slab.sides[codes[i].side]);
    codes[i].turn = turn;
    own_batches[i] = (least / node_run) & (batches - 1);
    ++next[own_batches[i] + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  slab.batch_starts = next;
  for (std::size_t i = 0; i < codes.size(); ++i) sorted[next[own_batches[i]]++] = codes[i];
}

/// Numbers words in the order in which they first appear. A word's first letter fixes its length.
class WordTable {
 public:
  void reset(std::size_t words, std::size_t longest) {
    slots_.assign(std::bit_ceil(2 * words + 2), 0);
    shift_ = 64 - std::countr_zero(slots_.size());
    const std::size_t room = words * (longest + 1);
    if (letters_.size() < room) letters_ = Buffer<Letter>(room + room / 4);
    end_ = letters_.data();
    size_ = 0;
  }

  [[nodiscard]] std::uint32_t size() const { return size_; }
  /// Where to spell the next word.
  [[nodiscard]] std::uint64_t* blank() { return end_; }
  /// A number that no other word gets.
  [[nodiscard]] std::uint32_t number_apart() { return size_++; }

  /// The number of the word that was spelt at blank().
  [[nodiscard]] std::uint32_t number(std::size_t length) {
    Letter* const word = end_;
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < length; ++i) hash = stir(hash ^ word[i]);
    for (std::size_t at = hash >> shift_;; at = (at + 1) & mask()) {
      const Letter* const known = slots_[at];
      if (known == nullptr) {
        slots_[at] = word;
        word[length] = size_;
        end_ += length + 1;
        return size_++;
      }
      std::size_t i = 0;
      while (i < length && known[i] == word[i]) ++i;
      if (i == length) return static_cast<std::uint32_t>(known[length]);
    }
  }

 private:
  using Letter = std::uint64_t;

  [[nodiscard]] std::size_t mask() const { return slots_.size() - 1; }

  Buffer<Letter> letters_;  // each word, followed by its number
  Letter* end_ = nullptr;
  std::vector<const Letter*> slots_;
  int shift_ = 0;
  std::uint32_t size_ = 0;
};

void read_nodes(const Connectivity& table, const std::byte* row, std::span<const int> chosen,
                std::uint64_t* out) {
  const int* const columns = table.layout().columns.data();
  const std::uint64_t base = table.layout().base;
  with_raw_rows(table, [&](auto read) {
    for (const int node : chosen) *out++ = read(row + columns[node] * sizeof read(row)) - base;
  });
}

/// One thread's means to group a batch.
class BatchGrouper {
 public:
  BatchGrouper(std::span<const Slab> slabs, const FaceCode* codes, Sameness sameness)
      : slabs_(slabs), codes_(codes), sameness_(sameness) {}

  /// The result lasts until the next call.
  [[nodiscard]] std::span<const GroupedFace> group(std::size_t batch, std::size_t longest_word) {
    const std::span<const Member> members = collect(batch);
    table_.reset(members.size(), longest_word);
    GroupedFace* end = faces_.data();
    for (std::size_t i = 0; i < members.size(); ++i) {
      // In a mesh that is numbered at random, every row is a cache miss.
      const Member& later = members[std::min(i + 24, members.size() - 1)];
      __builtin_prefetch(later.row);
      __builtin_prefetch(later.row + later.slab->nodes.layout().stride / 2);
      __builtin_prefetch(later.row + later.slab->nodes.layout().stride);

      const auto& [slab, row, code] = members[i];
      const std::size_t length = spell(members[i], table_.blank());
      if (length == 0) continue;
      *end++ = {
          slab->first_element + code.row,
          *table_.blank() == Trace::unmatchable ? table_.number_apart() : table_.number(length),
          static_cast<std::uint8_t>(code.side), code.turn % 2 == 1};
    }
    return {faces_.data(), end};
  }

  [[nodiscard]] std::size_t groups() const { return table_.size(); }

 private:
  struct Member {
    const Slab* slab;
    const std::byte* row;
    FaceCode code;
  };

  [[nodiscard]] std::span<const Member> collect(std::size_t batch) {
    const auto share = [&](const Slab& slab) {
      const FaceCode* first = codes_ + slab.first_face;
      return std::span(first + slab.batch_starts[batch], first + slab.batch_starts[batch + 1]);
    };
    std::size_t count = 0;
    for (const Slab& slab : slabs_) {
      __builtin_prefetch(share(slab).data());
      count += share(slab).size();
    }
    if (members_.size() < count) {
      members_ = Buffer<Member>(count + count / 4);
      faces_ = Buffer<GroupedFace>(members_.size());
    }
    Member* end = members_.data();
    for (const Slab& slab : slabs_) {
      for (const FaceCode code : share(slab)) *end++ = {&slab, slab.nodes.address(code.row), code};
    }
    return {members_.data(), end};
  }

  /// Returns the word's length, or 0 if the face is left out.
  [[nodiscard]] std::size_t spell(const Member& member, std::uint64_t* word) const {
    const auto& [slab, row, code] = member;
    const Trace& trace = (*slab->traces)[code.side][code.turn];
    std::uint64_t* const nodes = word + 1;
    read_nodes(slab->nodes, row, trace.nodes, nodes);
    word[0] = trace.kind;
    if (sameness_ == Sameness::surface) return 1 + trace.nodes.size();

    std::sort(nodes, nodes + trace.nodes.size());
    const std::ptrdiff_t distinct = std::unique(nodes, nodes + trace.nodes.size()) - nodes;
    word[0] = static_cast<std::uint64_t>(distinct);
    return distinct < slab->dimension ? 0 : 1 + word[0];
  }

  std::span<const Slab> slabs_;
  const FaceCode* codes_;
  Sameness sameness_;
  WordTable table_;
  Buffer<Member> members_;
  Buffer<GroupedFace> faces_;
};

/// The block as the linear elements on its vertices.
Block on_vertices(const Block& block) {
  const ElementType linear = element_type(block.type.shape, 1);
  const std::vector<int> corner_of_node = canonical_order(linear, corners(linear.shape));
  return {.type = linear, .nodes = vertices(block).select(corner_of_node)};
}

}  // namespace

void group_faces(std::span<const Block> blocks, Sameness sameness,
                 const std::function<void(std::span<const GroupedFace>, std::size_t)>& visit,
                 std::span<const SideBits> only) {
  std::vector<SideBits> all;
  if (only.empty()) {
    for (const Block& block : blocks)
      all.insert(all.end(), block.size(), all_sides(block.type.shape));
    only = all;
  }
  std::vector<Slab> slabs;
  std::size_t elements = 0;
  std::size_t face_count = 0;
  std::size_t longest_word = 1;
  for (const Block& given : blocks) {
    const Block block = sameness == Sameness::vertices ? on_vertices(given) : given;
    const Traces& traces = face_traces(block.type);
    const Connectivity at_corners = block.nodes.select(corner_nodes(block.type));
    for (const auto& side : traces) longest_word = std::max(longest_word, 1 + side[0].nodes.size());
    for (std::size_t first = 0; first < block.size(); first += slab_rows) {
      const std::size_t rows = std::min(slab_rows, block.size() - first);
      slabs.push_back({elements, faces(block.type.shape), dimension(block.type.shape),
                       at_corners.slice(first, rows), block.nodes.slice(first, rows), &traces,
                       face_count, only.subspan(elements, rows)});
      elements += rows;
      face_count += count_sides(slabs.back().grouped);
    }
  }
  if (face_count == 0) return;

  // A mesh of many small blocks gets fewer batches, lest their starts outweigh the faces.
  const std::size_t wanted = face_count / std::max(batch_faces, 8 * slabs.size());
  const std::size_t batches = std::bit_floor(std::clamp<std::size_t>(wanted, 1, most_batches));
  Buffer<FaceCode> codes(face_count);
  parallel_for(slabs.size(), batches == 1 ? slabs.size() : 1, [&](auto begin, auto end) {
    for (Slab& slab : std::span(slabs).subspan(begin, end - begin)) {
      sort_into_batches(slab, batches, codes.data() + slab.first_face);
    }
  });
  parallel_for(batches, std::clamp<std::size_t>(batches / 4, 1, 8),
               [&](std::size_t begin, std::size_t end) {
                 BatchGrouper grouper(slabs, codes.data(), sameness);
                 for (std::size_t batch = begin; batch < end; ++batch) {
                   const std::span<const GroupedFace> grouped = grouper.group(batch, longest_word);
                   visit(grouped, grouper.groups());
                 }
               });
}

}  // namespace meshcheck
