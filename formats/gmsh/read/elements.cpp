// The second pass over the elements.
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <utility>

#include "formats/gmsh/read/first_pass.hpp"
#include "formats/gmsh/read/table_scanner.hpp"
#include "formats/gmsh/read/tag_range.hpp"
#include "formats/io/best_instructions.hpp"
#include "formats/io/number_run.hpp"

namespace meshcheck::msh {
namespace {

/// Less than this is copied, to make one block with its neighbours.
constexpr std::size_t least_viewed_bytes = std::size_t{1} << 16;

/// A run, and where its values go. Null stands for values that need no copy.
struct ElementJob {
  const ElementRun* run = nullptr;
  std::uint32_t* nodes = nullptr;
  ElementId* ids = nullptr;
  std::uint32_t* regions = nullptr;
  std::optional<std::uint64_t> first_id{};  ///< if they count up from it; then `ids` is not filled
};

/// In the text of versions 1 and 2, nothing but its line says where an element ends.
void check_line(const Source& source, const ElementRun& run, std::size_t start) {
  const std::string_view line = io::Cursor(source.input, start).line();
  const std::size_t words = io::count_words(line);
  if (words == run.row().words()) return;
  source.input.fail(start, fmt::format("expected {} numbers for an element of type {}, found {}",
                                       run.row().words(), run.kind->number, words));
}

/// Whether the text from `start` to `end` is one whole line.
bool is_whole_line(std::string_view bytes, std::size_t start, std::size_t end) {
  return end < bytes.size() && io::ends_line(bytes[end]) &&
         bytes.substr(start, end - start).find('\n') == std::string_view::npos;
}

template <class Scanner>
void parse_elements(const Source& source, const ElementJob& job, Scanner in) {
  const ElementRun& run = *job.run;
  const NodeTags& tags = source.tags;
  const std::size_t count = run.kind->nodes();
  const Variant& variant = source.variant;
  const bool by_line = variant.labels_elements() && !variant.binary;
  for (std::size_t row = 0; row < run.rows; ++row) {
    if (row > 0) in.skip({.numbers = run.gap});
    in.skip_blanks();
    const std::size_t start = in.offset();
    const std::uint64_t id = in.tag("an element tag");
    in.skip({.numbers = run.skipped});
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t tag = in.tag("a node tag");
      const std::size_t index = tags.find(tag);
      if (index >= tags.size()) [[unlikely]] {
        if (by_line) check_line(source, run, start);
        source.input.fail(start,
                          fmt::format("element {} has node {}, which is not in $Nodes", id, tag));
      }
      job.nodes[row * count + i] = static_cast<std::uint32_t>(index);
    }
    if (by_line && !is_whole_line(source.input.bytes(), start, in.offset())) {
      check_line(source, run, start);
    }
    job.ids[row] = ElementId{id};
  }
}

/// Puts index_of(tag) at `nodes`, for the last `count` words of each row.
template <class Count, class IndexOf>
void take_nodes(std::span<const std::int64_t> words, std::size_t width, Count count,
                std::uint32_t* nodes, IndexOf index_of) {
  for (std::size_t row = width - count; row < words.size(); row += width, nodes += count) {
    for (std::size_t i = 0; i < count; ++i)
      nodes[i] = static_cast<std::uint32_t>(index_of(words[row + i]));
  }
}

/// Takes some rows of a job, and says whether they are sound.
bool take_rows(const ElementJob& job, std::size_t first, std::span<const std::int64_t> words,
               const NodeTags& tags, const TagRange<std::uint64_t>& range) {
  const std::size_t width = job.run->row().words();
  const std::size_t count = job.run->kind->nodes();
  const std::size_t rows = words.size() / width;
  std::int64_t signs = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::int64_t id = words[row * width];
    job.ids[first + row] = static_cast<ElementId>(id);
    signs |= id;
  }
  std::uint32_t* const nodes = job.nodes + first * count;
  if (!tags.consecutive()) {
    take_nodes(words, width, count, nodes, [&](std::int64_t tag) {
      const std::size_t index = tags.find(tag);
      signs |= index < tags.size() ? tag : -1;
      return index;
    });
    return signs >= 0;
  }
  io::with_best_instructions([=, least = tags.tag(0)] {
    const auto index_of = [least](std::uint64_t tag) { return tag - least; };
    // Short rows pay most for a loop of unknown length.
    constexpr std::integral_constant<std::size_t, 4> four;
    count == four ? take_nodes(words, width, four, nodes, index_of)
                  : take_nodes(words, width, count, nodes, index_of);
  });
  return signs >= 0 && range.holds(words.data(), rows);
}

