#include "lib/topology/adjacency.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "lib/support/disjoint_sets.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/hanging_faces.hpp"

namespace meshcheck {
namespace {

constexpr Vertex no_vertex = std::numeric_limits<Vertex>::max();

/// Corners are one if they are nearer than this share of their elements' shortest edges.
constexpr double weld_tolerance = 1e-3;

template <class VertexOf>
SideKey make_key(std::size_t count, const VertexOf& vertex_of) {
  SideKey key{no_vertex, no_vertex, no_vertex, no_vertex};
  for (std::size_t i = 0; i < count; ++i) key.at(i) = vertex_of(i);
  std::ranges::sort(key);
  return key;
}

struct OuterCorner {
  double sweep;  // the position along a direction that no mesh is aligned with
  Point position;
  double reach;
  Vertex vertex;
  std::size_t element;
};

/// One for each vertex of an outer face, by ascending `sweep`.
std::vector<OuterCorner> outer_corners(const Adjacency& adjacency, std::span<const Face> outer,
                                       std::size_t vertex_count) {
  constexpr Point direction{0.5377, 0.6563, 0.5291};  // no longer than 1
  std::vector<bool> seen(vertex_count);
  std::vector<OuterCorner> found;
  for (const Face face : outer) {
    const std::span<const Vertex> vertices = adjacency.vertices(face.element);
    const std::vector<int>& own = adjacency.side(face).corners;
    if (std::ranges::all_of(own, [&](int corner) { return bool{seen[vertices[corner]]}; }))
      continue;

    std::array<Point, 8> at{};
    for (std::size_t c = 0; c < vertices.size(); ++c) {
      at[c] = adjacency.corner_position(face.element, static_cast<int>(c));
    }
    double shortest = std::numeric_limits<double>::infinity();
    for (const Side& edge : edges(adjacency.type(face.element).shape)) {
      shortest = std::min(shortest, length(at[edge.corners[0]] - at[edge.corners[1]]));
    }
    for (const int c : own) {
      if (seen[vertices[c]]) continue;
      seen[vertices[c]] = true;
      found.push_back(
          {dot(direction, at[c]), at[c], weld_tolerance * shortest, vertices[c], face.element});
    }
  }
  std::ranges::stable_sort(found, {}, &OuterCorner::sweep);
  return found;
}

}  // namespace

Adjacency::Adjacency(const Mesh& mesh) : mesh_(mesh), indexer_(mesh.blocks), corner_places_(mesh) {
  if (std::max(mesh.nodes.size(), indexer_.size()) >= no_vertex) {
    throw std::invalid_argument("the mesh has 2^32 nodes or elements, or more");
  }
  number_vertices();
  const std::vector<Face> unwelded = outer_faces(mesh.blocks);
  const bool welded = weld(unwelded);
  const std::vector<Face> outer = welded ? find_outer() : unwelded;
  pair_periodic(outer);
  list_elements();
  read_markers();
  if (welded) mark_slits(unwelded);
  lock_named_periodic();

  const Refinements refinements = find_hanging(*this, outer);
  for (const Hanging& link : refinements.links) {
    hanging_[link.child].push_back(link);
    hanging_[link.parent].push_back(link);
  }
  locked_faces_.insert(refinements.partial.begin(), refinements.partial.end());
}

void Adjacency::number_vertices() {
  std::size_t count = mesh_.nodes.size();
  for (const Block& block : mesh_.blocks) {
    block_starts_.push_back(vertices_.size());
    const Connectivity numbers = meshcheck::vertices(block);
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (std::size_t c = 0; c < numbers.nodes_per_element(); ++c) {
        vertices_.push_back(static_cast<Vertex>(numbers(row, c)));
        count = std::max<std::size_t>(count, vertices_.back() + std::size_t{1});
      }
    }
  }
  welded_.resize(count);
}

/// Returns whether any two vertices became one.
bool Adjacency::weld(std::span<const Face> outer) {
  const std::vector<OuterCorner> sorted = outer_corners(*this, outer, welded_.size());
  DisjointSets same(welded_.size());
  for (auto a = sorted.begin(); a != sorted.end(); ++a) {
    for (auto b = a + 1; b != sorted.end() && b->sweep - a->sweep < a->reach; ++b) {
      const bool near = length(a->position - b->position) < std::min(a->reach, b->reach);
      // Two corners of one element are a collapsed edge, which may yet be opened.
      if (near && std::ranges::count(vertices(a->element), b->vertex) == 0) {
        same.unite(a->vertex, b->vertex);
      }
    }
  }
  for (std::size_t vertex = 0; vertex < welded_.size(); ++vertex)
    welded_[vertex] = same.find(vertex);
  for (Vertex& vertex : vertices_) vertex = welded_[vertex];
  return std::ranges::adjacent_find(welded_, std::greater_equal{}) != welded_.end();
}

