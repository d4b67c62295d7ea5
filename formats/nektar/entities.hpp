// The vertices, edges, faces and elements of a Nektar++ file. Each lists those one dimension down.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/gmsh/node_tags.hpp"
#include "formats/nektar/records.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck::nektar {

struct Entity {
  std::uint64_t id;
  std::size_t offset;  ///< of its tag in the file
  std::array<std::uint32_t, 6> members;
  Shape shape;
};

/// Those of one dimension. An entity's index is the rank of its id.
struct Level {
  std::string_view noun{};
  msh::NodeTags ids{};
  Buffer<Entity> entities{};

  [[nodiscard]] std::size_t size() const { return entities.size(); }
  const Entity& operator[](std::size_t index) const { return entities[index]; }
};

/// What the attributes of <VERTEX> do to each point.
struct Placement {
  Point scale{1, 1, 1};
  Point move{};
  double turn = 0;  ///< about z, last

  [[nodiscard]] Point operator()(const Point& point) const;
  friend bool operator==(const Placement&, const Placement&) = default;
};

/// The shape that a letter stands for, in a tag or a composite.
[[nodiscard]] std::optional<Shape> shape_of(std::string_view letter);

class Geometry {
 public:
  /// Reads all but the curves, composites and domain. Throws FileError.
  Geometry(const Record& geometry, int dimension, int space);

  [[nodiscard]] const io::Input& input() const { return whole_.input(); }
  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] std::optional<Record> section(std::string_view name) const;
  [[nodiscard]] const Level& level(int dimension) const { return levels_.at(dimension); }
  [[nodiscard]] const Level& elements() const { return level(dimension_); }
  [[nodiscard]] const Column<Point>& points() const { return points_; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  /// Mesh::precision.
  [[nodiscard]] double precision() const { return precision_; }
  /// Drops a coordinate that the space does not have.
  [[nodiscard]] Point in_space(Point point) const;

  /// The vertices of an entity of two or three dimensions, in Nektar++'s order. Fails if its
  /// members do not make its shape.
  [[nodiscard]] std::array<std::uint32_t, 8> vertices(const Entity& entity) const;
  /// Fails with a cause like "has no edges".
  [[noreturn]] void fail(const Entity& entity, std::string_view cause) const;

 private:
  [[nodiscard]] Record required(std::string_view name) const;
  void read_vertices();
  void read_level(int dimension, const Record& section);
  [[nodiscard]] std::uint32_t member(const Entity& entity, std::uint64_t id) const;
  /// Returns, for each index, the place in `listed`.
  Buffer<std::uint32_t> index(int dimension, Buffer<Entity> listed);

  Record whole_;
  std::vector<Record> sections_;
  int dimension_;
  int space_;
  std::array<Level, 4> levels_;
  Column<Point> points_;
  Placement placement_;
  double precision_ = 0;
  Column<std::array<std::uint32_t, 4>> face_vertices_;
};

}  // namespace meshcheck::nektar
