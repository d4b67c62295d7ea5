#include "lib/fit/proof/nesting.hpp"

#include <cmath>

#include "lib/fit/geometry/certificates.hpp"
#include "lib/fit/geometry/winding.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr int ray_attempts = 8;
constexpr int least_ray_halvings = 12;  // so that a ray starts off any grid
/// A ray through a heap of bodies meets most patches. This many meetings are spent on faults.
constexpr std::size_t patches_per_batch = 1 << 21;

/// A ray that leaves a face on its outer side, and the rest of the face, which it may still cross.
struct Departure {
  Ray ray;
  std::vector<Patch> rest;
};

/// Halves the face as `bits` say, until what is left is a graph over a coordinate plane. A ray from
/// its middle meets it nowhere else.
std::optional<Departure> depart(Patch patch, std::uint64_t bits) {
  Departure departure;
  for (int level = 0; level < 64; ++level) {
    auto parts = halves(patch, patch.is_curve() ? 0 : level % 2);
    const std::size_t kept = bits >> level & 1;
    departure.rest.push_back(std::move(parts[1 - kept]));
    patch = std::move(parts[kept]);
    if (level + 1 < least_ray_halvings) continue;

    const Point normal = mean_normal(patch);
    const auto steepest =
        std::ranges::max_element(normal, {}, [](double x) { return std::abs(x); });
    const int axis = static_cast<int>(steepest - normal.begin());
    const int sign = *steepest > 0 ? 1 : -1;
    Point direction{};
    direction[axis] = sign;
    if (!faces_towards(patch, direction)) continue;
    const Patch half = halves(patch, 0)[0];
    const Patch quarter = half.is_curve() ? half : halves(half, 1)[0];
    departure.ray = {quarter.corner(half.is_curve() ? 1 : 2), quarter.error, axis, sign};
    return departure;
  }
  return std::nullopt;
}

/// The closed sets of patches. One winds around no point outside its box.
struct Cycles {
  std::vector<std::uint32_t> of_patch;
  BoxTree boxes;

  Cycles(DisjointSets sets, const BoxTree& tree) : of_patch(set_numbers(sets, tree.size())) {
    std::vector<Box> around;
    for (std::size_t i = 0; i < tree.size(); ++i) {
      if (of_patch[i] == around.size()) around.emplace_back();
      around[of_patch[i]].merge(tree.box(i));
    }
    boxes = BoxTree(std::move(around));
  }
};

/// Winding numbers just outside a face.
struct Winding {
  int of_all = 0;
  int of_own_cycle = 0;
};

std::optional<Winding> winding_outside(std::uint32_t face, std::uint64_t bits,
                                       const std::function<Patch(std::size_t)>& patch,
                                       const BoxTree& tree, const Cycles& cycles) {
  const std::optional<Departure> departure = depart(patch(face), bits);
  if (!departure) return std::nullopt;
  const Ray& ray = departure->ray;
  std::vector<std::uint32_t> around;
  Box extent;
  cycles.boxes.search(Box{ray.from, ray.from}.widened(ray.reach), none, [&](std::uint32_t cycle) {
    around.push_back(cycle);
    extent.merge(cycles.boxes.box(cycle));
    return true;
  });
  std::ranges::sort(around);
  Box swept = ray.box();
  swept.low[ray.axis] = std::max(swept.low[ray.axis], extent.low[ray.axis]);
  swept.high[ray.axis] = std::min(swept.high[ray.axis], extent.high[ray.axis]);

  Winding winding;
  bool known = true;
  const auto add = [&](const Patch& part, std::uint32_t of) {
    const std::optional<int> count = crossings(part, ray);
    winding.of_all += count.value_or(0);
    if (cycles.of_patch[of] == cycles.of_patch[face]) winding.of_own_cycle += count.value_or(0);
    return known = count.has_value();
  };
  if (std::ranges::all_of(departure->rest, [&](const Patch& part) { return add(part, face); })) {
    tree.search(swept, none, [&](std::uint32_t other) {
      return other == face || !std::ranges::binary_search(around, cycles.of_patch[other]) ||
             add(patch(other), other);
    });
  }
  return known ? std::optional(winding) : std::nullopt;
}

}  // namespace

std::vector<std::uint32_t> set_numbers(DisjointSets& sets, std::size_t size) {
  std::vector<std::uint32_t> numbers(size);
  for (std::uint32_t i = 0, count = 0; i < size; ++i) {
    const std::uint32_t first = sets.find(i);
    numbers[i] = first == i ? count++ : numbers[first];
  }
  return numbers;
}

Nesting nesting(DisjointSets parts, const std::function<DisjointSets()>& cycles,
                const std::function<Patch(std::size_t)>& patch, const BoxTree& tree) {
  std::vector<std::vector<std::uint32_t>> members;
  for (std::uint32_t i = 0; const std::uint32_t part : set_numbers(parts, tree.size())) {
    if (part == members.size()) members.emplace_back();
    members[part].push_back(i++);
  }
  Nesting result{{}, {}, members.size()};
  // Far away the winding number is 0, and that region borders on a lone part.
  if (members.size() <= 1) return result;
  const Cycles closed(cycles(), tree);
  const bool parts_are_closed = closed.boxes.size() == members.size();
  std::size_t faults = 0;
  const std::size_t batch = std::clamp<std::size_t>(patches_per_batch / tree.size(), 4, 64);
  for (std::size_t first = 0; first < members.size() && faults < batch; first += batch) {
    std::vector<std::optional<Winding>> numbers(std::min(batch, members.size() - first));
    parallel_for(numbers.size(), 1, [&](std::size_t k, std::size_t /*end*/) {
      const std::vector<std::uint32_t>& part = members[first + k];
      for (std::uint64_t attempt = 0; attempt < ray_attempts && !numbers[k]; ++attempt) {
        const std::uint64_t bits = scramble(attempt);
        numbers[k] = winding_outside(part[scramble(bits) % part.size()], bits, patch, tree, closed);
      }
    });
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      const std::vector<std::uint32_t>& part = members[first + k];
      if (numbers[k] && numbers[k]->of_all <= 0) {
        if (parts_are_closed && numbers[k]->of_own_cycle < 0) --result.outer_parts;
        continue;
      }
      ++faults;
      if (numbers[k]) {
        result.enclosed.insert(result.enclosed.end(), part.begin(), part.end());
      } else {
        result.unknown.push_back(part.front());
      }
    }
  }
  return result;
}

}  // namespace meshcheck::fit
