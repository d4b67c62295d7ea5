// Making a mesh's arrays from a formula, on all threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>

#include "lib/support/parallel.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// The column of value(0), value(1), ...
template <class T, class Value>
[[nodiscard]] Column<T> make_column(std::size_t size, const Value& value) {
  Buffer<T> values(size);
  parallel_for(size, 1 << 15, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) values[i] = value(i);
  });
  return values;
}

/// The table of index(row, node). Throws std::length_error for an index of more than 32 bits.
template <class Index>
[[nodiscard]] Connectivity make_connectivity(std::size_t rows, std::size_t nodes,
                                             const Index& index) {
  Buffer<std::uint32_t> table(rows * nodes);
  parallel_for(rows, 1 << 12, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      for (std::size_t node = 0; node < nodes; ++node) {
        const std::size_t value = index(row, node);
        if (value > std::numeric_limits<std::uint32_t>::max()) {
          throw std::length_error("the mesh would have more than 2^32 nodes");
        }
        table[row * nodes + node] = static_cast<std::uint32_t>(value);
      }
    }
  });
  return {Column<std::uint32_t>(std::move(table)), nodes};
}

}  // namespace meshcheck