/// The quick way through sound text. Returns false where parse_elements() must judge.
bool parse_plain_elements(const Source& source, const ElementJob& job) try {
  const ElementRun& run = *job.run;
  const std::size_t width = run.row().words();
  const bool by_line = source.variant.labels_elements();
  const std::size_t batch = std::min(run.rows, std::max<std::size_t>(1, 1024 / width));
  Buffer<std::int64_t> buffer(batch * width);
  Buffer<const char*> ends(by_line ? buffer.size() : 0);
  const std::string_view bytes = source.input.bytes();
  const TagRange<std::uint64_t> range(run, source.tags);
  io::Cursor cursor(source.input, run.offset);
  bool sound = true;
  for (std::size_t first = 0; first < run.rows; first += batch) {
    const std::size_t rows = std::min(batch, run.rows - first);
    const auto words = std::span(buffer).first(rows * width);
    io::read_run(cursor, words, "a tag", ends.data());
    sound &= take_rows(job, first, words, source.tags, range);
    for (std::size_t row = 1; by_line && row <= rows; ++row) {
      const std::string_view after = bytes.substr(ends[row * width - 1] - bytes.data());
      sound &= after.starts_with('\n') || after.starts_with("\r\n") || after.starts_with(" \n");
    }
  }
  // If each row ends a line and there are no other line ends, each row is one line.
  const std::string_view text = bytes.substr(run.offset, cursor.offset() - run.offset);
  return sound && (!by_line || io::count_bytes(text, '\n') + 1 == run.rows);
} catch (const FileError&) {
  return false;
}

void copy_elements(const Source& source, const ElementJob& job) {
  if (!source.variant.binary && parse_plain_elements(source, job)) return;
  with_scanner(source.input, source.variant, job.run->offset,
               [&](auto in) { parse_elements(source, job, in); });
}

/// Most ids count up. The memory for those is left untouched, so that it costs nothing.
void copy_all_but_counted_ids(const Source& source, ElementJob& job) {
  Buffer<ElementId> ids(job.run->rows);
  copy_elements(source, {job.run, job.nodes, ids.data()});
  const auto first = static_cast<std::uint64_t>(ids[0]);
  std::uint64_t differences = 0;
  for (std::size_t row = 0; row < ids.size(); ++row)
    differences |= static_cast<std::uint64_t>(ids[row]) ^ (first + row);
  if (differences == 0) {
    job.first_id = first;
  } else {
    std::ranges::copy(ids, job.ids);
  }
}

/// Drops a block's ids if they count up through all of its jobs, and else fills in the rest.
void complete_ids(Block& block, std::span<const ElementJob> jobs) {
  const std::uint64_t first = jobs.front().first_id.value_or(0);
  std::uint64_t next = first;
  if (std::ranges::all_of(jobs, [&](const ElementJob& job) {
        return job.first_id == std::exchange(next, next + job.run->rows);
      })) {
    block.ids = {};
    block.first_id = ElementId{first};
    return;
  }
  for (const ElementJob& job : jobs) {
    for (std::size_t row = 0; job.first_id && row < job.run->rows; ++row)
      job.ids[row] = ElementId{*job.first_id + row};
  }
}

void check_viewed_elements(const Source& source, const ElementJob& job) {
  const ElementRun& run = *job.run;
  const char* at = source.input.bytes().data() + run.offset;
  const std::size_t stride = source.variant.bytes(run.row());
  const bool in_range = source.variant.tag_bytes() == 8
                            ? TagRange<std::uint64_t>(run, source.tags).holds(at, run.rows)
                            : TagRange<std::uint32_t>(run, source.tags).holds(at, run.rows);
  if (!in_range) {
    std::vector<std::uint32_t> nodes(run.rows * run.kind->nodes());
    std::vector<ElementId> ids(run.rows);
    copy_elements(source, {&run, nodes.data(), ids.data()});  // finds the culprit
  }
  if (job.ids == nullptr) return;
  for (std::size_t row = 0; row < run.rows; ++row) {
    job.ids[row] = ElementId{io::load<std::uint32_t>(at + row * stride)};
  }
}