std::vector<Face> Adjacency::find_outer() const {
  std::vector<Block> blocks = mesh_.blocks;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const std::size_t each = corners(blocks[b].type.shape).size();
    const auto rows = std::span(vertices_).subspan(block_starts_[b], each * blocks[b].size());
    blocks[b].vertices = Connectivity(Column<Vertex>::view(rows), each);
  }
  return outer_faces(blocks);
}

void Adjacency::pair_periodic(std::span<const Face> outer) {
  DisjointSets partners(welded_.size());
  for (const auto& [node, source, map] : mesh_.periodic) {
    partners.unite(welded_[node], welded_[source]);
    locked_vertices_.insert({welded_[node], welded_[source]});
  }
  for (std::size_t vertex = 0; vertex < welded_.size(); ++vertex) {
    orbits_.push_back(partners.find(vertex));
  }
  if (mesh_.periodic.empty()) return;

  std::map<SideKey, std::vector<Face>> alike;
  for (const Face face : outer) {
    const std::vector<int>& own = side(face).corners;
    const auto orbit_of = [&](std::size_t i) { return orbit(vertices(face.element)[own[i]]); };
    alike[make_key(own.size(), orbit_of)].push_back(face);
  }
  for (const auto& [orbits, group] : alike) {
    if (group.size() > 2) locked_faces_.insert(group.begin(), group.end());
    if (group.size() != 2) continue;
    for (const std::size_t i : {0, 1}) {
      twins_.emplace(group[i], group[1 - i]);
      for (const int c : side(group[i]).corners) {
        locked_vertices_.erase(vertices(group[i].element)[c]);
      }
    }
  }
}

void Adjacency::list_elements() {
  element_starts_.assign(orbits_.size() + 1, 0);
  for (const Vertex vertex : vertices_) ++element_starts_[orbit(vertex)];
  std::partial_sum(element_starts_.begin(), element_starts_.end(), element_starts_.begin());
  elements_.resize(vertices_.size());
  for (std::size_t element = indexer_.size(); element-- > 0;) {
    for (const Vertex vertex : vertices(element)) {
      elements_[--element_starts_[orbit(vertex)]] = static_cast<std::uint32_t>(element);
    }
  }
}

SideKey Adjacency::boundary_key(const Connectivity& corners, std::size_t row) const {
  return make_key(corners.nodes_per_element(), [&](std::size_t c) {
    return corners(row, c) < welded_.size() ? welded_[corners(row, c)] : no_vertex - 1;
  });
}

void Adjacency::read_markers() {
  std::map<std::pair<std::vector<int>, int>, int> numbers;
  for (const Region& region : mesh_.regions) {
    const std::pair name{region.groups, region.groups.empty() ? region.entity : 0};
    materials_.push_back(numbers.emplace(name, static_cast<int>(numbers.size())).first->second);
  }
  for (const Block& block : mesh_.boundary) {
    // Vertex numbers and node numbers cannot be compared.
    if (block.vertices.empty() != mesh_.blocks.front().vertices.empty()) continue;
    const Connectivity own = meshcheck::vertices(block);
    for (std::size_t row = 0; row < block.size(); ++row) {
      markers_.emplace(boundary_key(own, row), material(block, row));
    }
  }
}

/// The welded vertices that the file has twice within one connected part, ascending. Copies in
/// different parts are only pieces, or elements with nodes of their own.
std::vector<Vertex> Adjacency::find_slit_vertices() const {
  DisjointSets parts(welded_.size());
  for (const Block& block : mesh_.blocks) {
    const Connectivity own = meshcheck::vertices(block);
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (std::size_t c = 1; c < own.nodes_per_element(); ++c)
        parts.unite(own(row, 0), own(row, c));
    }
  }
  std::vector<std::pair<Vertex, Vertex>> copies;  // each with its part
  for (Vertex vertex = 0; vertex < welded_.size(); ++vertex) {
    if (welded_[vertex] == vertex) continue;
    copies.emplace_back(welded_[vertex], parts.find(vertex));
  }
  std::ranges::sort(copies);
  std::vector<Vertex> found;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const auto [vertex, part] = copies[i];
    if (part == parts.find(vertex) || (i > 0 && copies[i - 1] == copies[i]))
      found.push_back(vertex);
  }
  return found;
}

