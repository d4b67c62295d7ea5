// How the elements of a whole mesh hang together, told by their corners alone.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "lib/topology/boundary.hpp"
#include "lib/topology/corner_places.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

using Vertex = std::uint32_t;

/// The vertices of a corner, edge or face, ascending and then padded with the greatest number.
using SideKey = std::array<Vertex, 4>;

/// A face that is part of a coarser element's face.
struct Hanging {
  Face child;
  Face parent;
  std::array<Point, 4> corners;  ///< the child's, in the reference coordinates of the parent face
};

/// Building one takes a few light passes over the corners. Every question is then local.
class Adjacency {
 public:
  /// The mesh must outlive the adjacency.
  explicit Adjacency(const Mesh& mesh);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] ElementPlace place(std::size_t element) const { return indexer_.place(element); }
  [[nodiscard]] const ElementType& type(std::size_t element) const;
  [[nodiscard]] const Side& side(Face face) const;
  [[nodiscard]] Point corner_position(std::size_t element, int corner) const;

  /// By corner. Corners that coincide have one vertex, even if the file repeats the point.
  [[nodiscard]] std::span<const Vertex> vertices(std::size_t element) const;
  [[nodiscard]] SideKey key(std::size_t element, std::span<const int> corners) const;
  /// The least of a vertex and its partners in Mesh::periodic.
  [[nodiscard]] Vertex orbit(Vertex vertex) const { return orbits_[vertex]; }
  /// The elements at a vertex or at one of its partners, ascending.
  [[nodiscard]] std::span<const std::uint32_t> elements_at(Vertex vertex) const;
  [[nodiscard]] bool has(Vertex vertex) const { return vertex < orbits_.size(); }
  /// The given elements and all that touch one of them, ascending.
  [[nodiscard]] std::vector<std::size_t> with_neighbours(
      std::span<const std::size_t> elements) const;

  /// The other face with the same vertices, if there is exactly one.
  [[nodiscard]] std::optional<Face> across(Face face) const;
  /// The outer face that repeats this one by Mesh::periodic.
  [[nodiscard]] std::optional<Face> twin(Face face) const;
  /// The links in which this face is the child, or the parent.
  [[nodiscard]] std::span<const Hanging> hanging(Face face) const;
  /// Whether it is tied to others in a way that was not understood, and so has to stay put.
  [[nodiscard]] bool is_locked(Face face) const { return locked_faces_.contains(face); }
  [[nodiscard]] bool is_locked(Vertex vertex) const { return locked_vertices_.contains(vertex); }

  /// Equal for elements with the same groups or, without any, of the same entity.
  [[nodiscard]] int material(std::size_t element) const;
  /// The same for the boundary element with these vertices, if there is one. The two sides of a
  /// slit count as having one.
  [[nodiscard]] std::optional<int> marker(const SideKey& key) const;

 private:
  void number_vertices();
  [[nodiscard]] bool weld(std::span<const Face> outer);
  [[nodiscard]] std::vector<Vertex> find_slit_vertices() const;
  [[nodiscard]] std::vector<Face> find_outer() const;
  void pair_periodic(std::span<const Face> outer);
  void list_elements();
  [[nodiscard]] SideKey boundary_key(const Connectivity& corners, std::size_t row) const;
  void read_markers();
  void mark_slits(std::span<const Face> outer_before_welding);
  void lock_named_periodic();
  [[nodiscard]] int material(const Block& block, std::size_t row) const;

  const Mesh& mesh_;
  ElementIndexer indexer_;
  CornerPlaces corner_places_;
  std::vector<std::size_t> block_starts_;    // into vertices_
  std::vector<Vertex> vertices_;             // [element][corner]
  std::vector<Vertex> welded_;               // by the file's vertex or node number
  std::vector<Vertex> orbits_;               // by vertex
  std::vector<std::size_t> element_starts_;  // by orbit, into elements_
  std::vector<std::uint32_t> elements_;
  std::map<Face, Face> twins_;
  std::map<Face, std::vector<Hanging>> hanging_;
  std::set<Face> locked_faces_;
  std::set<Vertex> locked_vertices_;
  std::vector<int> materials_;  // by region
  std::map<SideKey, int> markers_;
};

}  // namespace meshcheck
