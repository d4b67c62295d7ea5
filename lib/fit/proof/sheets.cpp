#include "lib/fit/proof/sheets.hpp"

#include <cmath>
#include <map>

#include "lib/fit/geometry/certificates.hpp"
#include "lib/fit/proof/nesting.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

/// Smaller sheets are quicker to check pair by pair.
constexpr std::size_t least_sheet = 8;
constexpr std::size_t tests_per_outline_curve = 256;

struct Outline {
  std::vector<Piece> curves;
  std::vector<Box> boxes;
};

Outline outline_of(const Shell& shell, View view, std::span<const std::uint32_t> slots) {
  const int axis = std::abs(view) - 1;
  const int first = (axis + (view > 0 ? 1 : 2)) % 3;
  Outline outline;
  outline.curves.reserve(slots.size());
  for (const std::uint32_t slot : slots) {
    const Piece piece = shell.piece(slot / 4);
    const int r = static_cast<int>(slot % 4);
    Patch curve = flattened(rim(piece.patch, r), first, 3 - axis - first);
    outline.boxes.push_back(hull_box(curve).widened(curve.error));
    outline.curves.push_back(
        {std::move(curve), {piece.corners[r], piece.corners[(r + 1) % 4]}, {piece.rims[r]}});
  }
  return outline;
}

/// The sets of curves that are linked by vertices at which no more than `most` meet.
DisjointSets linked(std::span<const Piece> curves, std::size_t most) {
  std::map<std::pair<std::uint64_t, double>, std::vector<std::uint32_t>> by_vertex;
  for (std::uint32_t i = 0; i < curves.size(); ++i) {
    for (const Spot& end : std::span(curves[i].corners).first(2))
      by_vertex[{end.id, end.at}].push_back(i);
  }
  DisjointSets sets(curves.size());
  for (const auto& [vertex, meeting] : by_vertex) {
    if (meeting.size() > most) continue;
    for (const std::uint32_t curve : meeting) sets.unite(meeting.front(), curve);
  }
  return sets;
}

bool covers_once(Outline outline) {
  const std::vector<Piece>& curves = outline.curves;
  const BoxTree tree(std::move(outline.boxes));
  PairProver prover(tests_per_outline_curve * curves.size());
  for (std::size_t i = 0; i < curves.size(); ++i) {
    bool clear = !prover.simple(curves[i], 0);
    tree.search(tree.box(i), none, [&](std::uint32_t j) {
      clear = clear && !prover.exhausted() && (j <= i || !prover.apart(curves[i], curves[j], 0));
      return clear;
    });
    if (!clear) return false;
  }
  const Nesting nested = nesting(
      linked(curves, 2), [&] { return linked(curves, 2 * curves.size()); },
      [&](std::size_t i) { return curves[i].patch; }, tree);
  return nested.enclosed.empty() && nested.unknown.empty();
}

}  // namespace

View view_of(const Patch& patch) {
  if (patch.is_curve()) return 0;
  // Uneven, so that rounding does not break up a plane at 45 degrees.
  const Point normal = mean_normal(patch);
  const Point weighed{std::abs(normal[0]), 0.97 * std::abs(normal[1]), 0.94 * std::abs(normal[2])};
  const int axis = greatest_axis(weighed);
  const int sign = 2 * static_cast<int>(normal[axis] > 0) - 1;
  Point direction{};
  direction[axis] = sign;
  return static_cast<View>(faces_towards(patch, direction) ? sign * (axis + 1) : 0);
}

std::vector<std::uint32_t> proved_sheets(const Shell& shell, std::span<const View> views,
                                         DisjointSets& parts) {
  std::vector<std::uint32_t> ends;  // the slots at which a sheet does not go on
  for (std::uint32_t slot = 0; slot < 4 * shell.size(); ++slot) {
    if (!shell.in_use(slot)) continue;
    const std::uint32_t other = shell.across(slot);
    if (!shell.is_opposed(slot) || views[slot / 4] == 0 || views[other / 4] != views[slot / 4]) {
      ends.push_back(slot);
    } else if (other < slot) {
      parts.unite(slot / 4, other / 4);
    }
  }
  struct Sheet {
    std::size_t size = 0;
    std::vector<std::uint32_t> outline{};
    bool proved = false;
  };
  std::vector<Sheet> sheets;
  std::vector<std::uint32_t> numbers = set_numbers(parts, shell.size());
  for (const std::uint32_t number : numbers) {
    if (number == sheets.size()) sheets.emplace_back();
    ++sheets[number].size;
  }
  for (const std::uint32_t slot : ends) {
    if (Sheet& sheet = sheets[numbers[slot / 4]]; sheet.size >= least_sheet)
      sheet.outline.push_back(slot);
    if (shell.is_opposed(slot)) parts.unite(slot / 4, shell.across(slot) / 4);
  }
  parallel_for(sheets.size(), 1 + sheets.size() / 1024, [&](std::size_t begin, std::size_t end) {
    for (Sheet& sheet : std::span(sheets).subspan(begin, end - begin)) {
      sheet.proved = !sheet.outline.empty() &&
                     covers_once(outline_of(shell, views[sheet.outline[0] / 4], sheet.outline));
    }
  });
  for (std::uint32_t& number : numbers) number = sheets[number].proved ? number : none;
  return numbers;
}

}  // namespace meshcheck::fit
