// The numbers that a file gives its elements in an optional array, which writers fill carelessly.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "formats/gmsh/node_tags.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// The same bits as values of another type.
template <class To>
[[nodiscard]] Column<To> viewed_as(const Column<std::int64_t>& numbers) {
  static_assert(sizeof(To) == sizeof(std::int64_t));
  return {numbers.address(0), numbers.size(), numbers.stride(),
          std::make_shared<const Column<std::int64_t>>(numbers)};
}

/// The highest of these numbers, if they can serve as ids: each is positive, and none is repeated.
[[nodiscard]] inline std::optional<std::uint64_t> highest_id(
    std::span<const Column<std::int64_t>> lists) {
  std::vector<Column<std::uint64_t>> all;
  std::size_t count = 0;
  for (const Column<std::int64_t>& list : lists) {
    if (!list.empty()) all.push_back(viewed_as<std::uint64_t>(list));
    count += list.size();
  }
  if (count == 0) return 0;
  const msh::NodeTags distinct(all);
  if (distinct.size() != count || distinct.tag(0) == 0 || distinct.tag(count - 1) >> 62 != 0) {
    return std::nullopt;
  }
  return distinct.tag(count - 1);
}

}  // namespace meshcheck
