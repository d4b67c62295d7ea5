// The rows of vertices and elements. Text is parsed on all threads, and binary rows stay where they
// lie if they can. `version` is that of a binary file, or 0 for text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "formats/io/cursor.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::medit {

struct Vertices {
  Column<Point> points{};
  bool have_references = false;
};

[[nodiscard]] Vertices read_vertices(io::Cursor& in, int version, std::size_t rows, int dimension);

/// Each row is the numbers of some vertices, from 1, and a reference.
class ElementRows {
 public:
  /// Consecutive rows with one reference.
  struct Run {
    int reference;
    std::size_t rows;
  };

  ElementRows(io::Cursor& in, int version, std::size_t rows, std::size_t nodes);

  [[nodiscard]] std::size_t size() const { return rows_; }
  [[nodiscard]] std::vector<Run> references() const;
  /// Fails for a vertex that the file does not have.
  [[nodiscard]] Connectivity connectivity(const std::vector<int>& columns,
                                          std::size_t vertices) const;

 private:
  [[nodiscard]] std::int64_t value(std::size_t row, std::size_t column) const {
    const char* at = first_ + (row * (nodes_ + 1) + column) * width_;
    return width_ == 4 ? io::load<std::int32_t>(at, order_) : io::load<std::int64_t>(at, order_);
  }
  [[noreturn]] void fail(std::size_t row, std::size_t column, std::string_view cause) const;

  io::Cursor start_;
  bool is_text_;
  std::size_t rows_;
  std::size_t nodes_;
  std::size_t width_;  // of an integer, in bytes
  std::endian order_;
  const char* first_ = nullptr;
  Owner owner_;
};

}  // namespace meshcheck::medit