/// Runs that follow one another in the file, with rows of one length.
struct Stretch {
  std::size_t runs = 0;
  bool viewed = false;
};

Stretch first_stretch(const Source& source, std::span<const ElementRun> runs) {
  if (!source.variant.native() || !source.tags.consecutive()) return {runs.size(), false};
  std::size_t bytes = 0;
  std::size_t count = 0;
  for (const ElementRun& run : runs) {
    if (run.offset != runs[0].offset + bytes || run.skipped != runs[0].skipped ||
        run.gap != runs[0].gap) {
      break;
    }
    bytes += run.rows * source.variant.bytes(run.row());
    ++count;
  }
  return {count, bytes >= least_viewed_bytes};
}

/// Makes the block for these runs, and the jobs that will fill it.
Block prepare_block(const Source& source, std::span<const ElementRun> runs, bool viewed,
                    std::vector<ElementJob>& jobs) {
  const ElementRun& first = runs.front();
  const Kind& kind = *first.kind;
  const std::size_t width = source.variant.tag_bytes();
  std::size_t rows = 0;
  bool one_region = true;
  for (const ElementRun& run : runs) {
    rows += run.rows;
    one_region &= run.region == first.region;
  }
  // A short line of text is found only later, and until then must not claim much memory.
  if (rows > source.input.bytes().size() / 2 / kind.nodes()) {
    source.input.fail(first.offset, fmt::format("the file is too short for {} elements of {} nodes",
                                                rows, kind.nodes()));
  }
  Buffer<std::uint32_t> nodes(viewed ? 0 : rows * kind.nodes());
  Buffer<ElementId> ids(viewed && width == sizeof(ElementId) ? 0 : rows);
  Buffer<std::uint32_t> regions(one_region ? 0 : rows);
  const auto place = [](auto& buffer, std::size_t i) {
    return buffer.empty() ? nullptr : &buffer[i];
  };
  std::size_t row = 0;
  for (const ElementRun& run : runs) {
    jobs.push_back({&run, place(nodes, row * kind.nodes()), place(ids, row), place(regions, row)});
    row += run.rows;
  }

  Block block{kind.type};
  const char* at = source.input.bytes().data() + first.offset;
  const std::size_t stride = source.variant.bytes(first.row());
  if (viewed) {
    block.nodes = {at + (1 + first.skipped) * width,
                   rows,
                   {stride, width, source.tags.tag(0), kind.columns},
                   source.input.owner()};
  } else {
    block.nodes = Connectivity(std::move(nodes), kind.nodes()).select(kind.columns);
  }
  block.ids = ids.empty() ? Column<ElementId>(at, rows, stride, source.input.owner())
                          : Column<ElementId>(std::move(ids));
  block.regions = one_region ? Column<std::uint32_t>::repeat(first.region, rows)
                             : Column<std::uint32_t>(std::move(regions));
  return block;
}

}  // namespace

std::vector<Block> read_elements(const Source& source) {
  if (source.tags.size() > std::numeric_limits<std::uint32_t>::max()) {
    source.input.fail("one process takes 2^32 - 1 nodes at most; use meshcheck-mpi");
  }
  std::vector<Block> blocks;
  std::vector<ElementJob> jobs;
  std::vector<std::size_t> first_jobs{0};  // of each block
  for (const auto& [type, all] : source.elements) {
    for (std::span<const ElementRun> runs = all; !runs.empty();) {
      auto [count, viewed] = first_stretch(source, runs);
      while (!viewed && count < runs.size()) {
        const Stretch next = first_stretch(source, runs.subspan(count));
        if (next.viewed) break;
        count += next.runs;
      }
      blocks.push_back(prepare_block(source, runs.first(count), viewed, jobs));
      first_jobs.push_back(jobs.size());
      runs = runs.subspan(count);
    }
  }
  for_each_piece(source.input, jobs.size(), [&](std::size_t i) {
    ElementJob& job = jobs[i];
    job.nodes == nullptr ? check_viewed_elements(source, job)
                         : copy_all_but_counted_ids(source, job);
    if (job.regions != nullptr) std::fill_n(job.regions, job.run->rows, job.run->region);
  });
  for (std::size_t b = 0; b < blocks.size(); ++b)
    complete_ids(blocks[b], {&jobs[first_jobs[b]], first_jobs[b + 1] - first_jobs[b]});
  return blocks;
}

}  // namespace meshcheck::msh
