#include "formats/report/html/nearness.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

#include "lib/support/vectors.hpp"

namespace meshcheck::report::html {
namespace {

/// The lines at each vertex.
class LinesAt {
 public:
  LinesAt(std::size_t vertices, std::span<const std::array<std::size_t, 2>> lines)
      : starts_(vertices + 1), lines_(2 * lines.size()) {
    for (const auto& ends : lines) {
      for (const std::size_t end : ends) ++starts_[end];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::size_t line = 0; line < lines.size(); ++line) {
      for (const std::size_t end : lines[line]) lines_[--starts_[end]] = line;
    }
  }

  std::span<const std::size_t> operator()(std::size_t vertex) const {
    return std::span(lines_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> lines_;
};

struct Patch {
  Point centre{};
  double slowness = 0;  ///< the time that it takes to grow by a unit of length
};

Patch patch_around(const Column<Point>& vertices, std::span<const std::size_t> corners,
                   std::size_t rank) {
  Point centre{};
  for (const std::size_t v : corners)
    centre += 1 / static_cast<double>(corners.size()) * vertices[v];
  double radius = 1e-12;
  for (const std::size_t v : corners) radius = std::max(radius, length(vertices[v] - centre));
  return {centre, std::sqrt(10 + static_cast<double>(rank)) / radius};
}

}  // namespace

std::vector<std::size_t> nearest_lines(const Column<Point>& vertices,
                                       std::span<const std::array<std::size_t, 2>> lines,
                                       std::span<const std::vector<std::size_t>> corners_of_sights,
                                       std::size_t most) {
  using Arrival = std::tuple<double, std::size_t, std::size_t>;  // time, patch, vertex
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> front;
  std::vector<Patch> patches;
  const auto reach = [&](std::size_t patch, std::size_t vertex) {
    const auto& [centre, slowness] = patches[patch];
    front.emplace(slowness * length(vertices[vertex] - centre), patch, vertex);
  };
  for (const std::vector<std::size_t>& corners : corners_of_sights) {
    patches.push_back(patch_around(vertices, corners, patches.size()));
    for (const std::size_t vertex : corners) reach(patches.size() - 1, vertex);
  }

  const LinesAt lines_at(vertices.size(), lines);
  std::vector<bool> taken(lines.size());
  std::vector<std::size_t> order;
  while (!front.empty() && order.size() < most) {
    const auto [time, patch, vertex] = front.top();
    front.pop();
    for (const std::size_t line : lines_at(vertex)) {
      if (taken[line] || order.size() == most) continue;
      taken[line] = true;
      order.push_back(line);
      reach(patch, lines[line][lines[line][0] == vertex ? 1 : 0]);
    }
  }
  return order;
}

}  // namespace meshcheck::report::html
