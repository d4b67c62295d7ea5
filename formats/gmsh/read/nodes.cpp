// The second pass over the nodes.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <limits>

#include "formats/gmsh/read/first_pass.hpp"
#include "formats/gmsh/read/table_scanner.hpp"
#include "formats/io/best_instructions.hpp"
#include "formats/io/number_run.hpp"
#include "formats/io/streams.hpp"
#include "lib/mesh/compare.hpp"

namespace meshcheck::msh {
namespace {

/// The nodes in the file's order, run by run.
struct Listing {
  std::vector<Column<std::uint64_t>> tags;
  std::vector<Column<Point>> points;
  Column<Point> whole;  // all the points, if they are evenly spaced in memory
};

void parse_nodes(const Source& source, const NodeRun& run, std::uint64_t* tags, Point* points) {
  const Variant& variant = source.variant;
  const bool apart = variant.version == Version::v41;
  if (apart) {
    with_scanner(source.input, variant, run.tags_at, [&](auto in) {
      for (std::size_t i = 0; i < run.rows; ++i) tags[i] = in.tag("a node tag");
    });
  }
  with_scanner(source.input, variant, apart ? run.points_at : run.tags_at, [&](auto in) {
    for (std::size_t i = 0; i < run.rows; ++i) {
      if (!apart) tags[i] = in.tag("a node tag");
      for (double& coordinate : points[i]) coordinate = in.real("a coordinate");
      in.skip(run.trailing);
    }
  });
}

/// The quick way through sound text. Returns false where parse_nodes() must judge.
bool parse_plain_nodes(const Source& source, const NodeRun& run, std::uint64_t* tags,
                       Point* points) try {
  if (source.variant.binary || run.trailing.words() > 0) return false;
  io::Cursor cursor(source.input, run.tags_at);
  if (source.variant.version == Version::v41) {
    io::read_run(cursor, std::span(tags, run.rows), "a node tag");
    cursor.seek(run.points_at);
    io::read_run(cursor, std::span(reinterpret_cast<double*>(points), 3 * run.rows),
                 "a coordinate");
    return true;
  }
  // A tag is passed over as a real, and then read for what it is.
  constexpr std::size_t batch = 256;
  std::array<double, 4 * batch> words;
  std::array<const char*, 4 * batch> ends;
  for (std::size_t first = 0; first < run.rows; first += batch) {
    const std::size_t rows = std::min(batch, run.rows - first);
    io::Cursor row = cursor;
    io::read_run(cursor, std::span<double>(words.data(), 4 * rows), "a number", ends.data());
    for (std::size_t i = 0; i < rows; ++i) {
      tags[first + i] = row.natural("a node tag");
      points[first + i] = {words[4 * i + 1], words[4 * i + 2], words[4 * i + 3]};
      row.seek(source.offset({ends[4 * i + 3], 0}));
    }
  }
  return true;
} catch (const FileError&) {
  return false;
}

Listing parse_listing(const Source& source, const std::vector<std::size_t>& starts) {
  Buffer<std::uint64_t> tags(starts.back());
  Buffer<Point> points(starts.back());
  for_each_piece(source.input, source.nodes.size(), [&](std::size_t i) {
    if (parse_plain_nodes(source, source.nodes[i], &tags[starts[i]], &points[starts[i]])) return;
    parse_nodes(source, source.nodes[i], &tags[starts[i]], &points[starts[i]]);
  });
  const Column<std::uint64_t> all_tags(std::move(tags));
  Listing listing{{}, {}, std::move(points)};
  for (std::size_t i = 0; i < source.nodes.size(); ++i) {
    listing.tags.push_back(all_tags.slice(starts[i], source.nodes[i].rows));
    listing.points.push_back(listing.whole.slice(starts[i], source.nodes[i].rows));
  }
  return listing;
}

Listing view_listing(const Source& source, const std::vector<std::size_t>& starts) {
  const char* bytes = source.input.bytes().data();
  const Owner& owner = source.input.owner();
  const NodeRun& first = source.nodes.front();
  Listing listing;
  bool even = true;
  for (std::size_t i = 0; i < source.nodes.size(); ++i) {
    const NodeRun& run = source.nodes[i];
    const std::size_t stride = sizeof(Point) + sizeof(double) * run.trailing.reals;
    listing.tags.emplace_back(bytes + run.tags_at, run.rows, sizeof(std::uint64_t), owner);
    listing.points.emplace_back(bytes + run.points_at, run.rows, stride, owner);
    even &= run.trailing == first.trailing && run.points_at == first.points_at + starts[i] * stride;
  }
  if (even)
    listing.whole = {bytes + first.points_at, starts.back(), listing.points[0].stride(), owner};
  return listing;
}

/// The union of the bits of test(word, i), over `count` words of eight bytes.
template <class Test>
std::uint64_t bits_of_all(const void* words, std::size_t count, Test test) {
  return io::with_best_instructions([at = static_cast<const char*>(words), count, test] {
    constexpr std::size_t step = 64;
    std::uint64_t bits = 0;
    const auto add = [&](std::size_t i) { bits |= test(io::load<std::uint64_t>(at + 8 * i), i); };
    io::in_four_streams(count / step, [&](std::size_t k) {
      for (std::size_t i = 0; i < step; ++i) add(k * step + i);
    });
    for (std::size_t i = count / step * step; i < count; ++i) add(i);
    return bits;
  });
}

bool counts_up(const Column<std::uint64_t>& tags, std::uint64_t first) {
  const auto difference = [first](std::uint64_t tag, std::size_t i) { return tag ^ (first + i); };
  return bits_of_all(tags.address(0), tags.size(), difference) == 0;
}

/// An exponent of all ones, and no other, carries into the sign bit when 1 is added to it.
bool all_finite(const void* at, std::size_t values) {
  constexpr std::uint64_t exponent = 0x7ff0000000000000;
  constexpr std::uint64_t one = 0x0010000000000000;
  const auto raised = [](std::uint64_t value, std::size_t) { return (value & exponent) + one; };
  return bits_of_all(at, values, raised) >> 63 == 0;
}

void check_viewed_points(const Source& source, const NodeRun& run) {
  const char* at = source.input.bytes().data() + run.points_at;
  if (all_finite(at, run.rows * (3 + run.trailing.reals))) return;
  std::vector<std::uint64_t> tags(run.rows);
  std::vector<Point> points(run.rows);
  parse_nodes(source, run, tags.data(), points.data());  // throws, unless only a parameter is bad
}

/// Whether, in a sample of a binary file, most elements start far from the node that the last one
/// did. The check then waits for each node, and is faster on a copy in huge pages.
bool is_shuffled(const Source& source) {
  constexpr std::uint64_t far = 1 << 16;
  const std::vector<ElementRun>& runs = source.elements.rbegin()->second;
  if (runs.empty()) return false;
  const ElementRun& run = runs[runs.size() / 2];
  const std::size_t rows = std::min<std::size_t>(run.rows, 64);
  const Column<std::uint64_t> nodes(source.input.bytes().data() + run.offset + 8, rows,
                                    source.variant.bytes(run.row()));
  std::size_t leaps = 0;
  for (std::size_t i = 1; i < rows; ++i) leaps += nodes[i] - nodes[i - 1] + far > 2 * far ? 1 : 0;
  return 4 * leaps > 3 * rows;
}

[[noreturn]] void fail_repeated_tag(const Source& source, const Listing& listing) {
  const Variant& variant = source.variant;
  std::vector<bool> seen(source.tags.size());
  for (std::size_t i = 0;; ++i) {
    const NodeRun& run = source.nodes.at(i);
    const std::size_t reals = variant.version == Version::v41 ? 0 : 3;
    with_scanner(source.input, variant, run.tags_at, [&](auto in) {
      for (std::size_t j = 0; j < run.rows; ++j) {
        const std::uint64_t tag = listing.tags[i][j];
        const std::size_t index = source.tags.find(tag);
        in.skip_blanks();
        if (seen[index])
          source.input.fail(in.offset(), fmt::format("node {} is defined twice", tag));
        seen[index] = true;
        in.skip({1, 0, reals});
        if (reals > 0) in.skip(run.trailing);
      }
    });
  }
}

}  // namespace

Column<Point> read_nodes(Source& source) {
  if (source.nodes.empty()) source.input.fail("the file has elements but no nodes");
  std::vector<std::size_t> starts{0};
  for (const NodeRun& run : source.nodes) starts.push_back(starts.back() + run.rows);
  const std::size_t count = starts.back();

  const bool viewed = source.variant.native() && source.variant.tag_bytes() == 8;
  const Listing listing = viewed ? view_listing(source, starts) : parse_listing(source, starts);

  const std::uint64_t first = listing.tags[0][0];
  std::atomic<bool> in_order = count <= std::numeric_limits<std::uint64_t>::max() - first;
  for_each_piece(source.input, source.nodes.size(), [&](std::size_t i) {
    if (in_order && !counts_up(listing.tags[i], first + starts[i])) in_order = false;
  });
  source.tags = in_order ? NodeTags(first, count) : NodeTags(listing.tags);
  if (source.tags.size() != count) fail_repeated_tag(source, listing);

  const bool in_place = in_order && !listing.whole.empty() && !(viewed && is_shuffled(source));
  Buffer<Point> sorted(in_place ? 0 : count);
  // The check will ask this, and it costs little while the points are in cache.
  std::atomic<bool> level = dimension(source.elements.rbegin()->first.shape) == 2;
  for_each_piece(source.input, source.nodes.size(), [&](std::size_t i) {
    if (viewed) check_viewed_points(source, source.nodes[i]);
    const Column<Point> points = listing.points[i];
    if (level && !all_at_height(points, listing.points[0][0][2])) level = false;
    if (in_place) return;
    const Column<std::uint64_t> tags = listing.tags[i];
    if (in_order && points.stride() == sizeof(Point)) {
      std::memcpy(&sorted[starts[i]], points.address(0), points.size() * sizeof(Point));
      return;
    }
    for (std::size_t j = 0; j < tags.size(); ++j) sorted[source.tags.find(tags[j])] = points[j];
  });
  source.level = level;
  return in_place ? listing.whole : Column<Point>(std::move(sorted));
}

}  // namespace meshcheck::msh
