// The faces that bound a mesh, with names for the vertices and edges that they share.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "lib/fit/geometry/face_table.hpp"
#include "lib/fit/proof/pair_proof.hpp"

namespace meshcheck::fit {

/// How faces are found to share a vertex or an edge.
enum class Naming : std::uint8_t {
  exact,        ///< their nodes there have the same coordinates, or their element is the same
  by_position,  ///< they agree within the contact tolerance
  hanging       ///< that, or an edge is halves, quarters and so on of another
};

/// A slot is 4 face + r: rim r of a surface, or corner r of a curve. By position, the pieces are
/// those of a shell next to the mesh's own, whose faces share exactly what has one name.
class Shell {
 public:
  Shell(const FaceTable& table, Naming naming);

  [[nodiscard]] const FacePatches& patches() const { return table_->patches(); }
  [[nodiscard]] std::size_t size() const { return table_->size(); }
  [[nodiscard]] Face face(std::size_t i) const { return table_->faces()[i]; }
  [[nodiscard]] Patch patch(std::size_t i) const;
  [[nodiscard]] Piece piece(std::size_t i) const;
  /// Has the cache fetch what piece() reads.
  [[gnu::always_inline]] void prefetch(std::size_t i) const {
    table_->prefetch(i);
    __builtin_prefetch(&vertices_[4 * i]);
    if (!curves_) __builtin_prefetch(&edges_[4 * i]);
  }

  /// A triangle has no rim 2, and a curve no corners 2 and 3.
  [[nodiscard]] bool in_use(std::size_t slot) const { return uses_[slot] != Use::unused; }
  /// The first slot with the same vertex.
  [[nodiscard]] std::size_t vertex(std::size_t slot) const { return vertices_[slot]; }
  [[nodiscard]] bool share_a_vertex(std::size_t i, std::size_t j) const {
    const std::size_t* const own = &vertices_[4 * i];
    return std::find_first_of(own, own + 4, &vertices_[4 * j], &vertices_[4 * j] + 4) != own + 4;
  }
  /// The other slot with the same edge, or a curve's vertex, if there is exactly one; else `none`.
  [[nodiscard]] std::uint32_t across(std::size_t slot) const { return across_[slot]; }
  /// Whether that slot runs the other way, as on a consistently oriented shell.
  [[nodiscard]] bool is_opposed(std::size_t slot) const { return uses_[slot] == Use::opposed; }
  [[nodiscard]] bool is_all_opposed() const {
    return std::ranges::all_of(uses_,
                               [](Use use) { return use == Use::opposed || use == Use::unused; });
  }
  /// Whether a rim is no other face's, even in part.
  [[nodiscard]] bool is_free(std::size_t slot) const { return uses_[slot] == Use::free; }
  /// A face where joining by position left a gap.
  [[nodiscard]] std::optional<std::size_t> gap() const { return gap_; }

 private:
  /// How many slots have a slot's edge: one, two that run opposite ways, or any other number.
  enum class Use : std::uint8_t { unused, free, opposed, other };

  [[nodiscard]] Patch own_rim(std::size_t slot) const;
  [[nodiscard]] Stretch stretch(std::size_t slot) const;
  [[nodiscard]] bool runs_forward(std::size_t slot) const;

  void name_vertices_exactly();
  void name_vertices_by_position();
  [[nodiscard]] bool same_corner(std::size_t a, std::size_t b) const;
  [[nodiscard]] bool same_nodes(std::size_t a, std::size_t b) const;
  [[nodiscard]] bool same_curve(std::size_t a, std::size_t b) const;
  void name_edges(Naming naming);
  void pair_slots();
  [[nodiscard]] std::vector<int> balances() const;
  void name_hanging_edges(std::vector<int>& balance);
  [[nodiscard]] std::optional<int> hanging_depth() const;
  void measure_slack();

  const FaceTable* table_;
  bool curves_ = false;
  // By slot. A vertex or an edge goes by the first slot that has it, which also gives its
  // direction.
  Buffer<std::size_t> vertices_;
  Buffer<std::size_t> edges_;
  std::vector<std::uint32_t> across_;
  std::vector<Use> uses_;
  std::unordered_map<std::size_t, Stretch> hanging_rims_;   // by slot
  std::unordered_map<std::size_t, Spot> hanging_vertices_;  // by vertex
  double slack_ = 0;  // how far a control point moves to make the names true
  double weight_slack_ = 0;
  std::optional<std::size_t> gap_;
};

/// The slot of the next corner.
[[nodiscard]] inline std::size_t next_slot(std::size_t slot) {
  return slot / 4 * 4 + (slot + 1) % 4;
}

}  // namespace meshcheck::fit