/// A crack or a thin baffle is part of the domain's shape, with or without boundary elements.
void Adjacency::mark_slits(std::span<const Face> outer_before_welding) {
  constexpr int slit_marker = -1;
  const std::vector<Vertex> on_slit = find_slit_vertices();
  const auto is_on_slit = [&](Vertex vertex) {
    return std::ranges::binary_search(on_slit, vertex);
  };
  for (const Face face : outer_before_welding) {
    const SideKey own = key(face.element, side(face).corners);
    if (std::ranges::any_of(own, is_on_slit) && across(face)) markers_.emplace(own, slit_marker);
  }
}

/// PyFR pairs the boundaries named "periodic_0_l" and "periodic_0_r" by itself, so the file does
/// not say which nodes are partners. Nor can it where periodic faces hang.
void Adjacency::lock_named_periodic() {
  std::set<SideKey> paired;
  for (const auto& [face, twin] : twins_) paired.insert(key(face.element, side(face).corners));
  for (const Block& block : mesh_.boundary) {
    const auto is_periodic = [&](int group) {
      const auto named = mesh_.group_names.find({dimension(block.type.shape), group});
      return named != mesh_.group_names.end() && named->second.starts_with("periodic");
    };
    const Connectivity own = meshcheck::vertices(block);
    for (std::size_t row = 0; row < block.regions.size(); ++row) {
      if (std::ranges::none_of(mesh_.regions[block.regions[row]].groups, is_periodic)) continue;
      const SideKey corners = boundary_key(own, row);
      if (paired.contains(corners)) continue;
      for (const Vertex vertex : corners) {
        if (has(vertex)) locked_vertices_.insert(vertex);
      }
    }
  }
}

const ElementType& Adjacency::type(std::size_t element) const {
  return mesh_.blocks[place(element).block].type;
}

const Side& Adjacency::side(Face face) const { return faces(type(face.element).shape)[face.side]; }

Point Adjacency::corner_position(std::size_t element, int corner) const {
  return corner_places_(place(element), corner);
}

std::span<const Vertex> Adjacency::vertices(std::size_t element) const {
  const auto [block, row] = place(element);
  const std::size_t each = corners(mesh_.blocks[block].type.shape).size();
  return std::span(vertices_).subspan(block_starts_[block] + row * each, each);
}

SideKey Adjacency::key(std::size_t element, std::span<const int> corners) const {
  const std::span<const Vertex> own = vertices(element);
  return make_key(corners.size(), [&](std::size_t i) { return own[corners[i]]; });
}

std::span<const std::uint32_t> Adjacency::elements_at(Vertex vertex) const {
  return {elements_.data() + element_starts_[orbit(vertex)],
          elements_.data() + element_starts_[orbit(vertex) + 1]};
}

std::vector<std::size_t> Adjacency::with_neighbours(std::span<const std::size_t> elements) const {
  std::vector<std::size_t> found;
  for (const std::size_t element : elements) {
    for (const Vertex vertex : vertices(element)) {
      const std::span<const std::uint32_t> there = elements_at(vertex);
      found.insert(found.end(), there.begin(), there.end());
    }
    for (auto at = hanging_.lower_bound({element, 0});
         at != hanging_.end() && at->first.element == element; ++at) {
      for (const Hanging& link : at->second) {
        found.insert(found.end(), {link.child.element, link.parent.element});
      }
    }
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

std::optional<Face> Adjacency::across(Face face) const {
  const SideKey wanted = key(face.element, side(face).corners);
  std::optional<Face> found;
  const std::span<const std::uint32_t> at_second = elements_at(wanted[1]);
  for (const std::size_t element : elements_at(wanted[0])) {
    if (element == face.element || !std::ranges::binary_search(at_second, element)) continue;
    const std::span<const Side> sides = faces(type(element).shape);
    for (std::size_t s = 0; s < sides.size(); ++s) {
      if (key(element, sides[s].corners) != wanted) continue;
      const Face other{element, static_cast<int>(s)};
      if (found && found != other) return std::nullopt;
      found = other;
    }
  }
  return found;
}

std::optional<Face> Adjacency::twin(Face face) const {
  const auto at = twins_.find(face);
  return at == twins_.end() ? std::nullopt : std::optional(at->second);
}

std::span<const Hanging> Adjacency::hanging(Face face) const {
  const auto at = hanging_.find(face);
  return at == hanging_.end() ? std::span<const Hanging>() : at->second;
}

int Adjacency::material(const Block& block, std::size_t row) const {
  return block.regions.empty() ? -1 : materials_[block.regions[row]];
}

int Adjacency::material(std::size_t element) const {
  const auto [block, row] = place(element);
  return material(mesh_.blocks[block], row);
}

std::optional<int> Adjacency::marker(const SideKey& key) const {
  const auto at = markers_.find(key);
  return at == markers_.end() ? std::nullopt : std::optional(at->second);
}

}  // namespace meshcheck
