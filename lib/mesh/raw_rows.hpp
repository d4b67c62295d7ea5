// For hot loops over a Connectivity, which would otherwise look up its layout anew for every node.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// How many bytes into its row a canonical node lies.
[[nodiscard]] inline std::size_t offset_in_row(const Connectivity& table, std::size_t node) {
  return table.layout().columns[node] * table.layout().width;
}

template <class Index>
struct ReadIndex {
  Index operator()(const std::byte* at) const {
    Index index = 0;
    std::memcpy(&index, at, sizeof index);
    return index;
  }
};

/// Returns body(read), where read(address) is the table's integer there: a node plus Layout::base.
template <class Body>
auto with_raw_rows(const Connectivity& table, const Body& body) {
  return table.layout().width == 4 ? body(ReadIndex<std::uint32_t>{})
                                   : body(ReadIndex<std::uint64_t>{});
}

}  // namespace meshcheck
